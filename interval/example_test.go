package interval_test

import (
	"fmt"

	"github.com/ivlua/ivlua/interval"
)

// The range of x² - sin x over [1, 2] lies within the printed bounds.
func Example() {
	x := interval.New(1, 2)
	fmt.Println(x.Sqr().Sub(x.Sin()).Text(6))
	// Output: [0, 3.15853]
}

// One tenth is not a float, so it takes an interval to hold it.
func ExampleParse() {
	tenth, err := interval.Parse("0.1")
	fmt.Println(tenth, err)
	// Output: [0.099999999999999991, 0.10000000000000001] <nil>
}

func ExampleTyped() {
	fmt.Println(interval.Typed(0.5), interval.Typed(0.1).IsPoint())
	// Output: [0.5, 0.5] false
}

// Division by an interval around zero leaves a gap.
func ExampleMulRevPair() {
	fmt.Println(interval.MulRevPair(interval.New(-1, 2), interval.New(4, 6)))
	// Output: [-inf, -4] [2, inf]
}

// Between 1 and 6, sin x = 1/2 only at 5π/6.
func ExampleSinRev() {
	fmt.Println(interval.SinRev(interval.Point(0.5), interval.New(1, 6)).Text(12))
	// Output: [2.61799387799, 2.617993878]
}

// Newton's method in intervals never loses the root, here that of x² - 2.
func Example_newton() {
	x, two := interval.New(1, 2), interval.Point(2)
	for range 5 {
		mid := interval.Point(x.Mid())
		x = x.Meet(mid.Sub(mid.Sqr().Sub(two).Div(two.Mul(x))))
	}
	fmt.Println(x.Text(15))
	// Output: [1.41421356237309, 1.4142135623731]
}
