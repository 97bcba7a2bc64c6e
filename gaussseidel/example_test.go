package gaussseidel_test

import (
	"fmt"
	"log"

	"github.com/ivlua/ivlua/gaussseidel"
	"github.com/ivlua/ivlua/interval"
)

// circleAndLine linearizes x² + y² = 1, x = y over a box.
func circleAndLine(box []interval.Interval) *gaussseidel.System {
	one, two := interval.Point(1), interval.Point(2)
	x, y := interval.Point(box[0].Mid()), interval.Point(box[1].Mid())
	return &gaussseidel.System{
		M: 2, N: 2,
		Matrix:   []interval.Interval{two.Mul(box[0]), two.Mul(box[1]), one, one.Neg()},
		Residual: []interval.Interval{x.Sqr().Add(y.Sqr()).Sub(one), x.Sub(y)},
		Box:      box,
		Center:   []float64{x.Lo, y.Lo},
	}
}

// The interval Newton method is a sweep after each linearization.
func Example() {
	var solver gaussseidel.Solver
	box := []interval.Interval{interval.New(0.5, 1), interval.New(0.5, 1)}
	for range 3 {
		outcome, err := solver.Sweep(circleAndLine(box), gaussseidel.Midpoint)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("x is near %.5f, unique: %v\n", box[0].Mid(), outcome.Unique)
	}
	// Output:
	// x is near 0.70000, unique: true
	// x is near 0.70715, unique: true
	// x is near 0.70711, unique: true
}

// identity solves equation i for unknown i, as if there were no preconditioner.
type identity struct{}

func (identity) Row(s *gaussseidel.System, i int, row []float64) (bool, error) {
	if i >= s.M {
		return false, nil
	}
	row[i] = 1
	return true, nil
}

func ExamplePreconditioner() {
	box := []interval.Interval{interval.New(-2, 2), interval.New(-0.25, 0.25)}
	outcome, err := new(gaussseidel.Solver).Sweep(circleAndLine(box), identity{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("no root has coordinate", outcome.GapSide, "inside", outcome.Gap)
	// Output: no root has coordinate 0 inside [-0.21875, 0.21875]
}
