package lp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ivlua/ivlua/lp"
)

var inf = math.Inf(1)

type row struct {
	indices []int
	values  []float64
	lo, hi  float64
}

type program struct {
	lo, hi, cost []float64
	rows         []row
}

func (p *program) addColumn(lo, hi, cost float64) int {
	p.lo, p.hi, p.cost = append(p.lo, lo), append(p.hi, hi), append(p.cost, cost)
	return len(p.lo) - 1
}

func (p *program) load(s *lp.Solver) {
	s.Reset(len(p.lo))
	for j := range p.lo {
		s.SetBounds(j, p.lo[j], p.hi[j])
	}
	for _, r := range p.rows {
		s.AddRow(r.indices, r.values, r.lo, r.hi)
	}
}

func minimize(t testing.TB, s *lp.Solver, cost []float64) lp.Status {
	status, err := s.Minimize(cost)
	if err != nil {
		t.Fatal(err)
	}
	return status
}

// dualBound is the lower bound on cost·x that y gives, as Duals documents it.
// A reduced cost within noise of zero counts as zero on an unbounded column.
func (p *program) dualBound(cost, y []float64, noise float64) (bound, size float64) {
	reduced := make([]float64, len(p.lo))
	copy(reduced, cost)
	add := func(factor, ifPositive, ifNegative float64) {
		if factor < 0 {
			ifPositive = ifNegative
		}
		if factor != 0 && (math.Abs(factor) > noise || math.Abs(ifPositive) < inf) {
			bound += factor * ifPositive
			size += math.Abs(factor * ifPositive)
		}
	}
	for i, r := range p.rows {
		add(y[i], r.lo, r.hi)
		for k, j := range r.indices {
			reduced[j] -= y[i] * r.values[k]
			size += math.Abs(y[i]*r.values[k]) * math.Abs(min(max(0, p.lo[j]), p.hi[j]))
		}
	}
	for j := range reduced {
		add(reduced[j], p.lo[j], p.hi[j])
	}
	return bound, size
}

// certify checks a result by its own certificate. Errors are measured against
// the columns' ranges, taking an infinite one as 1.
func (p *program) certify(t *testing.T, s *lp.Solver, status lp.Status, ranges []float64) {
	t.Helper()
	const tolerance, rounding, noise = 1e-6, 1e-14, 1e-8
	if status == lp.Infeasible {
		if bound, _ := p.dualBound(nil, s.Duals(), noise); !(bound > 0) {
			t.Fatalf("the Farkas ray gives %v", bound)
		}
		return
	}
	if status == lp.Stopped {
		t.Fatal("the solver stopped")
	}
	x := s.Point()
	for j := range x {
		if !(p.lo[j] <= x[j] && x[j] <= p.hi[j]) {
			t.Fatalf("x[%d] = %v is outside [%v, %v]", j, x[j], p.lo[j], p.hi[j])
		}
	}
	for i, r := range p.rows {
		level, allowed := 0.0, 0.0
		for k, j := range r.indices {
			level += r.values[k] * x[j]
			allowed += math.Abs(r.values[k]) * (tolerance*ranges[j] + rounding*math.Abs(x[j]))
		}
		if level < r.lo-allowed || level > r.hi+allowed {
			t.Fatalf("row %d is %v, outside [%v, %v] by more than %v", i, level, r.lo, r.hi, allowed)
		}
	}
	if status == lp.Optimal {
		bound, size := p.dualBound(p.cost, s.Duals(), noise)
		allowed := rounding * size
		for j, c := range p.cost {
			allowed += math.Abs(c) * tolerance * ranges[j]
		}
		// Large duals magnify any error in their rows.
		for i, r := range p.rows {
			for k, j := range r.indices {
				allowed += 1e-10 * math.Abs(s.Duals()[i]*r.values[k]) * ranges[j]
			}
		}
		if !(math.Abs(bound-s.Value()) <= allowed) {
			t.Fatalf("the value is %v, but the duals give %v (allowed %v)", s.Value(), bound, allowed)
		}
	}
}

func (p *program) ranges() []float64 {
	ranges := make([]float64, len(p.lo))
	for j := range ranges {
		if ranges[j] = p.hi[j] - p.lo[j]; ranges[j] == inf {
			ranges[j] = 1
		}
	}
	return ranges
}

// smallProgram has small whole numbers, and so is often degenerate.
func smallProgram(r *rand.Rand, columns, rows int) *program {
	whole := func(limit int) float64 { return float64(r.IntN(2*limit+1) - limit) }
	limits := func() (lo, hi float64) {
		lo = whole(2) - 1
		hi = lo + float64(r.IntN(7))
		if r.IntN(4) == 0 {
			lo = -inf
		}
		if r.IntN(3) == 0 {
			hi = inf
		}
		return lo, hi
	}
	p := new(program)
	for range columns {
		lo, hi := limits()
		p.addColumn(lo, hi, whole(3))
	}
	for range rows {
		var added row
		for range 1 + r.IntN(columns+1) {
			added.indices, added.values = append(added.indices, r.IntN(columns)), append(added.values, whole(3))
		}
		added.lo, added.hi = limits()
		p.rows = append(p.rows, added)
	}
	return p
}

// relaxation is the McCormick relaxation of a random quadratic program that has
// a feasible point. The side of each variable comes from side.
func relaxation(r *rand.Rand, variables, products, constraints int, side func() (lo, hi float64)) *program {
	p := new(program)
	var feasible []float64
	for range variables {
		lo, hi := side()
		p.addColumn(lo, hi, 0)
		feasible = append(feasible, lo+r.Float64()*(hi-lo))
	}
	for range products {
		a, b := r.IntN(variables), r.IntN(variables)
		corners := []float64{p.lo[a] * p.lo[b], p.hi[a] * p.hi[b], p.lo[a] * p.hi[b], p.hi[a] * p.lo[b]}
		pad := 1e-15 * (math.Abs(corners[0]) + math.Abs(corners[1]) + math.Abs(corners[2]))
		w := p.addColumn(min(corners[0], corners[1], corners[2], corners[3])-pad, max(corners[0], corners[1], corners[2], corners[3])+pad, 0)
		feasible = append(feasible, feasible[a]*feasible[b])
		indices := []int{w, a, b}
		p.rows = append(p.rows,
			row{indices, []float64{1, -p.lo[b], -p.lo[a]}, -corners[0] - pad, inf},
			row{indices, []float64{1, -p.hi[b], -p.hi[a]}, -corners[1] - pad, inf},
			row{indices, []float64{1, -p.hi[b], -p.lo[a]}, -inf, -corners[2] + pad},
			row{indices, []float64{1, -p.lo[b], -p.hi[a]}, -inf, -corners[3] + pad})
	}
	for k := range constraints {
		var added row
		level, pad := 0.0, 0.0
		for range 3 + r.IntN(8) {
			j, value := r.IntN(len(feasible)), r.NormFloat64()
			added.indices, added.values = append(added.indices, j), append(added.values, value)
			level += value * feasible[j]
			pad += 1e-15 * math.Abs(value*feasible[j])
		}
		added.lo, added.hi = level-pad, level+pad
		if k%2 == 1 {
			added.lo = -inf
		}
		p.rows = append(p.rows, added)
	}
	for j := range p.cost {
		if r.IntN(3) == 0 {
			p.cost[j] = r.NormFloat64()
		}
	}
	return p
}

func plainSide(r *rand.Rand) func() (lo, hi float64) {
	return func() (lo, hi float64) {
		lo = 4*r.Float64() - 2
		return lo, lo + 0.1 + r.Float64()
	}
}

// awkwardSide gives sides that are fixed, thin, or of very different sizes.
func awkwardSide(r *rand.Rand) func() (lo, hi float64) {
	return func() (lo, hi float64) {
		size := math.Pow(10, float64(r.IntN(7)-3))
		lo = size * r.NormFloat64()
		return lo, lo + size*[]float64{0, 1e-9, 1e-5, 1e-2, 1, 3}[r.IntN(6)]
	}
}
