package gaussseidel_test

import (
	"math"
	"testing"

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
