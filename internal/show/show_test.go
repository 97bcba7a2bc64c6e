package show

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/ivlua/ivlua/interval"
)

func TestBoundsRoundOutward(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 3000 {
		lo := math.Ldexp(random.NormFloat64(), random.IntN(2000)-1000)
		x := interval.New(lo, lo+math.Abs(math.Ldexp(lo, 5-random.IntN(65))))
		text := Bounds(x, 2)
		left, right, _ := strings.Cut(strings.Trim(text, "[]"), ", ")
		compare := func(decimal string, end float64) int {
			exact, _ := new(big.Rat).SetString(decimal)
			return exact.Cmp(new(big.Rat).SetFloat64(end))
		}
		if compare(left, x.Lo) > 0 || compare(right, x.Hi) < 0 {
			t.Fatalf("%s does not contain [%x, %x]", text, x.Lo, x.Hi)
		}
	}
}

func TestForms(t *testing.T) {
	for want, got := range map[string]string{
		"[-3.5e-17, 1.3e-30]":  Bounds(interval.New(-3.4321e-17, 1.2345e-30), 2),
		"[-inf, -16.50538]":    Bounds(interval.New(math.Inf(-1), -16.505384), 7),
		"[0, 0]":               Bounds(interval.Point(0), 2),
		"[3.141592, 3.141603]": Bounds(interval.New(3.141592, 3.1416021), 2),
		"1,234,567":            Count(1234567),
		"999 boxes":            Counted(999, "box", "boxes"),
		"1.0 s":                Time(999600 * time.Microsecond),
		"2 min 05 s":           Time(125 * time.Second),
		"3 h 01 min":           Time(181 * time.Minute),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
