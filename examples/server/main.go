// Command server solves Lua scripts that are posted to it, in the sandbox, and
// answers in JSON. It listens on the loopback address only.
//
//	go run ./examples/server
//	curl --data-binary @scripts/learn/1-camel.lua http://127.0.0.1:8080/solve
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"io"
	"log"
	"net"
	"net/http"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/ivlua/ivlua/luabind"
	"github.com/ivlua/ivlua/report"
)

const largestScript = 256 << 10

func main() {
	port := flag.Int("port", 8080, "the port on 127.0.0.1")
	flag.Parse()
	server := &http.Server{
		Addr:         net.JoinHostPort("127.0.0.1", strconv.Itoa(*port)),
		Handler:      newHandler(luabind.Limits{Time: 5 * time.Second}, runtime.GOMAXPROCS(0)),
		ReadTimeout:  10 * time.Second,
		WriteTimeout: 30 * time.Second,
	}
	log.Printf("POST a script to http://%s/solve", server.Addr)
	log.Fatal(server.ListenAndServe())
}

type answer struct {
	Result json.RawMessage `json:"result,omitempty"` // of the last solve, as ivlua --json gives it
	Output string          `json:"output,omitempty"` // what the script printed
	Error  string          `json:"error,omitempty"`
	Line   int             `json:"line,omitempty"`
}

// newHandler runs only so many scripts at once, since the limits are for each one.
func newHandler(limits luabind.Limits, atOnce int) http.Handler {
	running := make(chan struct{}, atOnce)
	mux := http.NewServeMux()
	mux.HandleFunc("POST /solve", func(w http.ResponseWriter, r *http.Request) {
		select {
		case running <- struct{}{}:
			defer func() { <-running }()
			status, a := solve(w, r, limits)
			reply(w, status, a)
		default:
			reply(w, http.StatusServiceUnavailable, answer{Error: "the server is busy; try again soon"})
		}
	})
	// A page in a browser on this machine could otherwise post here.
	return http.NewCrossOriginProtection().Handler(mux)
}

func solve(w http.ResponseWriter, r *http.Request, limits luabind.Limits) (status int, a answer) {
	script, err := io.ReadAll(http.MaxBytesReader(w, r.Body, largestScript))
	if tooLarge := new(http.MaxBytesError); errors.As(err, &tooLarge) {
		return http.StatusRequestEntityTooLarge, answer{Error: "the script is past the limit of 256 KiB"}
	} else if err != nil {
		return http.StatusBadRequest, answer{Error: err.Error()}
	}

	var output strings.Builder
	// The request's context ends the run if the client goes away.
	outcome, err := luabind.Run(r.Context(), "script", string(script), luabind.Config{Limits: limits, Output: &output})
	a.Output = output.String()
	if outcome.Result != nil {
		a.Result = report.JSON(outcome.Result)
	}
	if err == nil {
		return http.StatusOK, a
	}
	a.Error = err.Error()
	if inScript := new(luabind.Error); errors.As(err, &inScript) {
		a.Error, a.Line = inScript.Cause, inScript.Line
	}
	return http.StatusUnprocessableEntity, a
}

func reply(w http.ResponseWriter, status int, a answer) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	if err := json.NewEncoder(w).Encode(a); err != nil {
		log.Print(err)
	}
}
