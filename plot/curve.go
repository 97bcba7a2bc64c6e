package plot

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/ivlua/ivlua/bnb"
	"github.com/ivlua/ivlua/interval"
	"github.com/ivlua/ivlua/tape"
)

// slice is the problem along one variable, with the others held at a point.
type slice struct {
	xs         []float64
	curves     [][]float64
	infeasible []bool
}

func (s *scene) sliceAt(through []float64, variable, samples int) slice {
	point := slices.Clone(through)
	sl := slice{curves: make([][]float64, len(s.functions))}
	for k := range samples + 1 {
		sl.xs = append(sl.xs, s.window[variable].at(float64(k)/float64(samples)))
	}
	if at, found := slices.BinarySearch(sl.xs, through[variable]); !found && at > 0 && at <= samples {
		sl.xs = slices.Insert(sl.xs, at, through[variable]) // or a needle would be missed
	}
	for _, x := range sl.xs {
		point[variable] = x
		for j, f := range s.functions {
			sl.curves[j] = append(sl.curves[j], valueAt(f, point))
		}
		sl.infeasible = append(sl.infeasible, s.infeasible(point))
	}
	return sl
}

// height chooses the vertical axis, which shows the best value or the zero line.
func (s *scene) height(label string, sl slice) axis {
	values := bulk(slices.Concat(sl.curves...))
	if level := s.level(); isFinite(level) {
		values = values.Hull(interval.Point(level))
	}
	return linear(label, values).padded()
}

// level is the value at which solutions are drawn.
func (s *scene) level() float64 {
	switch s.result.Goal {
	case bnb.FindRoots:
		return 0
	case bnb.Maximize:
		return s.result.Objective.Lo
	}
	return s.result.Objective.Hi
}

func (sl slice) shade(p *panel) {
	var path vg.Path
	for from := 0; from < len(sl.xs); from++ {
		to := from
		for ; to < len(sl.xs) && sl.infeasible[to]; to++ {
		}
		if to > from {
			x := interval.New(sl.xs[from], sl.xs[min(to, len(sl.xs)-1)])
			path = append(path, p.box(x, interval.Entire(), 0).Path()...)
		}
		from = to
	}
	p.fill(infeasibleColour, path)
}

func (sl slice) draw(p *panel) {
	for j, curve := range sl.curves {
		xs, ys := slices.Clone(sl.xs), slices.Clone(curve)
		for k := len(ys) - 1; k > 0; k-- {
			// A step from beyond the top to beyond the bottom is a pole, not a piece of the curve.
			if a, b := p.y.fraction(ys[k-1]), p.y.fraction(ys[k]); min(a, b) < 0 && max(a, b) > 1 {
				xs, ys = slices.Insert(xs, k, xs[k]), slices.Insert(ys, k, math.NaN())
			}
		}
		p.line(equationColours[j%len(equationColours)], xs, ys)
	}
}

func (s *scene) curveKeys() []key {
	if s.result.Goal != bnb.FindRoots {
		return []key{{"objective", curveColour, asLine}}
	}
	var keys []key
	for j := range min(len(s.functions), len(equationColours)) {
		keys = append(keys, key{fmt.Sprint("equation ", j+1), equationColours[j], asLine})
	}
	return keys
}

// centre is the best point, or else the middle of the first solution or of the window.
func (s *scene) centre() (point []float64, name string) {
	if s.result.Point != nil {
		return s.result.Point, "best point"
	}
	name = "centre of the box"
	for i, w := range s.window {
		x := w.at(0.5)
		if len(s.result.Solutions) > 0 {
			x, name = s.result.Solutions[0].Box[i].Mid(), "centre of the first solution box"
		}
		point = append(point, x)
	}
	return point, name
}

// drawCurve is the view of one variable.
func (s *scene) drawCurve(page *page, r vg.Rectangle) {
	through, _ := s.centre()
	sl := s.sliceAt(through, 0, int(min(max(s.samples/2, 32), 2000)))
	keys := append(s.curveKeys(), key{"its enclosure", enclosureColour, asPatch}, s.solutionKey())
	keys = append(keys, s.constraintKeys(slices.Contains(sl.infeasible, true))...)
	for _, k := range s.removalKeys() {
		k.label = "removed by " + k.label
		keys = append(keys, k)
	}
	r = page.legend(r, keys)

	p := page.panel(r, "", s.window[0], s.height("value", sl))
	p.grid()
	sl.shade(p)
	for _, f := range s.functions {
		s.drawEnclosure(p, f)
	}
	s.drawRemovals(p, func(box []interval.Interval) vg.Rectangle {
		strip := p.box(box[0], interval.Entire(), 0)
		strip.Max.Y = strip.Min.Y + 6
		return strip
	})
	level := s.level()
	p.line(frameColour, []float64{p.x.lo, p.x.hi}, []float64{level, level})
	sl.draw(p)
	p.frame()
	for _, solution := range s.solutions() {
		if x := solution.Box[0]; isFinite(level) && x.IsBounded() && !s.result.Coarse {
			p.solution(x, interval.Point(level))
		} else {
			p.solution(x, interval.Entire())
		}
	}
}

// drawEnclosure covers the curve with its enclosures on equal pieces of the axis.
func (s *scene) drawEnclosure(p *panel, f *tape.Evaluator) {
	boxes := make([][]interval.Interval, int(min(max(s.samples/20, 8), 128)))
	for k := range boxes {
		n := float64(len(boxes))
		boxes[k] = []interval.Interval{interval.New(p.x.at(float64(k)/n), p.x.at(float64(k+1)/n))}
	}
	enclosures, _ := f.Values(nil, boxes...) // each box has the one side that f takes
	var path vg.Path
	for k, e := range enclosures {
		if !e.Value.IsEmpty() {
			path = append(path, p.box(boxes[k][0], e.Value, 0).Path()...)
		}
	}
	p.fill(enclosureColour, path)
}

const (
	mostSlices  = 12
	sliceHeight = 150
)

func sliceGrid(variables int) (columns, rows int) {
	n := min(variables, mostSlices)
	switch columns = 3; {
	case n == 4:
		columns = 2
	case n > 6 && n != 9:
		columns = 4
	}
	return columns, (n + columns - 1) / columns
}

// drawSlices is the view of three variables or more.
func (s *scene) drawSlices(page *page, r vg.Rectangle) {
	through, name := s.centre()
	all := make([]slice, min(len(through), mostSlices))
	anyInfeasible := false
	for i := range all {
		all[i] = s.sliceAt(through, i, int(min(max(s.samples/mostSlices, 16), 400)))
		anyInfeasible = anyInfeasible || slices.Contains(all[i].infeasible, true)
	}
	name += ", through which each slice passes"
	if len(all) < len(through) {
		name += fmt.Sprintf(" (the first %d of %d variables)", len(all), len(through))
	}
	r = page.legend(r, slices.Concat(s.curveKeys(), s.constraintKeys(anyInfeasible), []key{{name, solutionColour, asMarker}}))

	columns, rows := sliceGrid(len(all))
	for i, sl := range all {
		p := page.panel(cell(r, columns, rows, i), "", s.window[i], s.height("", sl))
		p.grid()
		sl.shade(p)
		sl.draw(p)
		p.frame()
		if y := valueAt(s.functions[0], through); isFinite(y) {
			p.marker(p.at(through[i], y))
		}
	}
}
