package model

import (
	"context"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/piecewise"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

// One evaluation has a bounded cost, however wild the parameters.
const (
	// maxObserverWork, in operations, is about a quarter of a second.
	maxObserverWork = 5e8
	// There may be spareBreaks, and breaksPerRow for each step, stop and row of a series.
	spareBreaks  = 4096
	breaksPerRow = 16
)

// An Observer computes what the rows of data should hold at some values of unknown parameters, and the exact
// gradient of a weighted sum of those. It checks no accuracy. It serves one goroutine, and must be closed.
// It is not meant for callers.
type Observer struct {
	*observatory
	in *piecewise.Integrator
	// values is what the observatory's outputs yielded, and begins with parameters and pastLevels.
	values, parameters, pastLevels []float64
	// cells is what its slopes read, and ends with weights.
	cells, weights []float64
	// line is nil, or the timeline at the parameters lineAt.
	line   *timeline.Timeline
	lineAt []float64

	stopRows                        []int
	levels, byLevels, initial, ends []float64
}

// NewObserver returns one that follows the model's past, and carries that on.
// It is not meant for callers.
func (m *Model) NewObserver(o Observing) (*Observer, error) {
	b, err := m.newObservatory(o)
	if err != nil {
		return nil, err
	}
	return b.newObserver()
}

// Clone returns an Observer for another goroutine.
func (o *Observer) Clone() (*Observer, error) { return o.newObserver() }

func (b *observatory) newObserver() (*Observer, error) {
	key := codeKey{purpose: toDifferentiate, Variant: scheme.Variant{ByParameters: true, Unrounded: true}}
	in, err := b.twin.newPiecewise(key, b.grid)
	if err != nil {
		return nil, err
	}
	sys := b.twin.system
	in.PointSteps = slices.Repeat([]int{-1}, len(sys.Points))
	parameters := len(sys.Parameters)
	o := &Observer{
		observatory: b, in: in, values: make([]float64, parameters+b.cut.pastLevelCount+b.formulas),
		stopRows: make([]int, len(b.stops)), lineAt: make([]float64, parameters),
		levels: make([]float64, len(b.pastRows)), byLevels: make([]float64, len(b.pastRows)),
		initial: make([]float64, len(sys.States)), ends: make([]float64, 2*len(sys.Controls)),
	}
	o.parameters, o.pastLevels = o.values[:parameters], o.values[parameters:][:b.cut.pastLevelCount]
	o.cells = make([]float64, b.unknowns+len(o.values))
	o.weights = o.cells[b.unknowns:]
	if b.applied != nil {
		in.RuledSteps = b.now
		copy(o.levels, b.applied)
	}
	in.SetLevels(o.levels)
	return o, nil
}

// Close frees the Observer's memory for the next one.
func (o *Observer) Close() { o.in.Release() }

// Finer returns the subdivision that checks another, which is the same under euler.
func (o *Observer) Finer(parts int) int {
	if o.grid.Method == "euler" {
		return parts
	}
	return o.twin.checkingParts(parts)
}

// Forward writes the rows of each quantity in turn, and then the formulas. It cuts each step into so many times
// the parts that pulses and cycles need. It reports whether the model has values there, at a bearable cost.
func (o *Observer) Forward(dst, unknowns []float64, parts int) bool {
	copy(o.cells, unknowns)
	o.outputs.Run(o.values, o.cells, 1)
	if !Finite(largest(o.values)) || !o.startsSoundly() || !o.setLevels() || !o.findTimeline() {
		return false
	}
	mesh := o.line.Least.Map(func(least int) int { return least * parts })
	work := float64(o.line.Parts(mesh, o.grid.Step)) * float64(o.in.Code.Sizes[scheme.Taped])
	if mesh.Finest > scheme.MaxParts || work > maxObserverWork {
		return false
	}
	o.in.SetParameters(o.parameters, o.line)
	if o.in.Forward(mesh, exactPeak) != nil || !Finite(largest(o.in.Carried())) {
		return false
	}
	o.in.FindRows(o.stopRows, o.stops)
	points, stride := o.in.Points()
	clear(dst[:o.rows])
	for _, s := range o.shares {
		dst[s.row] += float64(s.weight * points[o.stopRows[s.stop]*stride+s.point])
	}
	copy(dst[o.rows:], o.values[len(o.values)-o.formulas:])
	return Finite(largest(dst[:o.rows]))
}

// startsSoundly makes those checks of Model.Check that an integration would not fail by itself.
func (o *Observer) startsSoundly() bool {
	sys := o.twin.system
	o.twin.plain.Initial.Run(o.initial, o.parameters, 1)
	least := -noise * largest(o.initial)
	for i, value := range o.initial {
		if sys.Compartment[i] && value < least {
			return false
		}
	}
	if len(sys.Events) == 0 {
		return true
	}
	var c checker
	o.twin.checkEvents(&c, o.grid, o.twin.times(o.parameters))
	return len(c.errors) == 0
}

// setLevels reports whether the listed past keeps within the bounds of the controls.
func (o *Observer) setLevels() bool {
	controls := len(o.twin.system.Controls)
	o.twin.plain.Bounds.Run(o.ends, o.parameters, 1)
	for control := range controls {
		low, high := o.ends[control], o.ends[controls+control]
		slack := roundingSlack * (high - low)
		for at := control; at < len(o.levels) && o.pastRows[at] >= 0; at += controls {
			o.levels[at] = o.pastLevels[o.pastRows[at]]
			if !(o.levels[at] >= low-slack && o.levels[at] <= high+slack) {
				return false
			}
		}
	}
	return true
}

func (o *Observer) findTimeline() bool {
	sys := &o.twin.system.System
	moved := func(i int) bool { return o.lineAt[i] != o.parameters[i] }
	if o.line != nil && !slices.ContainsFunc(sys.TimeParameters, moved) {
		return true
	}
	rows := o.grid.Steps + len(o.offGrid)
	for _, table := range sys.Tables {
		rows += len(table.Times)
	}
	copy(o.lineAt, o.parameters)
	o.line, _ = timeline.New(timeline.Request{
		System: sys, Steps: o.grid.Steps, Step: o.grid.Step, Euler: o.grid.Method == "euler",
		Parameters: o.parameters, Times: o.twin.times(o.parameters), Stops: o.offGrid,
		MostBreaks: spareBreaks + breaksPerRow*rows,
	})
	return o.line != nil
}

// Backward writes the gradient, by each unknown, of the weighted sum of what a Forward has just written.
func (o *Observer) Backward(gradient, weights []float64) {
	_, stride := o.in.Points()
	seeds := o.in.ClearWeights()
	for _, s := range o.shares {
		seeds[o.stopRows[s.stop]*stride+s.point] += float64(s.weight * weights[s.row])
	}
	o.in.BackwardFromPoints(o.byLevels)
	clear(o.weights)
	o.in.AddParameterGradient(o.weights[:len(o.parameters)])
	for at, row := range o.pastRows {
		if row >= 0 {
			o.weights[len(o.parameters)+row] += o.byLevels[at]
		}
	}
	copy(o.weights[len(o.weights)-o.formulas:], weights[o.rows:])
	o.slopes.Run(gradient, o.cells, 1)
}

// Diagnose simulates the model with every check, and returns the trouble that it meets, if any.
func (o *Observer) Diagnose(ctx context.Context, unknowns []float64) error {
	o.outputs.Run(o.values, unknowns, 1)
	_, err := o.cut.Simulate(ctx, o.grid, o.parameters, Strategy{})
	return err
}
