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
}

var (
	opAdd   = &operation{"+", tape.Expr.Add, interval.Interval.Add, nil}
	opSub   = &operation{"-", tape.Expr.Sub, interval.Interval.Sub, nil}
	opMul   = &operation{"*", tape.Expr.Mul, interval.Interval.Mul, nil}
	opDiv   = &operation{"/", tape.Expr.Div, interval.Interval.Div, quotientDefined}
	opPow   = &operation{"^", tape.Expr.Pow, interval.Interval.Power, powerDefined}
	opMin   = &operation{"min", tape.Expr.Min, interval.Interval.Min, nil}
	opMax   = &operation{"max", tape.Expr.Max, interval.Interval.Max, nil}
	opAtan2 = &operation{"atan2", tape.Expr.Atan2, interval.Interval.Atan2, angleDefined}
)

func quotientDefined(_, b interval.Interval) bool { return !b.Contains(0) }
func angleDefined(y, x interval.Interval) bool    { return !y.Contains(0) || !x.Contains(0) }

func powerDefined(base, exponent interval.Interval) bool {
	whole := exponent.IsPoint() && exponent.Lo == math.Floor(exponent.Lo)
	return (whole || base.Lo >= 0) && (exponent.Lo >= 0 || !base.Contains(0))
}

func unary(name string, record func(tape.Expr) tape.Expr, enclose func(interval.Interval) interval.Interval,
	defined func(a, _ interval.Interval) bool) *operation {
	return &operation{
		name,
		func(a, _ tape.Expr) tape.Expr { return record(a) },
		func(a, _ interval.Interval) interval.Interval { return enclose(a) },
		defined,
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
		unary("sqrt", E.Sqrt, I.Sqrt, func(a, _ I) bool { return a.Lo >= 0 }),
		unary("exp", E.Exp, I.Exp, nil),
		unary("log", E.Log, I.Log, positive),
		unary("log2", E.Log2, I.Log2, positive),
		unary("log10", E.Log10, I.Log10, positive),
		unary("sin", E.Sin, I.Sin, nil),
		unary("cos", E.Cos, I.Cos, nil),
		unary("tan", E.Tan, I.Tan, func(a, _ I) bool { return a.Tan().IsBounded() }),
		unary("asin", E.Asin, I.Asin, withinOne),
		unary("acos", E.Acos, I.Acos, withinOne),
		unary("atan", E.Atan, I.Atan, nil),
		unary("sinh", E.Sinh, I.Sinh, nil),
		unary("cosh", E.Cosh, I.Cosh, nil),
		unary("tanh", E.Tanh, I.Tanh, nil),
		unary("asinh", E.Asinh, I.Asinh, nil),
		unary("acosh", E.Acosh, I.Acosh, func(a, _ I) bool { return a.Lo >= 1 }),
		unary("atanh", E.Atanh, I.Atanh, func(a, _ I) bool { return a.Mag() < 1 }),
		unary("abs", E.Abs, I.Abs, nil),
		unary("sign", E.Sign, I.Sign, nil),
		unary("floor", E.Floor, I.Floor, nil),
		unary("ceil", E.Ceil, I.Ceil, nil),
	}
}
