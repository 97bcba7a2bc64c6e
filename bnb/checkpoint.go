package bnb

import "errors"

// Checkpoint is a file of saved searches.
type Checkpoint struct{}

// OpenCheckpoint opens a file of saved searches.
func OpenCheckpoint(path string) (*Checkpoint, error) {
	return nil, errors.New("checkpoints are not available")
}

type saver struct{}

func (c *Checkpoint) resume(*search, *Result) (*saver, error) { return nil, nil }
func (*saver) save()                                          {}
func (*saver) saveIfDue()                                     {}

type structure struct{}

func (s *search) structureIsDue() bool    { return false }
func (s *search) advanceStructure() error { return nil }
