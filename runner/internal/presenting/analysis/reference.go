package analysis

import (
	"context"
	"errors"
	"fmt"

	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
	"github.com/cordon-sim/cordon/schema"
)

// reference is the value in the row that relative_to picks, or 1.
func reference(ctx context.Context, t *rows.Table, claim schema.Claim) (float64, error) {
	if claim.RelativeTo == nil {
		return 1, nil
	}
	other, err := t.For(claim.RelativeTo)
	if err != nil {
		return 0, err
	}
	// Runs can be counted unread, so a loose relative_to is named before any fault in what it picks.
	if isAboutRuns(claim) {
		if picked := len(other.Runs(claim.RelativeTo, "")); picked != 1 {
			return 0, results.Missing(fmt.Sprintf("relative_to must pick one run, and picks %d", picked))
		}
	}
	var picked int
	var value float64
	var row string
	err = other.Listing(claim.Table).Values(ctx, claim.Value, claim.RelativeTo, func(x float64, name func() string) {
		picked++
		value = x
		row = name()
	})
	_, missing := errors.AsType[results.Missing](err)
	switch {
	case missing:
		return 0, results.Missing("in relative_to, " + err.Error())
	case err != nil:
		return 0, err
	case picked != 1:
		return 0, results.Missing(fmt.Sprintf("relative_to must pick one row, and picks %d", picked))
	case value == 0:
		return 0, results.Missing("relative_to picks " + row + ", where the value is 0")
	}
	return value, nil
}
