package bnb

import (
	"math"
	"sync"

	"github.com/ivlua/ivlua/internal/affine"
	"github.com/ivlua/ivlua/internal/cover"
	"github.com/ivlua/ivlua/internal/dense"
	"github.com/ivlua/ivlua/internal/model"
	"github.com/ivlua/ivlua/internal/relax"
)

// relaxScratch is for the linear relaxation.
type relaxScratch struct {
	affine     *affine.Solver
	relaxation *relax.Solver
	advice     []float64 // its scores for the sides of the lane in hand
}

func lazyPlan(m *model.Model) func() *relax.Plan {
	return sync.OnceValue(func() *relax.Plan { return relax.NewPlan(m) })
}

// useRelaxation bounds a box by a linear program, and then narrows each side by another.
func (w *worker) useRelaxation(l int) {
	tighten := w.tuning.due(tightening)
	if !w.busy(l) || !tighten && !w.tuning.due(relaxing) || w.plan() == nil {
		return
	}
	if w.relaxation == nil {
		w.relaxation = relax.NewSolver(w.plan(), &w.stop)
	}
	r, ceiling := w.relaxation, w.ceiling(w.found.value)
	charge := func(s step, since int64) {
		w.spent += r.Work - since
		w.tuning.record(s, r.Work-since, w.keepSides(l))
	}
	w.getSides(l)
	work := r.Work
	if lower := r.Bound(w.sides, ceiling); math.IsInf(lower, 1) {
		w.remove(l, ByRelaxation)
	} else {
		w.raise(l, lower, ByRelaxation)
	}
	charge(relaxing, work)
	if !w.busy(l) {
		return
	}
	w.followRelaxation(l)
	if w.raise(l, math.Inf(-1), ByValue); tighten && w.busy(l) {
		work = r.Work
		if !r.Tighten(w.sides, w.ceiling(w.found.value)) {
			w.remove(l, ByRelaxation)
		}
		charge(tightening, work)
	}
}

// followRelaxation takes the relaxation's minimizer as a guide to the next cut, and to a good point.
func (w *worker) followRelaxation(l int) {
	for i, side := range w.sides {
		w.point[i] = cover.Middle(side.Lo, side.Hi)
	}
	if !w.relaxation.Point(w.point) {
		return
	}
	w.advice = dense.Zeros(w.advice, w.n)
	advised := w.relaxation.Advise(w.advice)
	for i, x := range w.point {
		if fraction := math.Abs(x - math.Round(x)); w.m.Integer[i] && fraction > 1e-6 {
			w.advice[i], advised = w.advice[i]+fraction, true
		}
	}
	w.lanes[l].advised = advised
	w.searchFromPoint()
}

// addAdvice blends the relaxation's scores with the smears, which keep any side from starving.
func (w *worker) addAdvice() {
	total := 1e-300
	for _, score := range w.scores {
		total += score
	}
	for i, advice := range w.advice {
		w.scores[i] = w.scores[i]/total + float64(tune("ADV", 1)*advice)
	}
}
