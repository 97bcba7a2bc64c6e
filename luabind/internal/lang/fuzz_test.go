package lang

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/ivlua/ivlua/internal/source"
)

// FuzzScript loads and runs any text. What fails must fail as a script error:
// a Go panic that was caught on the way counts as a fault too.
func FuzzScript(f *testing.F) {
	for script := range strings.SplitSeq(testdata(f, "errors.lua"), "\n---\n") {
		f.Add(script)
	}
	for paragraph := range strings.SplitSeq(testdata(f, "edges.lua")+testdata(f, "dialect.lua"), "\n\n") {
		f.Add("show, try = print, pcall " + paragraph)
	}
	f.Fuzz(func(t *testing.T, script string) {
		_, err := run(Options{Sandbox: &Limits{Time: 20 * time.Millisecond, Memory: 4 << 20}}, script)
		if err == nil {
			return
		}
		var report *source.Error
		if !errors.As(err, &report) || report.Line < 1 || strings.HasPrefix(report.Cause, "cannot compile") ||
			strings.Contains(report.Cause, "runtime error") || strings.Contains(report.Cause, "interface conversion") {
			t.Fatal(err)
		}
	})
}
