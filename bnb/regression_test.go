package bnb_test

import (
	"testing"

	"github.com/ivlua/ivlua/bnb"
	"github.com/ivlua/ivlua/internal/formula"
	"github.com/ivlua/ivlua/tape"
)

// Each of these problems once got a wrong answer, or none.
func TestPastFailures(t *testing.T) {
	x, y := formula.Var(0), formula.Var(1)
	origin := [][]node{{num(0), num(0)}}
	for name, z := range map[string]puzzle{
		"a saddle that an equality with no multiplier makes a minimum": {
			domains:     []domain{{lo: -1, hi: 2}, {lo: -2, hi: 1}},
			objective:   y.Pow(2).Add(y.Sub(x).Mul(y.Add(x))),
			constraints: []condition{{y.Sub(x), tape.Equal}},
			settings:    bnb.Settings{ExactEqualities: true},
			solutions:   origin,
		},
	} {
		t.Run(name, func(t *testing.T) {
			z.settings.Tol, z.settings.XTol, z.settings.EqTol, z.settings.BoxLimit = 1e-6, 1e-6, 1e-8, 3000
			z.check(t, formula.NewGenerator(1))
		})
	}
}
