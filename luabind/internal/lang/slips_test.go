package lang_test

import (
	"strings"
	"testing"

	"github.com/ivlua/ivlua/luabind/internal/lang"
	lua "github.com/yuin/gopher-lua"
)

// This test stands outside the package, so that its function is not taken for
// one of the library's.
func TestNilMayNotVanishFromAnArgument(t *testing.T) {
	s := lang.New(lang.Options{})
	defer s.Close()
	s.L.Register("total", func(*lua.LState) int { return 0 })
	for script, want := range map[string]string{
		"local cost = 1 total{1, cots}":      "would be left out: 'cots' is not defined; did you mean 'cost'?",
		"local x = {1} total{x[1], x[2]}":    "x[2] is nil; the list ends at 1",
		"total{limit = undefined}":           "a field of the table would be left out: 'undefined' is not defined",
		"local unset total{limit = unset}":   "",
		"total{1, nil} unpack{1, absent}":    "",
		"(function() end){1, absent, a = b}": "",
	} {
		function, err := s.Load("t.lua", []byte(script))
		if err == nil {
			_, err = s.Call(t.Context(), function)
		}
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", script, err, want)
		}
	}
}
