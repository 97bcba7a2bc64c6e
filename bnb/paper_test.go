package bnb_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ivlua/ivlua/bnb"
	"github.com/ivlua/ivlua/gaussseidel"
	"github.com/ivlua/ivlua/interval"
	"github.com/ivlua/ivlua/tape"
)

// paperCase is a problem whose optimum and optimizers are known.
type paperCase struct {
	n         int
	lo, hi    float64
	bounds    map[int][2]float64 // the bounds of variables that differ from the rest
	objective func(c func(float64) tape.Expr, x []tape.Expr) tape.Expr
	maximize  bool
	value     float64
	at        [][]float64
}

func (c paperCase) problem() *bnb.Problem {
	p, x := new(bnb.Problem), make([]tape.Expr, c.n)
	for i := range x {
		bounds := cmp.Or(c.bounds[i], [2]float64{c.lo, c.hi})
		x[i] = p.Var(fmt.Sprint("x", i), bounds[0], bounds[1])
	}
	if f := c.objective(p.Const, x); c.maximize {
		_ = p.Maximize(f) // Solve returns any error
	} else {
		_ = p.Minimize(f)
	}
	return p
}

// solve runs the paper's method, and checks the guarantee.
func (c paperCase) solve(t *testing.T, settings bnb.Settings) *bnb.Result {
	t.Helper()
	result := solveByPaper(t, c.problem(), settings)
	c.check(t, result)
	return result
}

func (c paperCase) check(t *testing.T, result *bnb.Result) {
	t.Helper()
	if !(result.Objective.Lo <= c.value && c.value <= result.Objective.Hi) {
		t.Fatalf("%v does not hold the optimum %v", result.Objective, c.value)
	}
	for _, at := range c.at {
		if result.Solutions != nil && !paperCovers(result, at) {
			t.Fatalf("%v is in none of %v", at, result.Solutions)
		}
	}
}

func solveByPaper(t *testing.T, p *bnb.Problem, settings bnb.Settings) *bnb.Result {
	t.Helper()
	settings.Method = bnb.Kearfott
	result, err := bnb.Solve(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func paperCovers(result *bnb.Result, point []float64) bool {
	return slices.ContainsFunc(result.Solutions, func(s bnb.Solution) bool {
		return slices.EqualFunc(s.Box, point, interval.Interval.Contains)
	})
}

type (
	paperConst = func(float64) tape.Expr
	paperVars  = []tape.Expr
)

// paperProblem returns problem 1 to 11 of section 5.
func paperProblem(number int) paperCase {
	powell := func(c paperConst, x paperVars) tape.Expr {
		return x[0].Add(c(10).Mul(x[1])).Sqr().Add(c(5).Mul(x[2].Sub(x[3]).Sqr())).
			Add(x[1].Sub(c(2).Mul(x[2])).PowInt(4)).Add(c(10).Mul(x[0].Sub(c(10).Mul(x[3])).PowInt(4)))
	}
	switch number {
	case 1:
		return paperCase{n: 2, lo: -0.1, hi: 0.1, bounds: map[int][2]float64{1: {0.9, 1.1}}, at: [][]float64{{0, 1}}, objective: func(c paperConst, x paperVars) tape.Expr {
			return x[0].Sqr().Add(x[1].Sub(c(1)).Sqr().Div(c(2)))
		}}
	case 2:
		return paperCase{n: 2, lo: -4, hi: 4, value: -1444.8, at: [][]float64{{-4, -2}, {4, 2}}, objective: func(c paperConst, x paperVars) tape.Expr {
			return x[0].Sqr().Mul(c(12).Sub(c(6.3).Mul(x[0].Sqr()))).Add(c(6).Mul(x[1]).Mul(x[1].Sub(x[0])))
		}}
	case 9:
		return paperCase{n: 4, lo: -1, hi: 1, at: [][]float64{{0, 0, 0, 0}}, objective: powell}
	case 10:
		return paperCase{n: 4, lo: 0.1, hi: 1.1, value: 2.8068464813075759, at: [][]float64{{0.57167123921685445, 0.1, 0.1, 0.1}}, objective: powell}
	case 11:
		return paperCase{n: 4, lo: -1, hi: 1, at: [][]float64{{0, 0, 0, 0}}, objective: func(c paperConst, x paperVars) tape.Expr {
			squares, sum := c(0), c(0)
			for _, xi := range x {
				squares, sum = squares.Add(xi.Sqr()), sum.Add(xi)
			}
			return squares.Add(sum.Sqr()).Div(c(2)).Add(c(4000).Mul(x[3]).Sin().Sqr())
		}}
	}
	return paperCase{n: number, lo: -1.75, hi: 3.25, at: [][]float64{slices.Repeat([]float64{1}, number)}, objective: func(c paperConst, x paperVars) tape.Expr {
		wave := func(x tape.Expr) tape.Expr { return c(10).Mul(c(math.Pi).Mul(x).Sin().Sqr()) }
		f := wave(x[0]).Add(x[number-1].Sub(c(1)).Sqr())
		for i := range number - 1 {
			f = f.Add(x[i].Sub(c(1)).Sqr().Mul(c(1).Add(wave(x[i+1]))))
		}
		return f
	}}
}

func TestPaperExperiments(t *testing.T) {
	for strategy, published := range map[gaussseidel.Strategy]int64{
		gaussseidel.Boundary: 1322, gaussseidel.Width: 1326, gaussseidel.Midpoint: 1954, gaussseidel.Opposite: 1327,
		gaussseidel.Split: 1326, // the paper has no figure, and where there is no gap this is Width
	} {
		var bisections int64
		for number := 1; number <= 11; number++ {
			t.Run(fmt.Sprint(strategy, "/", number), func(t *testing.T) {
				result := paperProblem(number).solve(t, bnb.Settings{XTol: 1e-3, Precondition: strategy})
				if result.Stats.Open != 0 || result.Coarse || result.Objective.Width() > 0.1 {
					t.Errorf("the search did not finish: %+v", result)
				}
				bisections += result.Stats.Paper.NBIS
			})
		}
		if bisections == 0 || bisections > 2*published {
			t.Errorf("%v took %d bisections, and the paper %d", strategy, bisections, published)
		}
	}
}

// Problem 1 takes two peelings and one sweep.
func TestPaperCounters(t *testing.T) {
	got := *paperProblem(1).solve(t, bnb.Settings{XTol: 1e-3}).Stats.Paper
	if want := (bnb.PaperCounts{DM: 1, NFT: 3, NGCR: 2, NJR: 2, NGCN: 2, NPHI: 8, CPP: got.CPP}); got != want {
		t.Errorf("the counters are %+v, want %+v", got, want)
	}
}

func TestPaperAwkwardObjectives(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		lo, hi, value float64
		at            []float64
		status        bnb.Status
		f             func(c paperConst, x tape.Expr) tape.Expr
	}{
		"kink":             {-1, 2, 0, []float64{0.25}, bnb.Solved, func(c paperConst, x tape.Expr) tape.Expr { return x.Sub(c(0.25)).Abs() }},
		"edge of a domain": {-1, 2, 0, []float64{0}, bnb.Solved, func(_ paperConst, x tape.Expr) tape.Expr { return x.Sqrt() }},
		"pole":             {-1, 2, -inf, nil, bnb.Stopped, func(c paperConst, x tape.Expr) tape.Expr { return c(1).Div(x) }},
		"not attained":     {0, 2, -1, nil, bnb.Solved, func(_ paperConst, x tape.Expr) tape.Expr { return x.Sub(x.Sign()) }},
		"jump":             {0.5, 1.75, 0, []float64{1}, bnb.Solved, func(_ paperConst, x tape.Expr) tape.Expr { return x.Sub(x.Floor()) }},
		"decimal bound":    {0.1, 0.7, 0.1, []float64{0.1}, bnb.Solved, func(_ paperConst, x tape.Expr) tape.Expr { return x }},
		"fixed":            {0.1, 0.1, 0.1, []float64{0.1}, bnb.Solved, func(_ paperConst, x tape.Expr) tape.Expr { return x }},
		"constant":         {-inf, inf, 3, []float64{-1e300, 7}, bnb.Solved, func(c paperConst, _ tape.Expr) tape.Expr { return c(3) }},
		"no bounds":        {-inf, inf, 0, []float64{1e9}, bnb.Solved, func(c paperConst, x tape.Expr) tape.Expr { return x.Sub(c(1e9)).Sqr() }},
		"at infinity":      {1, inf, 0, nil, bnb.Solved, func(c paperConst, x tape.Expr) tape.Expr { return c(1).Div(x) }},
		"unbounded":        {-inf, 0, -inf, nil, bnb.Stopped, func(_ paperConst, x tape.Expr) tape.Expr { return x }},
	} {
		for _, sign := range []float64{1, -1} {
			t.Run(fmt.Sprint(name, "/", sign), func(t *testing.T) {
				known := paperCase{n: 1, lo: c.lo, hi: c.hi, maximize: sign < 0, value: sign * c.value}
				known.objective = func(k paperConst, x paperVars) tape.Expr { return k(sign).Mul(c.f(k, x[0])) }
				for _, x := range c.at {
					known.at = append(known.at, []float64{x})
				}
				result := known.solve(t, bnb.Settings{Tol: 1e-2, BoxLimit: 100_000})
				if result.Status != c.status || result.Stats.Open != 0 || c.status == bnb.Stopped && !strings.Contains(result.Reason, "xtol") {
					t.Errorf("%v (%s) with %d boxes open, want %v", result.Status, result.Reason, result.Stats.Open, c.status)
				}
			})
		}
	}
}

func TestPaperProvesInfeasibility(t *testing.T) {
	var p bnb.Problem
	_ = p.Minimize(p.Var("x", -2, -1).Log())
	if result := solveByPaper(t, &p, bnb.Settings{}); result.Status != bnb.Infeasible || result.Point != nil || len(result.Solutions) != 0 {
		t.Errorf("got %+v", result)
	}
}

func TestPaperHoldsForEveryValueOfABound(t *testing.T) {
	var p bnb.Problem
	x, _ := p.Declare(bnb.Variable{Name: "x", Lower: interval.New(1, 2), Upper: interval.Point(5)})
	_ = p.Minimize(x.Sub(p.Const(1.5)).Sqr())
	known := paperCase{at: [][]float64{{1.5}, {1.75}, {2}}}
	result := solveByPaper(t, &p, bnb.Settings{Start: []float64{1.5}})
	for _, known.value = range []float64{0, 0.25} {
		known.check(t, result)
	}
}

func TestPaperStopsWithValidBounds(t *testing.T) {
	known := paperProblem(9)
	for limit := int64(1); limit < 500; limit += 1 + limit/4 {
		if result := known.solve(t, bnb.Settings{BoxLimit: limit}); result.Status != bnb.Stopped || result.Stats.Boxes != limit {
			t.Fatalf("a limit of %d: %v after %d boxes", limit, result.Status, result.Stats.Boxes)
		}
	}
	result := known.solve(t, bnb.Settings{Progress: func(s bnb.State) (bool, error) { return s.Boxes > 50, nil }})
	if result.Status != bnb.Stopped || !strings.Contains(result.Reason, "progress") {
		t.Errorf("the progress hook gave %v: %s", result.Status, result.Reason)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := bnb.Solve(ctx, known.problem(), bnb.Settings{Method: bnb.Kearfott})
	if err != nil || result.Status != bnb.Stopped || !strings.Contains(result.Reason, "cancelled") {
		t.Fatalf("a cancelled search gave %+v, %v", result, err)
	}
	known.check(t, result)
}

// paperDiagonal has a line of minimizers.
var paperDiagonal = paperCase{n: 2, lo: -1, hi: 1, at: [][]float64{{-1, -1}, {0.3, 0.3}, {1, 1}},
	objective: func(_ paperConst, x paperVars) tape.Expr {
		return x[0].Sub(x[1]).Abs().Add(x[0].Sub(x[1]).Mul(x[1]).Sqr())
	}}

func TestPaperKeepsEveryBoxNearTheMemoryLimit(t *testing.T) {
	plateau := paperCase{n: 9, lo: -1, hi: 1, at: [][]float64{make([]float64, 9), slices.Repeat([]float64{-1}, 9)}}
	plateau.objective = func(c paperConst, x paperVars) tape.Expr {
		f := c(0)
		for _, xi := range x {
			f = f.Add(xi.Mul(xi.Cos()).Sub(xi.Mul(xi.Neg().Cos().Abs())))
		}
		return f
	}
	if stats := plateau.solve(t, bnb.Settings{MemoryLimit: 1, BoxLimit: 20_000}).Stats; !stats.MemoryBound || stats.Open > 2000 {
		t.Errorf("got %+v", stats)
	}
	if result := paperDiagonal.solve(t, bnb.Settings{MemoryLimit: 1, XTol: 1e-3}); result.Status != bnb.Solved || !result.Coarse {
		t.Errorf("got %+v", result)
	}
}

func TestPaperOneEndsWithTheValue(t *testing.T) {
	result := paperDiagonal.solve(t, bnb.Settings{One: true, BoxLimit: 100})
	if result.Status != bnb.Solved || result.Solutions != nil || result.Point[0] != result.Point[1] {
		t.Errorf("got %+v", result)
	}
}

func TestPaperTracesWhatItRemoves(t *testing.T) {
	var trace bnb.Trace
	result := paperProblem(2).solve(t, bnb.Settings{Trace: &trace})
	if len(trace.Removed) == 0 || trace.Bounds[len(trace.Bounds)-1].Objective != result.Objective {
		t.Errorf("got %+v", trace)
	}
}

// paperRows makes a preconditioner of a function.
type paperRows func(s *gaussseidel.System, row []float64) error

func (f paperRows) Row(s *gaussseidel.System, _ int, row []float64) (bool, error) {
	return true, f(s, row)
}

func TestPaperSurvivesBadHooks(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	cut := bnb.BisectFunc(func(b *bnb.Box) (int, float64, error) {
		side := r.IntN(len(b.Sides))
		at := []float64{math.NaN(), 1e9, math.Nextafter(b.Sides[side].Lo, 9), b.Sides[side].Mid()}[r.IntN(4)]
		clear(b.Sides)
		clear(b.Smear)
		return side, at, nil
	})
	rows := paperRows(func(s *gaussseidel.System, row []float64) error {
		for l := range row {
			row[l] = r.NormFloat64()
		}
		clear(s.Box)
		clear(s.Matrix)
		clear(s.Variables)
		return nil
	})
	for _, number := range []int{2, 3, 10} {
		if result := paperProblem(number).solve(t, bnb.Settings{Bisect: cut, Precondition: rows, Tol: 1e-3, BoxLimit: 1e6}); result.Status != bnb.Solved {
			t.Errorf("problem %d is %v: %s", number, result.Status, result.Reason)
		}
	}
}

func TestPaperErrors(t *testing.T) {
	refused := func(want string, p *bnb.Problem, settings bnb.Settings) {
		t.Helper()
		settings.Method = bnb.Kearfott
		if _, err := bnb.Solve(t.Context(), p, settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	broken := errors.New("broken")
	for want, settings := range map[string]bnb.Settings{
		"checkpoint":                 {Checkpoint: new(bnb.Checkpoint)},
		"side 3":                     {Bisect: bnb.BisectFunc(func(*bnb.Box) (int, float64, error) { return 3, 0, nil })},
		"bisect hook panicked":       {Bisect: bnb.BisectFunc(func(*bnb.Box) (int, float64, error) { panic(broken) })},
		"precondition hook panicked": {Precondition: paperRows(func(*gaussseidel.System, []float64) error { panic(broken) })},
		"progress hook panicked":     {Progress: func(bnb.State) (bool, error) { panic(broken) }},
		"broken":                     {Precondition: paperRows(func(*gaussseidel.System, []float64) error { return broken })},
	} {
		refused(want, paperProblem(3).problem(), settings)
	}
	for want, pose := range map[string]func(p *bnb.Problem, x tape.Expr) error{
		"constraints": func(p *bnb.Problem, x tape.Expr) error { return p.SubjectTo(x.LessEq(x.Sqr())) },
		"roots":       func(p *bnb.Problem, x tape.Expr) error { return p.FindRoots(x) },
		"integer":     func(p *bnb.Problem, _ tape.Expr) error { return p.Minimize(p.IntVar("k", 0, 3)) },
	} {
		p := paperProblem(1).problem()
		if err := pose(p, p.Var("x", 0, 1)); err != nil {
			t.Fatal(err)
		}
		refused(want, p, bnb.Settings{})
	}
	refused("at most 200 variables", paperProblem(201).problem(), bnb.Settings{})
}

// paperFormula returns a random expression, which may have kinks, jumps, poles and holes.
func paperFormula(r *rand.Rand, c paperConst, x paperVars, depth int) tape.Expr {
	unary := []func(tape.Expr) tape.Expr{
		tape.Expr.Sqr, tape.Expr.Sqr, tape.Expr.Sin, tape.Expr.Cos, tape.Expr.Exp, tape.Expr.Atan,
		tape.Expr.Abs, tape.Expr.Sqrt, tape.Expr.Log, tape.Expr.Floor, tape.Expr.Tan,
	}
	binary := []func(a, b tape.Expr) tape.Expr{
		tape.Expr.Add, tape.Expr.Add, tape.Expr.Sub, tape.Expr.Sub, tape.Expr.Mul, tape.Expr.Mul, tape.Expr.Div, tape.Expr.Min, tape.Expr.Max,
	}
	switch {
	case depth == 0 && r.IntN(4) == 0:
		return c(float64(r.IntN(41)-20) / 10)
	case depth == 0:
		return x[r.IntN(len(x))]
	case r.IntN(3) == 0:
		return unary[r.IntN(len(unary))](paperFormula(r, c, x, depth-1))
	}
	return binary[r.IntN(len(binary))](paperFormula(r, c, x, depth-1), paperFormula(r, c, x, depth-1))
}

func paperSettings(r *rand.Rand) bnb.Settings {
	return bnb.Settings{
		XTol: 1e-4, BoxLimit: 1500, Bisect: bnb.Rule(r.IntN(3)),
		Precondition: gaussseidel.Boundary + gaussseidel.Strategy(r.IntN(7)),
	}
}

// The objective is a positive random factor times the distances to two points, so
// those are its minimizers. They often lie on a face, with a slope across it.
func TestPaperKeepsPlantedMinimizers(t *testing.T) {
	for seed := range uint64(300) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 2))
			known := paperCase{n: 1 + r.IntN(3), lo: -1, hi: 1.5}
			known.objective = func(c paperConst, x paperVars) tape.Expr {
				f := c(2).Add(x[0].Mul(c(float64(r.IntN(9)))).Add(x[len(x)-1].Sqr()).Sin())
				for range 2 {
					at, distance := make([]float64, len(x)), c(0)
					for i := range x {
						at[i] = min(max(float64(r.IntN(29)-12)/8, known.lo), known.hi)
						switch offset := x[i].Sub(c(at[i])); {
						case at[i] == known.lo:
							distance = distance.Add(offset)
						case at[i] == known.hi:
							distance = distance.Sub(offset)
						case r.IntN(4) == 0:
							distance = distance.Add(offset.Abs())
						default:
							distance = distance.Add(offset.Sqr())
						}
					}
					known.at, f = append(known.at, at), f.Mul(distance)
				}
				return f
			}
			p := known.problem()
			known.check(t, solveByPaper(t, p, paperSettings(r)))
		})
	}
}

// Two searches that are written apart must enclose the same optimum.
func TestPaperAgreesWithAuto(t *testing.T) {
	solved := 0
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 3))
		lo := float64(r.IntN(40)-30) / 10
		p := paperCase{n: 1 + r.IntN(3), lo: lo, hi: lo + float64(1+r.IntN(4)), maximize: r.IntN(2) == 0,
			objective: func(c paperConst, x paperVars) tape.Expr { return paperFormula(r, c, x, 2+r.IntN(3)) }}.problem()
		settings := paperSettings(r)
		got := solveByPaper(t, p, settings)
		want, err := bnb.Solve(t.Context(), p, bnb.Settings{BoxLimit: 1500, Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		// A method that could not prove the problem infeasible still has no point.
		if got.Status == bnb.Infeasible || want.Status == bnb.Infeasible {
			if got.Point != nil || want.Point != nil {
				t.Fatalf("seed %d: %v is %v, and by auto %v", seed, p.Objective(), got.Status, want.Status)
			}
			continue
		}
		if got.Objective.Meet(want.Objective).IsEmpty() {
			t.Fatalf("seed %d: %v has the optimum %v, and by auto %v", seed, p.Objective(), got.Objective, want.Objective)
		}
		if len(want.Solutions) == 1 && want.Solutions[0].Unique && !slices.ContainsFunc(got.Solutions, func(s bnb.Solution) bool {
			return slices.EqualFunc(s.Box, want.Solutions[0].Box, func(a, b interval.Interval) bool { return !a.Meet(b).IsEmpty() })
		}) {
			t.Fatalf("seed %d: %v has its optimum in %v, and by auto in %v", seed, p.Objective(), got.Solutions, want.Solutions)
		}
		if again := solveByPaper(t, p, settings); !reflect.DeepEqual(again.Solutions, got.Solutions) {
			t.Fatalf("seed %d: a second run gave other boxes", seed)
		}
		if got.Status == bnb.Solved {
			solved++
		}
	}
	if solved < 100 {
		t.Errorf("only %d problems were solved", solved)
	}
}
