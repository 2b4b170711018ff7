// The problem as the second-order solver takes it.

package goal

import (
	"cmp"
	"math"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/shooting"
)

// Transcribe takes the model apart at the present subdivision. It is nil where the model jumps, or measures a time.
func (g *Goal) Transcribe() (*model.Transcription, error) {
	e := model.Evaluation{Grid: g.Grid, Substeps: g.Mesh.Substeps, Parts: g.Mesh.Parts, Formulas: []string{g.Objective}}
	for _, constraint := range g.Constraints {
		e.Formulas = append(e.Formulas, constraint.Metric)
	}
	return g.Model.Transcribe(g.ctx, e, g.Parameters)
}

// Stages returns the problem by multiple shooting, or nil if it is robust or has no such form.
func (g *Goal) Stages(elastic bool) (*shooting.Problem, error) {
	if g.Robust() || g.Uncertain() {
		return nil, nil
	}
	t, err := g.Transcribe()
	if t == nil || err != nil {
		return nil, err
	}
	spec := shooting.Spec{Transcription: t, Euler: g.Grid.Method == "euler", Sign: g.Sign, Low: g.Low, High: g.High}
	spec.Elastic = elastic
	for _, c := range g.Constraints {
		if elastic && c.Equality {
			return nil, nil
		}
		spec.Limits = append(spec.Limits,
			shooting.Limit{Metric: c.Metric, Bound: c.nominalBound, Sign: c.Sign, Equality: c.Equality, Unit: c.Unit()})
	}
	for decision := range g.Decisions {
		spec.Starts = append(spec.Starts, g.StepOf(decision))
	}
	return shooting.New(spec)
}

// Unit is the change in its metric that is an excess of 1, near the nominal bound.
func (c Constraint) Unit() float64 { return cmp.Or(math.Abs(c.nominalBound), c.scale, 1) }

// Excesses returns that of each constraint under some levels, at the nominal parameters.
func (g *Goal) Excesses(levels []float64) []float64 {
	out := g.exact(g.nominal(), levels)
	excesses := make([]float64, len(g.Constraints))
	for i := range excesses {
		excesses[i], _ = g.excess(i, out)
	}
	return excesses
}

// StateWithPrices returns the State of an optimum whose constraints have these prices, per unit of their metrics.
func (g *Goal) StateWithPrices(prices []float64) *State {
	s := g.NewState()
	for i, price := range prices {
		s.scenarios[0].multipliers[i] = price * g.Constraints[i].Unit()
	}
	s.recordMultipliers()
	return s
}

// A solver soon mends a metric that is twice its bound or, where that is 0, past it by a small share of its scale.
const (
	lenientExcess = 0.7
	lenientShare  = 0.02
)

// LenientScore forgives each constraint an excess that a solver soon mends. It is at the nominal parameters.
func (g *Goal) LenientScore(levels []float64) Score {
	out := g.exact(g.nominal(), levels)
	score := Score{Objective: g.Sign * out.objective()}
	for i, c := range g.Constraints {
		excess, _ := g.excess(i, out)
		forgiven := lenientExcess
		if c.nominalBound == 0 {
			forgiven = lenientShare
		}
		score.Violation += max(c.violation(excess)-forgiven, 0)
	}
	if !model.Finite(math.Abs(score.Objective) + score.Violation) {
		return Undefined
	}
	return score
}
