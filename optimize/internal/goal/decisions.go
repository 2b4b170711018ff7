// Solvers choose a row of levels for each decision. The first decision falls where the model's past ends, and each
// holds for Every steps. This file translates between those rows and the model's, which are one for each step.

package goal

import (
	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/model"
)

// StepOf is the step at which a decision takes effect. That of the one after the last is the horizon.
func (g *Goal) StepOf(decision int) int { return min(g.now+decision*g.Every, g.Grid.Steps) }

// decidesEachStep reports whether there is nothing to translate.
func (g *Goal) decidesEachStep() bool { return g.Decisions == g.Grid.Steps }

// ByStep returns rows for the model, of any width, in dst if it has room. Those of the past are not looked at.
func (g *Goal) ByStep(dst, rows []float64) []float64 {
	if g.decidesEachStep() {
		return rows
	}
	width := len(rows) / g.Decisions
	dst = append(dst[:0], make([]float64, g.now*width)...)
	for step := g.now; step < g.Grid.Steps; step++ {
		dst = append(dst, rows[(step-g.now)/g.Every*width:][:width]...)
	}
	return dst
}

// ByDecision returns the mean of the model's rows of levels over each decision.
func (g *Goal) ByDecision(levels []float64) []float64 {
	width := g.Controls()
	rows := make([]float64, g.Decisions*width)
	for decision := range g.Decisions {
		first, end := g.StepOf(decision), g.StepOf(decision+1)
		row := rows[decision*width:][:width]
		copy(row, levels[first*width:])
		// To add differences keeps a level that holds throughout exact.
		for at := (first + 1) * width; at < end*width; at++ {
			row[at%width] += (levels[at] - levels[first*width+at%width]) / float64(end-first)
		}
	}
	return rows
}

// Backward is the Evaluator's, with a row of the gradient for each decision.
func (g *Goal) Backward(e sweeper, gradient, weights []float64) {
	if g.decidesEachStep() {
		e.Backward(gradient, weights)
		return
	}
	width := len(gradient) / g.Decisions
	g.stepGradient = append(g.stepGradient[:0], make([]float64, g.Grid.Steps*width)...)
	e.Backward(g.stepGradient, weights)
	clear(gradient)
	for step := g.now; step < g.Grid.Steps; step++ {
		floats.Add(gradient[(step-g.now)/g.Every*width:][:width], g.stepGradient[step*width:][:width])
	}
}

// Strategy returns the model's strategy for some levels, on a mesh.
func (g *Goal) Strategy(mesh Mesh, levels []float64) model.Strategy {
	return model.Strategy{Levels: g.ByStep(nil, levels), Substeps: mesh.Substeps, Parts: mesh.Parts}
}

// stepLevels is ByStep in the Goal's own memory.
func (g *Goal) stepLevels(levels []float64) []float64 {
	if g.decidesEachStep() {
		return levels
	}
	g.stepRows = g.ByStep(g.stepRows, levels)
	return g.stepRows
}
