package option

import (
	"context"
	"errors"

	"github.com/ivlua/ivlua/bnb"
)

// Until package bnb has the search, these stand in for bnb.Solve and bnb.OpenCheckpoint.

func pendingSolve(context.Context, *bnb.Problem, bnb.Settings) (*bnb.Result, error) {
	return nil, errors.New("the search is not linked: call bnb.Solve in internal/option/pending.go")
}

func pendingOpenCheckpoint(string) (*bnb.Checkpoint, error) {
	return nil, errors.New("checkpoints are not linked: call bnb.OpenCheckpoint in internal/option/pending.go")
}
