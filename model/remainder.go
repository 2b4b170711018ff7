package model

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// An Outlook says what a planner asks of the time after a Situation. It is not meant for callers.
type Outlook struct {
	// Parameters are those that it believes.
	Parameters []float64
	// Levels has a row for each step of the whole grid. Those before the step Free stand.
	Levels []float64
	Free   int
	// Formulas are over metrics and parameters. They count what has happened.
	Formulas []string
	// Caps look only ahead of the step Now.
	Caps []Cap
	Now  int
}

// A Cap is a limit on how high a largest value may be, or how low a least. It is not meant for callers.
type Cap struct {
	Metric string
	// Allowance, unless nil, has by how much it gives way in each step of the Remainder, and at its horizon.
	Allowance []float64
}

// A Remainder is the time after a Situation, as a model of its own, in which that time is 0 and the levels that stand
// are the past. Its metrics are those of the whole run. It is not meant for callers.
type Remainder struct {
	*stretch
	// Caps go with those of the Outlook.
	Caps []CapAhead
}

// A CapAhead is how a Remainder measures a Cap. It is not meant for callers.
type CapAhead struct {
	// Metric is empty if the cap's window has closed.
	Metric string
	// Peak is the index by which a PeakFunc knows it.
	Peak int

	window window
}

// CapSign is 1 for a metric that is a largest value, -1 for a least, and else 0. It is not meant for callers.
func (m *Model) CapSign(name string) float64 {
	if metric := m.system.metrics[name]; metric != nil && !metric.Kind.When {
		return metric.Kind.Sign
	}
	return 0
}

// Remainder returns the time from a situation to the horizon.
func (u *Unfolding) Remainder(from Situation, o Outlook) (*Remainder, error) {
	horizon := Situation{Step: u.grid.Steps, decided: true, fired: true}
	r := &Remainder{stretch: u.newStretch(from, horizon, o.Parameters)}
	controls := len(u.model.system.Controls)
	moved := shift{
		past: slices.Clone(o.Levels[from.Step*controls : o.Free*controls]), pastUntil: u.grid.time(o.Free - from.Step),
		series: map[string]scheme.Table{},
	}
	formulas := slices.Clone(o.Formulas)
	c := u.newCalendar(o.Parameters)
	for i, limit := range o.Caps {
		ahead := CapAhead{window: r.windowAhead(i, limit.Metric, o)}
		if _, _, open := c.clip(ahead.window); open {
			ahead.Metric = u.name("ahead", i)
			r.measure(ahead.Metric, r.lessAllowance(i, ahead.window.tally, limit.Allowance, &moved), ahead.window)
			formulas = append(formulas, ahead.Metric)
		}
		r.Caps = append(r.Caps, ahead)
	}
	if err := r.compile(formulas, moved); err != nil {
		return nil, err
	}
	peaks := slices.Concat(r.Model.system.Extrema, r.Model.system.Summits)
	peaks = slices.DeleteFunc(peaks, func(metric *scheme.Metric) bool { return metric.Kind.When })
	for i, ahead := range r.Caps {
		r.Caps[i].Peak = slices.IndexFunc(peaks, func(peak *scheme.Metric) bool { return peak.Name == ahead.Metric })
	}
	return r, nil
}

func (s *stretch) tallyNamed(name string) int {
	return slices.IndexFunc(s.tallies, func(t tally) bool { return t.name == name })
}

// windowAhead leaves out the present instant, unless the levels that are about to be chosen have a say in it.
func (r *Remainder) windowAhead(index int, metric string, o Outlook) window {
	t := r.tallies[r.tallyNamed(metric)]
	fires, _ := r.fires(Situation{Step: o.Now}, o.Parameters)
	return window{
		tally: t, from: r.name("aheadfrom", index), until: r.name("aheaduntil", index),
		first: o.Now, last: r.grid.Steps, skipsFirst: o.Free > o.Now || fires && !t.readsControls,
	}
}

// lessAllowance returns the expression that a cap limits, and gives the shift the table of its allowance.
func (r *Remainder) lessAllowance(index int, t tally, allowance []float64, moved *shift) string {
	if allowance == nil {
		return t.of
	}
	var table scheme.Table
	for step, value := range allowance {
		if step == 0 || value != allowance[step-1] {
			table.Times = append(table.Times, r.grid.time(step))
			table.Values = append(table.Values, t.kind.Sign*value)
		}
	}
	name := r.name("allowance", index)
	r.series[name] = Series{Times: []float64{0, 1}, Levels: []string{"0", "1"}}
	moved.series[name] = table
	return "(" + t.of + ") - " + name
}

// StepOfValue returns a function from the index of a value that a PeakFunc is given for a cap, to its step.
func (r *Remainder) StepOfValue(ahead CapAhead, own []float64) func(index int) int {
	perStep := 1
	if ahead.window.kind.Measure == scheme.Summit {
		perStep = 2
	}
	from, _, _ := r.newCalendar(own).clip(ahead.window)
	first := int(math.Floor((from - float64(r.from.Step)) * float64(perStep)))
	return func(index int) int { return min((first+index)/perStep, r.Grid.Steps) }
}

// Moves reports whether any plan can still change a formula.
func (r *Remainder) Moves(formula string) bool {
	tree, err := syntax.Parse(formula)
	if err != nil {
		return true
	}
	needed := r.Model.needs(tree)
	return slices.ContainsFunc(r.Model.system.Measured, func(metric *scheme.Metric) bool { return needed[metric.Name] })
}

// Limit restates a bound on a metric, where that is one on what the Remainder measures itself: solvers have special
// ways with a "first" and a "duration", which they cannot see in a formula.
func (r *Remainder) Limit(metric, bound string) (string, string) {
	switch i := r.tallyNamed(metric); {
	case i < 0 || r.tallies[i].kind.Measure != scheme.Spell:
	case !r.live[i] && r.tallies[i].MayBeNull() && math.IsNaN(r.from.tally(i)):
		// Never is later than any bound.
		return metric, metric + " - " + number(r.grid.time(r.grid.Steps))
	case !r.live[i]:
	case r.tallies[i].MayBeNull():
		return r.name("part", i), "(" + bound + ") - " + r.origin()
	case !(r.from.tally(i) > 0):
		return r.name("part", i), bound
	}
	return metric, bound
}
