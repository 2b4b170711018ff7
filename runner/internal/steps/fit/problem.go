// Package fit holds the two kinds of step that meet reported data: fit and predict.
package fit

import (
	"maps"
	"strconv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A Problem is what fit and predict steps share.
type Problem struct {
	Grid model.Grid `json:"grid"`
	// Parameters has the unknowns as its Names, and their priors as its Axes.
	Parameters   *sampling.Variation    `json:"parameters"`
	Observations []optimize.Observation `json:"observations"`
}

// compile poses the problem for package optimize, with a first guess for each unknown.
func (p Problem) compile(system *step.System, guesses []float64) (optimize.FitProblem, error) {
	m, err := system.Model()
	if err != nil {
		return optimize.FitProblem{}, err
	}
	problem := optimize.FitProblem{
		Model: m, Grid: p.Grid, Parameters: map[string]string{}, Observations: p.Observations,
	}
	for i, name := range p.Parameters.Names {
		problem.Unknowns = append(problem.Unknowns, p.Parameters.Axes[i].Unknown(name, guesses[i]))
	}
	maps.Copy(problem.Parameters, p.Parameters.Derived)
	for name, value := range p.Parameters.Fixed {
		problem.Parameters[name] = strconv.FormatFloat(value, 'g', -1, 64)
	}
	return problem, nil
}
