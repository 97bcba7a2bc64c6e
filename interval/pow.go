package interval

import "math"

// Pow encloses x^y as IEEE 1788's pow defines it: for x > 0, and for x = 0 with
// y > 0. It is computed as exp(y·log x) and loses what that loses, about
// 8·|y·log x| ulps, unless y is a whole number or 1/2.
func (x Interval) Pow(y Interval) Interval {
	x = x.Meet(nonNegative())
	switch {
	case x.Hi == 0 && y.Hi > 0:
		return Interval{}
	case !(x.Hi > 0):
		return Empty()
	case y.Lo == 0.5 && y.Hi == 0.5:
		return x.Sqrt()
	case y.IsPoint() && y.Lo == math.Trunc(y.Lo) && math.Abs(y.Lo) <= math.MaxInt32:
		return x.PowInt(int(y.Lo))
	}
	// Each power of 0 that is defined is a limit of powers of positive numbers.
	return x.Log().Mul(y).Exp()
}
