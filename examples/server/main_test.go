package main

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/ivlua/ivlua/luabind"
)

func post(t *testing.T, handler http.Handler, script string) (int, answer) {
	t.Helper()
	recorder := httptest.NewRecorder()
	handler.ServeHTTP(recorder, httptest.NewRequest(http.MethodPost, "/solve", strings.NewReader(script)))
	var a answer
	if err := json.Unmarshal(recorder.Body.Bytes(), &a); err != nil {
		t.Fatalf("%v in %s", err, recorder.Body)
	}
	return recorder.Code, a
}

func TestSolves(t *testing.T) {
	status, a := post(t, newHandler(luabind.Limits{}, 1), `print("hello") minimize((var("x", -5, 5) - 1)^2 + 2)`)
	var result struct {
		Status    string
		Objective [2]float64
	}
	if err := json.Unmarshal(a.Result, &result); err != nil {
		t.Fatal(err, a)
	}
	if status != http.StatusOK || a.Output != "hello\n" || result.Status != "solved" || result.Objective[0] > 2 || result.Objective[1] < 2 {
		t.Errorf("got %d, %q, %+v", status, a.Output, result)
	}
}

func TestRefuses(t *testing.T) {
	handler := newHandler(luabind.Limits{Time: 200 * time.Millisecond}, 1)
	for _, c := range []struct {
		script, cause string
		status, line  int
	}{
		{"\nminimize(sqtr(2))", "sqrt", http.StatusUnprocessableEntity, 2},
		{"while true do end", "time limit", http.StatusUnprocessableEntity, 1},
		{`options{ plot = "a.svg" }`, "sandbox", http.StatusUnprocessableEntity, 1},
		{strings.Repeat(" ", largestScript+1), "limit", http.StatusRequestEntityTooLarge, 0},
	} {
		if status, a := post(t, handler, c.script); status != c.status || a.Line != c.line || !strings.Contains(a.Error, c.cause) {
			t.Errorf("%.30q: got %d, %+v", c.script, status, a)
		}
	}
}

func TestBusy(t *testing.T) {
	if status, _ := post(t, newHandler(luabind.Limits{}, 0), ""); status != http.StatusServiceUnavailable {
		t.Errorf("got %d", status)
	}
}
