package luabind_test

import (
	"testing"

	"github.com/ivlua/ivlua/luabind"
)

func benchmarkScript(b *testing.B, script string) {
	b.ReportAllocs()
	for b.Loop() {
		if _, err := luabind.Run(b.Context(), "bench", script, luabind.Config{Trusted: true}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkEmptyScript(b *testing.B) { benchmarkScript(b, "") }

const longSum = `
local n = 100000
local x = vars("x", n, -1, 1)
local f = sum(1, n, function(i) return (x[i] - i / n)^2 end)
`

func BenchmarkRecordLongSum(b *testing.B)   { benchmarkScript(b, longSum+"reset()") }
func BenchmarkGradientLongSum(b *testing.B) { benchmarkScript(b, longSum+"gradient(f)") }
