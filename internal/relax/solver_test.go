package relax_test

import (
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/ivlua/ivlua/internal/formula"
	"github.com/ivlua/ivlua/internal/model"
	"github.com/ivlua/ivlua/internal/relax"
	"github.com/ivlua/ivlua/interval"
)

// The point lies on the edges of its constraints and of the ceiling, where a row that cuts too deep shows.
func TestARelaxationKeepsAFeasiblePoint(t *testing.T) {
	formula.Trials(t, 2000, func(t *testing.T, g *formula.Generator) {
		box := g.Box(1 + g.IntN(3))
		for i, side := range box {
			if x := g.Within(side); !g.OneIn(8) {
				box[i] = side.Meet(interval.New(x-2, x+2))
			}
		}
		point := g.Sample(box)
		rows, values := g.Rows(1+g.IntN(4), point)
		graph, roots := formula.Graph(len(box), rows...)
		var constraints []model.Constraint
		for j := 1; j < len(rows); j++ {
			allowed := g.Range(values[j])
			constraints = append(constraints, model.Constraint{Node: roots[j], Outer: allowed, Inner: allowed})
		}
		plan := relax.NewPlan(model.New(graph, formula.Domains(box), constraints, roots[0]))
		if plan == nil { // no variable is used
			return
		}
		solver, narrowed := relax.NewSolver(plan, new(atomic.Bool)), slices.Clone(box)
		ceiling := g.Range(values[0]).Hi
		for range 3 {
			lower := solver.Bound(narrowed, ceiling)
			if math.IsNaN(lower) || values[0].Below(lower) || !solver.Tighten(narrowed, ceiling) || !formula.Contains(narrowed, point) {
				t.Fatalf("%v went to %v with the bound %v under %v, but at %v\n%v\nare %v: %v", box, narrowed, lower, ceiling, point, rows, values, constraints)
			}
		}
	})
}
