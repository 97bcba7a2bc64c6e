package lang

import (
	"bufio"
	"errors"
	"io"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// mendReading replaces read and lines, through which a model gets its data.
// gopher-lua's cut a long line in two, and cannot read a number after a line end.
func (s *State) mendReading(library, methods *lua.LTable) {
	input, open, closeFile := library.RawGetString("input"), library.RawGetString("open"), methods.RawGetString("close")
	lines := func(L *lua.LState, closing bool) int {
		arguments := popAbove(L, 0)
		return result(L, L.NewFunction(func(L *lua.LState) int {
			L.SetTop(0)
			pushEach(L, arguments)
			count := read(L)
			if first := L.Get(-count); first == lua.LNil && count == 2 && len(arguments) <= 2 {
				L.RaiseError("%s", L.Get(-1).String())
			} else if first == lua.LNil && closing {
				apply(L, closeFile, arguments[0])
			}
			return count
		}))
	}
	methods.RawSetString("read", s.L.NewFunction(read))
	methods.RawSetString("lines", s.L.NewFunction(func(L *lua.LState) int { return lines(L, false) }))
	s.install("io", []entry{
		{"read", func(L *lua.LState) int {
			L.Insert(apply(L, input), 1)
			return read(L)
		}},
		{"lines", func(L *lua.LState) int {
			if L.GetTop() == 0 {
				L.Push(apply(L, input))
				return lines(L, false)
			}
			name := textArgument(L, 1)
			file := apply(L, open, lua.LString(name))
			if file == lua.LNil {
				L.RaiseError("cannot open %s", name)
			}
			L.Replace(1, file)
			return lines(L, true)
		}},
	})
}

// read is file:read. It takes each format with or without its star.
func read(L *lua.LState) int {
	reader := readerOf(L.CheckUserData(1))
	if reader == nil {
		L.ArgError(1, "a file that is open for reading expected")
	}
	if L.GetTop() == 1 {
		L.Push(lua.LString("l"))
	}
	formats := L.GetTop()
	for i := 2; i <= formats; i++ {
		value, err := readOne(L, reader, i)
		if err != nil && !errors.Is(err, io.EOF) {
			return results(L, lua.LNil, lua.LString(err.Error()))
		}
		if L.Push(value); value == lua.LNil {
			break
		}
	}
	return L.GetTop() - formats
}

func readOne(L *lua.LState, reader *bufio.Reader, argument int) (lua.LValue, error) {
	format, limit := "a", MaxString
	if L.Get(argument).Type() == lua.LTNumber {
		format, limit = "bytes", integerArgument(L, argument)
	} else if format = strings.TrimPrefix(textArgument(L, argument), "*"); format == "" || !strings.Contains("anlL", format[:1]) {
		L.ArgError(argument, "invalid format")
	}
	if _, err := reader.Peek(1); err != nil && format[0] != 'a' {
		return lua.LNil, err
	}
	switch format[0] {
	case 'n':
		return readNumber(reader)
	case 'l':
		line, err := reader.ReadString('\n')
		return lua.LString(strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r")), err
	case 'L':
		line, err := reader.ReadString('\n')
		return lua.LString(line), err
	}
	text, err := io.ReadAll(io.LimitReader(reader, int64(limit)))
	return lua.LString(text), err
}

func readNumber(reader *bufio.Reader) (lua.LValue, error) {
	var numeral []byte
	b, err := reader.ReadByte()
	for ; err == nil && strings.IndexByte(spaces, b) >= 0; b, err = reader.ReadByte() {
	}
	for ; err == nil && continuesNumeral(numeral, b); b, err = reader.ReadByte() {
		numeral = append(numeral, b)
	}
	if err == nil {
		err = reader.UnreadByte()
	}
	if x, ok := ParseNumber(string(numeral)); ok {
		return lua.LNumber(x), err
	}
	return lua.LNil, err
}

func continuesNumeral(numeral []byte, b byte) bool {
	if b == '+' || b == '-' {
		return len(numeral) == 0 || strings.IndexByte("eEpP", numeral[len(numeral)-1]) >= 0
	}
	return isDigit(b) || b == '.' || len(numeral) > 0 && strings.IndexByte("abcdefxp", b|0x20) >= 0
}
