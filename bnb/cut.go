package bnb

import (
	"fmt"
	"math"

	"github.com/ivlua/ivlua/internal/cover"
	"github.com/ivlua/ivlua/internal/expr"
	"github.com/ivlua/ivlua/internal/round"
	"github.com/ivlua/ivlua/interval"
)

// cutScratch is for choosing a cut.
type cutScratch struct {
	scores []float64
	shown  Box
}

// cut bisects a box, or parks it if no side can be cut. The halves share the cut, so they cover the box.
func (w *worker) cut(l int, holdsGap bool) error {
	lane := &w.lanes[l]
	if i := lane.gapSide; i >= 0 {
		if gap := lane.gap.Meet(w.sides[i]); gap.Hi-gap.Lo > 0.1*(w.sides[i].Hi-w.sides[i].Lo) {
			w.split(l, i, gap.Lo, gap.Hi)
			return nil
		}
	}
	widest := w.score(l, holdsGap)
	switch {
	case widest < 0 && holdsGap:
		lane.obstacle = atResolution
		w.giveUp(l)
		return nil
	case widest < 0:
		w.emit(l, 0).parked = true
		return nil
	}
	i, at, err := w.choose(l)
	if err != nil {
		return err
	}
	if w.scores[i] < 0 {
		i, at = widest, math.NaN()
	}
	side := w.sides[i]
	// A cut at the very end would cost a box and gain nothing.
	if margin := (side.Hi - side.Lo) / 1024; !(at > side.Lo && at < side.Hi) || side.IsBounded() && (at < side.Lo+margin || at > side.Hi-margin) {
		at = cover.CutPoint(side)
	}
	if w.m.Integer[i] {
		w.split(l, i, math.Floor(at), round.AddDown(math.Floor(at), 1))
	} else {
		w.split(l, i, at, at)
	}
	return nil
}

// split emits the parts of side i up to leftEnd and from rightEnd, the one with the center first.
func (w *worker) split(l, i int, leftEnd, rightEnd float64) {
	side := w.sides[i]
	parts := [2]interval.Interval{{Lo: side.Lo, Hi: leftEnd + 0}, {Lo: rightEnd + 0, Hi: side.Hi}}
	if w.atCenter[i].Lo[l] > leftEnd {
		parts[0], parts[1] = parts[1], parts[0]
	}
	for _, part := range parts {
		w.sides[i] = part
		w.emit(l, 1)
	}
}

// choose asks the bisection rule.
func (w *worker) choose(l int) (side int, at float64, err error) {
	w.shown.Depth = w.lanes[l].depth
	rule, builtIn := w.Bisect.(Rule)
	if builtIn || w.Bisect == nil {
		shown := Box{Sides: w.sides, Smear: w.scores, Depth: w.shown.Depth}
		return rule.Bisect(&shown)
	}
	w.shown.Sides, w.shown.Smear = append(w.shown.Sides[:0], w.sides...), append(w.shown.Smear[:0], w.scores...)
	err = guard("bisect", func() (err error) {
		side, at, err = w.Bisect.Bisect(&w.shown)
		return err
	})
	if err == nil && (side < 0 || side >= w.n) {
		err = fmt.Errorf("the bisect hook chose side %d, but the sides are 0 to %d", side, w.n-1)
	}
	return side, at, err
}

// score fills w.scores with each side's smear, or -1 where there is no cutting
// to do. It returns the relatively widest side that needs it, or -1.
func (w *worker) score(l int, holdsGap bool) (widest int) {
	trusted := w.smear(l)
	if lane := &w.lanes[l]; lane.advised {
		w.addAdvice()
	} else if !trusted && lane.depth%2 == 1 {
		clear(w.scores) // every second cut goes by width alone, so that no side starves
	}
	widest, greatest, next := -1, 0.0, 0
	for i, side := range w.sides {
		used := next < len(w.m.Used) && w.m.Used[next] == i
		if used {
			next++
		}
		width := cover.RelativeWidth(side)
		if !used || !w.cuttable(i, side) || !holdsGap && width <= w.grain {
			w.scores[i] = -1
			continue
		}
		if math.IsInf(side.Hi-side.Lo, 1) { // unbounded sides first, and the one nearest the origin of those
			width = 1e300 / max(1, math.Log2(side.Mig()))
			w.scores[i] = width
		}
		if kBP > 0 && width < 1 {
			w.scores[i] *= math.Pow(width, kBP)
		}
		w.scores[i] += 1e-100 * min(width, 1e10)
		if widest < 0 || width > greatest {
			widest, greatest = i, width
		}
	}
	return widest
}

// smear sets w.scores to the share that each side has in the spread of each row
// that matters, summed over the rows. It reports whether the slopes are a fair guide.
func (w *worker) smear(l int) (trusted bool) {
	clear(w.scores)
	if w.slopes == nil {
		return false
	}
	trusted = w.lanes[l].regularity >= expr.Continuous
	for r := range w.m.Rows {
		if r < len(w.m.Constraints) {
			if lower, upper := w.mayBind(r, l); !lower && !upper && trusted {
				continue
			}
		}
		from, to := w.slopes.Row(r)
		spread := func(k int) float64 {
			slope, side := &w.onBox[w.slopes.Entries[k]], w.sides[w.slopes.Vars[k]]
			size := slope.Hi[l]
			if -slope.Lo[l] > size {
				size = -slope.Lo[l]
			}
			size = size*kLIN + (slope.Hi[l]-slope.Lo[l])*kNL
			if !(size < 1e100) {
				size, trusted = 1e100, false
			}
			if width := side.Hi - side.Lo; width < 1e100 {
				return size * width
			}
			return size * 1e100
		}
		total := 0.0
		for k := from; k < to; k++ {
			total += spread(k)
		}
		if total > 1e-300 {
			for k, share := from, 1/total; k < to; k++ {
				w.scores[w.slopes.Vars[k]] += float64(spread(k) * share)
			}
		}
	}
	w.spent += int64(16 * len(w.slopes.Vars))
	return trusted
}

// cuttable reports whether a side is wider than rounding, and than the doubt about its bounds.
func (w *worker) cuttable(i int, side interval.Interval) bool {
	v := &w.m.Variables[i]
	if side.Hi <= v.Lower.Hi || side.Lo >= v.Upper.Lo {
		return v.Integer && side.Lo < side.Hi && side.Mag() < 1<<52
	}
	return cover.Cuttable(side)
}
