package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
)

var (
	errInterrupted = errors.New("interrupted by Ctrl-C")
	errTerminated  = errors.New("asked to terminate")
)

// exitForced is what shells report for a process that Ctrl-C killed.
const exitForced = 130

// interruptible returns a context that ends at Ctrl-C or SIGTERM, until stop is called.
func interruptible() (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	return ctx, catchSignals(ctx, cancel)
}

// catchSignals cancels ctx at Ctrl-C or SIGTERM, until stop is called. A second
// Ctrl-C ends the process at once. A second SIGTERM does not, because supervisors
// repeat it, and a checkpoint may be on its way to the disk.
func catchSignals(ctx context.Context, cancel context.CancelCauseFunc) (stop func()) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		for s := range signals {
			switch {
			case s != os.Interrupt:
				cancel(errTerminated)
			case ctx.Err() == nil:
				cancel(errInterrupted)
			default:
				os.Exit(exitForced)
			}
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
		cancel(nil)
	}
}
