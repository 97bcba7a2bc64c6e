package lang

import (
	"strings"

	"github.com/ivlua/ivlua/internal/source"
	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/parse"
)

// Load compiles the bytes of a script file, in any encoding that source.Decode
// takes, into a function for Call. Errors are of type *source.Error.
func (s *State) Load(name string, raw []byte) (*lua.LFunction, error) {
	return s.loadFile(name, raw, nil)
}

func (s *State) loadFile(name string, raw []byte, session *Session) (*lua.LFunction, error) {
	text, err := source.Decode(name, raw)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(text, "#") { // a #! line; its line end stays, for the numbering
		text = strings.TrimLeftFunc(text, func(r rune) bool { return r != '\n' })
	}
	return s.loadText(name, text, session)
}

// loadText is the one way in which text becomes code.
func (s *State) loadText(name, text string, session *Session) (*lua.LFunction, error) {
	scanned, err := scan(name, text)
	if err != nil {
		return nil, err
	}
	if err := s.admitCode(scanned); err != nil {
		return nil, &source.Error{File: name, Line: 1, Cause: err.Error(), Err: err}
	}
	chunk, err := parse.Parse(strings.NewReader(scanned.text), name)
	if err != nil {
		return nil, syntaxError(name, scanned.text, err)
	}
	proto, err := s.compile(name, chunk, session)
	if err != nil {
		return nil, err
	}
	if len(s.loaded) < maxRememberedNames {
		s.loaded[name] = true
	}
	return s.L.NewFunctionFromProto(proto), nil
}

// maxRememberedNames keeps a script that loads code in a loop from growing.
const maxRememberedNames = 1000
