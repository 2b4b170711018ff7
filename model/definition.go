package model

import (
	"maps"
	"slices"
)

// A Definition is a model as text. Every string but the names is an expression.
type Definition struct {
	// Parameters are names alone, since a Model serves all their values.
	Parameters []string `json:"parameters,omitempty"`
	// States gives the initial values.
	States   map[string]string  `json:"states,omitempty"`
	Controls map[string]Control `json:"controls,omitempty"`
	Terms    map[string]string  `json:"terms,omitempty"`
	Flows    []Flow             `json:"flows,omitempty"`
	// Derivatives are added to the flows of their states.
	Derivatives map[string]string `json:"derivatives,omitempty"`
	Metrics     map[string]Metric `json:"metrics,omitempty"`
	// Rules set controls at the start of each step, in place of a Strategy's levels.
	// In a rule, a control's name is its level in the step before, and at first its Min.
	Rules  map[string]string `json:"rules,omitempty"`
	Events []Event           `json:"events,omitempty"`
	// Series are used like terms.
	Series  map[string]Series `json:"series,omitempty"`
	Outputs map[string]Output `json:"outputs,omitempty"`
	// Past, unless nil, sets the controls at first, whatever the strategy or the Rules.
	Past *Past `json:"past,omitempty"`
}

// clone shares nothing that a caller could change.
func (d Definition) clone() Definition {
	d.Parameters, d.Flows, d.Events = slices.Clone(d.Parameters), slices.Clone(d.Flows), slices.Clone(d.Events)
	for i, event := range d.Events {
		d.Events[i].At = slices.Clone(event.At)
	}
	d.States, d.Controls, d.Terms = maps.Clone(d.States), maps.Clone(d.Controls), maps.Clone(d.Terms)
	d.Derivatives, d.Metrics, d.Rules = maps.Clone(d.Derivatives), maps.Clone(d.Metrics), maps.Clone(d.Rules)
	d.Series, d.Outputs = cloneSeries(d.Series), maps.Clone(d.Outputs)
	if d.Past != nil {
		d.Past = &Past{Until: d.Past.Until, Levels: cloneSeries(d.Past.Levels), Rules: maps.Clone(d.Past.Rules)}
	}
	return d
}

func cloneSeries(all map[string]Series) map[string]Series {
	all = maps.Clone(all)
	for name, series := range all {
		series.Times, series.Levels = slices.Clone(series.Times), slices.Clone(series.Levels)
		all[name] = series
	}
	return all
}

// A Series is a given quantity over time. At each of Times it has that level, and the last holds for good.
type Series struct {
	// Times rise, from 0 or before.
	Times []float64 `json:"times"`
	// Levels are over parameters.
	Levels []string `json:"levels"`
	// Linear joins the levels by straight lines. Otherwise each holds until the next.
	Linear bool `json:"linear,omitempty"`
}

// An Output is one more number at each grid time: Of itself, or its Integral over the step that ends there.
type Output struct {
	Of       string `json:"of"`
	Integral bool   `json:"integral,omitempty"`
}

// A Past is what was done before a grid time. Each control has either Levels, which change at grid times, or a rule.
type Past struct {
	Until  float64           `json:"until"`
	Levels map[string]Series `json:"levels,omitempty"`
	Rules  map[string]string `json:"rules,omitempty"`
}

// A Control is something that a strategy sets, within bounds.
type Control struct {
	Min string `json:"min"`
	Max string `json:"max"`
}

// A Flow moves Rate per unit of time between two states. One end may be empty.
type Flow struct {
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
	Rate string `json:"rate"`
}

// An Event moves Amount between two states at once. One end may be empty.
// All amounts of one time come from the states before it.
type Event struct {
	// At lists times after 0. With Every, it holds only the first of a series. Both are over parameters.
	At     []string `json:"at"`
	Every  string   `json:"every,omitempty"`
	From   string   `json:"from,omitempty"`
	To     string   `json:"to,omitempty"`
	Amount string   `json:"amount"`
}

// A Metric is one number per run.
type Metric struct {
	// Kind is the field that holds Of in a CUE file: "final", "value" (which needs At), "integral", "peak",
	// "highest", "lowest", "peak_time"; "first" and "duration", whose Of is a condition;
	// or "formula", whose Of is over other metrics and parameters.
	Kind string `json:"kind"`
	Of   string `json:"of"`
	At   string `json:"at,omitempty"`
	// From and Until are the ends of a window, over parameters. They default to time 0 and the horizon.
	From  string `json:"from,omitempty"`
	Until string `json:"until,omitempty"`
}
