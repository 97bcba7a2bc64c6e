package lang

import "math"

// Power is Lua's ^ on plain numbers. It works to about 90 bits and rounds once,
// so an exact power comes out exact, and 10^-3 is the number typed as 0.001.
// The error is below one ulp. Go's math.Pow can be off by 1e5.
func Power(x, y float64) float64 {
	size := math.Abs(x)
	whole := y == math.Trunc(y)
	switch {
	case y == 2:
		return x * x
	case size == 0 || size == 1 || y == 0 || y == 1 || !finite(x) || !finite(y) || x < 0 && !whole:
		return math.Pow(x, y) // every one of these is exact, or NaN
	case y == 0.5:
		return math.Sqrt(x)
	}
	var power float64
	if whole && math.Abs(y) <= 512 {
		power = wholePower(size, int(y))
	} else {
		power = realPower(size, y)
	}
	if x < 0 && math.Mod(y, 2) != 0 {
		return -power
	}
	return power
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// wholePower squares and multiplies the fraction of x alone. That lies in
// [1/2, 1), so its 512th power is far from underflow.
func wholePower(x float64, n int) float64 {
	fraction, exponent := math.Frexp(x)
	power, square := wide{hi: 1}, wide{hi: fraction}
	for bits := max(n, -n); ; square = square.mul(square) {
		if bits&1 != 0 {
			power = power.mul(square)
		}
		if bits >>= 1; bits == 0 {
			break
		}
	}
	if n < 0 {
		power = wide{hi: 1}.div(power)
	}
	return math.Ldexp(power.hi, exponent*n)
}

// realPower is exp(y log x) for a positive x.
func realPower(x, y float64) float64 {
	ln2 := wide{math.Ln2, math.Ln2 - 0x1.62e42fefa39efp-1}
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = 2*fraction, exponent-1
	}
	// log f = 2 (s + s^3/3 + ...) for s = (f-1)/(f+1). Here s^2 < 2^-5, so the
	// terms left out are below 2^-105 of the sum.
	s := wide{hi: fraction - 1}.div(exactSum(fraction, 1))
	square, series := s.mul(s), wide{}
	for k := 41.0; k >= 1; k -= 2 {
		series = series.mul(square).add(wide{hi: 2}.div(wide{hi: k}))
	}
	log := series.mul(s).add(ln2.mul(wide{hi: float64(exponent)}))
	switch rough := log.hi * y; {
	case rough > 800:
		return math.Inf(1)
	case rough < -800:
		return 0
	}
	// exp t = 2^n exp r with |r| < 0.35, where r^23/23! is below 2^-108.
	t := log.mul(wide{hi: y})
	n := math.Round(t.hi / math.Ln2)
	r := t.add(ln2.mul(wide{hi: -n}))
	power := wide{hi: 1}
	for k := 22.0; k >= 1; k-- {
		power = power.mul(r).div(wide{hi: k}).add(wide{hi: 1})
	}
	return math.Ldexp(power.hi, int(n))
}

// wide is the number hi + lo, where hi is that sum rounded.
type wide struct{ hi, lo float64 }

func exactSum(a, b float64) wide {
	sum := a + b
	fromB := sum - a
	return wide{sum, (a - (sum - fromB)) + (b - fromB)}
}

func (a wide) add(b wide) wide {
	sum := exactSum(a.hi, b.hi)
	return exactSum(sum.hi, sum.lo+a.lo+b.lo)
}

func (a wide) mul(b wide) wide {
	product := float64(a.hi * b.hi) // the conversion forbids fusing
	return exactSum(product, math.FMA(a.hi, b.lo, math.FMA(a.lo, b.hi, math.FMA(a.hi, b.hi, -product))))
}

func (a wide) div(b wide) wide {
	quotient := a.hi / b.hi
	rest := math.FMA(-quotient, b.lo, math.FMA(-quotient, b.hi, a.hi)+a.lo)
	return exactSum(quotient, rest/b.hi)
}
