package results

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/presenting/declared"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// describeSeries has an entry for each declaration.
func describeSeries(e *resolve.Experiment) (all []reports.Given) {
	for _, entry := range seriesEntries(e) {
		first := e.Model.Series[entry.Members[0]]
		given := reports.Given{
			Variable: variable(entry.Name, first.About, ""), File: first.File, Linear: first.Linear,
			EarliestEnd: math.Inf(1), LatestEnd: math.Inf(-1),
		}
		for _, member := range entry.Members {
			levels := e.Model.Series[member].Levels
			end := max(levels[len(levels)-1].From, 0)
			given.EarliestEnd, given.LatestEnd = min(given.EarliestEnd, end), max(given.LatestEnd, end)
		}
		all = append(all, given)
	}
	return all
}

// seriesEntries gives to the experiment's declarations the members that they stand for, and to the model's the others.
func seriesEntries(e *resolve.Experiment) []declared.Entry[schema.Series] {
	names, members, own := declared.In(e), words.Sorted(e.Model.Series), asWritten(e).Series
	if e.Model.Written == nil {
		return declared.Entries(names, own, members)
	}
	entries := declared.Entries(names, own, members)
	for _, entry := range entries {
		members = slices.DeleteFunc(members, func(member string) bool { return slices.Contains(entry.Members, member) })
	}
	return byFamily(append(declared.Entries(names, e.Model.Written.Series, members), entries...))
}

func describePast(e *resolve.Experiment) *reports.Past {
	spec := e.Spec.Past
	if spec == nil {
		return nil
	}
	past := &reports.Past{Until: spec.Until, CarriedOn: slices.Contains(e.StrategyNames(), resolve.Baseline)}
	end := spec.Until
	if past.CarriedOn {
		end = e.Spec.Time.Horizon
	}
	for _, entry := range declared.Entries(declared.In(e), asWritten(e).Past.Controls, e.Controls) {
		setting := reports.Setting{Control: entry.Name, Rule: entry.Value.Rule}
		// A list is the same for each member but for its subscripts. The levels of a file are not in Written.
		levels := entry.Value.Levels
		differs := func(member string) bool {
			return !slices.Equal(spec.Controls[member].Levels, spec.Controls[entry.Members[0]].Levels)
		}
		if levels == nil && !slices.ContainsFunc(entry.Members, differs) {
			levels = spec.Controls[entry.Members[0]].Levels
		}
		setting.Levels = changesBefore(levels, end)
		past.Controls = append(past.Controls, setting)
	}
	return past
}

// changesBefore keeps the level at time 0, and each change from then until the end.
func changesBefore(levels []schema.Level, end float64) (changes []reports.Level) {
	for _, level := range levels {
		switch last := len(changes) - 1; {
		case level.From <= 0:
			changes = []reports.Level{{Value: level.Level}}
		case level.From < end && (last < 0 || changes[last].Value != level.Level):
			changes = append(changes, reports.Level{From: level.From, Value: level.Level})
		}
	}
	return changes
}
