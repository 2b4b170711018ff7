package results

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// describe fills in all that a report says of the inputs.
func describe(e *resolve.Experiment) *reports.Experiment {
	spec, time := e.Spec, e.Spec.Time
	report := &reports.Experiment{
		Name: e.Name, Title: spec.Title, Doc: spec.Doc, Model: describeModel(e), Swept: words.Sorted(spec.Sweep),
		Time: reports.Time{
			Horizon: time.Horizon, Step: time.Step, Accuracy: time.Accuracy, Method: time.Method, Unit: time.Unit,
			Start: time.Start,
		},
		Strategies: map[string]string{}, Warnings: slices.Clone(e.Warnings),
	}
	varied := map[string]string{}
	for _, values := range spec.Cases {
		maps.Copy(varied, values)
	}
	report.Varied = slices.DeleteFunc(words.Sorted(varied), func(name string) bool {
		return slices.Contains(report.Swept, name)
	})
	for _, name := range e.Parameters {
		parameter := e.Model.Parameters[name]
		if isNumber(parameter.Value) || slices.Contains(report.Swept, name) {
			parameter.Value = ""
		}
		report.Parameters = append(report.Parameters, variable(name, parameter.About, parameter.Value))
	}
	for _, name := range e.Metrics {
		report.Metrics = append(report.Metrics, describeMetric(name, e.Model.Metrics[name], report.Time))
	}
	for _, strategy := range e.Strategies {
		report.Strategies[strategy.Name] = describeStrategy(e, strategy)
	}
	for _, study := range e.Studies {
		report.Studies = append(report.Studies, reports.Study{Name: study.Name, Design: describeDesign(study),
			Ranges: describeRanges(study.Spec.Ranges), Samples: study.Samples, BandSamples: e.BandSamples(study)})
	}
	if goal := spec.Optimize; goal != nil {
		report.Goal = &reports.Goal{Objective: goal.Minimize + goal.Maximize, Maximize: e.Goal.Maximize}
		for _, limit := range limitsOf(e) {
			report.Goal.Limits = append(report.Goal.Limits, limit.Text)
		}
		if goal.Robust != nil {
			report.Goal.Robust = goal.Robust.Objective
			report.Goal.Ranges = describeRanges(goal.Robust.Ranges)
		}
	}
	return report
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

func variable(name string, about schema.About, definition string) reports.Variable {
	return reports.Variable{
		Name: name, Title: about.Title, Doc: about.Doc, Unit: about.Unit, Source: about.Source, Percent: about.Percent,
		Definition: definition,
	}
}

func describeMetric(name string, metric schema.Metric, time reports.Time) reports.Variable {
	described := variable(name, metric.About, resolve.DescribeMetric(metric))
	described.Never = metric.Kind == "first"
	isMoment := metric.Kind == "first" || metric.Kind == "peak_time"
	if isMoment || metric.Kind == "duration" {
		described.Unit = cmp.Or(described.Unit, time.Unit+"s")
	}
	if isMoment && time.Start != "" {
		described.Dates = &time
	}
	return described
}

func describeModel(e *resolve.Experiment) reports.Model {
	m := e.Model
	described := reports.Model{Name: e.Spec.Model, Title: m.Title, Doc: m.Doc, Derivatives: m.Derivatives}
	for _, name := range e.States {
		described.States = append(described.States, variable(name, m.States[name].About, m.States[name].Value))
	}
	for _, name := range e.Controls {
		control := m.Controls[name]
		described.Controls = append(described.Controls, variable(name, control.About, control.Min+" to "+control.Max))
	}
	for _, name := range e.Outputs {
		output := m.Outputs[name]
		described.Outputs = append(described.Outputs, variable(name, output.About, resolve.DescribeOutput(output)))
	}
	for _, name := range words.Sorted(m.Terms) {
		described.Terms = append(described.Terms, reports.Variable{Name: name, Definition: m.Terms[name]})
	}
	for _, flow := range m.Flows {
		described.Flows = append(described.Flows, reports.Flow{From: flow.From, To: flow.To, Rate: flow.Rate})
	}
	for _, event := range m.Events {
		described.Events = append(described.Events, reports.Event{
			When: resolve.DescribeEventTimes(event), From: event.From, To: event.To, Amount: event.Amount,
		})
	}
	return described
}

func limitsOf(e *resolve.Experiment) []Limit {
	if e.Goal == nil {
		return nil
	}
	var limits []Limit
	for _, canonical := range e.Goal.Limits {
		add := func(relation, bound string) {
			if bound != "" {
				text := canonical.Metric + " " + relation + " " +
					describeBound(bound, e.Model.Metrics[canonical.Metric].Percent)
				limits = append(limits, Limit{Metric: canonical.Metric, Relation: relation, Bound: bound, Text: text})
			}
		}
		if written := e.Spec.Optimize.Limits[canonical.Metric]; canonical.Min == canonical.Max {
			add("=", written.Max)
		} else {
			add("≥", written.Min)
			add("≤", written.Max)
		}
	}
	return limits
}

// describeBound shows a number as its metric is shown, and a formula as it was written.
func describeBound(bound string, percent bool) string {
	share, err := strconv.ParseFloat(bound, 64)
	if err != nil || !percent {
		return bound
	}
	return strconv.FormatFloat(100*share, 'g', 12, 64) + "%"
}

func describeRanges(ranges map[string]schema.Range) []reports.Range {
	var described []reports.Range
	for _, name := range words.Sorted(ranges) {
		described = append(described, reports.Range{Parameter: name, Description: resolve.DescribeRange(ranges[name])})
	}
	return described
}

func describeDesign(study *resolve.Study) string {
	switch spec := study.Spec; {
	case spec.Grid == 0:
		return fmt.Sprintf("%s, seed %d", words.Count(spec.Samples, "space-filling sample", "space-filling samples"),
			spec.Seed)
	case len(spec.Ranges) == 1:
		return "a grid of " + words.Count(spec.Grid, "point", "points")
	default:
		return "a grid of " + strings.Join(slices.Repeat([]string{strconv.Itoa(spec.Grid)}, len(spec.Ranges)), " × ") +
			" points"
	}
}

func describeStrategy(e *resolve.Experiment, strategy *resolve.Strategy) string {
	simulate := e.Spec.Simulate[strategy.Name]
	switch {
	case strategy.Name == resolve.Baseline:
		return "the model as it is, with nothing to control"
	case strategy.Name == resolve.Optimal && e.Solver.Method == "forward-backward":
		return fmt.Sprintf("a forward-backward sweep of %s, with damping %s",
			words.Count(e.Solver.Passes, "pass", "passes"), words.Number(e.Solver.Damping))
	case strategy.Name == resolve.Optimal:
		return "the best found, free to change at every time step"
	case strategy.Restrictions != nil:
		return describeRestrictions(e.Spec.Discretize[strategy.Name], e.Spec.Time.Unit)
	case simulate.Replay != nil:
		return fmt.Sprintf("the strategy %s of the experiment %s, replayed", simulate.Replay.Name,
			simulate.Replay.Experiment)
	}
	var parts []string
	for _, control := range e.Controls {
		switch setting := simulate.Controls[control]; {
		case setting.Rule != "":
			parts = append(parts, control+" = "+setting.Rule)
		case len(setting.Levels) == 1:
			parts = append(parts, control+" = "+setting.Levels[0].Level)
		default:
			parts = append(parts, fmt.Sprintf("%s follows a given schedule", control))
		}
	}
	return strings.Join(parts, "; ")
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
		if spec.Hold != 1 {
			unit += "s"
		}
		parts = append(parts, "each held for at least "+words.Number(spec.Hold)+" "+unit)
	}
	if spec.Method == "local-search" {
		parts = append(parts, "by local search")
	}
	return strings.Join(parts, ", ")
}
