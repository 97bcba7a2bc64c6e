package tape_test

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/ivlua/ivlua/interval"
	"github.com/ivlua/ivlua/tape"
)

// longSum returns a sum of n terms in n variables, each term in two of them.
func longSum(n int) tape.Expr {
	var t tape.Tape
	x := make([]tape.Expr, n)
	for i := range x {
		x[i] = t.Var("x" + strconv.Itoa(i))
	}
	sum := t.Const(0)
	for i := range x {
		sum = sum.Add(x[i].Sub(t.Const(float64(i) / 10)).Sqr().Mul(x[(i+1)%n].Cos()))
	}
	return sum
}

func unitBoxes(count, n int) []box {
	boxes := make([]box, count)
	for k := range boxes {
		boxes[k] = slices.Repeat(box{interval.New(float64(k), float64(k+1))}, n)
	}
	return boxes
}

func BenchmarkRecordCompileAndDifferentiate(b *testing.B) {
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.ReportAllocs()
			boxes := unitBoxes(1, n)
			for b.Loop() {
				must(must(tape.Compile(longSum(n))).Evaluator().Gradients(nil, boxes...))
			}
		})
	}
}

func BenchmarkReplay(b *testing.B) {
	const n, count = 10, 64
	evaluator, boxes := must(tape.Compile(longSum(n))).Evaluator(), unitBoxes(count, n)
	narrow := func(out []tape.Enclosure, boxes ...box) ([]tape.Enclosure, error) {
		return out, evaluator.Narrow(interval.Entire(), boxes...)
	}
	for _, replay := range []struct {
		name string
		run  func([]tape.Enclosure, ...box) ([]tape.Enclosure, error)
	}{{"values", evaluator.Values}, {"gradients", evaluator.Gradients}, {"hessians", evaluator.Hessians}, {"narrow", narrow}} {
		b.Run(replay.name, func(b *testing.B) {
			b.ReportAllocs()
			out := must(replay.run(nil, boxes...))
			for b.Loop() {
				out = must(replay.run(out, boxes...))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*count), "ns/box")
		})
	}
}
