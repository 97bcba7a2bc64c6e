package gaussseidel

import (
	"fmt"
	"strings"
)

// Strategy is a built-in [Preconditioner]. The first four have the numbers of
// the paper's section 5. Values are safe for concurrent use.
type Strategy int

const (
	// Boundary narrows away from the problem's bounds (Definition 4.5): it is
	// Left for a side that reaches only its lower bound, Right for one that
	// reaches only its upper bound, and otherwise Width.
	Boundary Strategy = iota + 1

	// Width aims for the narrowest image of the side, by a linear program.
	Width

	// Midpoint takes the rows of the inverse of the midpoint matrix. It is much
	// the cheapest. If the matrix is singular or not square, it inverts a square
	// part made of independent, bounded equations.
	Midpoint

	// Opposite is Boundary with Left and Right exchanged.
	Opposite

	// Left aims for the largest left end of the image, by a linear program.
	Left

	// Right aims for the smallest right end of the image, by a linear program.
	Right

	// Split aims for a denominator that holds zero under a numerator that does
	// not, which cuts a gap out of the side. It is Width where no gap can be cut.
	Split
)

var strategyNames = [...]string{"boundary", "width", "midpoint", "opposite", "left", "right", "split"}

// ParseStrategy returns the strategy whose String is name.
func ParseStrategy(name string) (Strategy, error) {
	for k, known := range strategyNames {
		if name == known {
			return Boundary + Strategy(k), nil
		}
	}
	return 0, fmt.Errorf("unknown preconditioner %q (want one of %s)", name, strings.Join(strategyNames[:], ", "))
}

// String returns the strategy's name in lower case.
func (st Strategy) String() string {
	if st < Boundary || st > Split {
		return fmt.Sprintf("Strategy(%d)", int(st))
	}
	return strategyNames[st-Boundary]
}

// Row implements [Preconditioner]. Another preconditioner may call it on the
// system that a sweep passed in; it then shares that sweep's scratch space and
// inverse. On any other system it allocates its own.
func (st Strategy) Row(s *System, i int, row []float64) (ok bool, err error) {
	if err := s.validate(); err != nil {
		return false, err
	}
	if i < 0 || i >= s.N || len(row) != s.M {
		return false, fmt.Errorf("gaussseidel: a %d by %d system has no row of length %d for unknown %d", s.M, s.N, len(row), i)
	}
	if st < Boundary || st > Split {
		return false, fmt.Errorf("gaussseidel: unknown %v", st)
	}
	sv := s.sweeping
	if sv == nil || s != &sv.shown || sv.inverted && (s.N != sv.inverse.n || s.M != len(sv.inverse.used)) {
		sv = new(Solver)
	}
	if st != Midpoint {
		return sv.optimalRow(s, i, st, row), nil
	}
	sv.invert(s)
	return sv.midpointRow(s, i, row), nil
}
