package piecewise

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/kernel"
	"github.com/cordon-sim/cordon/model/internal/scheme"
)

// Advance integrates up to the start of a step. The one after the last is the horizon's.
func (in *Integrator) Advance(ctx context.Context, mesh scheme.Mesh, checking bool, end int) error {
	in.mesh, in.checking = mesh, checking
	for in.at.step < end && !in.stopped {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := in.makeRoom(); err != nil {
			return err
		}
		in.arrive()
		count := in.layOut(end)
		in.take(count)
		smooth := in.countSmooth(count)
		in.commit(smooth, noCrossing)
		if smooth < count {
			in.cross()
			in.batch = firstBatch
		} else {
			in.batch *= 2
		}
		in.batch = min(in.batch, in.maxBatch)
	}
	if in.Chatter != nil {
		graph.FillNaN(in.Carried())
	}
	return nil
}

// ErrTooLong says that a tape would exceed Setup.MaxValues.
var ErrTooLong = errors.New("the trajectory has too many parts to record")

// makeRoom sees to it that a batch fits. Without a tape, each starts again at the first row.
func (in *Integrator) makeRoom() error {
	if in.tape == nil {
		copy(in.rowOf(scheme.Record, 0), in.Carried())
		in.row = 0
		return nil
	}
	needed := in.row + in.maxBatch + 1
	if needed <= in.capacity {
		return nil
	}
	if needed*(in.width(scheme.Record)+in.width(scheme.Series)) > in.MaxValues {
		return ErrTooLong
	}
	return in.reserve(needed + needed/2)
}

// arrive does what is due at the cursor's time: first the events, and then the rules, which see their outcome.
func (in *Integrator) arrive() {
	changed := false
	for in.segment < 0 || in.line.End(in.segment) <= in.at.time {
		in.segment++
		segment := &in.line.Segments[in.segment]
		in.setCells(in.Layout.TimeModes, segment.Modes)
		if len(segment.Events) > 0 {
			in.fire(segment.Events)
		}
		in.at.joint = in.ByParameters && segment.Cause != nil && in.at.opens && in.at.step > 0
		changed = true
	}
	if in.at.opens && !in.at.joint && in.decided != in.at.step {
		in.decideLevels()
		changed = true
	}
	if changed && in.sliding != nil {
		in.reviewSliding()
	}
}

// given returns the strategy's levels for a step, or nil if it has none. The horizon has the last row.
func (in *Integrator) given(step int) []float64 {
	if len(in.strategy) == 0 {
		return nil
	}
	return in.strategy[min(step*len(in.levels), len(in.strategy)-len(in.levels)):][:len(in.levels)]
}

func (in *Integrator) hasRules(step int) bool {
	return in.System.HasRules() && (in.RuledSteps == 0 || step < in.RuledSteps)
}

func (in *Integrator) decideLevels() {
	in.decided = in.at.step
	in.switchings = 0
	if !in.hasRules(in.at.step) {
		copy(in.levels, in.given(in.at.step))
	} else if in.at.step < in.Steps {
		in.setCells(in.Layout.States, in.Carried())
		in.setCells(in.Layout.Controls, in.levels)
		in.setCells(in.Layout.Levels, in.given(in.at.step))
		*in.cell(in.Layout.Clock) = float64(in.at.step)
		in.evaluate(in.Plain.Levels, in.levels)
	}
}

// loadInstant sets the cells for a plain program at the cursor.
func (in *Integrator) loadInstant() {
	in.setCells(in.Layout.States, in.Carried())
	in.setCells(in.Layout.Levels, in.levels)
	in.setCells(in.Layout.StateModes, in.modes)
	*in.cell(in.Layout.Start) = in.at.time
	*in.cell(in.Layout.Length) = 0
}

// fire applies events. They see the levels of the step that starts then; a rule has yet to decide its own.
func (in *Integrator) fire(events []int) {
	in.loadInstant()
	for control, level := range in.given(in.at.step) {
		ruled := control < len(in.System.Rules) && in.System.Ruled(control, float64(in.at.step)*in.Step, in.Step)
		if !ruled || !in.hasRules(in.at.step) {
			*in.cell(in.Layout.Levels + control) = level
		}
	}
	in.setFiring(events)
	states := in.Carried()[:len(in.System.States)]
	before := in.scratch[:len(states)]
	copy(before, states)
	if in.tape == nil {
		in.evaluate(in.Code.Jump, states)
	} else {
		in.tape.addJump(in, before)
		in.evaluate(in.Code.RoundedJump, states)
	}
	for i, after := range states {
		if after < before[i] && after < in.Overdrafts[i].After {
			if in.Overdrafts == nil {
				in.Overdrafts = map[int]Overdraft{}
			}
			in.Overdrafts[i] = Overdraft{Time: in.at.time, Before: before[i], After: after, Events: events}
		}
	}
}

func (in *Integrator) setFiring(events []int) {
	for i := range in.System.Events {
		*in.cell(in.Layout.Firing + i) = 0
	}
	for _, event := range events {
		*in.cell(in.Layout.Firing + event)++
	}
}

// stretch returns the ends of the time that the mesh divides: a step, or as much of it as lies in a segment.
func (in *Integrator) stretch(step, segment int) (from, to float64) {
	from, to = float64(step)*in.Step, float64(step+1)*in.Step
	if start := in.line.Segments[segment].Start; start > from {
		from = start
	}
	if end := in.line.End(segment); end < to {
		to = end
	}
	return from, to
}

// layOut writes the rows of the next batch, and returns their count. A batch ends wherever arrive has work to do.
func (in *Integrator) layOut(end int) (count int) {
	most := in.maxBatch
	if in.sliding != nil || in.at.joint {
		most = 1
	} else if len(in.switches) > 0 {
		most = in.batch
	}
	if in.System.HasRules() {
		end = min(end, in.at.step+1)
	}
	breakTime := in.line.End(in.segment)
	in.cursors[in.row] = in.at
	for count < most {
		if c := &in.cursors[in.row+count]; c.step >= end || c.time >= breakTime {
			break
		}
		count += in.layOutStretch(in.row+count, most-count)
	}
	return count
}

// layOutStretch writes rows, and the cursors that follow them, up to the end of the first one's stretch.
func (in *Integrator) layOutStretch(first, most int) (count int) {
	c := &in.cursors[first]
	levels := in.levels
	if c.step != in.at.step {
		levels = in.given(c.step)
	}
	from, to := in.stretch(c.step, in.segment)
	parts := in.mesh.At(c.step)
	length := (to - from) / float64(parts)
	width := in.width(scheme.Levels)
	rows := in.instance.Data[in.starts[scheme.Levels]+first*width:]
	for more := true; more && count < most; count++ {
		next := &in.cursors[first+count+1]
		more = in.following(next, c, parts, from+float64(length*float64(c.index+1)), to)
		row := rows[count*width:][:width]
		row[0], row[1] = c.time, next.time-c.time
		for i, level := range levels {
			row[scheme.PartColumns+i] = level
		}
		c = next
	}
	return count
}

// following writes the start of the part after the one at c, and reports whether that lies in the same stretch.
// That is cut into some parts and ends at a time. Next is where the mesh ends this part, unless it is the last.
// It sets field by field, since a cursor that is copied whole just after that stalls the processor.
func (in *Integrator) following(dst, c *cursor, parts int, next, end float64) (sameStretch bool) {
	last := c.index+1 >= parts
	if last {
		next = end
	}
	dst.step, dst.index, dst.time = c.step, 0, next
	dst.opens, dst.joint = false, false
	switch {
	case c.joint:
		dst.index, dst.time, dst.opens = c.index, c.time, c.opens
	case c.step == in.Steps:
		dst.step, dst.time = c.step+1, c.time
	case c.time < in.pause && in.pause < next:
		dst.index, dst.time = c.index, in.pause
		return true
	case !last:
		dst.index = c.index + 1
		return true
	case end == float64(c.step+1)*in.Step:
		dst.step, dst.opens = c.step+1, true
	}
	return false
}

// take integrates the next rows.
func (in *Integrator) take(count int) {
	carried := in.Carried()
	graph.FlushSubnormals(carried)
	in.setCells(in.Layout.States, carried)
	in.setCells(in.Layout.StateModes, in.modes)
	streams := in.streamsAt(in.row)
	streams[scheme.Record] += in.width(scheme.Record)
	if in.sliding == nil {
		in.instance.Run(in.loop, count, 1, streams)
	} else {
		in.code.Forward.Run(in.instance, count, streams)
	}
}

func (in *Integrator) streamsAt(row int) (streams [kernel.Streams]int) {
	for stream := range streams {
		streams[stream] = in.starts[stream] + row*in.width(stream)
	}
	return streams
}

// noCrossing says that parts end where the mesh has them end.
const noCrossing = -1

// commit measures the next rows, and moves on past them. The last may end at the crossing of a state switch.
func (in *Integrator) commit(count, crossing int) {
	if count == 0 {
		return
	}
	first := in.row
	end := in.row + count
	if in.tape != nil {
		in.tape.addLeg(in, end, crossing)
	}
	in.observe(first, end)
	for i, s := range in.switches {
		if !in.slides(i) {
			for row := first; row < end; row++ {
				if size := math.Abs(in.samples(row, s.Watch)[0]); size > in.reach[i] && graph.Finite(size) {
					in.reach[i] = size
				}
			}
		}
	}
	if last := in.cursors[end-1]; last.step != in.at.step {
		in.decided = last.step
		in.switchings = 0
		copy(in.levels, in.given(last.step))
	}
	in.zeroed = in.zeroed && in.cursors[end].time == in.at.time
	in.row = end
	in.at = in.cursors[end]
	for _, i := range in.sliding {
		in.resting[i], _, _ = in.drift(i, 1)
	}
}

// observe reads the metrics off some rows.
func (in *Integrator) observe(first, end int) {
	if in.cursors[first].joint {
		return
	}
	reached := func(step int) bool { return in.cursors[first].step <= step && step <= in.cursors[end-1].step }
	if in.Rows != nil || slices.ContainsFunc(in.PointSteps, reached) {
		for row := first; row < end; row++ {
			if in.cursors[row].opens {
				in.observeGridTime(row)
			}
		}
	}
	in.observeSummits(first, end)
	in.observeSpells(first, end)
	for row := first; in.Inspect != nil && row < end && !in.stopped; row++ {
		start, length := in.span(row)
		in.stopped = !in.Inspect(Part{
			Step: in.cursors[row].step, Start: start, Length: length,
			Before: in.rowOf(scheme.Record, row), After: in.rowOf(scheme.Record, row+1),
			Levels: in.rowOf(scheme.Levels, row)[scheme.PartColumns:], Series: in.rowOf(scheme.Series, row),
		})
	}
}

func (in *Integrator) observeGridTime(row int) {
	step := in.cursors[row].step
	series := in.rowOf(scheme.Series, row)
	for i, metric := range in.System.Points {
		if in.PointSteps[i] == step {
			in.Measured[metric.Index] = series[in.System.SeriesColumn(metric)]
			if in.tape != nil {
				in.tape.pointRows[i] = row
			}
		}
	}
	if in.Rows == nil {
		return
	}
	width := in.Layout.Levels - in.Layout.States
	trace := in.Rows[step*width:][:width]
	carried := copy(trace, in.rowOf(scheme.Record, row))
	for i, metric := range in.System.Extrema {
		trace[carried+i] = 0
		if from, until := in.window(metric); from <= in.cursors[row].time && in.cursors[row].time <= until {
			trace[carried+i] = series[i]
		}
	}
	copy(trace[carried+len(in.System.Extrema):], in.rowOf(scheme.Levels, row)[scheme.PartColumns:])
}
