// Package optimize finds the best strategy for a compiled model: one that may
// change at every step with Solve, and one with few policies with Discretize.
// Fit estimates the model's parameters from data.
//
// A result is the best found, not a proven optimum. It depends on the arguments alone.
package optimize

import (
	"errors"
	"fmt"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// A Problem is a question about a model without rules.
type Problem struct {
	Model      *model.Model
	Grid       model.Grid
	Parameters []float64
	// Objective is a formula over metrics and parameters. It is minimised unless Maximize is set.
	Objective string
	Maximize  bool
	Limits    []Limit
	// Robust, if not nil, makes the limits hold over ranges of parameters.
	Robust *Robust
	// Confidence, if not nil, makes them hold in a share of some draws instead.
	Confidence *Confidence
	// Every lets levels change only each so many steps, counted from the end of the model's past. Zero is each step.
	Every int

	// unmeasured spares a problem with a Confidence its Coverage.
	unmeasured bool
}

// A Limit bounds a metric. It holds to 1e-6 of its bound, or of the metric's own scale where that is 0.
type Limit struct {
	Metric string `json:"metric"`
	// Min and Max are formulas over parameters, or empty. Equal values make an equality.
	Min string `json:"min,omitempty"`
	Max string `json:"max,omitempty"`
}

// Robust is a box of uncertain values.
type Robust struct {
	Low, High []float64
	// Parameters writes all the model's parameters at a point of the box.
	Parameters func(dst, point []float64)
	// The objective is its mean over Points, with Weights that sum to 1, or else its Worst value in the box.
	Points  [][]float64
	Weights []float64
	Worst   bool
}

func (r *Robust) complete() bool {
	hasBox := len(r.Low) > 0 && len(r.Low) == len(r.High) && r.Parameters != nil
	hasObjective := len(r.Points) == len(r.Weights) && (len(r.Points) > 0 || r.Worst)
	return hasBox && hasObjective
}

// spec checks the problem, and puts it in the solvers' standard form.
func (p Problem) spec() (goal.Spec, error) {
	if err := p.Model.Check(p.Grid, p.Parameters); err != nil {
		return goal.Spec{}, err
	}
	if p.Robust != nil && !p.Robust.complete() {
		return goal.Spec{}, errors.New("a robust problem needs a box, its parameters, and weighted points for a mean")
	}
	if err := p.checkConfidence(); err != nil {
		return goal.Spec{}, err
	}
	spec := goal.Spec{
		Model:      p.Model,
		Grid:       p.Grid,
		Parameters: p.Parameters,
		Objective:  p.Objective,
		Sign:       1,
		Box:        (*goal.Box)(p.Robust),
		Every:      p.Every,
	}
	if p.Maximize {
		spec.Sign = -1
	}
	for _, limit := range p.Limits {
		constraints, err := p.constraints(limit)
		if err != nil {
			return goal.Spec{}, fmt.Errorf("the limit on %s: %w", limit.Metric, err)
		}
		spec.Constraints = append(spec.Constraints, constraints...)
	}
	return spec, nil
}

// constraints returns an inequality for each bound of a limit, or else one equality.
func (p Problem) constraints(limit Limit) ([]goal.Constraint, error) {
	lower := goal.Constraint{Metric: limit.Metric, Bound: limit.Min, Sign: -1}
	upper := goal.Constraint{Metric: limit.Metric, Bound: limit.Max, Sign: 1}
	var constraints []goal.Constraint
	var bounds []float64
	for _, constraint := range []goal.Constraint{lower, upper} {
		if constraint.Bound == "" {
			continue
		}
		formula, err := model.NewFormula(constraint.Bound, p.Model.Parameters())
		if err != nil {
			return nil, err
		}
		constraints = append(constraints, constraint)
		bounds = append(bounds, formula.Eval(p.Parameters))
	}
	// Bounds that are equal here may part elsewhere in a robust problem's box.
	if len(bounds) == 2 && bounds[0] == bounds[1] && (!p.isUncertain() || limit.Min == limit.Max) {
		upper.Equality = true
		return []goal.Constraint{upper}, nil
	}
	return constraints, nil
}

// Climb is the search that robust solves make for a worst case. From a point of the unit cube whose value is known,
// and with a first step of some length, it returns the value at a local maximum of a function that is never NaN.
// It is not meant for callers.
func Climb(function func(x []float64) float64, from []float64, value, step float64) float64 {
	return goal.Climb(function, from, value, step)
}
