// Package coverage holds the two kinds of step that try a strategy on the draws of a confidence which no solver sees:
// coverage, for how often it keeps the limits, and fan, for the course of what is limited.
package coverage

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// Kind takes a strategy as its input, and the estimates of a fit if it draws from those.
var Kind = &step.Kind{
	Name:        "coverage",
	Version:     2,
	NewSettings: func() step.Settings { return &Settings{} },
	NewResult:   func() step.Result { return &Result{} },
}

// Settings are those of a coverage step. The problem has a confidence.
type Settings struct {
	solve.Problem
}

// A Result is how a strategy fares in a problem with a confidence.
type Result struct {
	step.Verdict
	Coverage optimize.Coverage `json:"coverage"`
	// Objective holds the mean that the solvers take, or nothing if that could not be measured.
	Objective []float64 `json:"-"`
}

// Arrays implements step.Result.
func (r *Result) Arrays() step.Arrays { return step.Arrays{Kept: []*[]float64{&r.Objective}} }

// Kind implements step.Settings.
func (*Settings) Kind() *step.Kind { return Kind }

// Compute implements step.Settings.
func (s *Settings) Compute(ctx context.Context, system *step.System, inputs step.Inputs) (step.Result, error) {
	problem, err := s.Pose(system, inputs)
	if err != nil {
		return nil, err
	}
	strategy := inputs.Strategies()[0]
	result := &Result{Verdict: step.Verdict{Status: step.OK}}
	result.Coverage, err = optimize.Measure(ctx, problem, strategy)
	if err != nil {
		return nil, err
	}
	// Trouble at one of the points leaves the objective null, and is no failure of the run.
	if mean, err := meanObjective(ctx, problem, strategy); err != nil {
		result.Reason = err.Error()
	} else {
		result.Objective = []float64{mean}
	}
	return result, nil
}

// meanObjective needs every point, unless the objective is the same at all that can be integrated:
// a solver takes that for certain too.
func meanObjective(ctx context.Context, p optimize.Problem, strategy model.Strategy) (mean float64, err error) {
	objective, err := model.NewFormula(p.Objective, slices.Concat(p.Model.Metrics(), p.Model.Parameters()))
	if err != nil {
		return 0, err
	}
	parameters := make([]float64, len(p.Parameters))
	var values []float64
	var failure error
	for i, point := range p.Confidence.Points {
		p.Confidence.Parameters(parameters, point)
		trajectory, err := p.Model.Simulate(ctx, p.Grid, parameters, strategy)
		if err != nil {
			failure = cmp.Or(failure, err)
			continue
		}
		value := objective.Eval(slices.Concat(trajectory.Metrics, parameters))
		values = append(values, value)
		mean += float64(p.Confidence.Weights[i] * value)
	}
	if failure != nil && isConstant(values) {
		return values[0], nil
	}
	return mean, failure
}

func isConstant(values []float64) bool {
	const rounding = 1e-9
	return len(values) > 1 && slices.Max(values)-slices.Min(values) <= rounding*math.Abs(values[0])
}
