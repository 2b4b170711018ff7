package model

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// Observed returns, in a canonical spelling, just what some expressions depend on from time 0 to end: the states
// that they read and all that moves those, with the events, the rows of series and the past up to then.
// The past is carried on to end. There is always one state at least, and never a rule, a metric or an output.
// It is not meant for callers.
func (d Definition) Observed(end float64, expressions ...string) (Definition, error) {
	d.Rules, d.Metrics, d.Outputs = nil, nil, nil
	p, err := d.parse()
	if err != nil {
		return Definition{}, err
	}
	for name, series := range p.series {
		p.series[name] = series.through(end)
	}
	c := cone{reducer: reducer{parsed: p, needed: map[string]bool{}}, end: end, taken: map[string]bool{}}
	if d.Past != nil {
		c.out.Past = &Past{Until: end}
	}
	for _, expression := range expressions {
		tree, err := syntax.Parse(expression)
		if err != nil {
			return Definition{}, Errors{syntaxError(nil, err, "")}
		}
		c.keep(tree)
	}
	c.grow()
	if len(c.out.States) == 0 {
		c.needed[p.States[0]] = true
		c.grow()
	}
	c.keepMoves()
	if len(c.out.Controls) == 0 {
		c.out.Past = nil
	}
	c.out.Parameters = slices.DeleteFunc(slices.Clone(p.Parameters), func(name string) bool { return !c.needed[name] })
	return c.out, nil
}

// A cone gathers all that has an influence on some expressions.
type cone struct {
	reducer
	end float64
	// taken marks the needed states and controls whose own needs have been added.
	taken map[string]bool
}

func (c *cone) grow() {
	for count := -1; count < len(c.taken); {
		count = len(c.taken)
		for i, name := range c.States {
			if c.needed[name] && !c.taken[name] {
				c.taken[name] = true
				c.takeState(i, name)
			}
		}
		for i, name := range c.Controls {
			if c.needed[name] && !c.taken[name] {
				c.taken[name] = true
				c.takeControl(i, name)
			}
		}
	}
}

func (c *cone) takeState(state int, name string) {
	set(&c.out.States, name, c.keep(c.Initial[state]))
	if derivative := c.derivatives[name]; derivative != nil {
		set(&c.out.Derivatives, name, derivative.String())
	}
	for _, rate := range slices.Concat(c.Gains[state], c.Losses[state]) {
		c.keep(rate)
	}
	for _, event := range c.Events {
		times := c.timesBefore(event.At)
		if len(times) == 0 || event.From != state && event.To != state {
			continue
		}
		for _, tree := range slices.Concat(times, []*syntax.Node{event.Every, event.Amount}) {
			c.keep(tree)
		}
	}
}

func (c *cone) takeControl(control int, name string) {
	set(&c.out.Controls, name, Control{Min: c.keep(c.Low[control]), Max: c.keep(c.High[control])})
	if c.out.Past == nil {
		return
	}
	if rule := c.past.rules[control]; rule != nil {
		set(&c.out.Past.Rules, name, c.keep(rule))
	} else {
		set(&c.out.Past.Levels, name, c.keepSeries(c.past.levels[control].through(c.end)))
	}
}

// keepMoves adds the flows and the events that touch a needed state. Their other ends may fall away.
func (c *cone) keepMoves() {
	ifNeeded := func(state string) string {
		if c.needed[state] {
			return state
		}
		return ""
	}
	for _, flow := range c.flows {
		if from, to := ifNeeded(flow.From), ifNeeded(flow.To); from != to {
			c.out.Flows = append(c.out.Flows, Flow{From: from, To: to, Rate: flow.Rate})
		}
	}
	for i, event := range c.events {
		event.From, event.To, event.At = ifNeeded(event.From), ifNeeded(event.To), nil
		for _, time := range c.timesBefore(c.Events[i].At) {
			event.At = append(event.At, time.String())
		}
		if event.From != event.To && len(event.At) > 0 {
			c.out.Events = append(c.out.Events, event)
		}
	}
}

// timesBefore leaves out the times that are known to come after the end.
func (c *cone) timesBefore(times []*syntax.Node) []*syntax.Node {
	return slices.DeleteFunc(slices.Clone(times), func(time *syntax.Node) bool {
		value, isNumber := time.Number()
		return isNumber && isAfter(value, c.end)
	})
}

// isAfter leaves room for a time that will snap to the end.
func isAfter(time, end float64) bool { return time > end+snap*math.Max(1, end) }

// through keeps the rows that have a say in the values up to a time.
func (s parsedSeries) through(end float64) parsedSeries {
	count := slices.IndexFunc(s.Times, func(time float64) bool { return isAfter(time, end) })
	if count < 0 {
		return s
	}
	if s.Linear && s.Times[count-1] < end {
		count++
	}
	s.Times, s.Levels, s.levels = s.Times[:count], s.Levels[:count], s.levels[:count]
	return s
}
