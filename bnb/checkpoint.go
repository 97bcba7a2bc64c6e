package bnb

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/ivlua/ivlua/internal/checkpoint"
	"github.com/ivlua/ivlua/internal/expr"
	"github.com/ivlua/ivlua/internal/queue"
)

// Checkpoint is a file of saved searches, one for each problem and set of
// tolerances that was solved with it. Solves may share it, even at once.
type Checkpoint struct {
	path string

	mutex sync.Mutex
	file  *checkpoint.File
	// ours is set once a solve has found its search in the file, or the file new.
	// Until then a problem that is not there means that the file is another's.
	ours     bool
	lastSave time.Time
	lastCost time.Duration
	perByte  float64 // the nanoseconds that a large save takes
}

// OpenCheckpoint checks the file at path, if there is one. It refuses one that is
// damaged or from a later version, and leaves it untouched.
func OpenCheckpoint(path string) (*Checkpoint, error) {
	file, err := checkpoint.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot use the checkpoint %s: %w", path, err)
	}
	return &Checkpoint{path: path, file: file, ours: len(file.Keys()) == 0, perByte: 2}, nil
}

// fingerprint identifies the problem as it was stated.
func (p *Problem) fingerprint() [4]uint64 {
	digest := expr.NewDigest()
	digest.Ints(int(p.goal), len(p.variables), len(p.constraints))
	for _, v := range p.variables {
		digest.Intervals(v.Lower, v.Upper)
		digest.Bool(v.Integer)
	}
	var roots []expr.ID
	for _, c := range p.constraints {
		digest.Ints(int(c.Relation))
		roots = append(roots, nodeOf(c.Left), nodeOf(c.Right))
	}
	for _, f := range p.equations {
		roots = append(roots, nodeOf(f))
	}
	if p.goal != FindRoots {
		roots = append(roots, nodeOf(p.objective))
	}
	digest.Expressions(p.recording().Graph(), roots...)
	return digest.Sum()
}

// saver keeps one search in a checkpoint. A nil one does nothing.
type saver struct {
	*Checkpoint
	s      *search
	key    checkpoint.Key
	since  time.Time // the start, or the last try at saving
	tried  bool
	stored bool // the file has this search
	warned bool
}

// resume restores the search if the file has it.
func (c *Checkpoint) resume(s *search, p *Problem) (*saver, error) {
	if c == nil {
		return nil, nil
	}
	if c.file == nil {
		return nil, errors.New("a checkpoint must come from OpenCheckpoint")
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	v := &saver{Checkpoint: c, s: s, key: checkpoint.Key{Problem: p.fingerprint(), Tol: s.Tol, XTol: s.XTol, EqTol: s.EqTol, One: s.One}}
	var err error
	if v.stored = slices.Contains(c.file.Keys(), v.key); v.stored {
		err = c.file.Load(v.key, s.restore)
	} else if !c.ours {
		err = mismatch(v.key, c.file.Keys())
	}
	if err != nil {
		return nil, fmt.Errorf("cannot resume from the checkpoint %s: %w", c.path, err)
	}
	c.ours, v.since = true, time.Now()
	return v, nil
}

func mismatch(wanted checkpoint.Key, saved []checkpoint.Key) error {
	for _, key := range saved {
		if key.Problem == wanted.Problem {
			return fmt.Errorf("it was saved with other settings (tol %g, xtol %g, eq-tol %g, one %t): use those, or another file",
				key.Tol, key.XTol, key.EqTol, key.One)
		}
	}
	return errors.New("it belongs to another problem: use another file")
}

const (
	minSaveInterval = time.Second
	// patience is how many times the cost of a save the search runs before making it.
	patience = 80
)

func (v *saver) bytes() float64 {
	return float64((v.s.open()+len(v.s.parked))*queue.BytesPerBox(v.s.m.N()) + 32*v.s.structure.open())
}

// saveIfDue saves early once, and from then on as often as is cheap.
func (v *saver) saveIfDue() {
	if v == nil || time.Since(v.since) < minSaveInterval {
		return
	}
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if cost := max(v.lastCost, time.Duration(v.perByte*v.bytes())); !v.tried && !v.stored || time.Since(v.since) > patience*cost {
		v.write()
	}
}

// saveAtEnd saves a search that stopped. One that finished is saved unless it
// would be cheaper to solve again, as in a long loop of small solves.
func (v *saver) saveAtEnd() {
	if v == nil {
		return
	}
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if v.s.phase != finished || v.stored || time.Since(v.lastSave) > patience*v.lastCost {
		v.warned = false
		v.write()
	}
}

func (v *saver) write() {
	start := time.Now()
	err := v.file.Save(v.key, v.s.saveLasting, v.s.saveTuning)
	v.since, v.tried, v.stored = time.Now(), true, v.stored || err == nil
	v.lastSave, v.lastCost = v.since, v.since.Sub(start)
	if bytes := v.bytes(); err == nil && bytes > 1<<24 {
		v.perByte = float64(v.lastCost) / bytes
	}
	if err != nil && !v.warned && v.s.Warn != nil {
		v.s.Warn(fmt.Errorf("could not save the checkpoint %s: %w", v.path, err))
	}
	v.warned = err != nil
}
