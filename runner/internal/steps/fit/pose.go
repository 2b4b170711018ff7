package fit

import (
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// Pose returns the problem as a fit step solves it, for the steps that fit again.
func (p Problem) Pose(system *step.System, guesses []float64) (optimize.FitProblem, error) {
	return p.compile(system, guesses)
}
