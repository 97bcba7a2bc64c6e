package bnb_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/ivlua/ivlua/bnb"
	"github.com/ivlua/ivlua/interval"
)

// outward writes an enclosure to three decimals.
func outward(x interval.Interval) string {
	return fmt.Sprintf("[%.3f, %.3f]", math.Floor(x.Lo*1000)/1000, math.Ceil(x.Hi*1000)/1000)
}

// The six-hump camel has two global minimizers, and each gets a box.
func ExampleSolve() {
	var p bnb.Problem
	x, y := p.Var("x", -3, 3), p.Var("y", -2, 2)
	c := p.Const
	camel := p.Tape().Sum(
		c(4).Mul(x.Sqr()), c(-2.1).Mul(x.PowInt(4)), x.PowInt(6).Div(c(3)),
		x.Mul(y), c(-4).Mul(y.Sqr()), c(4).Mul(y.PowInt(4)))
	if err := p.Minimize(camel); err != nil {
		log.Fatal(err)
	}

	result, err := bnb.Solve(context.Background(), &p, bnb.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, outward(result.Objective))
	for _, s := range result.Solutions {
		fmt.Println(outward(s.Box[0]), outward(s.Box[1]), s.Unique)
	}
	// Output:
	// solved [-1.032, -1.031]
	// [-0.090, -0.089] [0.712, 0.713] true
	// [0.089, 0.090] [-0.713, -0.712] true
}

func ExampleProblem_SubjectTo() {
	var p bnb.Problem
	x, k := p.Var("x", 0, 10), p.IntVar("k", 0, 10)
	if err := p.SubjectTo(x.Sqr().Add(k.Sqr()).LessEq(p.Const(20.5))); err != nil {
		log.Fatal(err)
	}
	if err := p.Maximize(x.Mul(k)); err != nil {
		log.Fatal(err)
	}

	result, err := bnb.Solve(context.Background(), &p, bnb.Settings{One: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %s at %.3f\n", result.Status, outward(result.Objective), result.Point)
	// Output: solved [10.173, 10.174] at [3.391 3.000]
}

// A circle meets a parabola twice, and nowhere else in the whole plane.
func ExampleProblem_FindRoots() {
	var p bnb.Problem
	x, y := p.Var("x", math.Inf(-1), math.Inf(1)), p.Var("y", math.Inf(-1), math.Inf(1))
	if err := p.FindRoots(x.Sqr().Add(y.Sqr()).Sub(p.Const(1)), y.Sub(x.Sqr())); err != nil {
		log.Fatal(err)
	}

	result, err := bnb.Solve(context.Background(), &p, bnb.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status)
	for _, s := range result.Solutions {
		fmt.Println(outward(s.Box[0]), outward(s.Box[1]), s.Unique)
	}
	// Output:
	// solved
	// [-0.787, -0.786] [0.618, 0.619] true
	// [0.786, 0.787] [0.618, 0.619] true
}

// This rule cuts the widest side at its golden section.
func ExampleBisectFunc() {
	golden := bnb.BisectFunc(func(b *bnb.Box) (side int, at float64, err error) {
		for i, s := range b.Sides {
			if s.Width() > b.Sides[side].Width() {
				side = i
			}
		}
		return side, b.Sides[side].Lo + b.Sides[side].Width()/math.Phi, nil
	})

	var p bnb.Problem
	x := p.Var("x", 0, 20)
	if err := p.Minimize(x.Mul(x.Sin())); err != nil {
		log.Fatal(err)
	}
	result, err := bnb.Solve(context.Background(), &p, bnb.Settings{Bisect: golden})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, outward(result.Objective))
	// Output: solved [-17.308, -17.307]
}
