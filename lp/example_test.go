package lp_test

import (
	"fmt"
	"log"
	"math"

	"github.com/ivlua/ivlua/lp"
)

// Maximize 3x + 2y subject to x + y <= 4 and x + 3y <= 9, for x in [0, 3] and
// y >= 0; then add a row and solve again from that answer.
func Example() {
	var s lp.Solver
	s.Reset(2)
	s.SetBounds(0, 0, 3)
	s.SetBounds(1, 0, math.Inf(1))
	s.AddRow([]int{0, 1}, []float64{1, 1}, math.Inf(-1), 4)
	s.AddRow([]int{0, 1}, []float64{1, 3}, math.Inf(-1), 9)
	solve := func() {
		status, err := s.Minimize([]float64{-3, -2})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v %.4g at %.4g, duals %.4g\n", status, -s.Value(), s.Point(), s.Duals())
	}
	solve()
	s.AddRow([]int{0, 1}, []float64{1, -1}, 0, 0)
	solve()
	// Output:
	// optimal 11 at [3 1], duals [-2 0]
	// optimal 10 at [2 2], duals [-2.5 0 -0.5]
}
