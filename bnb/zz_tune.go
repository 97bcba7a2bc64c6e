package bnb

import (
	"fmt"
	"os"

	tn "github.com/ivlua/ivlua/internal/tune"
)

func tune(name string, value float64) float64 { return tn.F(name, value) }

var stepWork, stepCalls [stepCount]float64
var stepGain [stepCount]float64

func (s *search) dump() {
	if tune("V", 0) == 0 {
		return
	}
	fmt.Fprintf(os.Stderr, "struct %.1f work %.1fms boxes %d open %d parked %d cert %.1f impr %.1f stuck %v:", float64(s.structure.work)/millisecond, float64(s.work)/millisecond, s.processed, s.open(), len(s.parked), float64(s.certifiedAt)/millisecond, float64(s.improvedAt)/millisecond, s.stuck)
	for i, n := range []string{"narrow", "newton", "precond", "shave", "relax", "tighten", "search", "repair", "scan", "AFF", "SQZ"} {
		if stepCalls[i] > 0 {
			fmt.Fprintf(os.Stderr, " %s[%.0f %.0f%% g%.2f]", n, stepCalls[i], 100*stepWork[i]/float64(s.work), stepGain[i]/stepCalls[i])
		}
	}
	fmt.Fprintln(os.Stderr)
}

var tuneNames = tn.Names

var (
	kLIN, kNL, kBP      = tune("LIN", 1), tune("NL", 0), tune("BP", 0)
	kTH, kND, kND2, kGH = tune("TH", 0), tune("ND", 1e9), tune("ND2", 1e9), tune("GH", 0.5)
	kAF, kSF, kST, kS2  = tune("AF", 0), tune("SF", 0), tune("ST", 0), tune("S2", 0)
	kAG, kGM, kGK       = tune("AG", 0.25), tune("GM", 0.3), tune("GK", 0.06)
	kOFF                = int(tune("OFF", 0))
)
