package model

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// An Evaluation says what an Evaluator computes.
type Evaluation struct {
	Grid Grid
	// Substeps and Parts are the fixed subdivision for rk4, as in a Strategy.
	Substeps int
	Parts    []int
	// Formulas are over metrics and parameters.
	Formulas []string
	// Blended makes a row of levels two policies, followed by the share of the step that the
	// second one takes. Their rates are mixed in that share, so a switch time has a gradient.
	Blended bool
	// Curvature makes a row of the gradient twice as long: after the derivative by each level
	// comes the second derivative of that step's Hamiltonian by each. It excludes Blended, and rounding.
	Curvature bool
	// ByParameters allows Evaluator.ParameterGradient, at some cost to every sweep.
	ByParameters bool
	// Censored names metrics "first" that the first formula reads as the end of their window, if they never hold.
	Censored []string
}

// An Evaluator computes formulas of a strategy's levels, and their exact gradients, for solvers.
// It allocates nothing for a smooth model, checks neither accuracy nor signs, and yields NaN where the model
// has no value. It serves one goroutine, and must be closed.
//
// A "first" that never holds is a time after the end of its window, and the later the further it stays from holding.
type Evaluator struct {
	model  *Model
	grid   Grid
	sweeps sweeps
	*formulaPrograms
	// inputs is a lane's, followed by the weights of the formulas.
	inputs []float64
	// derivatives is what slopes last yielded.
	derivatives []float64
	// levels is nil without a past, and else begins with its rows, which are width long.
	// pastless says that it has no value.
	levels   []float64
	width    int
	pastless bool
}

// sweeps integrate for an Evaluator. They leave the measured metrics among its inputs,
// and report whether the states stayed finite.
type sweeps interface {
	setParameters(parameters []float64)
	values(levels []float64) (finite bool)
	forward(levels []float64, rounding float64, peak PeakFunc) (finite bool)
	backward(gradient, metricWeights []float64)
	release()
}

// NewEvaluator returns an Evaluator at these parameters, for a model without rules.
func (m *Model) NewEvaluator(e Evaluation, parameters []float64) (*Evaluator, error) {
	if m.system.HasRules() || e.Blended && e.Curvature {
		return nil, errors.New("an Evaluator takes no rules, and not both Blended and Curvature")
	}
	if e.ByParameters && m.pastVaries() {
		return nil, errors.New("an Evaluator differentiates by parameters only under a past of plain numbers")
	}
	programs, err := m.programsFor(e)
	if err != nil {
		return nil, err
	}
	if err := m.Check(e.Grid, parameters); err != nil {
		return nil, err
	}
	mesh, err := m.meshToOptimise(e, parameters)
	if err != nil {
		return nil, err
	}
	v := &Evaluator{model: m, grid: e.Grid, formulaPrograms: programs}
	v.inputs = make([]float64, m.inputCount()+len(e.Formulas))
	v.derivatives = make([]float64, programs.slopeCount)
	variant := scheme.Variant{Blended: e.Blended, Curvature: e.Curvature, ByParameters: e.ByParameters}
	v.width = variant.Width(&m.system.System)
	key := codeKey{purpose: toDifferentiate, Variant: variant}
	if e.ByParameters || m.system.NeedsPieces(e.Grid.Method) {
		v.sweeps, err = m.newPiecewiseSweeps(key, e.Grid, mesh, v.inputs[:m.inputCount()])
	} else {
		v.sweeps, err = m.newGridSweeps(key, e.Grid, mesh, v.inputs[:m.inputCount()])
	}
	if err != nil {
		return nil, err
	}
	v.SetParameters(parameters)
	return v, nil
}

// meshToOptimise returns the Evaluation's, if a tape of that fits in memory.
func (m *Model) meshToOptimise(e Evaluation, parameters []float64) (scheme.Mesh, error) {
	mesh, err := e.Grid.mesh(e.Substeps, e.Parts)
	if err != nil {
		return mesh, err
	}
	line, err := m.timeline(e.Grid, parameters)
	if err != nil {
		return mesh, err
	}
	needed := mesh.AtLeast(line.Least)
	width := len(m.system.States)
	if m.system.NeedsPieces(e.Grid.Method) {
		width += len(m.system.Integrals) + m.system.SeriesWidth()
	}
	if values := line.Parts(needed, e.Grid.Step) * width; values > maxValues {
		return mesh,
			fmt.Errorf("the model is too stiff to optimise: steps are cut into up to %d, which makes %d values, "+
				"over the limit of %d; slow its fastest rates, or ask for less accuracy", needed.Finest, values,
				maxValues)
	}
	return mesh, nil
}

// formulaPrograms compute the formulas of an Evaluation from the measured metrics.
type formulaPrograms struct {
	// exact and rounded yield the formulas. slopes yields their weighted sum's derivative by each measured
	// metric and then, if asked, by each parameter.
	exact, rounded, slopes *graph.Program
	slopeCount             int
	// source is what they were compiled from.
	source Evaluation
}

// programsFor keeps the last programs, which each point of a sweep would compile again.
func (m *Model) programsFor(e Evaluation) (*formulaPrograms, error) {
	source := Evaluation{
		Formulas: slices.Clone(e.Formulas), Censored: slices.Clone(e.Censored), ByParameters: e.ByParameters,
	}
	if len(e.Censored) > 0 {
		source.Grid = e.Grid
	}
	if last := m.lastPrograms.Load(); last != nil && reflect.DeepEqual(last.source, source) {
		return last, nil
	}
	formulas, err := m.parseFormulas(source.Formulas)
	if err != nil {
		return nil, err
	}
	programs := m.compileFormulas(formulas, source)
	m.lastPrograms.Store(programs)
	return programs, nil
}

func (m *Model) compileFormulas(formulas []*syntax.Node, e Evaluation) *formulaPrograms {
	v := &formulaPrograms{source: e}
	g := graph.New()
	_, measured := m.formulaScope(g, graph.None)
	outputs := m.lowerFormulas(g, g.Cell(m.inputCount()-1, graph.ByParameter), formulas, e)
	var seeds []graph.Partial
	for i, output := range outputs {
		// A formula that has no weight must not pass on an undefined slope.
		weight := g.Cell(m.inputCount()+i, graph.ByParameter)
		zero := g.Constant(0)
		guarded := g.Apply(graph.If, g.Apply(graph.Equal, weight, zero), zero, output)
		seeds = append(seeds, graph.Partial{Of: guarded, Factor: weight})
	}
	v.exact = g.Program(m.lowerFormulas(g, graph.None, formulas, e)...)
	v.rounded = g.Program(outputs...)
	by := measured
	for i := 0; e.ByParameters && i < len(m.system.Parameters); i++ {
		by = append(by, g.Cell(i, graph.ByParameter))
	}
	v.slopeCount = len(by)
	v.slopes = g.Program(g.Gradient(seeds, by)...)
	return v
}

// Close frees the Evaluator's memory for the next one.
func (v *Evaluator) Close() { v.sweeps.release() }

// SetParameters changes the parameters.
func (v *Evaluator) SetParameters(parameters []float64) {
	v.sweeps.setParameters(parameters)
	v.setPast(parameters)
}

// must panics at levels of the wrong length, which only a faulty caller can give.
func must(err error) {
	if err != nil {
		panic("model: " + err.Error())
	}
}

// Values writes the formulas to dst, with the very bits that Simulate gives at this subdivision.
// For a smooth model, it is quicker the later the levels first differ from those of the call before.
func (v *Evaluator) Values(dst, levels []float64) {
	finite := v.sweeps.values(v.withPast(levels))
	v.finish(dst, v.exact, finite)
}

// A PeakFunc stands in for the largest of some values, and writes its own derivative by each to slopes.
// The index counts the metrics "peak", and then "highest" and "lowest", whose values are negated.
type PeakFunc func(index int, slopes, values []float64) float64

func exactPeak(_ int, slopes, values []float64) float64 {
	clear(slopes)
	highest := slices.Max(values)
	slopes[max(slices.Index(values, highest), 0)] = 1
	return highest
}

// Forward is like Values, but prepares for Backward. It rounds the kinks of min, max and abs, and any jump
// of an if that is not stepped to exactly, over a width that is this share of the quantities compared.
// With a nil peak function, peaks are exact.
func (v *Evaluator) Forward(dst, levels []float64, rounding float64, peak PeakFunc) {
	if peak == nil {
		peak = exactPeak
	}
	v.inputs[v.model.inputCount()-1] = rounding
	finite := v.sweeps.forward(v.withPast(levels), rounding, peak)
	v.finish(dst, v.rounded, finite)
}

// Backward writes the gradient, by each level, of the weighted sum of the formulas that Forward last computed.
// In the past, that is by the levels which the past has.
func (v *Evaluator) Backward(gradient, weights []float64) {
	copy(v.inputs[v.model.inputCount():], weights)
	v.slopes.Run(v.derivatives, v.inputs, 1)
	measured := len(v.model.system.Measured)
	v.sweeps.backward(gradient, v.derivatives[:measured])
	if s, inPieces := v.sweeps.(*piecewiseSweeps); inPieces && s.in.ByParameters {
		s.addParameterGradient(v.derivatives[measured:])
	}
}

// ParameterGradient writes the gradient, by each parameter, of what Backward last differentiated.
// It takes in the initial values, and the times of breaks, events and windows. It needs Evaluation.ByParameters.
func (v *Evaluator) ParameterGradient(gradient []float64) {
	byParameters := v.derivatives[len(v.model.system.Measured):]
	if len(byParameters) != len(v.model.system.Parameters) {
		panic("model: ParameterGradient needs Evaluation.ByParameters")
	}
	copy(gradient, byParameters)
}

// finish works out the formulas from the measured metrics. None has a value if a state has none.
func (v *Evaluator) finish(dst []float64, formulas *graph.Program, finite bool) {
	formulas.Run(dst, v.inputs, 1)
	if !finite || v.pastless {
		graph.FillNaN(dst[:len(v.inputs)-v.model.inputCount()])
	}
}
