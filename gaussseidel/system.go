// Package gaussseidel narrows a box around the roots of a system of equations
// by the preconditioned interval Gauss–Seidel method, and proves that the box
// holds no root or exactly one. It follows sections 2 and 3 of R. B. Kearfott,
// "An Interval Branch and Bound Algorithm for Bound Constrained Optimization
// Problems".
//
// The caller linearizes F over a box as a [System]. A sweep then keeps every x
// of the box for which
//
//	r + A·(x − Center) = 0   for some r in Residual and A in Matrix,
//
// which by the mean value theorem includes every root. All rounding is
// accounted for. Preconditioner rows are only guesses: a bad one costs
// narrowing, never a root.
package gaussseidel

import (
	"fmt"
	"math"

	"github.com/ivlua/ivlua/interval"
)

// System is M equations F(x) = 0 in N unknowns, linearized over a box.
type System struct {
	M, N int

	// Matrix holds M×N entries by rows. It encloses the Jacobian of F, which
	// must be Lipschitz, over a box that contains both Box and Center. Entries
	// may be unbounded. An empty entry is taken as unknown.
	Matrix []interval.Interval

	// Residual encloses F(Center). It may be wide, or half-infinite: the
	// inequality h(x) <= 0 is the equation h(x) + slack = 0, whose residual is
	// h(Center) + [0, ∞). An empty entry is taken as unknown.
	Residual []interval.Interval

	// Box has N sides, which may be unbounded. A sweep narrows it in place.
	Box []interval.Interval

	// Center is a finite point, usually the midpoint of Box.
	Center []float64

	// AtLower and AtUpper tell which sides reach the bounds of the whole
	// problem. Only preconditioners read them. Nil means that none does.
	AtLower, AtUpper []bool

	// Variables gives each unknown's place in the whole problem, for the use of
	// a caller's preconditioner. It may be nil.
	Variables []int

	// sweeping is set in the copy that a sweep shows to a preconditioner, so
	// that the built-in rows find its scratch space.
	sweeping *Solver
}

// Outcome is what a sweep proved.
type Outcome struct {
	// Empty means that the box holds no root. Its sides are then unspecified.
	Empty bool

	// Unique means that the box held exactly one root, which is in the narrowed
	// box. It is only ever set for square systems.
	Unique bool

	// HasGap means that no root has its coordinate GapSide strictly between the
	// ends of Gap, which lies within that side. Of the gaps that extended
	// division cut, this one took the largest share of its side.
	HasGap  bool
	GapSide int
	Gap     interval.Interval
}

// Preconditioner chooses the combination of equations that is solved for each
// unknown.
type Preconditioner interface {
	// Row fills row, which arrives as s.M zeros, with the weights of the
	// equations for unknown i, counted from 0. The sides before i are already
	// narrowed in s.Box. The unknown is skipped if ok is false or a weight is
	// not finite, and an error ends the sweep. Neither s nor row may be kept.
	Row(s *System, i int, row []float64) (ok bool, err error)
}

func (s *System) validate() error {
	if s.M < 0 || s.N < 0 || len(s.Residual) != s.M || len(s.Box) != s.N || len(s.Center) != s.N || len(s.Matrix) != s.M*s.N {
		return fmt.Errorf("gaussseidel: a %d by %d system has %d matrix entries, %d residuals, %d sides and %d center coordinates",
			s.M, s.N, len(s.Matrix), len(s.Residual), len(s.Box), len(s.Center))
	}
	for _, length := range [...]int{len(s.AtLower), len(s.AtUpper), len(s.Variables)} {
		if length != 0 && length != s.N {
			return fmt.Errorf("gaussseidel: AtLower, AtUpper and Variables need %d entries or none, not %d", s.N, length)
		}
	}
	for j, c := range s.Center {
		if !finite(c) {
			return fmt.Errorf("gaussseidel: center coordinate %d is %v", j, c)
		}
	}
	return nil
}

// copyFrom makes s a deep copy of from, reusing its own slices.
func (s *System) copyFrom(from *System) {
	s.M, s.N = from.M, from.N
	s.Matrix = append(s.Matrix[:0], from.Matrix...)
	s.Residual = append(s.Residual[:0], from.Residual...)
	s.Box = append(s.Box[:0], from.Box...)
	s.Center = append(s.Center[:0], from.Center...)
	s.AtLower = append(s.AtLower[:0], from.AtLower...)
	s.AtUpper = append(s.AtUpper[:0], from.AtUpper...)
	s.Variables = append(s.Variables[:0], from.Variables...)
}

// equation returns row l of the matrix.
func (s *System) equation(l int) []interval.Interval {
	return s.Matrix[l*s.N : (l+1)*s.N]
}

// offset encloses side j less the center.
func (s *System) offset(j int) interval.Interval {
	return s.Box[j].Sub(interval.Point(s.Center[j]))
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func isZero(x interval.Interval) bool { return x.Lo == 0 && x.Hi == 0 }
