package lang

import (
	"context"
	"strings"
	"testing"
)

// run runs a script in a fresh state and returns what it printed.
func run(options Options, script string) (string, error) {
	var out strings.Builder
	options.Stdout = &out
	s := New(options)
	defer s.Close()
	err := runIn(s, script)
	return out.String(), err
}

func runIn(s *State, script string) error {
	function, err := s.Load("t.lua", []byte(script))
	if err == nil {
		_, err = s.Call(context.Background(), function)
	}
	return err
}

func TestAssignmentsAndClosures(t *testing.T) {
	_, err := run(Options{}, `
		local a, b = 1, 2
		a, b = b, a
		local function get() return a end
		pcall(error, "ignored")
		assert(get() == 2 and b == 1)
		for i = 1, 3 do a = a + i ^ 2 end
		for _, v in ipairs{1, 2} do a = a + v end
		assert(get() .. "" == "19")`)
	if err != nil {
		t.Fatal(err)
	}
}
