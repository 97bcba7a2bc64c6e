package report_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/ivlua/ivlua/bnb"
	"github.com/ivlua/ivlua/interval"
	"github.com/ivlua/ivlua/report"
)

func box(sides ...interval.Interval) []interval.Interval { return sides }

func solved() *bnb.Result {
	return &bnb.Result{
		Goal: bnb.Minimize, Status: bnb.Solved, Variables: []string{"x", "depth"},
		Objective: interval.New(-1.0316291, -1.0316284), Point: []float64{0.5, 2},
		Solutions: []bnb.Solution{{Box: box(interval.New(0.49999, 0.50001), interval.Point(2)), Unique: true}},
		Stats:     bnb.Stats{Boxes: 1212, Elapsed: 2 * time.Millisecond, Kernel: "portable"},
	}
}

func ExampleText() {
	fmt.Print(report.Text(solved()))
	// Output:
	// solved: the global minimum is proved to lie in [-1.0316291, -1.0316284].
	//
	// Every global minimizer lies in this box:
	//     x     in [0.499989, 0.50001]
	//     depth =  2
	//
	// The box is unique: it is proved to hold exactly one point that meets the
	// first-order conditions.
	//
	// 1,212 boxes searched in 2.0 ms.
}

func ExampleJSON() {
	fmt.Printf("%s", report.JSON(solved()))
	// Output:
	// {"format":1,"status":"solved","variables":["x","depth"],"objective":[-1.0316291,-1.0316284],"point":[0.5,2],"solutions":[{"box":[[0.49999,0.50001],[2,2]],"unique":true}],"stats":{"boxes":1212,"open":0,"seconds":0.002,"kernel":"portable"}}
}

func TestEachKindOfResult(t *testing.T) {
	for _, c := range []struct {
		change     func(*bnb.Result)
		json, text string
	}{
		{func(r *bnb.Result) { r.Solutions = nil }, `"solutions":null`, "were not enclosed"},
		{func(r *bnb.Result) { r.Goal = bnb.Maximize }, `"status":"solved"`, "global maximizer"},
		{func(r *bnb.Result) { r.Goal = bnb.FindRoots }, `"objective":null`, "exactly one root."},
		{func(r *bnb.Result) { r.Goal, r.Solutions[0].Unique = bnb.FindRoots, false }, `"unique":false`, "not proved that a box holds a root"},
		{func(r *bnb.Result) { r.EqTol = 1e-8 }, `"eq_tol":1e-08`, "equality may differ by 1e-08"},
		{func(r *bnb.Result) { r.StrictClosed = true }, `"strict_closed":true`, "strict inequality"},
		{func(r *bnb.Result) { r.Coarse = true }, `"coarse":true`, "curve or a surface"},
		{func(r *bnb.Result) { r.Stats.Resumed = true }, `"resumed":true`, "resumed from a checkpoint"},
		{func(r *bnb.Result) { r.Stats.MemoryBound = true }, `"memory_bound":true`, "depth-first"},
		{func(r *bnb.Result) { r.Stats.Paper = &bnb.PaperCounts{NBIS: 7, CPP: time.Second} }, `"NBIS":7,"CPP":1}`, "NBIS 7"},
		{func(r *bnb.Result) { r.Variables[0] = "a\x1b\"<" }, `"a\u001b\"<"`, `a?"<`},
		{
			func(r *bnb.Result) { r.Status, r.Point, r.Solutions = bnb.Infeasible, nil, []bnb.Solution{} },
			`"objective":null,"point":null,"solutions":[]`, "no point meets",
		},
		{
			func(r *bnb.Result) {
				r.Status, r.Reason, r.Advice, r.Objective, r.Point = bnb.Stopped, "out of time", "try more", interval.Entire(), nil
			},
			`"reason":"out of time","variables":["x","depth"],"objective":["-inf","inf"]`, "there may be none. Try more.",
		},
	} {
		r := solved()
		c.change(r)
		if got := report.JSON(r); !json.Valid(got) || !strings.Contains(string(got), c.json) {
			t.Errorf("%s lacks %s", got, c.json)
		}
		if got := report.Text(r); !strings.Contains(strings.Join(strings.Fields(got), " "), c.text) {
			t.Errorf("%s lacks %q", got, c.text)
		}
	}
}

func TestJSONRoundTrips(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	r := solved()
	r.Point = []float64{math.MaxFloat64, math.SmallestNonzeroFloat64}
	for len(r.Point) < 5000 {
		if x := math.Float64frombits(random.Uint64()); x-x == 0 {
			r.Point = append(r.Point, x)
		}
	}
	var back struct{ Point []float64 }
	if err := json.Unmarshal(report.JSON(r), &back); err != nil {
		t.Fatal(err)
	}
	for i, x := range r.Point {
		if back.Point[i] != x {
			t.Fatalf("%x came back as %x", x, back.Point[i])
		}
	}
}

func TestTextStaysShort(t *testing.T) {
	r := solved()
	r.Variables, r.Point, r.Solutions = make([]string, 1000), make([]float64, 1000), make([]bnb.Solution, 1000)
	sides := make([]interval.Interval, 1000)
	for i := range 1000 {
		r.Variables[i], r.Solutions[i].Box = strings.Repeat("x", i+1), sides
	}
	text := report.Text(r)
	if strings.Count(text, "\n") > 60 || !strings.Contains(text, "998 more boxes") || !strings.Contains(text, "989 more variables") {
		t.Error(text)
	}
}
