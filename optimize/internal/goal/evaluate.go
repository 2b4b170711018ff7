// Evaluating the model: every integration of a search passes through here, and is counted.

package goal

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
)

// outputs has a number for each formula: the objective, then the metric and the bound of each constraint.
type outputs []float64

const objectiveIndex = 0

func metricIndex(constraint int) int { return 1 + 2*constraint }

func (o outputs) objective() float64            { return o[objectiveIndex] }
func (o outputs) metric(constraint int) float64 { return o[metricIndex(constraint)] }
func (o outputs) bound(constraint int) float64  { return o[metricIndex(constraint)+1] }

// A realization is one value of all the parameters. Its point in the Box is nil for the nominal ones.
type realization struct{ point, parameters []float64 }

func (g *Goal) nominal() *realization { return &realization{parameters: g.Parameters} }

func (g *Goal) realize(point []float64) *realization {
	r := &realization{point: slices.Clone(point), parameters: make([]float64, len(g.Parameters))}
	g.Box.Parameters(r.parameters, point)
	return r
}

// blame says at which point an error arose, unless that is the nominal one.
func (r *realization) blame(err error) error {
	if r.point == nil {
		return err
	}
	return fmt.Errorf("at the point %.6g of the ranges, %w", r.point, err)
}

// A sweeper is a model.Evaluator, or a panel.
type sweeper interface {
	SetParameters(parameters []float64)
	Values(dst, levels []float64)
	Forward(dst, levels []float64, rounding float64, peak model.PeakFunc)
	Backward(gradient, weights []float64)
	Close()
}

type evaluator struct {
	sweeper
	// loaded is the realization whose parameters are set. It is compared by address.
	loaded *realization
}

// Subdivide sets how finely rk4 cuts each step. It undoes Blend.
func (g *Goal) Subdivide(mesh Mesh) (err error) {
	g.Close()
	g.Mesh = mesh
	g.plain, err = g.newEvaluator(false)
	return err
}

// Blend lets the Goal also take blended rows of levels, as model.Evaluation describes them.
func (g *Goal) Blend() (err error) {
	if g.blended == nil {
		g.blended, err = g.newEvaluator(true)
	}
	return err
}

func (g *Goal) evaluation(formulas []string, blended bool) model.Evaluation {
	return model.Evaluation{
		Grid: g.Grid, Substeps: g.Mesh.Substeps, Parts: g.Mesh.Parts, Formulas: formulas, Blended: blended,
		Censored: g.censored,
	}
}

func (g *Goal) newEvaluator(blended bool) (_ *evaluator, err error) {
	e := &evaluator{}
	if g.chance != nil {
		e.sweeper, err = g.newPanel(blended)
	} else {
		e.sweeper, err = g.Model.NewEvaluator(g.evaluation(g.formulas, blended), g.Parameters)
	}
	if err != nil {
		return nil, err
	}
	return e, nil
}

// Close frees the Goal's memory.
func (g *Goal) Close() {
	for _, e := range []*evaluator{g.plain, g.blended} {
		if e != nil {
			e.Close()
		}
	}
	g.plain, g.blended = nil, nil
}

// load returns the evaluator for this kind of levels, ready for one integration at a realization.
func (g *Goal) load(r *realization, levels []float64) *evaluator {
	g.Trajectories += g.breadth()
	e := g.plain
	if len(levels) > g.Decisions*g.Controls() {
		e = g.blended
	}
	if e.loaded != r {
		e.SetParameters(r.parameters)
		e.loaded = r
	}
	return e
}

// exact evaluates the model as it is written. The outputs last until the next evaluation.
func (g *Goal) exact(r *realization, levels []float64) outputs {
	if g.Err() != nil {
		for i := range g.outputs {
			g.outputs[i] = math.NaN()
		}
		return g.outputs
	}
	g.load(r, levels).Values(g.outputs, g.stepLevels(levels))
	return g.outputs
}

// smoothed is like exact, but rounds kinks, takes smooth maxima for peaks, and prepares for a backward pass.
func (g *Goal) smoothed(s *State, sc *scenario, levels []float64) outputs {
	// A panel's members may come in any order, and at once.
	for g.chance != nil && len(sc.peaks) < len(g.chance.members)*g.plain.sweeper.(*panel).peaks {
		sc.peaks = append(sc.peaks, &smoothMax{})
	}
	smoothPeak := func(index int, slopes, values []float64) float64 {
		if index == len(sc.peaks) {
			sc.peaks = append(sc.peaks, &smoothMax{})
		}
		value := sc.peaks[index].value(values, s.peakWidth)
		copy(slopes, sc.peaks[index].weights)
		return value
	}
	g.load(sc.realization, levels).Forward(g.outputs, g.stepLevels(levels), s.kinkWidth, smoothPeak)
	return g.outputs
}

// The cost of a Score is estimated from the size of the problem, so that a budget is the same on every machine.
const (
	rk4Stages = 4
	// typicalScenarios stands for the number in a robust problem, which is not known in advance.
	typicalScenarios = 4
	// scoreOverhead is the work of a Score besides integrating. It keeps a tiny model's budgets from exploding.
	scoreOverhead = 100
)

// ScoresWithin returns how many calls of Score cost about this much work. The unit is one update of one state.
func (g *Goal) ScoresWithin(work int) int {
	each := g.trajectoryWork()
	if g.Robust() {
		each *= typicalScenarios
	}
	return work / (each*g.breadth() + scoreOverhead)
}

func (g *Goal) trajectoryWork() int {
	work := g.Mesh.total(g.Grid.Steps) * (1 + len(g.Model.States()))
	if g.Grid.Method != "euler" {
		work *= rk4Stages
	}
	return work
}

// breadth is how many trajectories an evaluation counts for. A panel may take a few times the usual budget.
func (g *Goal) breadth() int {
	const allowance = 3
	if g.chance == nil {
		return 1
	}
	return max(1, len(g.chance.members)/allowance)
}
