package coverage

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// FanKind takes the same inputs as Kind.
var FanKind = &step.Kind{
	Name:        "fan",
	Version:     2,
	NewSettings: func() step.Settings { return &Fan{} },
	NewResult:   func() step.Result { return &Quantiles{} },
}

// Fan is the settings of a fan step. Of the problem's goal it reads only the confidence.
type Fan struct {
	solve.Problem
	// Traces has one for each output of the system.
	Traces []Trace `json:"traces"`
}

// A Trace says what to make of an output. That of an integral is added up over time.
type Trace struct {
	// Less, if not empty, is a formula over parameters that is taken off it.
	Less string `json:"less,omitempty"`
}

// TraceOutput names the output of a trace. These names are in the order of their indices.
func TraceOutput(index int) string { return fmt.Sprintf("cordon_trace_%06d", index) }

// Quantiles are those of each trace, at each grid time.
type Quantiles struct {
	step.Verdict
	// Draws counts those that could be integrated. Without any, there are no Values.
	Draws int `json:"draws"`
	// Values run over the traces, in each over the Levels, and in each over the times.
	Values []float64 `json:"-"`
}

// Levels are the quantiles of a fan, which rise. The outer ones leave out what a confidence does,
// or a tenth if that is less.
func Levels(confidence float64) []float64 {
	outer := max(confidence, 0.9)
	return []float64{1 - outer, 0.25, 0.5, 0.75, outer}
}

// Arrays implements step.Result.
func (q *Quantiles) Arrays() step.Arrays { return step.Arrays{Bulk: []*[]float64{&q.Values}} }

// Kind implements step.Settings.
func (*Fan) Kind() *step.Kind { return FanKind }

// Compute implements step.Settings.
func (f *Fan) Compute(ctx context.Context, system *step.System, inputs step.Inputs) (step.Result, error) {
	problem, err := f.Pose(system, inputs)
	if err != nil {
		return nil, err
	}
	columns, err := f.trace(ctx, system.Definition, problem, inputs.Strategies()[0])
	if err != nil {
		return nil, err
	}
	result := &Quantiles{Verdict: step.Verdict{Status: step.OK}, Draws: len(columns[0])}
	if result.Draws == 0 {
		return result, nil
	}
	for _, column := range columns {
		slices.Sort(column)
	}
	for trace := range slices.Chunk(columns, f.Grid.Steps+1) {
		for _, level := range Levels(problem.Confidence.Share) {
			for _, column := range trace {
				result.Values = append(result.Values, quantile(column, level))
			}
		}
	}
	return result, nil
}

// quantile is NaN where any draw is. Those sort first.
func quantile(sorted []float64, level float64) float64 {
	if math.IsNaN(sorted[0]) {
		return math.NaN()
	}
	return sampling.Quantile(sorted, level)
}

// trace returns the draws' values for each trace and, within that, each time.
func (f *Fan) trace(
	ctx context.Context, d model.Definition, p optimize.Problem, strategy model.Strategy,
) (columns [][]float64, err error) {
	less := make([]*model.Formula, len(f.Traces))
	for i, trace := range f.Traces {
		if less[i], err = model.NewFormula(cmp.Or(trace.Less, "0"), p.Model.Parameters()); err != nil {
			return nil, err
		}
	}
	times := f.Grid.Steps + 1
	columns = make([][]float64, len(f.Traces)*times)
	parameters := make([]float64, len(p.Parameters))
	for _, point := range affordable(p.Confidence, len(columns)) {
		p.Confidence.Parameters(parameters, point)
		trajectory, err := p.Model.Simulate(ctx, f.Grid, parameters, strategy)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			continue // the coverage counts these
		}
		for i := range f.Traces {
			course := courseOf(trajectory.Outputs[i:], len(f.Traces), d.Outputs[TraceOutput(i)].Integral)
			offset := less[i].Eval(parameters)
			for k, x := range course {
				columns[i*times+k] = append(columns[i*times+k], x-offset)
			}
		}
	}
	return columns, nil
}

// courseOf takes every so many values, and adds up those of an integral, which has none at time 0.
func courseOf(values []float64, stride int, integral bool) (course []float64) {
	for at := 0; at < len(values); at += stride {
		switch {
		case !integral:
			course = append(course, values[at])
		case at == 0:
			course = append(course, 0)
		default:
			course = append(course, course[len(course)-1]+values[at])
		}
	}
	return course
}

// affordable returns enough unseen draws for the outer quantiles, or as many as fit in memory.
// They are the start of each half: of a chain, or of a stretch of a sequence, which fills the space by itself.
func affordable(c *optimize.Confidence, columns int) [][]float64 {
	const usual, beyond, least, values = 2048, 20, 64, 1 << 23
	wanted := max(usual, int(beyond/(1-c.Share)))
	count := min(wanted, max(least, values/columns), len(c.Unseen))
	return slices.Concat(c.Unseen[:count/2], c.Unseen[len(c.Unseen)/2:][:count-count/2])
}
