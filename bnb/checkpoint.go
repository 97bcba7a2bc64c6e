package bnb

// Checkpoint is a file of saved searches.
type Checkpoint struct{}
