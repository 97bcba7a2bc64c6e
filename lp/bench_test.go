package lp_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/ivlua/ivlua/lp"
)

// benchmarkRelaxations times use on freshly loaded programs of several sizes.
func benchmarkRelaxations(b *testing.B, use func(b *testing.B, s *lp.Solver, p *program, variables int)) {
	for _, variables := range []int{4, 12, 30, 70} {
		r := rand.New(rand.NewPCG(1, 4))
		var programs [16]*program
		for k := range programs {
			programs[k] = relaxation(r, variables, 3*variables, variables, plainSide(r))
		}
		b.Run(fmt.Sprintf("%dx%d", len(programs[0].rows), len(programs[0].lo)), func(b *testing.B) {
			b.ReportAllocs()
			var s lp.Solver
			var solves, work int64
			for b.Loop() {
				p := programs[solves%int64(len(programs))]
				p.load(&s)
				use(b, &s, p, variables)
				solves, work = solves+1, work+s.Work()
			}
			b.ReportMetric(float64(work)/float64(solves), "work/op")
		})
	}
}

func BenchmarkColdSolve(b *testing.B) {
	benchmarkRelaxations(b, func(b *testing.B, s *lp.Solver, p *program, _ int) { minimize(b, s, p.cost) })
}

// BenchmarkTighten also minimizes and maximizes each variable, warm.
func BenchmarkTighten(b *testing.B) {
	unit := make([]float64, lp.MaxColumns)
	benchmarkRelaxations(b, func(b *testing.B, s *lp.Solver, p *program, variables int) {
		minimize(b, s, p.cost)
		cost := unit[:len(p.cost)]
		for j := range variables {
			cost[j] = 1
			minimize(b, s, cost)
			lo := max(p.lo[j], s.Value()-1e-12)
			cost[j] = -1
			minimize(b, s, cost)
			s.SetBounds(j, lo, min(p.hi[j], 1e-12-s.Value()))
			cost[j] = 0
		}
	})
}
