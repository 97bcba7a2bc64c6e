package lang

import (
	"flag"
	"os/exec"
	"strings"
	"testing"
)

var (
	programs  = flag.Uint64("programs", 150, "how many random programs to compare with real Lua")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first random program")
)

// compareWithRealLua fails at the first line that the two print differently.
func compareWithRealLua(t *testing.T, options Options, script string) {
	t.Helper()
	realLua, err := exec.LookPath("lua5.1")
	if err != nil {
		t.Skip("lua5.1 is not installed")
	}
	command := exec.Command(realLua, "-")
	command.Stdin = strings.NewReader(script)
	want, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("lua5.1: %v\n%s\n%s", err, want, script)
	}
	got, err := run(options, script)
	if err != nil {
		t.Fatalf("%v\n%s", err, script)
	}
	gotLines, wantLines := strings.Split(got+"(end)", "\n"), strings.Split(string(want)+"(end)", "\n")
	for i, line := range wantLines {
		if gotLines[i] != line {
			t.Fatalf("%s\nline %d of the output:\n got %s\nwant %s", script, i+1, gotLines[i], line)
		}
	}
}

func TestRandomProgramsAgreeWithRealLua(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*programs; seed++ {
		var options Options
		if seed%3 == 0 { // a sandbox compiles stores differently
			options.Sandbox = &Limits{Output: 1 << 30}
		}
		compareWithRealLua(t, options, prelude+randomProgram(seed))
	}
}

func TestEdgesAgreeWithRealLua(t *testing.T) {
	compareWithRealLua(t, Options{}, prelude+testdata(t, "edges.lua"))
}
