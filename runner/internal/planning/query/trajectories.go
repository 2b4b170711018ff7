package query

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/planning/dates"
	"github.com/cordon-sim/cordon/schema"
)

// ofTrajectories has the columns of runs too, so that a state can be set against a parameter or a metric.
func ofTrajectories(o Outline) []string {
	return slices.Concat(ofRuns(o.overTime()), []string{Time, T}, Traced(o))
}

// GridOf returns the times of an experiment's trajectories.
func GridOf(time schema.Time) model.Grid {
	return model.Grid{Step: time.Step, Steps: int(math.Round(time.Horizon / time.Step))}
}

// gridTimes checks that a trajectory has a row at each time that where picks.
func (v *vetter) gridTimes(e *experiment, at path, where schema.Where) {
	if v.project.Faulty("experiments", e.name, "time") {
		return
	}
	match := where[Time]
	calendar := e.outline.Calendar
	for i, time := range match.Numbers {
		_, err := GridOf(e.Time).Index(time)
		if err == nil {
			continue
		}
		hint := "pick a time of the grid, or change the step"
		if time < 0 || time > e.Time.Horizon {
			hint = fmt.Sprintf("pick a time from %s to %s", calendar.Show(0), calendar.Show(e.Time.Horizon))
		} else if e.Time.Start != "" {
			hint = calendar.GridHint(time)
		}
		v.report(item(at, i, len(match.Numbers)), fmt.Sprintf("a trajectory has no row at this time: %v", err),
			calendar.Explain(hint, dates.Written(time, match.Dates)))
	}
}
