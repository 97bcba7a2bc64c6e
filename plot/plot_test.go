package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ivlua/ivlua/bnb"
	"github.com/ivlua/ivlua/interval"
)

func solved(t *testing.T, build func(p *bnb.Problem) error) (*bnb.Problem, *bnb.Result, *bnb.Trace) {
	t.Helper()
	p, trace := new(bnb.Problem), new(bnb.Trace)
	if err := build(p); err != nil {
		t.Fatal(err)
	}
	r, err := bnb.Solve(t.Context(), p, bnb.Settings{Trace: trace, BoxLimit: 2000})
	if err != nil {
		t.Fatal(err)
	}
	return p, r, trace
}

// labels returns the texts of an SVG, which must be well formed and have finite coordinates.
func labels(t *testing.T, svg []byte) (texts []string) {
	t.Helper()
	decoder := xml.NewDecoder(bytes.NewReader(svg))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			texts = append(texts, string(token))
		case xml.StartElement:
			for _, a := range token.Attr {
				if a.Name.Local != "href" && (strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf")) {
					t.Fatalf("%s has %s=%.80q", token.Name.Local, a.Name.Local, a.Value)
				}
			}
		}
	}
}

func TestEveryView(t *testing.T) {
	inf := math.Inf(1)
	for label, build := range map[string]func(p *bnb.Problem) error{
		`$\a <b> & "θ"`: func(p *bnb.Problem) error { return p.Minimize(p.Var(`$\a <b> & "θ"`, -3, 3).Sin()) },
		"Proved bounds": func(p *bnb.Problem) error { return p.Minimize(p.Const(4)) },
		"pole":          func(p *bnb.Problem) error { return p.Minimize(p.Const(1).Div(p.Var("pole", -1, 1))) },
		"nowhere":       func(p *bnb.Problem) error { return p.Minimize(p.Var("nowhere", -2, -1).Log().Add(p.Var("y", 0, 1))) },
		"fixed":         func(p *bnb.Problem) error { return p.Minimize(p.Var("fixed", 0.3, 0.3).Mul(p.Var("y", 0, 0))) },
		"widest":        func(p *bnb.Problem) error { return p.Minimize(p.Var("widest", -1.7e308, 1.7e308)) },
		"tiny":          func(p *bnb.Problem) error { return p.Minimize(p.Var("tiny", 0, 1e-310)) },
		"unbounded": func(p *bnb.Problem) error {
			return p.Minimize(p.Var("unbounded", -inf, inf).Sqr().Add(p.Var("y", 0, inf)))
		},
		"equation 1": func(p *bnb.Problem) error { return p.FindRoots(p.Var("x", -1, 10).Tan()) },
		"equation 2": func(p *bnb.Problem) error {
			x, y := p.Var("x", -2, 2), p.Var("y", -2, 2)
			return p.FindRoots(x.Sqr().Sub(y), x.Sub(y))
		},
		"infeasible": func(p *bnb.Problem) error {
			x, y := p.Var("x", -2, 2), p.Var("y", -2, 2)
			return errors.Join(p.SubjectTo(x.Sqr().Add(y.Sqr()).LessEq(p.Const(1)), x.Equal(y)), p.Maximize(x))
		},
		"x11": func(p *bnb.Problem) error {
			f := p.Const(0)
			for i := range 30 {
				f = f.Add(p.Var(fmt.Sprint("x", i), -1, 2).Sqr())
			}
			return p.Minimize(f)
		},
	} {
		t.Run(label, func(t *testing.T) {
			p, r, trace := solved(t, build)
			nodes := p.Tape().Len()
			svg, err := render(".svg", p, r, trace)
			if err != nil {
				t.Fatal(err)
			}
			if got := labels(t, svg); !slices.Contains(got, label) {
				t.Errorf("no label %q among %q", label, got)
			}
			if p.Tape().Len() != nodes {
				t.Error("drawing changed the problem")
			}
		})
	}
}

func TestFormats(t *testing.T) {
	p, r, trace := solved(t, func(p *bnb.Problem) error { return p.Minimize(p.Var("θ", 0, 4).Sub(p.Const(1)).Sqr()) })
	if pdf, err := render(".pdf", p, r, trace); err != nil || !bytes.HasPrefix(pdf, []byte("%PDF")) {
		t.Errorf("got %.10q, %v", pdf, err)
	}

	data, err := render(".png", p, r, nil)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	// The minimizer is a quarter of the way along an axis that runs from 60 to 698 points, at 2 pixels each.
	red, found := solutionColour, false
	for y := range picture.Bounds().Dy() {
		r, g, b, _ := picture.At(2*(60+638/4), y).RGBA()
		found = found || uint8(r) == red.R && uint8(g) == red.G && uint8(b) == red.B
	}
	if !found {
		t.Error("the minimizer is not marked in its place")
	}

	dir := t.TempDir()
	if Save(filepath.Join(dir, "a.gif"), p, r, trace) == nil || Save(filepath.Join(dir, "a.svg"), new(bnb.Problem), r, trace) == nil {
		t.Error("a wrong format or a wrong problem was accepted")
	}
}

func TestImagesAreUprightInEachFormat(t *testing.T) {
	for format, firstRowIsTop := range map[string]bool{".png": true, ".svg": true, ".pdf": false} {
		page, err := newPage(format, 10, 10)
		if err != nil {
			t.Fatal(err)
		}
		raster := page.raster(func(_, height float64) color.NRGBA { return color.NRGBA{R: uint8(255 * height)} })
		if got := raster.NRGBAAt(0, 0).R > 127; got != firstRowIsTop {
			t.Errorf("in %s, that the first row is the top is %v", format, got)
		}
	}
}

func TestTicks(t *testing.T) {
	for want, a := range map[string]axis{
		"-2 -1 0 1 2":             linear("", interval.New(-2, 2)),
		"0.1 0.2 0.3 0.4":         linear("", interval.New(0.1, 0.4)),
		"-1e308 0 1e308":          linear("", interval.New(-1.7e308, 1.7e308)),
		"1000002 1000004 1000006": linear("", interval.New(1000001, 1000007)),
		"1e-6 0.0001 0.01 1":      logarithmic("", []float64{0, 1e-6, 2, math.Inf(1)}),
	} {
		var got []string
		for _, tick := range a.ticks(5) {
			got = append(got, tick.label)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

// The root package of gonum/plot parses its fonts whenever a program starts.
func TestNoFontsAtStart(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", ".").Output()
	if err != nil {
		t.Skip("go list is not available:", err)
	}
	if list := strings.Fields(string(out)); slices.Contains(list, "gonum.org/v1/plot") || !slices.Contains(list, "gonum.org/v1/plot/vg") {
		t.Error(list)
	}
}
