package solve

import (
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// Pose returns the problem as an optimize step solves it, for the steps that solve it again.
func (p Problem) Pose(system *step.System, _ step.Inputs) (optimize.Problem, error) {
	return p.compile(system)
}
