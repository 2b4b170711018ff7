// Package simulate is the kind of step that runs one strategy, for its trajectory and its metrics.
package simulate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// Kind takes a strategy as its input, and may take a second one for comparison.
var Kind = &step.Kind{
	Name:        "simulate",
	Version:     2,
	NewSettings: func() step.Settings { return &Settings{} },
	NewResult:   func() step.Result { return &Result{} },
	Reread:      true, // by tables and by figures
	Brief:       true,
}

// Settings are those of a simulate step.
type Settings struct {
	Grid model.Grid `json:"grid"`
	// Parameters are the system's, in natural order.
	Parameters []float64 `json:"parameters,omitempty"`
	// Accurate is a second grid on which the metrics are measured.
	Accurate *model.Grid `json:"accurate,omitempty"`
}

// A Result is a trajectory and its metrics.
type Result struct {
	step.Verdict
	// Substeps is the subdivision of time steps that the strategy needed.
	Substeps int `json:"substeps,omitempty"`

	Metrics, States, Controls, Outputs []float64 `json:"-"`
	// Accurate holds the metrics on Settings.Accurate.
	Accurate []float64 `json:"-"`
	// Highest holds, for each metric "peak", the largest value between grid times too. The others have NaN.
	Highest []float64 `json:"-"`
	// Parts is empty unless the steps were cut unevenly.
	Parts []float64 `json:"-"`
	// These are of the second strategy.
	SecondMetrics, SecondStates, SecondControls, SecondOutputs []float64 `json:"-"`
}

// Arrays implements step.Result.
func (r *Result) Arrays() step.Arrays {
	return step.Arrays{
		Kept: []*[]float64{&r.Metrics, &r.Accurate, &r.SecondMetrics, &r.Highest},
		Bulk: []*[]float64{
			nil, &r.States, &r.Controls, &r.SecondStates, &r.SecondControls, nil, nil, &r.Parts,
			&r.Outputs, &r.SecondOutputs,
		},
	}
}

// Kind implements step.Settings.
func (*Settings) Kind() *step.Kind { return Kind }

// Compute implements step.Settings.
func (s *Settings) Compute(ctx context.Context, system *step.System, inputs step.Inputs) (step.Result, error) {
	m, err := system.Model()
	if err != nil {
		return nil, err
	}
	strategies := inputs.Strategies()
	if err := CheckLevels(m, s.Grid, s.Parameters, system.Definition.Rules, strategies[0].Levels); err != nil {
		return nil, err
	}
	trajectory, err := m.Simulate(ctx, s.Grid, s.Parameters, strategies[0])
	if err != nil {
		return nil, err
	}
	result := &Result{
		Verdict:  step.Verdict{Status: step.OK},
		Substeps: trajectory.Substeps,
		Metrics:  trajectory.Metrics,
		Highest:  trajectory.Highest,
		Parts:    step.StoreParts(trajectory.Parts),
		States:   trajectory.States,
		Controls: trajectory.Controls,
		Outputs:  trajectory.Outputs,
	}
	// What follows is shown for comparison, and trouble there is none of the run's.
	if s.Accurate != nil {
		accurate, err := m.Simulate(ctx, *s.Accurate, s.Parameters, model.Strategy{Levels: strategies[0].Levels})
		if err == nil {
			result.Accurate = accurate.Metrics
		}
	}
	if len(strategies) > 1 {
		second, err := m.Simulate(ctx, s.Grid, s.Parameters, strategies[1])
		if err == nil {
			result.SecondMetrics = second.Metrics
			result.SecondStates, result.SecondControls = second.States, second.Controls
			result.SecondOutputs = second.Outputs
		}
	}
	return result, nil
}

// CheckLevels catches a replayed strategy that leaves the bounds of another model.
func CheckLevels(
	m *model.Model, grid model.Grid, parameters []float64, rules map[string]string, levels []float64,
) error {
	low, high := m.Bounds(parameters)
	for control, name := range m.Controls() {
		if rules[name] != "" {
			continue
		}
		for i := m.PastSteps(grid)*len(low) + control; i < len(levels); i += len(low) {
			if !Within(levels[i], low[control], high[control]) {
				return fmt.Errorf("the strategy sets %s to %.6g at time %.6g, outside its bounds of %.6g to %.6g",
					name, levels[i], float64(i/len(low))*grid.Step, low[control], high[control])
			}
		}
	}
	return nil
}

// Within reports whether x lies between low and high, but for rounding.
func Within(x, low, high float64) bool {
	const rounding = 1e-12
	return x >= low-rounding*math.Abs(low) && x <= high+rounding*math.Abs(high)
}

// Followed hands on the strategy that was run. What rules chose is left out: they choose anew under other parameters.
var Followed = &step.Output{Of: func(spec step.Spec, result step.Result) step.Value {
	r := result.(*Result)
	levels := fixedLevels(spec.System.Definition, spec.Settings.(*Settings).Grid.Steps, r.Controls)
	return step.StrategyValue(model.Strategy{Levels: levels, Substeps: r.Substeps, Parts: step.LoadParts(r.Parts)})
}}

// Levels hands on the levels alone, with those that rules chose.
var Levels = &step.Output{Of: func(spec step.Spec, result step.Result) step.Value {
	count := spec.Settings.(*Settings).Grid.Steps * len(spec.System.Definition.Controls)
	return step.StrategyValue(model.Strategy{Levels: result.(*Result).Controls[:count]})
}}

func fixedLevels(definition model.Definition, steps int, controls []float64) []float64 {
	count := len(definition.Controls)
	if len(definition.Rules) == count {
		return nil
	}
	levels := slices.Clone(controls[:steps*count])
	for control, name := range words.Sorted(definition.Controls) {
		if definition.Rules[name] == "" {
			continue
		}
		for i := control; i < len(levels); i += count {
			levels[i] = 0
		}
	}
	return levels
}
