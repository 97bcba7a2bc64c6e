package luabind

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/ivlua/ivlua/interval"
)

// installFunctions defines each function twice: bare, where it is always
// rigorous, and in math, where plain numbers stay Lua's floating point.
func (s *Session) installFunctions() {
	define := func(name string, rigorous, plain func(call) int) {
		s.state.L.G.Global.RawSetString(name, s.function(name, rigorous))
		s.extendMath(name, rigorous, plain)
	}
	atan2, plainAtan2 := binaryFunction(opAtan2, "(y, x)"), plainFunction(opAtan2, 2)
	for _, op := range unaryFunctions() {
		rigorous, plain := unaryFunction(op), plainFunction(op, 1)
		switch op.name {
		case "log":
			rigorous = withSecond(rigorous, binaryFunction(opLogBase, "(x, base)"))
			plain = withSecond(plain, plainFunction(opLogBase, 2))
		case "atan":
			rigorous, plain = withSecond(rigorous, atan2), withSecond(plain, plainAtan2)
		case "sqrt", "abs", "floor", "ceil":
			plain = nil // the processor's are correctly rounded
		}
		define(op.name, rigorous, plain)
	}
	define("atan2", atan2, plainAtan2)
	define("min", extreme(opMin, 1), nil)
	define("max", extreme(opMax, -1), nil)

	pi := s.state.L.G.Global.RawGetString("pi")
	s.extendMath("pow", binaryFunction(opPow, "(x, y)"), nil)
	s.extendMath("rad", rescale(pi, lua.LNumber(180)), nil)
	s.extendMath("deg", rescale(lua.LNumber(180), pi), nil)
}

// extendMath lets a function in math take expressions and intervals. If plain is
// nil, plain numbers go to the function that is there.
func (s *Session) extendMath(name string, rigorous, plain func(call) int) {
	library, ok := s.state.L.G.Global.RawGetString("math").(*lua.LTable)
	if !ok {
		return // a host may have left it out
	}
	ours := s.function("math."+name, rigorous).GFunction
	if plain == nil {
		existing, ok := library.RawGetString(name).(*lua.LFunction)
		if !ok || !existing.IsG || len(existing.Upvalues) > 0 {
			return // the host's own choice
		}
		plain = func(c call) int { return existing.GFunction(c.L) }
	}
	name, key := "math."+name, name
	library.RawSetString(key, s.state.L.NewFunction(func(L *lua.LState) int {
		for i := 1; i <= L.GetTop(); i++ {
			if L.Get(i).Type() == lua.LTUserData {
				return ours(L)
			}
		}
		return plain(call{s, L, name})
	}))
}

// plainFunction takes the middle of an enclosure, since Go's functions can be
// off by thousands of ulps. They serve where the answer is not a real number.
func plainFunction(op *operation, arguments int) func(call) int {
	return func(c call) int {
		var x [2]float64
		for i := range arguments {
			var ok bool
			if x[i], ok = numeric(c.arg(i + 1)); !ok {
				c.mismatch(ordinal("argument", i, arguments), "a number", c.arg(i+1))
			}
		}
		y := op.enclose(interval.Point(x[0]), interval.Point(x[1]))
		if y.IsEmpty() || !y.IsBounded() || x[0] == 0 { // an interval does not know the sign of zero
			return c.returns(lua.LNumber(op.float(x[0], x[1])))
		}
		// A whole number in so thin an enclosure is the likely truth, as for cos(pi) and log(125, 5).
		if whole := math.Round(y.Mid()); y.Contains(whole) {
			return c.returns(lua.LNumber(whole))
		}
		return c.returns(lua.LNumber(y.Mid()))
	}
}

func rescale(times, over lua.LValue) func(call) int {
	return func(c call) int {
		c.takes("(x)", 1)
		return c.returns(c.apply(opMul, c.finite("the argument", c.arg(1)), c.apply(opDiv, times, over)))
	}
}
