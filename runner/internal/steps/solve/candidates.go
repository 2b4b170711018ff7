package solve

import (
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// CandidateInput names each input of an optimize step: a strategy that the optimum must not be worse than.
const CandidateInput = "candidate"

// candidates leaves out a replay that passes this model's bounds, since its own run fails.
func candidates(problem optimize.Problem, inputs step.Inputs) []model.Strategy {
	return slices.DeleteFunc(inputs.StrategiesNamed(CandidateInput), func(candidate model.Strategy) bool {
		return simulate.CheckLevels(problem.Model, problem.Grid, problem.Parameters, nil, candidate.Levels) != nil
	})
}
