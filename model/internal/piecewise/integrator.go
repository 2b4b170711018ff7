// Package piecewise integrates a model whose equations break, jump or switch, or that is measured between
// grid times, and differentiates that very integration.
//
// The steps of the grid are cut at the breaks of a timeline, and then by a mesh, into parts. Compiled code takes
// a batch of parts with every mode held. The watches then show whether a mode ceased to hold; if so, the batch
// is cut short at that crossing. Events, rules and metrics are dealt with between parts.
//
// In reading order: walk.go lays out the parts; crossing.go and sliding.go follow the state switches; summit.go and
// spell.go measure; backward.go is the adjoint; stops.go reads a tape at any time.
//
// Invariants:
//   - Row r of each stream belongs to part r, and that of Record holds the states at its start.
//   - A committed part is smooth: no break, event or crossing lies inside it.
//   - The horizon has a part of no length, so that everything is read at the start of some part.
package piecewise

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/kernel"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

const (
	// A batch has at most maxBatch parts, and about maxBatchWork operations, since compiled code cannot be interrupted.
	maxBatch     = 256
	maxBatchWork = 2_000_000
	// firstBatch is its size after a crossing. It doubles from there, since what lies beyond the next one is wasted.
	firstBatch = 8
	// weights is the stream that the adjoint reads in place of Series.
	weights = kernel.Streams
)

// A Setup is what stays the same for all the runs of an Integrator.
type Setup struct {
	System *scheme.System
	Layout scheme.Layout
	Plain  scheme.Plain
	Code   *scheme.Pieces
	Steps  int
	Step   float64
	// Accuracy is 0 for Euler's method, which holds no modes.
	Accuracy float64
	// ByParameters says that Code differentiates by the parameters too.
	ByParameters bool
	// FindsNearest gives a "first" that never holds a stand-in, for solvers.
	FindsNearest bool
	// RuledSteps, unless 0, is the step from which the strategy's levels take the place of the rules.
	RuledSteps int
	// MaxValues bounds the tape.
	MaxValues int
}

// An Integrator serves one goroutine, and must be released.
type Integrator struct {
	Setup
	// Measured is where runs leave the measured metrics.
	Measured []float64
	// PointSteps is when each Point is read.
	PointSteps []int
	// Rows, unless nil, gets the cells from States to Levels at each grid time.
	Rows []float64
	// Inspect, unless nil, sees each part once it is committed, and ends the run by returning false.
	Inspect func(Part) bool
	// Chatter, unless nil, is why the last run was given up. All that it had yet to find is NaN.
	Chatter *Chatter
	// Overdrafts holds, by state, the lowest that an event took it below 0.
	Overdrafts map[int]Overdraft

	instance *kernel.Instance
	// capacity counts the rows of each stream, and starts says where each begins.
	capacity int
	starts   [weights + 1]int
	maxBatch int
	// loop is the compiled loop that the run takes.
	loop int

	line *timeline.Timeline
	// times is what Plain.Times yields, with the windows snapped to the grid.
	times, parameters, strategy []float64
	// sizes is by watch: see scheme.Pieces.Thresholds.
	sizes    []float64
	switches []scheme.StateSwitch

	progress
	// row is that of the next part. cursors has the start of each part, by row.
	row     int
	cursors []cursor
	batch   int
	// checking makes a run a check on a coarser one.
	mesh     scheme.Mesh
	checking bool
	stopped  bool

	// tape is nil, or points to spareTape.
	tape      *tape
	spareTape tape
	summits   []summit
	spells    []spell
	scratch   []float64
}

// A Part is one Runge-Kutta step, as Inspect sees it. Its slices last until that returns.
type Part struct {
	Step                  int
	Start, Length         float64
	Before, After, Levels []float64
	Series                []float64
}

// An Overdraft is a state just after an event.
type Overdraft struct {
	Time, Before, After float64
	Events              []int
}

// New returns an Integrator, which needs parameters and levels before it runs.
func New(setup Setup) (*Integrator, error) {
	sys := setup.System
	in := &Integrator{
		Setup:    setup,
		Measured: make([]float64, len(sys.Measured)),
		times:    make([]float64, setup.Layout.TimeCount()),
		sizes:    make([]float64, len(sys.Watches)),
		maxBatch: max(1, min(maxBatch, maxBatchWork/(1+slices.Max(setup.Code.Sizes)))),
		scratch:  make([]float64, len(sys.States)+len(sys.Parameters)+setup.Code.Widths[scheme.Levels]),
	}
	if setup.Accuracy > 0 {
		in.switches = sys.StateSwitches
	}
	in.progress = in.newProgress()
	in.summits = make([]summit, len(sys.Extrema)+len(sys.Summits))
	in.spells = make([]spell, len(sys.Spells))
	return in, in.reserve(in.maxBatch + 1)
}

// Release ends the use of the Integrator.
func (in *Integrator) Release() {
	if in.instance != nil {
		in.instance.Release()
		in.instance = nil
	}
}

// reserve makes room for this many rows. It keeps the cells, and the rows that there were.
func (in *Integrator) reserve(rows int) error {
	var starts [weights + 1]int
	size := 0
	for stream := range starts {
		starts[stream] = size
		size += rows * in.width(stream)
	}
	instance, err := in.Code.Acquire(size)
	if err != nil {
		return err
	}
	if in.instance == nil {
		clear(instance.Cells[:kernel.Lanes*in.Layout.Cells])
	} else {
		copy(instance.Cells, in.instance.Cells)
		for stream, start := range starts {
			copy(instance.Data[start:], in.instance.Data[in.starts[stream]:][:in.capacity*in.width(stream)])
		}
		in.instance.Release()
	}
	in.instance, in.starts, in.capacity = instance, starts, rows
	in.cursors = append(in.cursors, make([]cursor, rows-len(in.cursors))...)
	return nil
}

func (in *Integrator) width(stream int) int {
	if stream == weights {
		stream = scheme.Series
	}
	return in.Code.Widths[stream]
}

func (in *Integrator) rowOf(stream, row int) []float64 {
	width := in.width(stream)
	return in.instance.Data[in.starts[stream]+row*width:][:width]
}

// span returns when a part starts, and its length.
func (in *Integrator) span(row int) (start, length float64) {
	values := in.rowOf(scheme.Levels, row)
	return values[0], values[1]
}

func (in *Integrator) samples(row, watch int) []float64 {
	return in.rowOf(scheme.Series, row)[in.System.WatchColumn(watch):][:scheme.WatchSamples]
}

func (in *Integrator) cell(index int) *float64 { return &in.instance.Cells[kernel.Lanes*index] }

func (in *Integrator) setCells(first int, values []float64) {
	for i, value := range values {
		*in.cell(first + i) = value
	}
}

func (in *Integrator) addToCells(first int, values []float64) {
	for i, value := range values {
		*in.cell(first + i) += value
	}
}

func (in *Integrator) getCells(dst []float64, first int) {
	for i := range dst {
		dst[i] = *in.cell(first + i)
	}
}

// evaluate runs a plain program on the cells.
func (in *Integrator) evaluate(program *graph.Program, dst []float64) {
	program.Run(dst, in.instance.Cells, kernel.Lanes)
}

// SetParameters keeps parameters, and the timeline that goes with them.
func (in *Integrator) SetParameters(parameters []float64, line *timeline.Timeline) {
	in.parameters, in.line = parameters, line
	in.setCells(0, parameters)
	*in.cell(in.Layout.Substep) = in.Step
	in.instance.Hoist(0)
	in.evaluate(in.Plain.Times, in.times)
	if in.Code.Thresholds != nil {
		in.evaluate(in.Code.Thresholds, in.sizes)
	}
	for i := range 2 * len(in.System.Measured) {
		in.times[i] = timeline.Snapped(in.times[i], in.Step)
	}
}

// SetRounding sets the relative width of kinks in a taped run.
func (in *Integrator) SetRounding(rounding float64) {
	if *in.cell(in.Layout.Rounding) != rounding {
		*in.cell(in.Layout.Rounding) = rounding
		in.instance.Hoist(0)
	}
}

// SetLevels keeps a row of levels for each step. They may be empty where rules set every control.
func (in *Integrator) SetLevels(levels []float64) { in.strategy = levels }

// LevelCount is the length of a row of levels.
func (in *Integrator) LevelCount() int { return in.width(scheme.Levels) - scheme.PartColumns }

// window returns the ends of a metric's.
func (in *Integrator) window(metric *scheme.Metric) (from, until float64) {
	first, last := metric.WindowTimes()
	return in.times[first], in.times[last]
}

// Run integrates the exact model over the whole grid. A run that checks a coarser one also halves the parts
// on either side of a crossing, which a finer mesh alone may leave as they were.
func (in *Integrator) Run(ctx context.Context, mesh scheme.Mesh, checking bool) error {
	in.tape = nil
	in.Rewind()
	if err := in.Advance(ctx, mesh, checking, in.Steps+1); err != nil {
		return err
	}
	in.readMetrics()
	return nil
}

// Carried returns the present states and integrals, which are NaN if the run was given up.
func (in *Integrator) Carried() []float64 { return in.rowOf(scheme.Record, in.row) }

// Levels returns those in force.
func (in *Integrator) Levels() []float64 { return in.levels }

// BeforeEvents returns the states that the last events found.
func (in *Integrator) BeforeEvents() []float64 { return in.scratch[:len(in.System.States)] }

// Lacks reports whether a metric that is no Integral reads something in a part that is not a finite number.
func (in *Integrator) Lacks(metric *scheme.Metric, part Part) bool {
	sys := in.System
	watches := []int{metric.Watch}
	from, until := in.window(metric)
	switch metric.Kind.Measure {
	case scheme.Integral:
		return false
	case scheme.Point, scheme.Extremum:
		read := part.Start == float64(part.Step)*in.Step && from <= part.Start && part.Start <= until
		if i := slices.Index(sys.Points, metric); i >= 0 && in.PointSteps[i] != part.Step {
			read = false
		}
		return read && !graph.Finite(part.Series[sys.SeriesColumn(metric)])
	case scheme.Spell:
		watches = watchesOf(metric.Condition)
	}
	return from <= part.Start+part.Length && part.Start <= until && slices.ContainsFunc(watches, func(watch int) bool {
		return !graph.Finite(floats.Sum(part.Series[sys.WatchColumn(watch):][:scheme.WatchSamples]))
	})
}

func (in *Integrator) readMetrics() {
	for i, metric := range in.System.Integrals {
		in.Measured[metric.Index] = in.Carried()[len(in.System.States)+i]
	}
	in.readSummits()
	in.readSpells()
	if in.Chatter != nil {
		graph.FillNaN(in.Measured)
	}
}
