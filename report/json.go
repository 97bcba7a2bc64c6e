// Package report writes the result of a search as JSON for programs and as text
// for people. Every bound that it writes still encloses what the search proved.
package report

import (
	"bytes"
	"encoding/json"
	"math"

	"github.com/ivlua/ivlua/bnb"
	"github.com/ivlua/ivlua/interval"
)

// format changes only if a key is withdrawn or changes its meaning.
const format = 1

type jsonResult struct {
	Format       int            `json:"format"`
	Status       string         `json:"status"`
	Reason       string         `json:"reason,omitempty"`
	Variables    []string       `json:"variables"`
	Objective    *[2]number     `json:"objective"`
	Point        []number       `json:"point"`
	Solutions    []jsonSolution `json:"solutions"`
	Coarse       bool           `json:"coarse,omitempty"`
	EqTol        number         `json:"eq_tol,omitempty"`
	StrictClosed bool           `json:"strict_closed,omitempty"`
	Stats        jsonStats      `json:"stats"`
}

type jsonSolution struct {
	Box    [][2]number `json:"box"`
	Unique bool        `json:"unique"`
}

type jsonStats struct {
	Boxes       int64      `json:"boxes"`
	Open        int64      `json:"open"`
	Seconds     float64    `json:"seconds"`
	Kernel      string     `json:"kernel"`
	MemoryBound bool       `json:"memory_bound,omitempty"`
	Resumed     bool       `json:"resumed,omitempty"`
	Paper       *jsonPaper `json:"paper,omitempty"`
}

type jsonPaper struct {
	DM, NFT, NGCR, NJR, NGCN, NPHI, NBIS int64
	CPP                                  float64
}

// number is a double that survives JSON, which has no infinities.
type number float64

func (x number) MarshalJSON() ([]byte, error) {
	switch v := float64(x); {
	case math.IsNaN(v):
		return []byte("null"), nil
	case math.IsInf(v, 1):
		return []byte(`"inf"`), nil
	case math.IsInf(v, -1):
		return []byte(`"-inf"`), nil
	case v == 0:
		return []byte("0"), nil // the reals have one zero
	default:
		return json.Marshal(v)
	}
}

func pair(x interval.Interval) [2]number { return [2]number{number(x.Lo), number(x.Hi)} }

// JSON returns r as one line of JSON, with its newline. Numbers read back as the
// exact doubles, and infinities are the strings "inf" and "-inf".
func JSON(r *bnb.Result) []byte {
	out := jsonResult{
		Format: format, Status: r.Status.String(), Reason: r.Reason,
		Variables: append([]string{}, r.Variables...),
		Coarse:    r.Coarse, EqTol: number(r.EqTol), StrictClosed: r.StrictClosed,
		Stats: jsonStatsOf(r.Stats),
	}
	if hasObjective(r) {
		objective := pair(r.Objective)
		out.Objective = &objective
	}
	if r.Point != nil {
		out.Point = make([]number, len(r.Point))
		for i, x := range r.Point {
			out.Point[i] = number(x)
		}
	}
	if r.Solutions != nil {
		out.Solutions = make([]jsonSolution, len(r.Solutions))
	}
	for k, s := range r.Solutions {
		box := make([][2]number, len(s.Box))
		for i, side := range s.Box {
			box[i] = pair(side)
		}
		out.Solutions[k] = jsonSolution{box, s.Unique}
	}

	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(out) // every value has a form, and a buffer takes every write
	return line.Bytes()
}

func jsonStatsOf(s bnb.Stats) jsonStats {
	out := jsonStats{
		Boxes: s.Boxes, Open: s.Open, Seconds: s.Elapsed.Seconds(), Kernel: s.Kernel,
		MemoryBound: s.MemoryBound, Resumed: s.Resumed,
	}
	if p := s.Paper; p != nil {
		out.Paper = &jsonPaper{p.DM, p.NFT, p.NGCR, p.NJR, p.NGCN, p.NPHI, p.NBIS, p.CPP.Seconds()}
	}
	return out
}

func hasObjective(r *bnb.Result) bool {
	return r.Goal != bnb.FindRoots && r.Status != bnb.Infeasible && !r.Objective.IsEmpty()
}
