package model

import (
	"context"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/kernel"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

// A Transcription is an Evaluation taken apart, for a solver that integrates by itself: the parts of the steps,
// and the equations at a point. It is not meant for callers.
type Transcription struct {
	// Initial has what is carried: the states that some metric depends on, and then the integrals.
	Initial []float64
	// Rates and Jump yield the derivative of that, and what events add to it. Readings yields the expression
	// of each of the Metrics after the integrals. These three take what is carried, and then the levels.
	// Outcome takes the Metrics, and yields the formulas.
	Rates, Jump, Readings, Outcome *Function
	Metrics                        []Reading
	// Parts are in order of time. The last is the horizon's, and has no length.
	Parts []Part
	// Past has a row of levels for each of its steps.
	Past []float64
	// Kinked says that the rounding matters.
	Kinked bool

	code       *scheme.Pointwise
	cell       scheme.Layout
	parameters []float64
	step       float64
}

// A Function lists the entries of its derivatives that are not always 0, each as its row and column, row by row.
// The Hessian has those on and below the diagonal. It is not meant for callers.
type Function struct {
	Outputs           int
	Jacobian, Hessian [][2]int

	loop int
}

// A Reading says how a metric is measured. It is not meant for callers.
type Reading struct {
	Name     string
	Integral bool
	// Sign is 1 for a largest value, and -1 for a least. It is 0 for the value at the time From.
	Sign        float64
	From, Until float64
	// Between says that it looks between grid times too.
	Between bool
}

// A Part is one Runge-Kutta step. It is not meant for callers.
type Part struct {
	Step          int
	Start, Length float64
	// Breaks says that the equations may change at Start, and Jumps that events happen then, before all else.
	Breaks, Jumps bool

	segment *timeline.Segment
}

// Transcribe returns nil for a model that jumps with its states or levels, or that measures a time.
// It is not meant for callers.
func (m *Model) Transcribe(ctx context.Context, e Evaluation, parameters []float64) (*Transcription, error) {
	code, err := m.pointwiseCode(e)
	if code == nil || err != nil {
		return nil, err
	}
	t := &Transcription{code: code, cell: m.cell, parameters: parameters, step: e.Grid.Step, Kinked: code.Kinked}
	function := func(index int) *Function {
		f := code.Functions[index]
		return &Function{Outputs: f.Outputs, Jacobian: f.Jacobian, Hessian: f.Hessian, loop: 2 * index}
	}
	t.Rates, t.Jump = function(scheme.RatesFunction), function(scheme.JumpFunction)
	t.Readings, t.Outcome = function(scheme.ReadingsFunction), function(scheme.OutcomeFunction)
	states := make([]float64, len(m.system.States))
	m.plain.Initial.Run(states, parameters, 1)
	t.Initial = make([]float64, t.Rates.Outputs)
	for i, state := range code.States {
		t.Initial[i] = states[state]
	}
	t.Metrics = m.readings(e.Grid, parameters)
	t.Parts, err = m.parts(e, parameters)
	if err != nil {
		return nil, err
	}
	t.Past, err = m.past(ctx, e.Grid, parameters)
	return t, err
}

// pointwiseCode compiles once for each method and list of formulas.
func (m *Model) pointwiseCode(e Evaluation) (*scheme.Pointwise, error) {
	formulas, err := m.parseFormulas(e.Formulas)
	if err != nil {
		return nil, err
	}
	outcome := func(g *graph.Graph, known map[string]graph.ID, rounding graph.ID) []graph.ID {
		return scheme.NewScope(g, known, m.system.formulas, rounding).LowerAll(formulas)
	}
	key := e.Grid.Method + "\x00" + strings.Join(e.Formulas, "\x00")
	m.mutex.Lock()
	if m.pointwise[key] == nil {
		m.pointwise[key] = sync.OnceValues(func() (*scheme.Pointwise, error) {
			return m.system.Pointwise(e.Grid.Method, outcome)
		})
	}
	compile := m.pointwise[key]
	m.mutex.Unlock()
	return compile()
}

func (m *Model) readings(grid Grid, parameters []float64) []Reading {
	times := m.times(parameters)
	steps := make([]int, len(m.system.Points))
	m.findPoints(make([]float64, len(steps)), steps, grid, parameters)
	readings := make([]Reading, len(m.system.Measured))
	for i, metric := range m.system.Measured {
		from, until := metric.WindowTimes()
		readings[i] = Reading{
			Name: metric.Name, Sign: metric.Kind.Sign,
			Integral: metric.Kind.Measure == scheme.Integral, Between: metric.Kind.Measure == scheme.Summit,
			From: timeline.Snapped(times[from], grid.Step), Until: timeline.Snapped(times[until], grid.Step),
		}
		if point := slices.Index(m.system.Points, metric); point >= 0 {
			readings[i].From = grid.time(steps[point])
			readings[i].Until = readings[i].From
		}
	}
	return readings
}

// parts cuts each step at the breaks, and each stretch between those by the mesh, as an Evaluator does.
func (m *Model) parts(e Evaluation, parameters []float64) (parts []Part, err error) {
	mesh, err := m.meshToOptimise(e, parameters)
	if err != nil {
		return nil, err
	}
	line, err := m.timeline(e.Grid, parameters)
	if err != nil {
		return nil, err
	}
	mesh = mesh.AtLeast(line.Least)
	segment := -1
	for step := 0; step <= e.Grid.Steps; step++ {
		end := e.Grid.time(min(step+1, e.Grid.Steps))
		for from, more := e.Grid.time(step), true; more; more = from < end {
			part := Part{Step: step, Start: from}
			for segment < 0 || line.End(segment) <= from {
				segment++
				part.Breaks, part.Jumps = true, len(line.Segments[segment].Events) > 0
			}
			part.segment = &line.Segments[segment]
			from = math.Min(end, line.End(segment))
			parts = appendEven(parts, part, from, mesh.At(step))
		}
	}
	return parts, nil
}

// appendEven cuts the time from a part's start to some end into equal parts.
func appendEven(parts []Part, first Part, end float64, count int) []Part {
	length := (end - first.Start) / float64(count)
	part := first
	for i := 1; i < count && length > 0; i++ {
		next := first.Start + float64(length*float64(i))
		part.Length = next - part.Start
		parts = append(parts, part)
		part = Part{Step: first.Step, Start: next, segment: first.segment}
	}
	part.Length = end - part.Start
	return append(parts, part)
}

// A Probe evaluates the functions of a Transcription. It serves one goroutine, and must be closed.
// What it returns lasts until its next call. It is not meant for callers.
type Probe struct {
	t        *Transcription
	instance *kernel.Instance
	segment  *timeline.Segment
}

// NewProbe returns one that rounds nothing.
func (t *Transcription) NewProbe() (*Probe, error) {
	room := 0
	for _, f := range t.code.Functions {
		room = max(room, f.Outputs, len(f.Jacobian)+len(f.Hessian))
	}
	instance, err := t.code.Acquire(room)
	if err != nil {
		return nil, err
	}
	p := &Probe{t: t, instance: instance}
	clear(instance.Cells[:kernel.Lanes*t.code.Weights])
	p.set(0, t.parameters)
	p.set(t.cell.Substep, []float64{t.step})
	p.SetRounding(0)
	return p, nil
}

// Close frees the Probe's memory for the next one.
func (p *Probe) Close() { p.instance.Release() }

func (p *Probe) set(first int, values []float64) {
	cells := p.instance.Cells[kernel.Lanes*first:]
	for i, value := range values {
		cells[kernel.Lanes*i] = value
	}
}

// SetRounding sets the relative width of kinks.
func (p *Probe) SetRounding(rounding float64) {
	p.set(p.t.cell.Rounding, []float64{rounding})
	p.instance.Hoist(0)
}

// MoveTo sets the time, which lies within a part.
func (p *Probe) MoveTo(part *Part, time float64) {
	cells, cell := p.instance.Cells, &p.t.cell
	cells[kernel.Lanes*cell.Start] = time
	cells[kernel.Lanes*cell.Length] = part.Length
	if p.segment == part.segment {
		return
	}
	p.segment = part.segment
	p.set(cell.TimeModes, p.segment.Modes)
	clear(cells[kernel.Lanes*cell.Firing : kernel.Lanes*cell.ParameterAdjoints])
	for _, event := range p.segment.Events {
		cells[kernel.Lanes*(cell.Firing+event)]++
	}
}

// Values returns the outputs of a function.
func (p *Probe) Values(f *Function, inputs []float64) []float64 {
	p.set(p.t.code.Inputs, inputs)
	p.instance.Run(f.loop, 1, 1, [kernel.Streams]int{})
	return p.instance.Data[:f.Outputs]
}

// Derivatives returns the entries of a function's Jacobian, and those of the Hessian of its weighted outputs.
func (p *Probe) Derivatives(f *Function, inputs, weights []float64) (jacobian, hessian []float64) {
	p.set(p.t.code.Inputs, inputs)
	p.set(p.t.code.Weights, weights)
	p.instance.Run(f.loop+1, 1, 1, [kernel.Streams]int{})
	return p.instance.Data[:len(f.Jacobian)], p.instance.Data[len(f.Jacobian):][:len(f.Hessian)]
}

// MeasuresExtremes reports whether a metric is a largest or a least value. It is not meant for callers.
func (m *Model) MeasuresExtremes() bool { return len(m.system.Extrema)+len(m.system.Summits) > 0 }
