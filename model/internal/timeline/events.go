package timeline

import (
	"cmp"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// An occurrence is one time at which an event happens.
type occurrence struct {
	time  float64
	event int
	cause *Cause
}

// noEvent marks the occurrence of a stop.
const noEvent = -1

// occurrences lists those up to the horizon, in order.
func (b *builder) occurrences() (all []occurrence, err error) {
	for event, first := range b.System.EventTimes() {
		for i := range b.System.Events[event].At {
			if all, err = b.appendSeries(all, event, first, i); err != nil {
				return nil, err
			}
		}
	}
	for _, stop := range b.Stops {
		all = append(all, occurrence{time: stop, event: noEvent})
	}
	slices.SortStableFunc(all, func(x, y occurrence) int { return cmp.Compare(x.time, y.time) })
	return all, nil
}

// appendSeries adds one of an event's times, and its repeats. First is where Times has the first of those.
func (b *builder) appendSeries(all []occurrence, event, first, index int) ([]occurrence, error) {
	declared := b.System.Events[event]
	interval := first + len(declared.At)
	moves := hasName(declared.At[index]) || hasName(declared.Every)
	for repeats := 0.0; repeats == 0 || declared.Every != nil; repeats++ {
		time := b.Times[first+index] + float64(repeats*b.Times[interval])
		o := occurrence{time: Snapped(time-b.Origin, b.Step), event: event}
		if !(o.time <= b.horizon) {
			break
		}
		// The count ends a series that makes no progress.
		if b.skips(o.time) && repeats < maxBreaks {
			continue
		}
		if len(all) >= b.MostBreaks {
			return nil, &Crowded{Time: o.time}
		}
		if moves {
			o.cause = &Cause{Switch: -1, Time: first + index, Interval: interval, Repeats: repeats}
		}
		all = append(all, o)
	}
	return all, nil
}

func (b *builder) skips(time float64) bool {
	return time < 0 && b.Origin > 0 || time == 0 && b.SkipsFirst || time == b.horizon && b.SkipsLast
}

func hasName(tree *syntax.Node) (found bool) {
	tree.Names(func(*syntax.Node) { found = true })
	return found
}
