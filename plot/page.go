package plot

import (
	"bytes"
	"errors"
	"image/color"
	"math"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// page is a canvas of gonum/plot. Its root package, which has the axes, is not
// used: it parses twelve fonts whenever the program starts, plot or no plot.
type page struct {
	vg.CanvasWriterTo
	font *sfnt.Font
}

func newPage(extension string, width, height vg.Length) (*page, error) {
	face, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		return nil, err
	}
	p := &page{font: face}
	switch extension {
	case ".svg":
		p.CanvasWriterTo = vgsvg.New(width, height)
	case ".png":
		p.CanvasWriterTo = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(144))}
	case ".pdf":
		p.CanvasWriterTo = vgpdf.New(width, height)
	default:
		return nil, errors.New("the name must end in .svg, .png or .pdf")
	}
	p.fill(color.White, rectangle(0, 0, width, height).Path())
	return p, nil
}

func (p *page) encode() ([]byte, error) {
	var out bytes.Buffer
	if _, err := p.WriteTo(&out); err != nil {
		return nil, err
	}
	data := out.Bytes()
	if _, ok := p.CanvasWriterTo.(*vgsvg.Canvas); ok {
		// Name fonts of the same widths for viewers without ours, and give images their true type.
		data = bytes.ReplaceAll(data, []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`))
		data = bytes.ReplaceAll(data, []byte(`"data:image/jpg;`), []byte(`"data:image/png;`))
	}
	return data, nil
}

// SetColor mends the PDF canvas, which would darken a translucent colour by its opacity.
func (p *page) SetColor(c color.Color) {
	if p.isPDF() {
		c = color.RGBA(color.NRGBAModel.Convert(c).(color.NRGBA))
	}
	p.CanvasWriterTo.SetColor(c)
}

func (p *page) isPDF() bool {
	_, ok := p.CanvasWriterTo.(*vgpdf.Canvas)
	return ok
}

func (p *page) fill(c color.Color, path vg.Path) {
	if len(path) > 0 {
		p.SetColor(c)
		p.Fill(path)
	}
}

func (p *page) stroke(c color.Color, width vg.Length, path vg.Path) {
	if len(path) > 0 {
		p.SetColor(c)
		p.SetLineWidth(width)
		p.Stroke(path)
	}
}

func segment(from, to vg.Point) (path vg.Path) {
	path.Move(from)
	path.Line(to)
	return path
}

func disc(centre vg.Point, radius vg.Length) (path vg.Path) {
	const corners = 20
	path.Move(centre.Add(vg.Point{X: radius}))
	for i := 1; i < corners; i++ {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		path.Line(centre.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius)))
	}
	path.Close()
	return path
}

// marker marks a solution that is too small to see.
func (p *page) marker(at vg.Point) {
	p.fill(color.White, disc(at, 4.6))
	p.fill(solutionColour, disc(at, 3.3))
}

func (p *page) face(size vg.Length) *font.Face {
	return &font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Face: p.font}
}

// text writes on a baseline. align is 0 to start at the point, 0.5 to be centred on it and 1 to end at it.
func (p *page) text(at vg.Point, size, align vg.Length, c color.Color, text string) {
	face := p.face(size)
	at.X -= align * face.Width(text)
	if p.isPDF() {
		p.fill(c, p.outline(at, size, text)) // PDF text would garble all but ASCII
		return
	}
	p.SetColor(c)
	p.FillString(*face, at, text)
}

// outline traces the letters of text. Those that the font lacks come out as empty boxes.
func (p *page) outline(at vg.Point, size vg.Length, text string) (path vg.Path) {
	const em = 1024
	var buffer sfnt.Buffer
	point := func(q fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(q.X), Y: -vg.Length(q.Y)}.Scale(size / (64 * em)))
	}
	for _, letter := range text {
		glyph, _ := p.font.GlyphIndex(&buffer, letter)
		segments, _ := p.font.LoadGlyph(&buffer, glyph, fixed.I(em), nil)
		var pen vg.Point
		for _, s := range segments {
			switch to := point(s.Args[0]); s.Op {
			case sfnt.SegmentOpMoveTo:
				pen = to
				path.Move(pen)
			case sfnt.SegmentOpQuadTo:
				from := pen
				pen = point(s.Args[1])
				path.CubeTo(from.Add(to.Sub(from).Scale(2.0/3)), pen.Add(to.Sub(pen).Scale(2.0/3)), pen)
			default: // a TrueType font has no cubic curves
				pen = to
				path.Line(pen)
			}
		}
		at.X += p.face(size).Width(string(letter))
	}
	return path
}

const legendHeight = 20

// key is an entry of a legend.
type key struct {
	label  string
	colour color.Color
	shape  shape
}

type shape int

const (
	asPatch shape = iota
	asLine
	asMarker
)

// legend writes the keys along the bottom of r, and returns the rest of r.
func (p *page) legend(r vg.Rectangle, keys []key) vg.Rectangle {
	const size, swatch, space = 8.5, 14, 12
	var width vg.Length
	for _, k := range keys {
		width += swatch + p.face(size).Width(k.label) + space
	}
	scale := min(1, r.Size().X/width)
	p.Push()
	p.Translate(vg.Point{X: r.Min.X + (r.Size().X-scale*width)/2, Y: r.Min.Y + 9})
	p.Scale(float64(scale), float64(scale))
	var x vg.Length
	for _, k := range keys {
		switch k.shape {
		case asPatch:
			p.fill(k.colour, rectangle(x, -1, x+10, 7).Path())
		case asLine:
			p.stroke(k.colour, 1.5, segment(vg.Point{X: x, Y: 3}, vg.Point{X: x + 10, Y: 3}))
		case asMarker:
			p.marker(vg.Point{X: x + 6, Y: 3})
		}
		p.text(vg.Point{X: x + swatch}, size, 0, ink, k.label)
		x += swatch + p.face(size).Width(k.label) + space
	}
	p.Pop()
	r.Min.Y += legendHeight
	return r
}
