package gaussseidel_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	gonumlp "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/ivlua/ivlua/gaussseidel"
	"github.com/ivlua/ivlua/interval"
)

// brown is the example of the paper's section 3, Brown's almost linear
// function, with rows 3 and 4 of its Jacobian corrected.
func brown() *gaussseidel.System {
	s := &gaussseidel.System{
		M: 5, N: 5,
		Box:    []interval.Interval{{Lo: 0, Hi: 2}, {Lo: .5, Hi: 1.1}, {Lo: .8, Hi: 1.2}, {Lo: .9, Hi: 1.5}, {Lo: -2, Hi: 2}},
		Center: []float64{1, .8, 1, 1.2, 0},
	}
	for _, value := range []float64{-1, -1.2, -1, -.8, -1} {
		s.Residual = append(s.Residual, interval.Typed(value))
	}
	for l := range 4 {
		for j := range 5 {
			s.Matrix = append(s.Matrix, interval.Point(1))
			if j == l {
				s.Matrix[5*l+j] = interval.Point(2)
			}
		}
	}
	for j := range 5 {
		product := interval.Point(1)
		for k, side := range s.Box {
			if k != j {
				product = product.Mul(side)
			}
		}
		s.Matrix = append(s.Matrix, product)
	}
	return s
}

func TestSection3(t *testing.T) {
	for _, c := range []struct {
		strategy  gaussseidel.Strategy
		row       []float64
		image     interval.Interval
		tolerance float64
	}{
		{gaussseidel.Width, []float64{1, 0, -1, 0, 0}, interval.New(.8, 1.2), 1e-12},
		{gaussseidel.Left, []float64{1, 0, 0, -1, 0}, interval.New(.9, 1.5), 1e-12},
		{gaussseidel.Right, []float64{1, -1, 0, 0, 0}, interval.New(.5, 1.1), 1e-12},
		{gaussseidel.Midpoint, []float64{.8, -.2, -.2, -.2, -.101}, interval.New(-.3542, 2.684), 5e-4},
	} {
		t.Run(c.strategy.String(), func(t *testing.T) {
			s, row := brown(), make([]float64, 5)
			if ok, err := c.strategy.Row(s, 0, row); !ok || err != nil {
				t.Fatalf("Row gave %v, %v", ok, err)
			}
			for l := range row {
				if math.Abs(row[l]-c.row[l]) > c.tolerance {
					t.Fatalf("row is %v, want %v", row, c.row)
				}
			}
			// A wider first side shows the image before it is intersected.
			s.Box[0] = interval.New(-9, 11)
			if _, err := new(gaussseidel.Solver).Sweep(s, c.strategy); err != nil {
				t.Fatal(err)
			}
			if got := s.Box[0]; math.Abs(got.Lo-c.image.Lo) > c.tolerance || math.Abs(got.Hi-c.image.Hi) > c.tolerance {
				t.Errorf("image is %v, want %v", got, c.image)
			}
		})
	}
}

func TestDefinition45(t *testing.T) {
	for _, c := range []struct {
		atLower, atUpper   bool
		boundary, opposite gaussseidel.Strategy
	}{
		{false, false, gaussseidel.Width, gaussseidel.Width},
		{true, true, gaussseidel.Width, gaussseidel.Width},
		{true, false, gaussseidel.Left, gaussseidel.Right},
		{false, true, gaussseidel.Right, gaussseidel.Left},
	} {
		s := brown()
		s.AtLower, s.AtUpper = []bool{c.atLower, 4: false}, []bool{c.atUpper, 4: false}
		if !slices.Equal(rowOf(t, gaussseidel.Boundary, s, 0), rowOf(t, c.boundary, s, 0)) ||
			!slices.Equal(rowOf(t, gaussseidel.Opposite, s, 0), rowOf(t, c.opposite, s, 0)) {
			t.Errorf("wrong rows for %+v", c)
		}
	}
}

// rowOf returns nil if the strategy has no row.
func rowOf(t *testing.T, strategy gaussseidel.Strategy, s *gaussseidel.System, i int) []float64 {
	row := make([]float64, s.M)
	ok, err := strategy.Row(s, i, row)
	if err != nil {
		t.Fatal(err)
	}
	if !ok {
		return nil
	}
	return row
}

// program5 solves the paper's program (5) for the first unknown as it is printed,
// with radii for widths, and with lean·y·F(c) added to the cost.
func program5(s *gaussseidel.System, lean float64) (float64, error) {
	// The columns are v, y⁺, y⁻ and the inequalities' slacks.
	others := s.N - 1
	plus, minus, slacks := others, others+s.M, others+2*s.M
	cost, right := make([]float64, slacks+others), make([]float64, s.N)
	rows := mat.NewDense(s.N, len(cost), nil)
	right[0] = 1
	for l := range s.M {
		cost[plus+l], cost[minus+l] = lean*s.Residual[l].Mid(), -lean*s.Residual[l].Mid()
		rows.Set(0, plus+l, s.Matrix[l*s.N].Lo)
		rows.Set(0, minus+l, -s.Matrix[l*s.N].Hi)
		for j := 1; j < s.N; j++ {
			a, radius := s.Matrix[l*s.N+j], s.Box[j].Rad()
			cost[j-1] = radius
			cost[plus+l] -= a.Lo * radius
			cost[minus+l] += a.Hi * radius
			rows.Set(j, j-1, 1)
			rows.Set(j, slacks+j-1, -1)
			rows.Set(j, plus+l, -a.Lo-a.Hi)
			rows.Set(j, minus+l, a.Lo+a.Hi)
		}
	}
	value, _, err := gonumlp.Simplex(cost, rows, right, 1e-10, nil)
	return value, err
}

func TestRowsSolveProgram5(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	compared := 0
	for range 300 {
		n := 2 + r.IntN(4)
		s := &gaussseidel.System{M: n + r.IntN(2), N: n, Center: make([]float64, n)}
		for range n {
			radius := 0.1 + r.Float64()
			s.Box = append(s.Box, interval.New(-radius, radius))
		}
		for range s.M {
			s.Residual = append(s.Residual, interval.Point(0.1*r.NormFloat64()))
		}
		for range s.M * n {
			lo := r.NormFloat64()
			s.Matrix = append(s.Matrix, interval.New(lo, lo+0.3*r.Float64()))
		}
		for strategy, lean := range map[gaussseidel.Strategy]float64{gaussseidel.Width: 0, gaussseidel.Left: 1, gaussseidel.Right: -1} {
			want, err := program5(s, lean)
			if err != nil || want < 0 {
				continue // below zero, the program gains from y⁺ and y⁻ that cancel
			}
			compared++
			combined, got := make([]interval.Interval, n), 0.0
			for l, y := range rowOf(t, strategy, s, 0) {
				got += lean * y * s.Residual[l].Mid()
				for j := range combined {
					combined[j] = combined[j].Add(interval.Point(y).Mul(s.Matrix[l*n+j]))
				}
			}
			for j := 1; j < n; j++ {
				got += combined[j].Mag() * s.Box[j].Rad()
			}
			if math.Abs(got-want) > 1e-8*(1+want) || math.Abs(combined[0].Lo-1) > 1e-8 {
				t.Fatalf("%v reaches %v with the denominator %v, gonum reaches %v", strategy, got, combined[0], want)
			}
		}
	}
	if compared < 500 {
		t.Errorf("only %d programs compared", compared)
	}
}
