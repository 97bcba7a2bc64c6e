//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"
)

// dozing is the endless problem, idle for a second after some rounds, so that a
// save falls due there however fast the machine is. It prints a line on waking.
func dozing(rounds int) string {
	return endless + fmt.Sprintf(`local left = %d
		options{ progress = function()
			left = left - 1
			if left == 0 then os.execute("sleep 1") print("awake") end
		end }`, rounds)
}

func answerAt(t *testing.T, boxes int64, flags ...string) answer {
	t.Helper()
	got := ivlua(endless, append(flags, "--json", "--box-limit", strconv.FormatInt(boxes, 10), "-")...)
	if got.code != exitUnfinished || got.stderr != "" {
		t.Fatalf("got exit code %d and %q", got.code, got.stderr)
	}
	return lastAnswer(t, got.stdout)
}

// wantResumesAsIfLeftAlone takes a saved search further, beside one that was never stopped.
func wantResumesAsIfLeftAlone(t *testing.T, file string) {
	t.Helper()
	boxes := answerAt(t, 1, "--checkpoint", file).Stats.Boxes + 2000
	resumed, alone := answerAt(t, boxes, "--checkpoint", file), answerAt(t, boxes)
	if alone.Stats.Resumed = true; !reflect.DeepEqual(resumed, alone) {
		t.Errorf("resumed, it gave %v and %+v; left alone, %v and %+v", resumed.Objective, resumed.Stats, alone.Objective, alone.Stats)
	}
}

func TestAKilledSearchResumes(t *testing.T) {
	t.Parallel()
	file, random := filepath.Join(t.TempDir(), "search"), rand.New(rand.NewPCG(1, 2))
	for life := range 4 {
		cmd, _ := process(t, dozing(2+random.IntN(20)), "--json --checkpoint "+file+" -")
		if line, _ := startAndRead(t, cmd); line != "awake\n" {
			t.Fatalf("life %d began with %q", life, line)
		}
		for range 10_000 { // the first life must leave something to resume
			if _, err := os.Stat(file); err == nil {
				break
			}
			time.Sleep(time.Millisecond)
		}
		time.Sleep(time.Duration(random.IntN(4000)) * time.Microsecond) // before, in or after the save
		must(t, cmd.Process.Kill())
		if code := exitCodeOf(cmd); code != -1 {
			t.Fatalf("life %d ended by itself, with exit code %d", life, code)
		}
	}
	if answerAt(t, 1, "--checkpoint", file).Stats.Boxes <= answerAt(t, 1).Stats.Boxes {
		t.Fatal("the killed searches saved no progress")
	}
	wantResumesAsIfLeftAlone(t, file)
}

func TestAFullDiskKeepsTheLastCheckpoint(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	file := filepath.Join(folder, "search")
	answerAt(t, 500, "--checkpoint", file)
	good, err := os.ReadFile(file)
	must(t, err)

	cmd, stdout := process(t, dozing(2), "--json --box-limit 5000 --checkpoint "+file+" -")
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", `ulimit -f 1 && exec "$@"`, "sh"}, cmd.Args...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	must(t, cmd.Start())
	code := exitCodeOf(cmd)
	// One warning comes during the search, and one at its end.
	if code != exitUnfinished || strings.Count(stderr.String(), "warning: could not save") != 2 || lastAnswer(t, stdout.String()).Stats.Boxes < 4000 {
		t.Errorf("got exit code %d and %q", code, stderr.String())
	}
	left, err := os.ReadFile(file)
	must(t, err)
	if files, _ := os.ReadDir(folder); len(files) != 1 || !bytes.Equal(left, good) {
		t.Errorf("the folder holds %v, and the checkpoint went from %d bytes to %d", files, len(good), len(left))
	}
	wantResumesAsIfLeftAlone(t, file)
}
