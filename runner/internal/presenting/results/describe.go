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
	"github.com/cordon-sim/cordon/runner/internal/presenting/declared"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// describe fills in all that a report says of the inputs.
func describe(e *resolve.Experiment, limits []Limit) *reports.Experiment {
	spec, time := e.Spec, e.Spec.Time
	report := &reports.Experiment{
		Name: e.Name, Title: spec.Title, Doc: spec.Doc, Model: describeModel(e), Swept: words.Sorted(spec.Sweep),
		Time: reports.Time{
			Horizon: time.Horizon, Step: time.Step, Accuracy: time.Accuracy, Method: time.Method, Unit: time.Unit,
			Start: time.Start,
		},
		Strategies: map[string]string{}, Warnings: slices.Clone(e.Warnings),
		Series: describeSeries(e), Past: describePast(e), Reviewed: len(spec.Replan) > 0,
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
	for _, variables := range [][]reports.Variable{
		report.Parameters, report.Metrics, report.Model.States, report.Model.Controls,
	} {
		declared.In(e).Relate(variables)
	}
	declared.OutputsIn(e).Relate(report.Model.Outputs)
	report.Written = describeWritten(e, report)
	for _, strategy := range e.Strategies {
		report.Strategies[strategy.Name] = describeStrategy(e, strategy)
	}
	for _, study := range e.Studies {
		ranges := describeRanges(e, asWritten(e).Perturb[study.Name].Ranges, study.Spec.Ranges)
		report.Studies = append(report.Studies, reports.Study{Name: study.Name, Design: describeDesign(study),
			Ranges: ranges, Samples: study.Samples, BandSamples: e.BandSamples(study), Sampled: study.Spec.Posterior})
	}
	if spec.Optimize != nil {
		report.Goal = describeGoal(e, limits)
	}
	return report
}

func describeGoal(e *resolve.Experiment, limits []Limit) *reports.Goal {
	spec, written := e.Spec.Optimize, asWritten(e).Optimize
	goal := &reports.Goal{
		Objective: declared.Shown(written.Minimize+written.Maximize, spec.Minimize+spec.Maximize),
		Maximize:  e.Goal.Maximize,
	}
	for _, limit := range limits {
		if text := cmp.Or(limit.Declared, limit.Text); !slices.Contains(goal.Limits, text) {
			goal.Limits = append(goal.Limits, text)
		}
	}
	if spec.Robust != nil {
		goal.Robust = spec.Robust.Objective
		goal.Confidence, goal.Sampled = spec.Robust.Confidence, spec.Robust.Posterior
		goal.Ranges = describeRanges(e, written.Robust.Ranges, spec.Robust.Ranges)
	}
	return goal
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
	described := describeEquations(e, m)
	for _, name := range e.States {
		described.States = append(described.States, variable(name, m.States[name].About, m.States[name].Value))
	}
	for _, name := range e.Controls {
		described.Controls = append(described.Controls, describeControl(name, m.Controls[name]))
	}
	for _, name := range e.Outputs {
		described.Outputs = append(described.Outputs, describeOutput(name, m.Outputs[name]))
	}
	return described
}

func describeControl(name string, control schema.Quantity) reports.Variable {
	return variable(name, control.About, control.Min+" to "+control.Max)
}

func describeOutput(name string, output schema.Output) reports.Variable {
	return variable(name, output.About, resolve.DescribeOutput(output))
}

// describeEquations takes the model as it is spelled out, or as it was written.
func describeEquations(e *resolve.Experiment, m schema.Model) reports.Model {
	described := reports.Model{Name: e.Spec.Model, Title: m.Title, Doc: m.Doc, Derivatives: m.Derivatives}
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
	spelled := e.Spec.Optimize.Limits
	entries := byMember(declared.Entries(declared.In(e), asWritten(e).Optimize.Limits, words.Sorted(spelled)))
	var limits []Limit
	for _, canonical := range e.Goal.Limits {
		metric := canonical.Metric
		entry, percent := entries[metric], e.Model.Metrics[metric].Percent
		add := func(relation, bound, written string) {
			if bound == "" {
				return
			}
			limit := Limit{Metric: metric, Relation: relation, Bound: bound}
			limit.Text = metric + " " + relation + " " + describeBound(declared.Shown(written, bound), percent)
			if len(entry.Members) > 1 {
				limit.Declared = entry.Name + " " + relation + " " + describeBound(written, percent)
			}
			limits = append(limits, limit)
		}
		if canonical.Min == canonical.Max {
			add("=", spelled[metric].Max, entry.Value.Max)
		} else {
			add("≥", spelled[metric].Min, entry.Value.Min)
			add("≤", spelled[metric].Max, entry.Value.Max)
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

func describeRanges(e *resolve.Experiment, written, ranges map[string]schema.Range) (described []reports.Range) {
	entries := byMember(declared.Entries(declared.In(e), written, words.Sorted(ranges)))
	for _, name := range words.Sorted(ranges) {
		r := reports.Range{Parameter: name, Description: resolve.DescribeRange(ranges[name])}
		if len(entries[name].Members) > 1 {
			r.Declared = entries[name].Name
		}
		described = append(described, r)
	}
	return described
}

func byMember[T any](entries []declared.Entry[T]) map[string]declared.Entry[T] {
	of := map[string]declared.Entry[T]{}
	for _, entry := range entries {
		for _, member := range entry.Members {
			of[member] = entry
		}
	}
	return of
}

func describeDesign(study *resolve.Study) string {
	switch spec := study.Spec; {
	case spec.Posterior && len(spec.Ranges) == 0:
		return words.Count(spec.Samples, "draw", "draws") + " of the posterior"
	case spec.Posterior:
		return fmt.Sprintf("%s of the posterior, each with a space-filling sample of the ranges, seed %d",
			words.Count(spec.Samples, "draw", "draws"), spec.Seed)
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
