package tape_test

import (
	"fmt"
	"log"

	"github.com/ivlua/ivlua/interval"
	"github.com/ivlua/ivlua/tape"
)

func Example() {
	var t tape.Tape
	x, y := t.Var("x"), t.Var("y")
	f := x.Sqr().Mul(y).Add(y.Sqrt())
	program, err := tape.Compile(f)
	if err != nil {
		log.Fatal(err)
	}

	inside := []interval.Interval{interval.New(1, 2), interval.New(1, 4)}
	acrossTheEdge := []interval.Interval{interval.New(1, 2), interval.New(-1, 4)}
	results, err := program.Evaluator().Gradients(nil, inside, acrossTheEdge)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f)
	fmt.Println(results[0].Value, results[0].Derivatives, results[0].Regularity == tape.Smooth)
	fmt.Println(results[1].Value, results[1].Regularity >= tape.Defined)
	// Output:
	// y * x^2 + sqrt(y)
	// [2, 18] [[2, 16] [1.25, 4.5]] true
	// [-4, 18] false
}

func ExampleEvaluator_Narrow() {
	var t tape.Tape
	x, y := t.Var("x"), t.Var("y")
	program, err := tape.Compile(x.Sqr().Add(y.Sqr()))
	if err != nil {
		log.Fatal(err)
	}

	// Where can x^2 + y^2 be 25, if y is between 3 and 4?
	box := []interval.Interval{interval.New(0, 100), interval.New(3, 4)}
	if err := program.Evaluator().Narrow(interval.Point(25), box); err != nil {
		log.Fatal(err)
	}
	fmt.Println(box)
	// Output: [[3, 4] [3, 4]]
}
