package solve

import (
	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A Result is what either solver found.
type Result struct {
	step.Verdict
	// Substeps is the subdivision of time steps that goes with Levels.
	Substeps int `json:"substeps,omitempty"`
	// Solution is nil where the solver failed.
	Solution *Solution `json:"solution,omitempty"`

	Levels, SecondLevels []float64 `json:"-"`
	// Parts and SecondParts are empty unless the steps are cut unevenly.
	Parts, SecondParts []float64 `json:"-"`
}

// A Solution is what a solver said of its strategy.
type Solution struct {
	Objective float64 `json:"objective"`
	Residual  float64 `json:"residual,omitempty"`
	// Optimality is the size of the KKT residual, or 0 where it was not measured.
	Optimality float64                 `json:"optimality,omitempty"`
	Limits     []optimize.LimitOutcome `json:"limits,omitempty"`
	Second     *SecondOptimum          `json:"second,omitempty"`
	Periods    []optimize.Period       `json:"periods,omitempty"`
}

// A SecondOptimum is a distinct, worse one. Its levels are Result.SecondLevels.
type SecondOptimum struct {
	Objective float64 `json:"objective"`
	Substeps  int     `json:"substeps,omitempty"`
}

// Arrays implements step.Result.
func (r *Result) Arrays() step.Arrays {
	return step.Arrays{
		Kept: []*[]float64{nil, nil, nil},
		Bulk: []*[]float64{&r.Levels, &r.SecondLevels, nil, nil, nil, nil, nil, nil, &r.Parts, &r.SecondParts},
	}
}

// stored moves a solver's levels out of what is written as JSON.
func stored(found optimize.Result) *Result {
	result := &Result{
		Verdict:  step.Verdict{Status: string(found.Status), Reason: found.Reason},
		Substeps: found.Strategy.Substeps,
		Levels:   found.Strategy.Levels,
		Parts:    step.StoreParts(found.Strategy.Parts),
		Solution: &Solution{
			Objective: found.Objective, Residual: found.Residual, Optimality: found.Optimality,
			Limits: found.Limits, Periods: found.Periods,
		},
	}
	if second := found.Second; second != nil {
		result.Solution.Second = &SecondOptimum{Objective: second.Objective, Substeps: second.Strategy.Substeps}
		result.SecondLevels = second.Strategy.Levels
		result.SecondParts = step.StoreParts(second.Strategy.Parts)
	}
	return result
}

// Best hands on the strategy that was found.
var Best = &step.Output{Of: func(_ step.Spec, result step.Result) step.Value {
	return step.StrategyValue(result.(*Result).strategies()[0])
}}

// BestAndSecond also hands on the second optimum, if there is one.
var BestAndSecond = &step.Output{Of: func(_ step.Spec, result step.Result) step.Value {
	return step.StrategyValue(result.(*Result).strategies()...)
}}

// Levels hands on the levels alone.
var Levels = &step.Output{Of: func(_ step.Spec, result step.Result) step.Value {
	return step.StrategyValue(model.Strategy{Levels: result.(*Result).Levels})
}}

func (r *Result) strategies() []model.Strategy {
	strategies := []model.Strategy{{Levels: r.Levels, Substeps: r.Substeps, Parts: step.LoadParts(r.Parts)}}
	if second := r.Solution.Second; second != nil {
		strategies = append(strategies,
			model.Strategy{Levels: r.SecondLevels, Substeps: second.Substeps, Parts: step.LoadParts(r.SecondParts)})
	}
	return strategies
}
