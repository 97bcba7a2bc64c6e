package bnb

import (
	"math"
	"slices"

	"github.com/ivlua/ivlua/internal/expr"
	"github.com/ivlua/ivlua/internal/machine"
	"github.com/ivlua/ivlua/internal/round"
	"github.com/ivlua/ivlua/internal/scratch"
	"github.com/ivlua/ivlua/interval"
)

// basin is a region around a local minimizer on which the objective is strictly
// convex. That confines any global minimizer in it to a tiny core, and so ends
// the cluster of boxes that would otherwise gather there.
type basin struct {
	region, core []interval.Interval
	lower        float64 // bounds the objective on the region
}

const (
	maxBasins    = 16
	maxBasinSize = 1000 // variables
)

// lookForBasin tries the best point, if it is new and such tries have not cost too much.
func (s *search) lookForBasin() {
	n := len(s.m.Used)
	if len(s.m.Constraints) > 0 || !(s.best.value < s.probed) || s.probeWork > s.work/10 || n > maxBasinSize ||
		int64(n*n*n) > 100*s.work || s.m.Slopes() == nil || s.m.Hessian() == nil {
		return
	}
	w := s.firstWorker()
	w.spent = 0
	b, found := w.basinAround(s.best.point)
	s.probed, s.probeWork = s.best.value, s.probeWork+w.spent
	if found {
		s.basins = append(s.basins[max(0, len(s.basins)+1-maxBasins):], b)
	}
}

func (s *search) firstWorker() *worker {
	if len(s.workers) == 0 {
		s.workers = append(s.workers, newWorker(s))
	}
	return s.workers[0]
}

// basinAround encloses the Hessian on a region of each size at once, and takes the largest that is convex.
func (w *worker) basinAround(point []float64) (basin, bool) {
	hessian, values := w.m.Hessian(), w.m.Values
	regions, onRegions := columns(&w.hessian, hessian.Registers), columns(&w.scan, values.Registers)
	for i, v := range w.m.Variables {
		regions[i].Fill(v.Outer())
		if _, used := slices.BinarySearch(w.m.Used, i); !used {
			continue
		}
		reach := min(v.Outer().Width(), 10*max(1, math.Abs(point[i])))
		for l := 1; l < machine.Lanes; l++ {
			reach /= 2.5
			regions[i].Set(l, v.Outer().Meet(interval.Point(point[i]).Add(interval.New(-reach, reach))))
		}
	}
	copy(onRegions, regions[:w.n])
	w.replay(&hessian.Program, hessian.Cost, regions, machine.Lanes)
	w.replay(&values.Program, values.Cost, onRegions, machine.Lanes)
	// The regions are nested, so the convex ones come last.
	curvature, largest := 0.0, machine.Lanes
	for outer, l := 0, machine.Lanes-1; outer < largest; l = (outer + largest) / 2 {
		if expr.RegularityOf(onRegions[values.Outputs[1]].Lo[l]) == expr.Smooth {
			if least := w.leastCurvature(l); least > 0 {
				curvature, largest = least, l
				continue
			}
		}
		outer = l + 1
	}
	if largest == machine.Lanes {
		return basin{}, false
	}
	region := make([]interval.Interval, w.n)
	for i := range region {
		region[i] = regions[i].At(largest)
	}
	return w.basinOf(region, point, curvature)
}

// leastCurvature returns a proved lower bound on the eigenvalues of the Hessian in a lane, if it is positive.
func (w *worker) leastCurvature(l int) float64 {
	hessian, n := w.m.Hessian(), len(w.m.Used)
	w.chooseUnknowns(func(int) bool { return true })
	w.gram.Reset(n, n)
	// The midpoint matrix, with each row's radii taken from its diagonal, is below every matrix of the enclosure.
	w.scales = scratch.Zeros(w.scales, n)
	for r, i := range w.m.Used {
		for k, to := hessian.Row(i); k < to; k++ {
			c, entry := w.place[hessian.Vars[k]], w.hessian[hessian.Entries[k]].At(l)
			if c == r {
				w.gram.Row(r)[r] = entry.Lo
				continue
			}
			w.gram.Row(r)[c] = entry.Mid()
			w.scales[r], w.scales[c] = round.AddUp(w.scales[r], entry.Rad()), round.AddUp(w.scales[c], entry.Rad())
		}
	}
	trace := 0.0
	for r, radii := range w.scales {
		w.gram.Row(r)[r] = round.SubDown(w.gram.Row(r)[r], radii)
		trace += w.gram.Row(r)[r]
	}
	w.spent += int64(n * n * (n/4 + 40))
	if !(trace > 1e-100 && trace < 1e100) || !w.factor.InverseFactor(&w.gram, 0, &w.half) {
		return 0
	}
	guess := 0.0
	for _, entry := range w.factor.Data {
		guess = math.FMA(entry, entry, guess)
	}
	guess = 0.5 / guess
	// A Cholesky factorization that succeeds in floats, with this margin, proves definiteness (Rump).
	if !w.factor.InverseFactor(&w.gram, -(1.01*guess + float64(n+4)*0x1p-50*trace), &w.half) {
		return 0
	}
	return guess
}

// basinOf uses that, with d = x − point, f(x) >= f(point) + Σ (slope·d + curvature·d²/2) on the region.
func (w *worker) basinOf(region []interval.Interval, point []float64, curvature float64) (basin, bool) {
	slopes := w.m.Slopes()
	at := make([]interval.Interval, slopes.Registers)
	for i, x := range point {
		at[i] = interval.Point(x)
	}
	slopes.RunOne(at)
	bend, two := interval.Point(curvature), interval.Point(2)
	bound := interval.Point(at[slopes.Outputs[0]].Lo)
	for k, i := range slopes.Vars {
		slope := at[slopes.Entries[k]]
		lowest := slope.Sqr().Div(bend.Mul(two)).Neg().Lo
		bound = bound.Add(interval.Point(min(0, max(lowest, slope.Mul(region[i].Sub(at[i])).Lo))))
	}
	if bound.IsEmpty() {
		return basin{}, false
	}
	// No term of the sum can exceed the room between that bound and the best value.
	room := interval.Point(max(0, round.SubUp(w.best.value, bound.Lo)))
	core := slices.Clone(region)
	for k, i := range slopes.Vars {
		slope := at[slopes.Entries[k]]
		root := slope.Sqr().Add(two.Mul(bend).Mul(room)).Sqrt()
		core[i] = core[i].Meet(at[i].Add(root.Hull(root.Neg()).Sub(slope).Div(bend)))
		if core[i].IsEmpty() {
			return basin{}, false
		}
	}
	return basin{region, core, bound.Lo}, true
}

// leaveBasins takes from each box the part in a basin, other than the core.
func (w *worker) leaveBasins() {
	for _, b := range w.basins {
		for l := range w.count {
			if !w.lanes[l].dead {
				w.leaveBasin(l, b)
			}
		}
	}
}

func (w *worker) leaveBasin(l int, b basin) {
	outside, meetsCore := -1, true
	for i, region := range b.region {
		side := w.box[i].At(l)
		if side.Lo < region.Lo || side.Hi > region.Hi {
			if outside >= 0 {
				return
			}
			outside = i
		}
		meetsCore = meetsCore && side.Lo <= b.core[i].Hi && side.Hi >= b.core[i].Lo
	}
	w.getSides(l)
	switch {
	case outside < 0 && !meetsCore:
		w.remove(l, ByValue)
	case outside < 0:
		for i, core := range b.core {
			w.sides[i] = w.sides[i].Meet(core)
		}
		w.raise(l, b.lower, ByValue)
	case meetsCore:
	case b.region[outside].Contains(w.sides[outside].Lo):
		w.sides[outside].Lo = b.region[outside].Hi
	case b.region[outside].Contains(w.sides[outside].Hi):
		w.sides[outside].Hi = b.region[outside].Lo
	}
	w.keepSides(l)
}
