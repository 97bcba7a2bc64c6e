package option

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/ivlua/ivlua/bnb"
)

// Solver runs the solves of one script, with the files that their options name.
type Solver struct {
	// Plot draws a result. Without it, asking for a picture is an error.
	Plot func(file string, p *bnb.Problem, r *bnb.Result, t *bnb.Trace) error

	// Successive solves take successive places in a checkpoint, so each is opened once.
	checkpoints map[string]*bnb.Checkpoint
}

// Solve solves p. If only the picture fails, it returns the result with the error.
func (s *Solver) Solve(ctx context.Context, p *bnb.Problem, v Values) (*bnb.Result, error) {
	if v.PlotFile != "" {
		if err := s.canPlot(v.PlotFile); err != nil {
			return nil, err
		}
		if v.Trace == nil {
			v.Trace = new(bnb.Trace)
		}
	}
	if v.CheckpointFile != "" {
		checkpoint, err := s.checkpoint(v.CheckpointFile)
		if err != nil {
			return nil, err
		}
		v.Checkpoint = checkpoint
	}
	result, err := bnb.Solve(ctx, p, v.Settings)
	if err == nil && v.PlotFile != "" {
		err = s.Plot(v.PlotFile, p, result, v.Trace)
	}
	return result, err
}

// canPlot finds out now what would otherwise be learnt after a long search.
func (s *Solver) canPlot(file string) error {
	if s.Plot == nil {
		return errors.New("this program was built without plots")
	}
	if info, err := os.Stat(filepath.Dir(file)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot plot to %s: there is no folder %s", file, filepath.Dir(file))
	}
	return nil
}

func (s *Solver) checkpoint(file string) (*bnb.Checkpoint, error) {
	key, err := filepath.Abs(file)
	if err != nil {
		return nil, err
	}
	if s.checkpoints[key] == nil {
		checkpoint, err := bnb.OpenCheckpoint(file)
		if err != nil {
			return nil, err
		}
		if s.checkpoints == nil {
			s.checkpoints = make(map[string]*bnb.Checkpoint)
		}
		s.checkpoints[key] = checkpoint
	}
	return s.checkpoints[key], nil
}
