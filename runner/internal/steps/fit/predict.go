package fit

import (
	"context"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// PredictKind says what a fit, which is its input, expects of each row.
var PredictKind = &step.Kind{
	Name:        "predict",
	Version:     2,
	NewSettings: func() step.Settings { return &Predict{} },
	NewResult:   func() step.Result { return &Predictions{} },
	Brief:       true,
}

// Predict is the settings of a predict step.
type Predict struct {
	Problem
	// Reported counts, by observation, the first rows, which have a value. The rest are the forecast.
	Reported []int `json:"reported"`
}

// Kind implements step.Settings.
func (*Predict) Kind() *step.Kind { return PredictKind }

// Compute implements step.Settings.
func (s *Predict) Compute(ctx context.Context, system *step.System, inputs step.Inputs) (step.Result, error) {
	estimates := inputs.Estimates()
	problem, err := s.compile(system, estimates.Best)
	if err != nil {
		return nil, err
	}
	problem.Observations = slices.Clone(problem.Observations)
	for i, reported := range s.Reported {
		problem.Observations[i].Rows = Blank(problem.Observations[i].Rows, reported)
	}
	predicted, err := optimize.Predict(ctx, problem, estimates.Best, estimates.Draws)
	if err != nil {
		return nil, err
	}
	result := &Predictions{Verdict: step.Verdict{Status: step.OK}}
	for _, rows := range predicted {
		result.Counts = append(result.Counts, len(rows))
		for _, row := range rows {
			result.values = append(result.values, row.Expected, row.Low, row.High, row.Residual, row.LogScore)
		}
	}
	return result, nil
}

// Blank returns a copy in which the rows after the reported ones have the value NaN, which no key can hold.
func Blank(rows []optimize.Row, reported int) []optimize.Row {
	rows = slices.Clone(rows)
	for i := reported; i < len(rows); i++ {
		rows[i].Value = math.NaN()
	}
	return rows
}

// Predictions are the result of a predict step.
type Predictions struct {
	step.Verdict
	// Counts has the number of rows of each observation.
	Counts []int `json:"counts,omitempty"`

	values []float64
}

// Arrays implements step.Result.
func (p *Predictions) Arrays() step.Arrays { return step.Arrays{Kept: []*[]float64{&p.values}} }

// Rows is by observation, and then by row.
func (p *Predictions) Rows() [][]optimize.Prediction {
	const fields = 5
	rows := make([][]optimize.Prediction, len(p.Counts))
	v := p.values
	for i, count := range p.Counts {
		for range count {
			rows[i] = append(rows[i],
				optimize.Prediction{Expected: v[0], Low: v[1], High: v[2], Residual: v[3], LogScore: v[4]})
			v = v[fields:]
		}
	}
	return rows
}
