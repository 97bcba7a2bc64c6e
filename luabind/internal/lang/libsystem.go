package lang

import (
	"time"

	lua "github.com/yuin/gopher-lua"
)

// openSystem makes io print to Options.Stdout, and keeps os.exit from ending the
// process. A sandbox has io.write, os.clock and os.time, and no more of either.
func (s *State) openSystem() {
	if s.budget != nil {
		started := time.Now()
		s.install("io", []entry{{"write", func(L *lua.LState) int { return s.writeArguments(L, 1, lua.LTrue) }}})
		s.install("os", []entry{
			{"clock", func(L *lua.LState) int { return result(L, lua.LNumber(time.Since(started).Seconds())) }},
			{"time", func(L *lua.LState) int {
				if L.Get(1) != lua.LNil {
					L.ArgError(1, "a sandbox gives only the present time")
				}
				return result(L, lua.LNumber(time.Now().Unix()))
			}},
		})
		return
	}
	io := s.library("io")
	stdout, output := io.RawGetString("stdout"), io.RawGetString("output")
	methods := s.L.GetMetatable(stdout).(*lua.LTable)
	s.mendReading(io, methods)
	writeToFile := methods.RawGetString("write").(*lua.LFunction).GFunction
	write := func(L *lua.LState) int {
		file := L.Get(1)
		if file == stdout {
			return s.writeArguments(L, 2, file)
		}
		for i := 2; i <= L.GetTop(); i++ {
			L.Replace(i, lua.LString(textArgument(L, i)))
		}
		if count := writeToFile(L); L.Get(-count) != lua.LTrue {
			return count
		}
		return result(L, file)
	}
	methods.RawSetString("write", s.L.NewFunction(write))
	s.install("io", []entry{{"write", func(L *lua.LState) int {
		if file := apply(L, output); file != stdout {
			L.Insert(file, 1)
			return write(L)
		}
		return s.writeArguments(L, 1, stdout)
	}}})
	s.install("os", []entry{{"exit", s.exit}})
}

func (s *State) writeArguments(L *lua.LState, first int, answer lua.LValue) int {
	for i := first; i <= L.GetTop(); i++ {
		s.write(L, textArgument(L, i))
	}
	return result(L, answer)
}

func (s *State) exit(L *lua.LState) int {
	exit := &ExitError{}
	if success, ok := L.Get(1).(lua.LBool); ok {
		exit.Code = boolToInt(!bool(success))
	} else {
		exit.Code = optionalInteger(L, 1, 0)
	}
	s.Abort(L, exit)
	return 0
}
