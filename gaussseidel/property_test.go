package gaussseidel_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ivlua/ivlua/gaussseidel"
	"github.com/ivlua/ivlua/interval"
)

type rowFunc func(s *gaussseidel.System, i int, row []float64) (bool, error)

func (f rowFunc) Row(s *gaussseidel.System, i int, row []float64) (bool, error) { return f(s, i, row) }

// anyPreconditioner returns a built-in one, or one that spoils its rows.
func anyPreconditioner(r *rand.Rand) gaussseidel.Preconditioner {
	strategy := gaussseidel.Boundary + gaussseidel.Strategy(r.IntN(7))
	switch r.IntN(3) {
	case 0:
		return gaussseidel.Midpoint
	case 1:
		return strategy
	}
	wild := []float64{0, 1, -1, 1e308, 5e-324, math.NaN(), math.Inf(1)}
	return rowFunc(func(s *gaussseidel.System, i int, row []float64) (bool, error) {
		ok, err := strategy.Row(s, i, row)
		switch r.IntN(12) {
		case 0:
			return false, nil
		case 1:
			row[r.IntN(s.M)] = wild[r.IntN(len(wild))]
		case 2:
			return strategy.Row(s, r.IntN(s.N), row)
		case 3:
			clear(s.Residual)
			clear(s.Box)
		case 4, 5:
			row[r.IntN(s.M)] += 0.1 * r.NormFloat64()
		}
		return ok, err
	})
}

func exact(x float64) *big.Float { return new(big.Float).SetPrec(4400).SetFloat64(x) }

// enclose returns the tightest interval around x.
func enclose(x *big.Float) interval.Interval {
	nearest, accuracy := x.Float64()
	switch accuracy {
	case big.Below:
		return interval.New(nearest, math.Nextafter(nearest, math.Inf(1)))
	case big.Above:
		return interval.New(math.Nextafter(nearest, math.Inf(-1)), nearest)
	}
	return interval.Point(nearest)
}

// plant returns a system that root solves exactly. The root and the true matrix
// often lie at the very ends of their intervals, where any error loses them.
func plant(r *rand.Rand, m, n int) (s *gaussseidel.System, root []float64) {
	magnitudes := []float64{1, 1, 1, 1, 1e-8, 1e8, 1e-160, 1e160, 1e-310, 1e300}
	xSize, aSize := magnitudes[r.IntN(len(magnitudes))], magnitudes[r.IntN(len(magnitudes))]
	xWidth, aWidth := []float64{1, 1e-3, 1e-15}[r.IntN(3)], []float64{0, 0, 1e-10, 0.01, 0.3, 3}[r.IntN(6)]
	density, unbounded := []float64{1, 1, 0.3}[r.IntN(3)], []float64{0, 0, 0.05}[r.IntN(3)]
	widen := func(x interval.Interval, width float64) interval.Interval {
		x.Lo -= width * r.Float64() * float64(r.IntN(2))
		x.Hi += width * r.Float64() * float64(r.IntN(2))
		if r.Float64() < unbounded {
			x.Lo = math.Inf(-1)
		}
		if r.Float64() < unbounded {
			x.Hi = math.Inf(1)
		}
		return x
	}
	orEmpty := func(x interval.Interval) interval.Interval {
		if r.Float64() < unbounded/3 {
			return interval.Empty()
		}
		return x
	}

	s = &gaussseidel.System{M: m, N: n}
	for range n {
		x := xSize * r.NormFloat64()
		side := widen(interval.Point(x), xSize*xWidth)
		center := side.Mid()
		if r.IntN(4) == 0 {
			center = x + xSize*xWidth*r.NormFloat64()
		}
		root, s.Box, s.Center = append(root, x), append(s.Box, side), append(s.Center, center)
		s.AtLower, s.AtUpper = append(s.AtLower, r.IntN(2) == 0), append(s.AtUpper, r.IntN(2) == 0)
	}
	coefficients := make([]float64, n)
	for l := range m {
		repeat := l > 0 && r.IntN(4*m) == 0
		residual := exact(0)
		for j := range n {
			if !repeat {
				coefficients[j] = 0
				if j == l || r.Float64() < density {
					coefficients[j] = aSize * r.NormFloat64()
				}
			}
			a := interval.Point(coefficients[j])
			if coefficients[j] != 0 {
				a = orEmpty(widen(a, aSize*aWidth))
			}
			s.Matrix = append(s.Matrix, a)
			term := exact(s.Center[j])
			residual.Add(residual, term.Mul(term.Sub(term, exact(root[j])), exact(coefficients[j])))
		}
		s.Residual = append(s.Residual, orEmpty(widen(enclose(residual), 0)))
	}
	return s, root
}

func TestPlantedRootIsNeverLost(t *testing.T) {
	var solver gaussseidel.Solver
	narrowed, gaps := 0, 0
	for seed := range uint64(30000) {
		r := rand.New(rand.NewPCG(seed, 1))
		n := 1 + r.IntN(5)
		if r.IntN(40) == 0 {
			n = 8 + r.IntN(16)
		}
		s, root := plant(r, max(1, n+[]int{0, 0, 0, -1, 2}[r.IntN(5)]), n)
		before := slices.Clone(s.Box)
		for range 2 {
			outcome, err := solver.Sweep(s, anyPreconditioner(r))
			if err != nil || outcome.Empty {
				t.Fatalf("seed %d: %+v, %v", seed, outcome, err)
			}
			for j, side := range s.Box {
				if !side.Contains(root[j]) || !side.Subset(before[j]) {
					t.Fatalf("seed %d: side %v became %v, with a root at %v", seed, before[j], side, root[j])
				}
			}
			if outcome.HasGap {
				gaps++
				if x := root[outcome.GapSide]; outcome.Gap.Lo < x && x < outcome.Gap.Hi || !outcome.Gap.Subset(s.Box[outcome.GapSide]) {
					t.Fatalf("seed %d: the gap %v, with a root at %v", seed, outcome.Gap, x)
				}
			}
		}
		if !slices.Equal(before, s.Box) {
			narrowed++
		}
	}
	if narrowed < 10000 || gaps < 20 {
		t.Errorf("only %d boxes narrowed and %d gaps cut", narrowed, gaps)
	}
}

// solveExactly returns the z with a·z = −b and the sign of a's determinant, for
// the rows of [a b].
func solveExactly(rows [][]*big.Rat) (z []*big.Rat, sign int) {
	n := len(rows)
	sign = 1
	for k := range n {
		p := k + slices.IndexFunc(rows[k:], func(row []*big.Rat) bool { return row[k].Sign() != 0 })
		if p < k {
			return nil, 0
		}
		if p != k {
			rows[k], rows[p], sign = rows[p], rows[k], -sign
		}
		sign *= rows[k][k].Sign()
		for l := range n {
			if l != k {
				factor := new(big.Rat).Quo(rows[l][k], rows[k][k])
				for j := k; j <= n; j++ {
					rows[l][j].Sub(rows[l][j], new(big.Rat).Mul(factor, rows[k][j]))
				}
			}
		}
	}
	for k, row := range rows {
		z = append(z, row[n].Neg(row[n].Quo(row[n], row[k])))
	}
	return z, sign
}

// Each real system at the corners of an interval system is a function that the
// claim covers. All must be regular, with determinants of one sign, and have
// their root in the narrowed box.
func TestUniqueIsNeverFalse(t *testing.T) {
	var solver gaussseidel.Solver
	proofs := 0
	for seed := range uint64(20000) {
		r := rand.New(rand.NewPCG(seed, 2))
		n := 1 + r.IntN(3)
		s := &gaussseidel.System{M: n, N: n}
		around := func(mid, radius float64) interval.Interval { return interval.New(mid-radius, mid+radius) }
		eighths := func(limit int) float64 { return float64(r.IntN(limit+1)) / 8 }
		for range n {
			s.Box, s.Center = append(s.Box, around(0, 1+eighths(8))), append(s.Center, eighths(20)-1.25)
			s.Residual = append(s.Residual, around(eighths(16)-1, eighths(1)))
		}
		for range n * n {
			s.Matrix = append(s.Matrix, around(eighths(32)-2, eighths(3)))
		}
		outcome, err := solver.Sweep(s, anyPreconditioner(r))
		if err != nil {
			t.Fatal(err)
		}
		if !outcome.Unique {
			continue
		}
		proofs++
		rational := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
		corner := func(x interval.Interval) *big.Rat { return rational([]float64{x.Lo, x.Hi}[r.IntN(2)]) }
		firstSign := 0
		for range 12 {
			rows := make([][]*big.Rat, n)
			for l := range rows {
				for _, a := range s.Matrix[l*n:][:n] {
					rows[l] = append(rows[l], corner(a))
				}
				rows[l] = append(rows[l], corner(s.Residual[l]))
			}
			z, sign := solveExactly(rows)
			if sign == 0 || sign == -firstSign {
				t.Fatalf("seed %d: the matrix holds a singular one", seed)
			}
			firstSign = sign
			for j, x := range z {
				if x.Add(x, rational(s.Center[j])); x.Cmp(rational(s.Box[j].Lo)) < 0 || x.Cmp(rational(s.Box[j].Hi)) > 0 {
					t.Fatalf("seed %d: a root has %v outside %v", seed, x, s.Box[j])
				}
			}
		}
	}
	if proofs < 1000 {
		t.Errorf("only %d proofs", proofs)
	}
}
