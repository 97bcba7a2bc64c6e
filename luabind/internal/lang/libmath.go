package lang

import (
	"math"
	"math/rand/v2"

	lua "github.com/yuin/gopher-lua"
)

// mendMath leaves the accuracy of the elementary functions to whoever builds on
// this package.
func (s *State) mendMath() {
	t := s.library("math")
	if t == nil {
		return
	}
	s.install("math", mathLibrary())
	if t.RawGetString("huge") == lua.LNumber(math.MaxFloat64) {
		t.RawSetString("huge", lua.LNumber(math.Inf(1)))
	}
	for _, name := range fieldNames(t) {
		if function := t.RawGetString(name); isStock(function) {
			t.RawSetString(name, s.L.NewFunction(readingNumerals(function.(*lua.LFunction).GFunction)))
		}
	}
}

// readingNumerals converts string arguments first: gopher-lua reads "010" as 8.
func readingNumerals(function lua.LGFunction) lua.LGFunction {
	return func(L *lua.LState) int {
		for i := 1; i <= L.GetTop(); i++ {
			if L.Get(i).Type() == lua.LTString {
				L.Replace(i, lua.LNumber(numberArgument(L, i)))
			}
		}
		return function(L)
	}
}

func mathLibrary() []entry {
	random := &generator{}
	return []entry{
		{"random", random.draw},
		{"randomseed", random.seed},
		{"pow", powerOperator},
		{"mod", func(L *lua.LState) int {
			return result(L, lua.LNumber(math.Mod(numberArgument(L, 1), numberArgument(L, 2))))
		}},
		{"modf", func(L *lua.LState) int {
			whole, fraction := math.Modf(numberArgument(L, 1))
			if math.IsInf(whole, 0) {
				fraction = math.Copysign(0, whole)
			}
			return results(L, lua.LNumber(whole), lua.LNumber(fraction))
		}},
	}
}

// generator is one state's random numbers. Until it is seeded it gives the same
// ones on every run, so that a script poses the same problem each time.
type generator struct{ source rand.PCG }

func (g *generator) seed(L *lua.LState) int {
	g.source.Seed(math.Float64bits(numberArgument(L, 1)), 0)
	return 0
}

func (g *generator) draw(L *lua.LState) int {
	random := rand.New(&g.source)
	if L.GetTop() == 0 {
		return result(L, lua.LNumber(random.Float64()))
	}
	if L.GetTop() > 2 {
		L.RaiseError("wrong number of arguments")
	}
	first, last := 1, integerArgument(L, L.GetTop())
	if L.GetTop() == 2 {
		first = integerArgument(L, 1)
	}
	if first > last {
		L.ArgError(L.GetTop(), "interval is empty")
	}
	return result(L, lua.LNumber(first+random.IntN(last-first+1)))
}
