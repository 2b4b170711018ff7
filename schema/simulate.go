package schema

import (
	"fmt"
	"time"

	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

func (l *loader) decodeSimulate(experiment, n *tree.Node) Simulate {
	if replay := n.Get("strategy"); replay != nil {
		if len(n.All()) > 1 {
			l.found.Name(replay, n.Place()+" replays a strategy and also sets controls",
				"a replay sets every control; keep one or the other")
		}
		return Simulate{Replay: &Replay{Experiment: replay.Get("experiment").Text(), Name: replay.Get("name").Text()}}
	}
	return Simulate{Controls: mapOf(n, func(control *tree.Node) Setting {
		if !control.Is(tree.List) && !control.Is(tree.Struct) {
			return Setting{Rule: expression(control)}
		}
		calendar, ok := calendarOf(experiment.Get("time"))
		switch {
		case !ok:
			return Setting{}
		case control.Is(tree.List):
			return Setting{Levels: l.listedLevels(control, calendar)}
		}
		schedules, ok := l.fileLevels(control, nil, calendar, experiment.Get("time", "horizon").Float())
		if !ok {
			return Setting{}
		}
		schedules[0].Levels[0].From = max(schedules[0].Levels[0].From, 0)
		l.keepCells(control.Path(), schedules[0])
		return Setting{Levels: schedules[0].Levels}
	})}
}

func (l *loader) listedLevels(list *tree.Node, calendar datafile.Calendar) (levels []Level) {
	var previous *tree.Node
	for i, item := range list.All() {
		from := item.Get("from")
		levels = append(levels, Level{From: from.Float(), Level: expression(item.Get("level"))})
		date, err := time.Parse(time.DateOnly, from.Text())
		switch {
		case from.Is(tree.Number):
		case err != nil:
			previous = nil
			continue
		case calendar.Start == nil:
			l.needStart(from)
			return nil
		default:
			levels[i].From = calendar.Time(date)
		}
		if levels[i].From < 0 {
			l.found.Value(from, from.Place()+" is before the experiment's start date", "")
		} else if previous != nil && levels[i].From <= levels[i-1].From {
			message := fmt.Sprintf("the times in %s must rise, but %s follows %s",
				list.Place(), from.Describe(), previous.Describe())
			l.found.Value(from, message, "list the levels in order of time")
		}
		previous = from
	}
	return levels
}
