package bnb

import (
	"errors"

	"github.com/ivlua/ivlua/internal/model"
)

func (r *run) solveAsPublished(*model.Model, *Result) error {
	return errors.New("the method kearfott is not available")
}
