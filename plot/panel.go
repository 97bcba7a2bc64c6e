package plot

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/ivlua/ivlua/interval"
)

// panel is a pair of axes on a page. Whatever is drawn on it is cut to its frame.
type panel struct {
	*page
	area vg.Rectangle
	x, y axis
}

// panel leaves room in r for the labels and the title.
func (p *page) panel(r vg.Rectangle, title string, x, y axis) *panel {
	left := vg.Length(40)
	if y.label != "" {
		left += 10
	}
	area := rectangle(r.Min.X+left, r.Min.Y+32, r.Max.X-12, r.Max.Y-8)
	if title != "" {
		area.Max.Y -= 12
		p.text(vg.Point{X: area.Min.X, Y: area.Max.Y + 6}, 10, 0, ink, title)
	}
	return &panel{p, area, x, y}
}

func (p *panel) xTicks() []tick { return p.x.ticks(float64(p.area.Size().X) / 36) }
func (p *panel) yTicks() []tick { return p.y.ticks(float64(p.area.Size().Y) / 18) }

// place converts fractions of the axes, kept within the frame.
func (p *panel) place(u, v float64) vg.Point {
	size := p.area.Size()
	return p.area.Min.Add(vg.Point{X: size.X * vg.Length(min(max(u, 0), 1)), Y: size.Y * vg.Length(min(max(v, 0), 1))})
}

func (p *panel) at(x, y float64) vg.Point { return p.place(p.x.fraction(x), p.y.fraction(y)) }

// box returns the rectangle over x and y, thick enough to see.
func (p *panel) box(x, y interval.Interval, least vg.Length) vg.Rectangle {
	r := vg.Rectangle{Min: p.at(x.Lo, y.Lo), Max: p.at(x.Hi, y.Hi)}
	grow := vg.Point{X: max(0, least-r.Size().X), Y: max(0, least-r.Size().Y)}.Scale(0.5)
	return vg.Rectangle{Min: r.Min.Sub(grow), Max: r.Max.Add(grow)}
}

func (p *panel) grid() {
	var lines vg.Path
	for _, t := range p.xTicks() {
		u := p.x.fraction(t.value)
		lines = append(lines, segment(p.place(u, 0), p.place(u, 1))...)
	}
	for _, t := range p.yTicks() {
		v := p.y.fraction(t.value)
		lines = append(lines, segment(p.place(0, v), p.place(1, v))...)
	}
	p.stroke(gridColour, 0.5, lines)
}

// frame draws the border, the ticks and the labels.
func (p *panel) frame() {
	const tickSize, labelSize = 8, 9.5
	lines := p.area.Path()
	for _, t := range p.xTicks() {
		at := p.place(p.x.fraction(t.value), 0)
		lines = append(lines, segment(at, at.Sub(vg.Point{Y: 3}))...)
		p.text(at.Sub(vg.Point{Y: 12}), tickSize, 0.5, ink, t.label)
	}
	var widest vg.Length
	for _, t := range p.yTicks() {
		at := p.place(0, p.y.fraction(t.value))
		lines = append(lines, segment(at, at.Sub(vg.Point{X: 3}))...)
		p.text(at.Sub(vg.Point{X: 5, Y: 2.8}), tickSize, 1, ink, t.label)
		widest = max(widest, p.face(tickSize).Width(t.label))
	}
	p.stroke(frameColour, 0.6, lines)
	p.text(p.place(0.5, 0).Sub(vg.Point{Y: 25}), labelSize, 0.5, ink, p.x.label)
	if p.y.label != "" {
		p.Push()
		p.Translate(p.place(0, 0.5).Sub(vg.Point{X: min(widest+12, 48)}))
		p.Rotate(math.Pi / 2)
		p.text(vg.Point{}, labelSize, 0.5, ink, p.y.label)
		p.Pop()
	}
}

// line joins the points. It breaks at a NaN, and where it leaves by the top or the bottom.
func (p *panel) line(c color.Color, xs, ys []float64) {
	var path vg.Path
	joined := false
	for i := 1; i < len(xs); i++ {
		u0, u1 := p.x.fraction(xs[i-1]), p.x.fraction(xs[i])
		v0, v1 := min(max(p.y.fraction(ys[i-1]), -1e3), 1e3), min(max(p.y.fraction(ys[i]), -1e3), 1e3)
		if math.IsNaN(u0+u1+v0+v1) || max(v0, v1) < 0 || min(v0, v1) > 1 {
			joined = false
			continue
		}
		inside := func(u, v float64) vg.Point {
			if edge := min(max(v, 0), 1); edge != v {
				u = u0 + (u1-u0)*(edge-v0)/(v1-v0)
			}
			return p.place(u, v)
		}
		if !joined {
			path.Move(inside(u0, v0))
		}
		path.Line(inside(u1, v1))
		joined = v1 >= 0 && v1 <= 1
	}
	p.stroke(c, 1.3, path)
}

// solution draws a box that may hold one: as a marker if it is small, and otherwise as it is.
func (p *panel) solution(x, y interval.Interval) {
	r := p.box(x, y, 1.5)
	if size := r.Size(); max(size.X, size.Y) < 5 {
		p.marker(r.Min.Add(size.Scale(0.5)))
		return
	}
	p.fill(coverColour, r.Path())
	p.stroke(solutionColour, 0.8, r.Path())
}
