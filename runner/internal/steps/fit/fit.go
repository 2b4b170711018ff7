package fit

import (
	"context"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// Kind finds the best fit, its profiles and, if asked, the posterior. It has no input.
var Kind = &step.Kind{
	Name:        "fit",
	Version:     2,
	NewSettings: func() step.Settings { return &Settings{} },
	NewResult:   func() step.Result { return &Result{} },
	Reread:      true, // by the steps that take its draws, by tables and by figures
	Parallel:    true,
}

// Settings are those of a fit step.
type Settings struct {
	Problem
	// Guesses are the values that the user gave the unknowns.
	Guesses []float64 `json:"guesses,omitempty"`
	Draws   int       `json:"draws,omitempty"`
	Seed    int64     `json:"seed,omitempty"`
}

// Kind implements step.Settings.
func (*Settings) Kind() *step.Kind { return Kind }

// Compute implements step.Settings.
func (s *Settings) Compute(ctx context.Context, system *step.System, _ step.Inputs) (step.Result, error) {
	problem, err := s.compile(system, s.Guesses)
	if err != nil {
		return nil, err
	}
	host := step.HostOf(ctx)
	settings := optimize.FitSettings{Draws: s.Draws, Seed: s.Seed, Workers: host.Cores, Progress: host.Stage}
	found, err := optimize.Fit(ctx, problem, settings)
	if err != nil {
		return nil, err
	}
	return stored(found), nil
}
