package affine_test

import (
	"testing"

	"github.com/ivlua/ivlua/internal/affine"
	"github.com/ivlua/ivlua/internal/expr"
	"github.com/ivlua/ivlua/internal/formula"
	"github.com/ivlua/ivlua/interval"
)

func TestAffineFormsKeepAFeasiblePoint(t *testing.T) {
	formula.Trials(t, 2000, func(t *testing.T, g *formula.Generator) {
		p := g.Planted()
		form, values, box := affine.NewForm(p.Model), p.Model.Values, p.Model.Box()
		registers := make([]interval.Interval, values.Registers)
		copy(registers, box)
		values.RunOne(registers)
		if form == nil || expr.RegularityOf(registers[values.Outputs[len(p.Model.Rows)]].Lo) < expr.Continuous {
			return
		}
		solver := affine.NewSolver(form)
		for range 3 {
			for i, side := range box {
				solver.Input()[i].Set(0, side)
			}
			form.Run(solver.Input(), 1)
			lower := solver.Bound(0, box, p.Ceiling)
			p.Check(t, lower, true, box)
			p.Check(t, lower, solver.Tighten(box, func() bool { return false }), box)
		}
	})
}
