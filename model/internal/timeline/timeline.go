// Package timeline finds, before any integration, what the equations do as time alone passes:
// where they break, and how finely the steps must be cut for no pulse or period to go unseen.
package timeline

import (
	"cmp"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// Snap is how near to a grid time, in steps, a time counts as on it. Breaks closer together than that are one.
const Snap = 1e-9

// A timeline has at most maxBreaks segments and maxModes modes in all, which bounds it to some 300 MB.
const (
	maxBreaks = 1_000_000
	maxModes  = 25_000_000
	// enclosuresPerBreak ends, within seconds, a search in which the bounds rule nothing out.
	enclosuresPerBreak = 30
)

// A Timeline must not be changed, and so may be shared.
type Timeline struct {
	// Segments are in order, from time 0. The last may start at the horizon.
	Segments []Segment
	// Least is the coarsest mesh that resolves the forcing.
	Least scheme.Mesh
}

// A Segment is a stretch of time on which the modes of the time switches hold,
// and within which no event and no row of a table falls.
type Segment struct {
	Start float64
	Modes []float64
	// Events happen at Start. One that is due twice is listed twice.
	Events []int
	// Cause says how Start moves with the parameters, or is nil if it does not.
	// Where breaks of different causes coincide, it is the first that moves.
	Cause *Cause
}

// A Cause is a time switch, or else, where Switch is -1, an event's time.
type Cause struct {
	Switch int
	// Time and Interval point into scheme.Plain.Times. The event falls Repeats intervals after that time.
	Time, Interval int
	Repeats        float64
}

// A Request is a system on a grid, at some parameters.
type Request struct {
	System *scheme.System
	Steps  int
	Step   float64
	// Euler looks at the equations only where a step starts, so just the events break its steps.
	Euler bool
	// Times is what scheme.Plain.Times yields for the Parameters.
	Parameters, Times []float64
	// Origin is the time, on the clock of the events, at which the grid starts. Earlier ones are left out,
	// and so are those at its two ends with SkipsFirst and SkipsLast.
	Origin                float64
	SkipsFirst, SkipsLast bool
	// Stops are further times at which a segment starts.
	Stops []float64
	// MostBreaks, unless 0, lowers the limit on segments, and with it that on the effort of finding them.
	MostBreaks int
}

// A Crowded error says that the equations break too often to follow.
type Crowded struct {
	// Site is the switch that does, or nil for the events and the tables.
	Site *syntax.Node
	Time float64
}

func (*Crowded) Error() string { return "the equations break too often" }

type builder struct {
	Request
	horizon float64
	// cells are the parameters, the time and the modes, as the switches' programs read them.
	// The modes begin with the cells of the tables, and switchModes are the rest.
	cells, modes, switchModes []float64
	switches                  []scheme.TimeSwitch
	// enclosures counts the bounds that were worked out, so that a search can give up.
	enclosures, maxEnclosures int
}

// New builds a timeline. Its error is a Crowded.
func New(r Request) (*Timeline, error) {
	b := &builder{Request: r, horizon: float64(r.Steps) * r.Step}
	b.MostBreaks = min(cmp.Or(r.MostBreaks, maxBreaks), maxBreaks)
	b.maxEnclosures = enclosuresPerBreak * b.MostBreaks
	b.cells = make([]float64, len(r.Parameters)+1+r.System.TableCells()+len(r.System.TimeSwitches))
	b.modes = b.cells[b.timeCell()+1:]
	b.switchModes = b.modes[r.System.TableCells():]
	copy(b.cells, r.Parameters)
	if !r.Euler {
		b.switches = r.System.TimeSwitches
	}
	events, err := b.occurrences()
	if err != nil {
		return nil, err
	}
	segments, err := b.segments(events)
	if err != nil {
		return nil, err
	}
	t := &Timeline{Segments: segments, Least: scheme.Uniform(r.Steps, 1)}
	if !r.Euler && r.System.ForcingCount > 0 {
		t.Least = b.resolveForcing(segments)
	}
	return t, nil
}

func (b *builder) timeCell() int { return len(b.Parameters) }

// margin is the least length of a segment.
func (b *builder) margin() float64 { return Snap * b.Step }

// Snapped moves a time onto the grid if it is all but there.
func Snapped(time, step float64) float64 {
	if nearest := math.Round(time / step); math.Abs(time/step-nearest) <= Snap {
		return nearest * step
	}
	return time
}

func (b *builder) segments(events []occurrence) ([]Segment, error) {
	var segments []Segment
	for current := (Segment{}); ; {
		for len(events) > 0 && events[0].time <= current.Start+b.margin() {
			if events[0].event != noEvent {
				current.Events = append(current.Events, events[0].event)
			}
			current.Cause = cmp.Or(current.Cause, events[0].cause)
			events = events[1:]
		}
		next, index := b.nextSwitching(current.Start)
		current.Modes = slices.Clone(b.modes)
		segments = append(segments, current)

		crowded := &Crowded{Time: current.Start}
		current = Segment{Start: Snapped(next, b.Step)}
		if index >= 0 {
			crowded.Site = b.switches[index].Site
			if b.switches[index].Slopes != nil {
				current.Cause = &Cause{Switch: index}
			}
		}
		if len(events) > 0 && events[0].time < current.Start-b.margin() {
			current = Segment{Start: events[0].time}
			crowded.Site = nil
		}
		switch {
		case b.enclosures > b.maxEnclosures || len(segments) > b.MostBreaks || len(segments)*len(b.modes) > maxModes:
			return nil, crowded
		case current.Start > b.horizon:
			return segments, nil
		}
	}
}

// End is where a segment gives way to the next. The last has no end.
func (t *Timeline) End(segment int) float64 {
	if segment+1 < len(t.Segments) {
		return t.Segments[segment+1].Start
	}
	return math.Inf(1)
}

// Parts counts those that a mesh has between the breaks.
func (t *Timeline) Parts(mesh scheme.Mesh, step float64) int {
	parts := mesh.Total()
	for _, segment := range t.Segments {
		if steps := segment.Start / step; math.Abs(steps-math.Round(steps)) > Snap {
			parts += mesh.At(int(steps))
		}
	}
	return parts
}
