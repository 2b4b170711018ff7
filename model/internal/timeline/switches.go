package timeline

import (
	"cmp"
	"math"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/scheme"
)

// The next break of a surface that is linear in time has a closed form. That of any other is found by branch
// and bound: interval arithmetic rules out whole stretches, so no excursion of the surface is stepped over.

// leafSteps is the length, in steps, at which branching stops and the mode is simply looked at.
// A briefer excursion may be missed. A shorter length costs more where the bounds are loose.
const leafSteps = 1e-7

// nextSwitching sets the modes that hold just after start, and returns when the first of them
// changes, and which: -1 for a table. That time is infinite if none does.
func (b *builder) nextSwitching(start float64) (next float64, index int) {
	after := start + b.margin()
	next = b.nextRow(start)
	index = -1
	for i, s := range b.switches {
		var end float64
		if s.Linear {
			end = b.endOfLinear(i, after)
		} else {
			b.switchModes[i] = b.modeAt(i, after)
			end = b.endOfCurved(i, after, min(next+b.margin(), b.horizon+b.margin()))
		}
		// Of coinciding breaks, one that moves with the parameters is the cause.
		tied := math.Abs(end-next) <= b.margin()
		fixed := index < 0 || b.switches[index].Slopes == nil
		if tied && s.Slopes != nil && fixed || !tied && end < next {
			next, index = end, i
		}
	}
	return max(next, after+b.margin()), index
}

func (b *builder) surfaceAt(i int, time float64) float64 {
	var value [1]float64
	b.cells[b.timeCell()] = time
	b.switches[i].Surface.Run(value[:], b.cells, 1)
	return value[0]
}

func (b *builder) modeAt(i int, time float64) float64 {
	return scheme.ModeOf(b.surfaceAt(i, time), b.switches[i].Floor)
}

// endOfLinear also sets the switch's mode.
func (b *builder) endOfLinear(i int, after float64) float64 {
	value := b.surfaceAt(i, after)
	slope := (b.surfaceAt(i, after+b.horizon) - value) / b.horizon
	floor := b.switches[i].Floor
	mode := scheme.ModeOf(value, floor)
	level := 0.0
	switch {
	case floor && slope > 0:
		level = mode + 1
	case floor:
		if slope < 0 && value == mode {
			mode--
		}
		level = mode
	case value == 0:
		mode = scheme.ModeOf(slope, false)
	}
	b.switchModes[i] = mode
	if wait := (level - value) / slope; wait > 0 {
		return after + wait
	}
	return math.Inf(1)
}

// endOfCurved returns the first time up to until at which the mode is another, or infinity.
func (b *builder) endOfCurved(i int, from, until float64) float64 {
	// Looking ever further ahead keeps the cost of a near break from growing with the horizon.
	for reach := b.Step; from < until; reach *= 2 {
		to := min(from+reach, until)
		if end := b.firstChange(i, from, to); !math.IsInf(end, 1) {
			return end
		}
		from = to
	}
	return math.Inf(1)
}

func (b *builder) firstChange(i int, from, to float64) float64 {
	var bounds [1]graph.Interval
	b.switches[i].Surface.Enclose(bounds[:], b.cells, b.timeCell(), graph.Interval{Low: from, High: to})
	b.enclosures++
	floor := b.switches[i].Floor
	holds := func(mode float64) bool { return cmp.Compare(mode, b.switchModes[i]) == 0 }
	switch {
	case holds(scheme.ModeOf(bounds[0].Low, floor)) && holds(scheme.ModeOf(bounds[0].High, floor)):
		return math.Inf(1)
	case b.enclosures > b.maxEnclosures:
		return from
	case to-from > leafSteps*b.Step:
		middle := (from + to) / 2
		if end := b.firstChange(i, from, middle); !math.IsInf(end, 1) {
			return end
		}
		return b.firstChange(i, middle, to)
	case holds(b.modeAt(i, to)):
		return math.Inf(1)
	}
	for middle := (from + to) / 2; from < middle && middle < to; middle = (from + to) / 2 {
		if holds(b.modeAt(i, middle)) {
			from = middle
		} else {
			to = middle
		}
	}
	return to
}
