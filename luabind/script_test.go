package luabind_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ivlua/ivlua/luabind"
)

// helpers are defined for every test script.
const helpers = `
function holds(x, value) return x.lo <= interval(value).lo and interval(value).hi <= x.hi end
function is(x, lo, hi) return x.lo == lo and x.hi == (hi or lo) end
function near(x, value) return holds(x, value) and x.width <= 1e-13 * math.max(1, math.abs(x.lo)) end
function is_interval(x) return getmetatable(x) == "interval" end
function is_recorded(x) return getmetatable(x) == "comparison" end
function camel()
  local x, y = var("x", -3, 3), var("y", -2, 2)
  minimize((4 - 2.1 * x^2 + x^4 / 3) * x^2 + x * y + (4 * y^2 - 4) * y^2)
  return x, y
end
`

// TestScripts runs testdata/*.lua. Lines of "---" divide a file into scripts. A
// script must succeed, unless a line ends in "--! text": then it must fail on
// that line, with that text in its error.
func TestScripts(t *testing.T) {
	files, err := filepath.Glob("testdata/*.lua")
	if err != nil || len(files) == 0 {
		t.Fatal("no scripts", err)
	}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		before := 0
		for chunk := range strings.SplitSeq(strings.ReplaceAll(string(content), "\r\n", "\n"), "\n---\n") {
			script := strings.Repeat("\n", before) + chunk
			t.Run(fmt.Sprint(filepath.Base(file), ":", before+1), func(t *testing.T) { runScript(t, file, script) })
			before += strings.Count(chunk, "\n") + 2
		}
	}
}

func runScript(t *testing.T, name, script string) {
	session, err := luabind.New(luabind.Config{Trusted: true, Output: t.Output()})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	if _, err := session.Run(t.Context(), "helpers", helpers); err != nil {
		t.Fatal(err)
	}
	_, err = session.Run(t.Context(), name, script)

	code, want, failing := strings.Cut(script, "--! ")
	if !failing {
		if err != nil {
			t.Fatal(err)
		}
		return
	}
	want, _, _ = strings.Cut(want, "\n")
	line := strings.Count(code, "\n") + 1
	var got *luabind.Error
	if !errors.As(err, &got) || got.File != name || got.Line != line || !strings.Contains(got.Cause, want) {
		t.Fatalf("got %v\nwant %s:%d: ...%s...", err, name, line, want)
	}
}
