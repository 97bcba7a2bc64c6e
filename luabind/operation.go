package luabind

import (
	"math"

	"github.com/ivlua/ivlua/interval"
	"github.com/ivlua/ivlua/tape"
)

// operation is an operator or a function, on expressions and on intervals.
// One that is unary ignores its second operand.
type operation struct {
	name    string
	record  func(a, b tape.Expr) tape.Expr
	enclose func(a, b interval.Interval) interval.Interval
	// defined reports whether it surely has a value at every point. Nil means always.
	defined func(a, b interval.Interval) bool
	// float is Go's form of a function, for the cases that math.go leaves to it.
	float func(a, b float64) float64
}

var (
	opAdd   = &operation{"+", tape.Expr.Add, interval.Interval.Add, nil, nil}
	opSub   = &operation{"-", tape.Expr.Sub, interval.Interval.Sub, nil, nil}
	opMul   = &operation{"*", tape.Expr.Mul, interval.Interval.Mul, nil, nil}
	opDiv   = &operation{"/", tape.Expr.Div, interval.Interval.Div, quotientDefined, nil}
	opPow   = &operation{"^", tape.Expr.Pow, interval.Interval.Power, powerDefined, nil}
	opMin   = &operation{"min", tape.Expr.Min, interval.Interval.Min, nil, math.Min}
	opMax   = &operation{"max", tape.Expr.Max, interval.Interval.Max, nil, math.Max}
	opAtan2 = &operation{"atan2", tape.Expr.Atan2, interval.Interval.Atan2, angleDefined, math.Atan2}

	opLogBase = &operation{"log", recordLogBase, encloseLogBase, logBaseDefined, floatLogBase}
)

func quotientDefined(_, b interval.Interval) bool { return !b.Contains(0) }
func angleDefined(y, x interval.Interval) bool    { return !y.Contains(0) || !x.Contains(0) }

func recordLogBase(x, base tape.Expr) tape.Expr { return x.Log().Div(base.Log()) }
func floatLogBase(x, base float64) float64      { return math.Log(x) / math.Log(base) }
func logBaseDefined(x, base interval.Interval) bool {
	return x.Lo > 0 && base.Lo > 0 && !base.Contains(1)
}

func encloseLogBase(x, base interval.Interval) interval.Interval {
	switch base {
	case interval.Point(2):
		return x.Log2()
	case interval.Point(10):
		return x.Log10()
	}
	return x.Log().Div(base.Log())
}

func floatSign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return x
	}
	return math.Copysign(1, x)
}

func powerDefined(base, exponent interval.Interval) bool {
	whole := exponent.IsPoint() && exponent.Lo == math.Floor(exponent.Lo)
	return (whole || base.Lo >= 0) && (exponent.Lo >= 0 || !base.Contains(0))
}

func unary(name string, record func(tape.Expr) tape.Expr, enclose func(interval.Interval) interval.Interval,
	float func(float64) float64, defined func(a, _ interval.Interval) bool) *operation {
	return &operation{
		name,
		func(a, _ tape.Expr) tape.Expr { return record(a) },
		func(a, _ interval.Interval) interval.Interval { return enclose(a) },
		defined,
		func(a, _ float64) float64 { return float(a) },
	}
}

func unaryFunctions() []*operation {
	type (
		E = tape.Expr
		I = interval.Interval
	)
	positive := func(a, _ I) bool { return a.Lo > 0 }
	withinOne := func(a, _ I) bool { return a.Mag() <= 1 }
	return []*operation{
		unary("sqrt", E.Sqrt, I.Sqrt, math.Sqrt, func(a, _ I) bool { return a.Lo >= 0 }),
		unary("exp", E.Exp, I.Exp, math.Exp, nil),
		unary("log", E.Log, I.Log, math.Log, positive),
		unary("log2", E.Log2, I.Log2, math.Log2, positive),
		unary("log10", E.Log10, I.Log10, math.Log10, positive),
		unary("sin", E.Sin, I.Sin, math.Sin, nil),
		unary("cos", E.Cos, I.Cos, math.Cos, nil),
		unary("tan", E.Tan, I.Tan, math.Tan, func(a, _ I) bool { return a.Tan().IsBounded() }),
		unary("asin", E.Asin, I.Asin, math.Asin, withinOne),
		unary("acos", E.Acos, I.Acos, math.Acos, withinOne),
		unary("atan", E.Atan, I.Atan, math.Atan, nil),
		unary("sinh", E.Sinh, I.Sinh, math.Sinh, nil),
		unary("cosh", E.Cosh, I.Cosh, math.Cosh, nil),
		unary("tanh", E.Tanh, I.Tanh, math.Tanh, nil),
		unary("asinh", E.Asinh, I.Asinh, math.Asinh, nil),
		unary("acosh", E.Acosh, I.Acosh, math.Acosh, func(a, _ I) bool { return a.Lo >= 1 }),
		unary("atanh", E.Atanh, I.Atanh, math.Atanh, func(a, _ I) bool { return a.Mag() < 1 }),
		unary("abs", E.Abs, I.Abs, math.Abs, nil),
		unary("sign", E.Sign, I.Sign, floatSign, nil),
		unary("floor", E.Floor, I.Floor, math.Floor, nil),
		unary("ceil", E.Ceil, I.Ceil, math.Ceil, nil),
	}
}
