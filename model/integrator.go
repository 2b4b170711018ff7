package model

import (
	"context"
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/kernel"
	"github.com/cordon-sim/cordon/model/internal/scheme"
)

// An integrator drives machine code along a grid, for a model that needs no pieces. It serves one goroutine.
type integrator struct {
	*Model
	*kernel.Instance
	code *scheme.Code
	grid Grid
	mesh scheme.Mesh
	// substeps is the subdivision that the cells are set up for.
	substeps int
	// tapeRows, if the tape has a row for each substep of an uneven mesh, counts those before each step.
	tapeRows []int
	taped    bool
	// starts is where each stream begins in Data, and perStep the length of its rows.
	starts, perStep [kernel.Streams]int
	// stride is the most steps in one call.
	stride int
	// pointTimes and pointSteps are when each point metric is read. Both lanes share them.
	pointTimes []float64
	pointSteps []int
	// stops is pointSteps and the horizon, sorted and distinct.
	stops []int
	lanes []lane
	// levels is scratch space.
	levels []float64
}

// A lane is one of the trajectories that are computed side by side.
type lane struct {
	initial []float64
	// inputs is what formulas read: the parameters, then measured, then the rounding.
	inputs, measured []float64
}

// Machine code cannot be interrupted. Shorter calls notice a cancellation sooner, and cost more overhead.
const (
	// maxCallWork, in operations, is about a millisecond.
	maxCallWork = 2_000_000
	// maxCallSteps also bounds how long a state can stay subnormal.
	maxCallSteps = 4096
)

func (m *Model) newIntegrator(key codeKey, grid Grid, mesh scheme.Mesh) (*integrator, error) {
	key.Method = grid.Method
	key.UnitStep = grid.Method == "euler" && grid.Step == 1
	code, err := m.code(key)
	if err != nil {
		return nil, err
	}
	stepWork := 1 + mesh.Total()/grid.Steps*slices.Max(code.Sizes)
	in := &integrator{
		Model:      m,
		code:       code,
		grid:       grid,
		mesh:       mesh,
		taped:      key.purpose == toDifferentiate,
		stride:     max(1, min(maxCallSteps, maxCallWork/stepWork)),
		pointTimes: make([]float64, len(m.system.Points)),
		pointSteps: make([]int, len(m.system.Points)),
		levels:     make([]float64, len(m.system.Controls)),
	}
	size := in.layOutStreams()
	in.Instance, err = code.Acquire(size)
	if err != nil {
		return nil, err
	}
	lanes := 1
	if key.purpose == toSample {
		lanes = kernel.Lanes
	}
	for range lanes {
		in.lanes = append(in.lanes, m.newLane(make([]float64, m.inputCount())))
	}
	in.subdivide(mesh.At(0))
	return in, nil
}

// inputCount is the length of a lane's inputs.
func (m *Model) inputCount() int { return len(m.system.Parameters) + len(m.system.Measured) + 1 }

func (m *Model) newLane(inputs []float64) lane {
	return lane{
		initial:  make([]float64, len(m.system.States)),
		inputs:   inputs,
		measured: inputs[len(m.system.Parameters) : len(inputs)-1],
	}
}

// layOutStreams sets starts and perStep, and returns the room that the streams need.
func (in *integrator) layOutStreams() (size int) {
	if in.taped && in.mesh.Parts != nil {
		in.tapeRows = make([]int, in.grid.Steps+1)
		for step, parts := range in.mesh.Parts {
			in.tapeRows[step+1] = in.tapeRows[step] + parts
		}
	}
	for stream := range kernel.Streams {
		for _, loop := range in.code.Loops {
			in.perStep[stream] = max(in.perStep[stream], loop.Widths[stream])
		}
		in.starts[stream] = size
		size += in.perStep[stream] * (in.rowsBefore(stream, in.grid.Steps) + 1)
	}
	return size
}

// rowsBefore counts a stream's rows up to a step: one for each step or, on the tape, for each substep.
func (in *integrator) rowsBefore(stream, step int) int {
	switch {
	case stream != scheme.Record || !in.taped:
		return step
	case in.tapeRows != nil:
		return in.tapeRows[step]
	}
	return step * in.mesh.Finest
}

// subdivide sets the length of a substep, and all that is hoisted with it.
func (in *integrator) subdivide(substeps int) {
	if substeps == in.substeps {
		return
	}
	in.substeps = substeps
	for lane := range in.lanes {
		in.set(in.cell.Substep, lane, in.grid.Step/float64(substeps))
		in.Hoist(lane)
	}
}

func (in *integrator) get(cell, lane int) float64        { return in.Cells[kernel.Lanes*cell+lane] }
func (in *integrator) set(cell, lane int, value float64) { in.Cells[kernel.Lanes*cell+lane] = value }

// cellRange returns both lanes of the cells from first up to end.
func (in *integrator) cellRange(first, end int) []float64 {
	return in.Cells[kernel.Lanes*first : kernel.Lanes*end]
}

// stream returns the rows of a stream, for the grid times from 0 to the horizon.
func (in *integrator) stream(stream int) []float64 {
	return in.Data[in.starts[stream]:][:in.perStep[stream]*(in.grid.Steps+1)]
}

// setLevels accepts none where rules set every control. The row at the horizon repeats the one before.
func (in *integrator) setLevels(levels []float64) error {
	rows := in.stream(scheme.Levels)
	width := in.perStep[scheme.Levels]
	if err := in.checkLevels(levels, in.grid.Steps, width); err != nil {
		return err
	}
	if len(levels) == 0 {
		clear(rows)
	}
	if copy(rows, levels) < len(rows) {
		copy(rows[len(rows)-width:], rows[len(rows)-2*width:])
	}
	return nil
}

func (m *Model) checkLevels(levels []float64, steps, width int) error {
	// A shifted model may end where a step of the whole begins, and be given that step's levels too.
	if m.shift != nil && len(levels) == (steps+1)*width {
		return nil
	}
	if len(levels) == steps*width || len(levels) == 0 && !slices.Contains(m.system.Rules, nil) {
		return nil
	}
	return fmt.Errorf("the strategy has %d levels, where %d steps of %d controls need %d",
		len(levels), steps, width, steps*width)
}

func (in *integrator) setParameters(lane int, parameters []float64) {
	copy(in.lanes[lane].inputs, parameters)
	for i, value := range parameters {
		in.set(i, lane, value)
	}
	in.plain.Initial.Run(in.lanes[lane].initial, parameters, 1)
	in.Hoist(lane)
}

// rewind goes back to time 0.
func (in *integrator) rewind() {
	clear(in.cellRange(in.cell.Clock, in.cell.Levels))
	for i := range in.lanes {
		for j, value := range in.lanes[i].initial {
			in.set(in.cell.States+j, i, value)
		}
		for j, metric := range in.system.Extrema {
			in.set(in.cell.Extrema+j, i, metric.Kind.Start)
			in.set(in.cell.Crests+j, i, metric.Kind.Start)
		}
		if in.system.HasRules() {
			low, _ := in.Bounds(in.lanes[i].inputs)
			for j, value := range low {
				in.set(in.cell.Controls+j, i, value)
			}
		}
	}
}

// run takes a loop from one step to another, in either direction. It pauses at
// the multiples of stride, so a trajectory is the same however it is cut into calls.
func (in *integrator) run(ctx context.Context, loop, from, to int) error {
	for from != to {
		pause := (from/in.stride + 1) * in.stride
		next := min(to, pause)
		if to < from {
			pause = (from - 1) / in.stride * in.stride
			next = max(to, pause)
		}
		next = in.sameSubdivision(from, next)
		streams := in.starts
		for stream := range streams {
			streams[stream] += in.rowsBefore(stream, from) * in.perStep[stream]
		}
		in.subdivide(in.mesh.At(min(from, next)))
		in.setClock(from)
		in.Run(loop, max(next-from, from-next), in.substeps, streams)
		from = next
		if from == pause && pause > 0 {
			graph.FlushSubnormals(in.cellRange(in.cell.States, in.cell.Slopes))
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// sameSubdivision returns how far the steps from one grid time towards another are cut alike.
func (in *integrator) sameSubdivision(from, to int) int {
	parts := in.mesh.Parts
	if parts == nil {
		return to
	}
	end := from
	for end < to && parts[end] == parts[from] {
		end++
	}
	for end > to && parts[end-1] == parts[from-1] {
		end--
	}
	return end
}

// runThrough is run without a context, which is all that can fail it.
func (in *integrator) runThrough(loop, from, to int) {
	_ = in.run(context.Background(), loop, from, to)
}

func (in *integrator) setClock(step int) {
	clock := float64(step * in.substeps)
	in.set(in.cell.Clock, 0, clock)
	in.set(in.cell.Clock, 1, clock)
}

// statesFinite relies on NaN and infinity never leaving a state that has met them.
func (in *integrator) statesFinite(lane int) bool {
	for cell := in.cell.States; cell < in.cell.Integrals; cell++ {
		if !Finite(in.get(cell, lane)) {
			return false
		}
	}
	return true
}
