package model

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// What a solver needs to know of a "first", which may never hold. None of it is meant for callers.

const (
	// censoredLateness keeps a censored time after its window, where it can be told from one that comes.
	censoredLateness = 1 + 1e-12
	// justInTime is the share of its window's end at which a time is tried out.
	justInTime = 0.999
)

// An Onset is a "first" under some strategy. It is not meant for callers.
type Onset struct {
	Metric string
	// End is that of its window: a formula over parameters.
	End string
	// Time is after Last, the value of End, if it never holds.
	Time, Last float64
	// Change is what each formula gains if it holds just in time, and not at that end.
	Change []float64
}

// windowEnd is within the horizon.
func windowEnd(metric *scheme.Metric, grid Grid) *syntax.Node {
	horizon := syntax.Literal(grid.time(grid.Steps))
	if metric.Until == nil {
		return horizon
	}
	return syntax.Apply("min", metric.Until, horizon)
}

// lowerFormulas censors the first formula, as the Evaluation asks.
func (m *Model) lowerFormulas(g *graph.Graph, rounding graph.ID, formulas []*syntax.Node, e Evaluation) []graph.ID {
	plain, measured := m.formulaScope(g, rounding)
	ids := plain.LowerAll(formulas)
	if len(e.Censored) == 0 || len(formulas) == 0 {
		return ids
	}
	censored, _ := m.formulaScope(g, rounding)
	for i, metric := range m.system.Measured {
		if slices.Contains(e.Censored, metric.Name) {
			end := g.Apply(graph.Mul, plain.Lower(windowEnd(metric, e.Grid)), g.Constant(censoredLateness))
			censored.Define(metric.Name, g.Apply(graph.Min, measured[i], end))
		}
	}
	ids[0] = censored.Lower(formulas[0])
	return ids
}

// Onsets describes each "first" in the last call of Values. It is not meant for callers.
func (v *Evaluator) Onsets() (onsets []Onset) {
	m := v.model
	for i, metric := range m.system.Measured {
		if !metric.MayBeNull() {
			continue
		}
		end := windowEnd(metric, v.grid)
		g := graph.New()
		scope, _ := m.formulaScope(g, graph.None)
		var last [1]float64
		g.Program(scope.Lower(end)).Run(last[:], v.inputs, 1)
		cell := len(m.system.Parameters) + i
		change := v.formulasWith(cell, justInTime*last[0])
		for j, atEnd := range v.formulasWith(cell, last[0]) {
			change[j] -= atEnd
		}
		onsets = append(onsets,
			Onset{Metric: metric.Name, End: end.String(), Time: v.inputs[cell], Last: last[0], Change: change})
	}
	return onsets
}

// formulasWith returns the formulas with one input changed.
func (v *Evaluator) formulasWith(cell int, value float64) []float64 {
	inputs := slices.Clone(v.inputs)
	inputs[cell] = value
	values := make([]float64, len(inputs)-v.model.inputCount())
	v.exact.Run(values, inputs, 1)
	return values
}

// MayNeverCome reports whether a metric is a "first", whose NaN means never. It is not meant for callers.
func (m *Model) MayNeverCome(metric string) bool {
	known := m.system.metrics[metric]
	return known != nil && known.MayBeNull()
}

// MeasuresTime reports whether any metric is a time or a duration. It is not meant for callers.
func (m *Model) MeasuresTime() bool {
	return slices.ContainsFunc(m.system.Measured, func(metric *scheme.Metric) bool {
		return metric.Kind.When || metric.Kind.Measure == scheme.Spell
	})
}

// WithDurationBefore returns the model with one more metric, and its name: for how long the condition of a "first"
// holds before some time, which is a formula over parameters. For any other metric it returns nil.
// If fixed, the "first" itself becomes that time. It is not meant for callers.
func (m *Model) WithDurationBefore(first, time string, fixed bool) (extended *Model, name string, err error) {
	if parsed := m.system.metrics[first]; parsed == nil || !parsed.MayBeNull() {
		return nil, "", nil
	}
	if m.shift != nil {
		extend := func(base *Model) (*Model, string, error) { return base.WithDurationBefore(first, time, fixed) }
		return m.shift.extended(fmt.Sprintf("duration %q %q %v", first, time, fixed), extend)
	}
	d := m.definition
	metric := d.Metrics[first]
	if metric.Until != "" {
		time = fmt.Sprintf("min(%s, %s)", metric.Until, time)
	}
	name = d.unusedName("too_soon_" + first)
	d.Metrics = maps.Clone(d.Metrics)
	d.Metrics[name] = Metric{Kind: "duration", Of: metric.Of, From: metric.From, Until: time}
	if fixed {
		d.Metrics[first] = Metric{Kind: "formula", Of: time}
	}
	extended, err = Compile(d)
	return extended, name, err
}

// WithMargin returns the model with one more metric, and its name: how far the condition of a "duration" or a
// "first" holds at most, which is negative if it never does. Unless empty, before ends its window earlier.
// It returns nil for any other metric, and for a condition that has == or !=. It is not meant for callers.
func (m *Model) WithMargin(metric, before string) (extended *Model, name string, err error) {
	parsed := m.system.metrics[metric]
	if parsed == nil || parsed.Kind.Measure != scheme.Spell {
		return nil, "", nil
	}
	margin := marginOf(parsed.Of)
	if margin == nil {
		return nil, "", nil
	}
	if m.shift != nil {
		extend := func(base *Model) (*Model, string, error) { return base.WithMargin(metric, before) }
		return m.shift.extended(fmt.Sprintf("margin %q %q", metric, before), extend)
	}
	d := m.definition
	window := d.Metrics[metric]
	if before != "" && window.Until != "" {
		before = fmt.Sprintf("min(%s, %s)", window.Until, before)
	}
	name = d.unusedName("margin_of_" + metric)
	d.Metrics = maps.Clone(d.Metrics)
	until := cmp.Or(before, window.Until)
	d.Metrics[name] = Metric{Kind: "highest", Of: margin.String(), From: window.From, Until: until}
	extended, err = Compile(d)
	return extended, name, err
}

func marginOf(condition *syntax.Node) *syntax.Node {
	left, right := condition.Args[0], condition.Args[1]
	switch condition.Text {
	case ">", ">=":
		return syntax.Join(left, "-", right)
	case "<", "<=":
		return syntax.Join(right, "-", left)
	case "&&", "||":
		if first, second := marginOf(left), marginOf(right); first != nil && second != nil {
			return syntax.Apply(map[string]string{"&&": "min", "||": "max"}[condition.Text], first, second)
		}
	}
	return nil
}

func (d Definition) unusedName(name string) string {
	for d.declares(name) {
		name = "_" + name
	}
	return name
}

func (d Definition) declares(name string) bool {
	_, isState := d.States[name]
	_, isControl := d.Controls[name]
	_, isTerm := d.Terms[name]
	_, isMetric := d.Metrics[name]
	_, isSeries := d.Series[name]
	return isSeries || isState || isControl || isTerm || isMetric || slices.Contains(d.Parameters, name)
}
