package schema

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// Strategies, the past and series give levels over time, from a list or from a file, in an experiment's calendar.

func decodeSimulate(d decoder, n *tree.Node) Simulate {
	replay := n.Get("strategy")
	if replay == nil {
		return Simulate{Controls: entries(d, n, decodeSetting)}
	}
	if len(n.All()) > 1 {
		d.found.Name(replay, n.Place()+" replays a strategy and also sets controls",
			"a replay sets every control; keep one or the other")
	}
	return Simulate{Replay: &Replay{Experiment: replay.Get("experiment").Text(), Name: replay.Get("name").Text()}}
}

func (d decoder) decodePast(n *tree.Node) Past {
	return Past{
		Until:     n.Get("until").Float(),
		UntilDate: n.Get("until").Date(),
		Controls:  section(d, n, "controls", decodeSetting),
	}
}

func decodeSetting(d decoder, n *tree.Node) Setting {
	if !n.Is(tree.List) && !n.Is(tree.Struct) {
		return Setting{Rule: d.expression(n)}
	}
	levels := d.decodeLevels(n)
	for i := 0; i < len(levels) && levels[i].From < 0; i++ {
		if n.Is(tree.Struct) {
			levels[i].From = 0 // a file may well begin earlier
			continue
		}
		from := n.Children[i].Get("from")
		d.found.Value(from, from.Place()+" is before the experiment's start date", "")
	}
	return Setting{Levels: levels}
}

// declareSeries leaves out the levels, for want of a calendar.
func declareSeries(_ decoder, n *tree.Node) Series {
	return Series{About: decodeAbout(n), Linear: n.Get("between").Text() == "linear", File: fileName(n)}
}

func decodeSeries(d decoder, n *tree.Node) Series {
	series := declareSeries(d, n)
	series.Levels = d.decodeLevels(n)
	return series
}

// decodeAllSeries reads an experiment's own, and those of its model that it does not replace.
// As they are written, it has only the former, since one name there may stand for the members of another.
func (d decoder) decodeAllSeries(experiment *tree.Node) map[string]Series {
	own := section(d, experiment, "series", decodeSeries)
	if d.scope == nil {
		return own
	}
	model := d.root.Get("models", experiment.Get("model").Text())
	all := entriesBut(own, d.in("series"), model.Get("series"), decodeSeries)
	if all == nil {
		return own
	}
	maps.Copy(all, own)
	return all
}

func (d decoder) decodeLevels(n *tree.Node) []Level {
	calendar, ok := calendarOf(d.grid)
	switch {
	case !ok:
		return nil
	case n.Is(tree.List):
		return d.listedLevels(n, calendar)
	case d.scope == nil:
		return nil
	}
	if horizon := d.grid.Get("horizon"); !d.read && !d.isFaulty(n) && horizon.Is(tree.Number) {
		if levels, ok := d.fileLevels(d.ofNamedMembers(n), d.axes(), calendar, horizon.Float()); ok {
			d.levels = levels
		}
	}
	d.read = true
	if d.levels == nil {
		d.source.faulty.add(n.Path()...)
		return nil
	}
	file := d.levels[d.number]
	d.remember(n).rows = file.rows
	levels := slices.Clone(file.Levels)
	for i, row := range file.rows {
		if row.Gap {
			levels[i].Level = d.expression(n.Get("otherwise"))
		}
	}
	return levels
}

func (d decoder) listedLevels(list *tree.Node, calendar datafile.Calendar) (levels []Level) {
	var previous *tree.Node
	for i, item := range list.All() {
		from := item.Get("from")
		levels = append(levels, Level{From: from.Float(), Level: d.expression(item.Get("level"))})
		date, err := time.Parse(time.DateOnly, from.Text())
		switch {
		case from.Is(tree.Number):
		case err != nil:
			previous = nil
			continue
		case calendar.Start == nil:
			d.needStart(from)
			return nil
		default:
			levels[i].From = calendar.Time(date)
		}
		if previous != nil && levels[i].From <= levels[i-1].From {
			message := fmt.Sprintf("the times in %s must rise, but %s follows %s",
				list.Place(), from.Describe(), previous.Describe())
			d.found.Value(from, message, "list the levels in order of time")
		}
		previous = from
	}
	return levels
}
