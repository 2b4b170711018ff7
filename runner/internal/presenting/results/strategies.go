package results

import (
	"fmt"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/presenting/declared"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// describeStrategy says how a strategy sets the controls, and from when.
func describeStrategy(e *resolve.Experiment, strategy *resolve.Strategy) string {
	past := e.Spec.Past
	switch {
	case strategy.Name == resolve.Baseline && (past == nil || len(e.Controls) == 0):
		return "the model as it is, with nothing to control"
	case strategy.Name == resolve.Baseline:
		return "carries the past on"
	case e.Now == 0:
		return describeAction(e, strategy)
	}
	now := e.Spec.Time.Unit + " " + words.Number(past.Until)
	if past.UntilDate != "" {
		now = past.UntilDate
	}
	return "from " + now + " on, " + describeAction(e, strategy)
}

func describeAction(e *resolve.Experiment, strategy *resolve.Strategy) string {
	switch replay := e.Spec.Simulate[strategy.Name].Replay; {
	case strategy.Name == resolve.Optimal && e.Solver.Method == "forward-backward":
		return fmt.Sprintf("a forward-backward sweep of %s, with damping %s",
			words.Count(e.Solver.Passes, "pass", "passes"), words.Number(e.Solver.Damping)) + describeChanges(e)
	case strategy.Name == resolve.Optimal && describeChanges(e) == "":
		return "the best found, free to change at every time step"
	case strategy.Name == resolve.Optimal:
		return "the best found" + describeChanges(e)
	case strategy.Restrictions != nil:
		return strings.TrimPrefix(describeRestrictions(e.Spec.Discretize[strategy.Name], e.Spec.Time.Unit)+
			describeChanges(e), ", ")
	case strategy.Reviews != nil:
		return describeReviews(e.Spec.Replan[strategy.Name], e.Spec.Time.Unit) + describeChanges(e)
	case replay != nil:
		return fmt.Sprintf("the strategy %s of the experiment %s, replayed", replay.Name, replay.Experiment)
	}
	var parts []string
	spelled := e.Spec.Simulate[strategy.Name].Controls
	for _, entry := range declared.Entries(declared.In(e), asWritten(e).Simulate[strategy.Name].Controls, e.Controls) {
		setting := entry.Value
		if setting.Levels == nil && len(entry.Members) == 1 {
			setting.Levels = spelled[entry.Members[0]].Levels // those of a file
		}
		switch {
		case setting.Rule != "":
			parts = append(parts, entry.Name+" = "+setting.Rule)
		case len(setting.Levels) == 1:
			parts = append(parts, entry.Name+" = "+setting.Levels[0].Level)
		default:
			parts = append(parts, entry.Name+" follows a given schedule")
		}
	}
	return strings.Join(parts, "; ")
}

// describeChanges is empty where levels may change at each step.
func describeChanges(e *resolve.Experiment) string {
	every := e.Spec.Optimize.Every
	if every <= e.Spec.Time.Step {
		return ""
	}
	return ", free to change every " + describeLength(every, e.Spec.Time.Unit)
}

func describeReviews(spec schema.Replan, unit string) string {
	text := "planned anew every " + describeLength(spec.Every, unit)
	switch {
	case spec.Learn && spec.Delay > 0:
		return text + " on a new fit to noisy reports that come " + describeLength(spec.Delay, unit) + " late"
	case spec.Learn:
		return text + " on a new fit to noisy reports"
	case spec.Delay > 0:
		return text + " from the states of " + describeLength(spec.Delay, unit) + " before"
	}
	return text + " from the states as they are"
}

func describeLength(length float64, unit string) string {
	if length != 1 {
		unit += "s"
	}
	return words.Number(length) + " " + unit
}

func describeRestrictions(spec schema.Discretize, unit string) string {
	var counts, parts []string
	if spec.Policies != nil {
		counts = append(counts, words.Count(*spec.Policies, "policy", "policies"))
	}
	if spec.Switches != nil {
		counts = append(counts, words.Count(*spec.Switches, "switch", "switches"))
	}
	if len(counts) > 0 {
		parts = append(parts, "at most "+strings.Join(counts, " and "))
	}
	if spec.MenuStep > 0 {
		parts = append(parts, "levels in steps of "+words.Number(spec.MenuStep))
	} else if len(spec.MenuLevels) > 0 {
		parts = append(parts, "from a menu of "+words.Count(len(spec.MenuLevels), "named policy", "named policies"))
	}
	if spec.Hold > 0 {
		parts = append(parts, "each held for at least "+describeLength(spec.Hold, unit))
	}
	if spec.Method == "local-search" {
		parts = append(parts, "by local search")
	}
	return strings.Join(parts, ", ")
}
