package lang

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

// exactPower is x^(n / 2^roots), by square roots and products of 400 bits.
func exactPower(x float64, n, roots int) float64 {
	base, power := big.NewFloat(x).SetPrec(400), big.NewFloat(1).SetPrec(400)
	for range roots {
		base.Sqrt(base)
	}
	for bits := max(n, -n); bits > 0; bits >>= 1 {
		if bits&1 != 0 {
			power.Mul(power, base)
		}
		base.Mul(base, base)
	}
	if n < 0 {
		power.Quo(big.NewFloat(1), power)
	}
	rounded, _ := power.Float64()
	return rounded
}

func TestPowerRoundsToNearest(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 6000 {
		x, n, roots := math.Exp(random.NormFloat64()*5), random.IntN(400)-200, random.IntN(8)
		switch i % 3 {
		case 1:
			x, n = 1+random.NormFloat64()*1e-6, random.IntN(1e9)-5e8
		case 2:
			x, roots = math.Ldexp(1+random.Float64(), random.IntN(2090)-1070), 7
		}
		y := math.Ldexp(float64(n), -roots)
		got, want := Power(x, y), exactPower(x, n, roots)
		// A subnormal result is rounded twice.
		if got != want && (want > 0x1p-1022 || math.Abs(got-want) > 0x1p-1074) {
			t.Fatalf("%x ^ %v = %x, want %x", x, y, got, want)
		}
	}
}

func TestPowersOfTenAreTheTypedOnes(t *testing.T) {
	for n := -307; n <= 308; n++ {
		want, _ := strconv.ParseFloat("1e"+strconv.Itoa(n), 64)
		if got := Power(10, float64(n)); got != want {
			t.Errorf("10^%d = %v", n, got)
		}
	}
	for _, c := range [][3]float64{{-2, 3, -8}, {-2, -2, 0.25}, {-2, 1001, -0x1p1001}, {2, 1e300, math.Inf(1)}, {2, -1e300, 0}, {27, 1.0 / 3, 3}} {
		if got := Power(c[0], c[1]); got != c[2] {
			t.Errorf("%v ^ %v = %v", c[0], c[1], got)
		}
	}
}
