package solve

import (
	"context"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// OptimizeKind finds the best level of each control at every time step. Its inputs are candidates.
var OptimizeKind = &step.Kind{
	Name:        "optimize",
	Version:     2,
	NewSettings: func() step.Settings { return &Optimize{} },
	NewResult:   func() step.Result { return &Result{} },
	Parallel:    true,
}

// Optimize is the settings of an optimize step.
type Optimize struct {
	Problem
	Solver optimize.Settings `json:"solver"`
}

// Kind implements step.Settings.
func (*Optimize) Kind() *step.Kind { return OptimizeKind }

// Compute implements step.Settings.
func (s *Optimize) Compute(ctx context.Context, system *step.System, inputs step.Inputs) (step.Result, error) {
	return s.search(ctx, system, inputs, func(problem optimize.Problem) (optimize.Result, error) {
		settings := s.Solver
		settings.Candidates = candidates(problem, inputs)
		host := step.HostOf(ctx)
		settings.Workers = host.Cores
		settings.Progress = host.Progress
		return optimize.Solve(ctx, problem, settings)
	})
}
