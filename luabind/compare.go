package luabind

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/ivlua/ivlua/interval"
	"github.com/ivlua/ivlua/luabind/internal/lang"
	"github.com/ivlua/ivlua/tape"
)

func isOurs(v lua.LValue) bool { return as[expression](v) != nil || as[constant](v) != nil }

// compare decides a comparison if it can, and otherwise records it. It gives nil
// for values that are not ours.
func (s *Session) compare(L *lua.LState, op lang.Relation, a, b lua.LValue) lua.LValue {
	comparable := func(v lua.LValue) bool { return isOurs(v) || v.Type() == lua.LTNumber }
	equality := op == lang.Equal || op == lang.NotEqual
	if !isOurs(a) && !isOurs(b) || equality && (!comparable(a) || !comparable(b)) {
		return nil
	}
	c := call{s, L, ""}
	a, b = c.real("the left side of a comparison", a), c.real("the right side of a comparison", b)
	if op == lang.Greater || op == lang.GreaterEqual {
		a, b = b, a
	}
	relation := tape.LessEq
	switch op {
	case lang.Less, lang.Greater:
		relation = tape.Less
	case lang.Equal:
		relation = tape.Equal
	case lang.NotEqual:
		relation = tape.NotEqual
	}
	if sign := infinity(a) - infinity(b); sign != 0 {
		return c.compareWithInfinity(a, relation, b, sign)
	}
	if as[expression](a) == nil && as[expression](b) == nil {
		if truth, known := decide(a, relation, b); known {
			return lua.LBool(truth)
		}
	}
	return s.newComparison(a, relation, b)
}

// compareWithInfinity compares a and b, whose difference is the infinity of the
// given sign. The answer is plain wherever the finite side is defined, so what is
// recorded keeps only that side's domain.
func (c call) compareWithInfinity(a lua.LValue, relation tape.Relation, b lua.LValue, sign int) lua.LValue {
	truth := relation == tape.NotEqual || relation != tape.Equal && sign < 0
	if infinity(a) != 0 {
		a = b
	}
	if k := as[constant](a); k != nil && !k.partial {
		return lua.LBool(truth)
	}
	bound := lua.LNumber(-1)
	if truth {
		bound = 1
	}
	return c.newComparison(c.apply(opMul, a, lua.LNumber(0)), tape.LessEq, bound)
}

// decide compares two constants, if the answer is the same for all their values.
func decide(a lua.LValue, relation tape.Relation, b lua.LValue) (truth, known bool) {
	x, xPartial := enclosure(a)
	y, yPartial := enclosure(b)
	if xPartial || yPartial || x.IsEmpty() || y.IsEmpty() {
		return false, false
	}
	if a == b { // one number, however little is known of it
		x, y = interval.Point(0), interval.Point(0)
	}
	switch relation {
	case tape.LessEq:
		return x.Hi <= y.Lo, x.Hi <= y.Lo || x.Lo > y.Hi
	case tape.Less:
		return x.Hi < y.Lo, x.Hi < y.Lo || x.Lo >= y.Hi
	}
	equal, apart := x.IsPoint() && x == y, x.Meet(y).IsEmpty()
	return equal == (relation == tape.Equal), equal || apart
}

func (c call) condition(k *comparison) tape.Condition {
	return tape.Condition{Left: c.expr(k.left), Relation: k.relation, Right: c.expr(k.right)}
}

func ifElse(c call) int {
	c.takes("(a <= b, p, q)", 3)
	if truth, decided := c.arg(1).(lua.LBool); decided {
		if truth {
			return c.returns(c.arg(2))
		}
		return c.returns(c.arg(3))
	}
	test := as[comparison](c.arg(1))
	if test == nil {
		c.mismatch("the condition", "a comparison such as x <= 0", c.arg(1))
	}
	p, q := c.branch("the first branch", c.arg(2)), c.branch("the second branch", c.arg(3))
	return c.returns(c.recorded(tape.IfElse(c.condition(test), p, q)))
}

// branch is like expr, but a constant with no value is allowed, since it may never be taken.
func (c call) branch(what string, v lua.LValue) tape.Expr {
	if k := as[constant](v); k != nil && k.value.IsEmpty() {
		return c.model.problem.Const(-1).Sqrt()
	}
	return c.expr(c.finite(what, v))
}

// order serves Go code that compares two intervals, as table.sort does.
func order(relation tape.Relation) func(call) int {
	return func(c call) int {
		a, b := c.finite("a compared value", c.arg(1)), c.finite("a compared value", c.arg(2))
		truth, known := decide(a, relation, b)
		if !known || as[expression](a) != nil || as[expression](b) != nil {
			c.fail("%s and %s cannot be put in order", describe(a), describe(b))
		}
		return c.returns(lua.LBool(truth))
	}
}
