// Package solve holds the two kinds of step that search for a strategy: optimize and discretize.
package solve

import (
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A Problem is what optimize and discretize steps share.
type Problem struct {
	Grid model.Grid `json:"grid"`
	// Parameters are the system's, in natural order.
	Parameters []float64 `json:"parameters,omitempty"`
	Goal       Goal      `json:"goal"`
}

// A Goal is what a solver seeks.
type Goal struct {
	Objective string           `json:"objective"`
	Maximize  bool             `json:"maximize,omitempty"`
	Limits    []optimize.Limit `json:"limits,omitempty"`
	// Every is the steps between changes of level, or 0 for each step.
	Every int `json:"every,omitempty"`
	// Robust, if not nil, is where the limits must hold. Worst then replaces the mean objective.
	Robust *sampling.Variation `json:"robust,omitempty"`
	Worst  bool                `json:"worst,omitempty"`
	// Confidence, if not nil, stands in place of Robust.
	Confidence *Confidence `json:"confidence,omitempty"`
}

// Formulas lists all that the goal reads of a model.
func (g Goal) Formulas() []string {
	formulas := []string{g.Objective}
	for _, limit := range g.Limits {
		formulas = append(formulas, limit.Metric, limit.Min, limit.Max)
	}
	return slices.DeleteFunc(formulas, func(text string) bool { return text == "" })
}

// Pose states the problem for package optimize. It reads the inputs only for a confidence over a posterior.
func (p Problem) Pose(system *step.System, inputs step.Inputs) (optimize.Problem, error) {
	m, err := system.Model()
	if err != nil {
		return optimize.Problem{}, err
	}
	problem := optimize.Problem{
		Model:      m,
		Grid:       p.Grid,
		Parameters: p.Parameters,
		Objective:  p.Goal.Objective,
		Maximize:   p.Goal.Maximize,
		Limits:     p.Goal.Limits,
		Every:      p.Goal.Every,
	}
	if p.Goal.Robust != nil {
		problem.Robust, err = p.Goal.box(m)
	}
	if p.Goal.Confidence != nil {
		problem.Confidence, err = p.Goal.Confidence.pose(m, inputs)
	}
	return problem, err
}

func (g Goal) box(m *model.Model) (*optimize.Robust, error) {
	follow, err := g.Robust.Follow(m.Parameters())
	if err != nil {
		return nil, err
	}
	box := &optimize.Robust{Parameters: follow, Worst: g.Worst}
	box.Low, box.High = g.Robust.Box()
	box.Points, box.Weights = sampling.Quadrature(g.Robust.Axes)
	return box, nil
}
