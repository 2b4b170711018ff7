package model

import (
	"slices"

	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// Reduce returns the definition in a canonical spelling and order. It keeps all states,
// controls, rules, events and outputs, and the past. Of the rest it keeps only what they or the formulas need.
// Empty formulas, and names that the definition lacks, are ignored.
// It is not meant for callers.
func (d Definition) Reduce(formulas ...string) (Definition, error) {
	p, err := d.parse()
	if err != nil {
		return Definition{}, err
	}
	r := reducer{parsed: p, needed: map[string]bool{}}
	for _, formula := range formulas {
		if formula == "" {
			continue
		}
		tree, err := syntax.Parse(formula)
		if err != nil {
			return Definition{}, Errors{syntaxError(nil, err, "")}
		}
		r.keep(tree)
	}
	for i, name := range p.States {
		set(&r.out.States, name, r.keep(p.Initial[i]))
		if derivative := p.derivatives[name]; derivative != nil {
			set(&r.out.Derivatives, name, r.keep(derivative))
		}
	}
	for i, name := range p.Controls {
		set(&r.out.Controls, name, Control{Min: r.keep(p.Low[i]), Max: r.keep(p.High[i])})
		if p.Rules[i] != nil {
			set(&r.out.Rules, name, r.keep(p.Rules[i]))
		}
	}
	for _, flow := range p.flows {
		r.keep(flow.rate)
		r.out.Flows = append(r.out.Flows, flow.Flow)
	}
	for _, event := range p.Events {
		for _, tree := range slices.Concat(event.At, []*syntax.Node{event.Every, event.Amount}) {
			r.keep(tree)
		}
	}
	r.out.Events = p.events
	for i, name := range p.outputNames {
		set(&r.out.Outputs, name, Output{Of: r.keep(p.outputs[i].of), Integral: p.outputs[i].integral != nil})
	}
	if d.Past != nil {
		r.keepPast(d.Past.Until)
	}
	unneeded := func(name string) bool { return !r.needed[name] }
	r.out.Parameters = slices.DeleteFunc(slices.Clone(p.Parameters), unneeded)
	return r.out, nil
}

type reducer struct {
	*parsed
	needed map[string]bool
	out    Definition
}

// keep adds all that tree refers to, and returns its canonical text.
func (r *reducer) keep(tree *syntax.Node) string {
	tree.Names(func(n *syntax.Node) {
		if r.needed[n.Text] {
			return
		}
		r.needed[n.Text] = true
		if series, found := r.series[n.Text]; found {
			set(&r.out.Series, n.Text, r.keepSeries(series))
		} else if term, found := r.Terms[n.Text]; found {
			set(&r.out.Terms, n.Text, r.keep(term))
		} else if metric, found := r.metrics[n.Text]; found {
			set(&r.out.Metrics, n.Text, Metric{
				Kind: metric.Kind.Name, Of: r.keep(metric.Of), At: r.keep(metric.At),
				From: r.keep(metric.From), Until: r.keep(metric.Until),
			})
		}
	})
	return tree.String()
}

func (r *reducer) keepSeries(series parsedSeries) Series {
	kept := Series{Times: series.Times, Linear: series.Linear}
	for _, level := range series.levels {
		kept.Levels = append(kept.Levels, r.keep(level))
	}
	return kept
}

func (r *reducer) keepPast(until float64) {
	r.out.Past = &Past{Until: until}
	for i, name := range r.Controls {
		if rule := r.past.rules[i]; rule != nil {
			set(&r.out.Past.Rules, name, r.keep(rule))
		} else {
			set(&r.out.Past.Levels, name, r.keepSeries(r.past.levels[i]))
		}
	}
}

func set[V string | Control | Metric | Series | Output](m *map[string]V, name string, value V) {
	if *m == nil {
		*m = map[string]V{}
	}
	(*m)[name] = value
}
