package model

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// Limits on a model, well above the largest that can be optimised in reasonable time.
const (
	maxStates   = 50_000
	maxControls = 10_000
	maxNames    = 500_000
	maxNodes    = 2_000_000
)

// parsed is a Definition that has passed every check.
type parsed struct {
	scheme.System
	roles       map[string]role
	flows       []parsedFlow
	derivatives map[string]*syntax.Node
	// events go with System.Events, in their canonical spelling. eventPaths lead to where each was written.
	events     []Event
	eventPaths [][]string
	origins    []origin
	// metricNames and metrics have all the metrics, and formulas those that are derived from others.
	metricNames []string
	metrics     map[string]*scheme.Metric
	formulas    map[string]*syntax.Node
	// series are among the Terms too.
	series map[string]parsedSeries
	// outputs go with outputNames.
	outputNames []string
	outputs     []parsedOutput
	past        parsedPast
}

type parsedFlow struct {
	Flow
	rate *syntax.Node
}

func (d Definition) parse() (*parsed, error) {
	c := &checker{roles: map[string]role{scheme.Time: asTime}, outputs: d.Outputs}
	d.checkSize(c)
	if len(c.errors) > 0 {
		return nil, c.errors
	}
	p := &parsed{roles: c.roles}
	p.declareNames(c, d)
	p.parseTerms(c, d)
	p.parseSeries(c, d)
	p.parseControls(c, d)
	p.parsePast(c, d)
	p.parseFlows(c, d)
	p.parseStates(c, d)
	p.parseEvents(c, d)
	p.parseMetrics(c, d)
	p.origins = c.origins
	return p, c.errors.orNil()
}

func (d Definition) checkSize(c *checker) {
	limit := func(field, what string, count, most int) {
		if count > most {
			message := fmt.Sprintf("the model has %d %s, over the limit of %d", count, what, most)
			c.report([]string{field}, message, "use fewer groups")
		}
	}
	limit("states", "states", len(d.States), maxStates)
	limit("controls", "controls", len(d.Controls), maxControls)
	others := len(d.Parameters) + len(d.Terms) + len(d.Flows) + len(d.Events) + len(d.Metrics) +
		len(d.Series) + len(d.Outputs)
	limit("terms", "parameters, terms, flows and metrics", others, maxNames)
	if len(d.States) == 0 {
		c.report([]string{"states"}, "the model has no states",
			"give each state its initial value, as in states: {S: 0.99, I: 0.01}")
	}
}

func (p *parsed) declareNames(c *checker, d Definition) {
	p.Parameters = slices.SortedFunc(slices.Values(d.Parameters), CompareNames)
	p.States = sortedKeys(d.States)
	p.Controls = sortedKeys(d.Controls)
	p.metricNames = sortedKeys(d.Metrics)
	c.declare(p.Parameters, asParameter)
	c.declare(p.States, asState)
	c.declare(p.Controls, asControl)
	c.declare(sortedKeys(d.Terms), asTerm)
	c.declare(sortedKeys(d.Series), asSeries)
	c.declare(p.metricNames, asMetric)
}

func (p *parsed) parseTerms(c *checker, d Definition) {
	p.Terms = map[string]*syntax.Node{}
	names := sortedKeys(d.Terms)
	for _, name := range names {
		tree := c.parse(d.Terms[name], inEquations, locate(describeTerm(name), "terms", name))
		if c.roles[name] == asTerm {
			p.Terms[name] = tree
		}
	}
	c.checkCycles(names, p.Terms, func(name string) []string { return []string{"terms", name} })
}

func (p *parsed) parseControls(c *checker, d Definition) {
	for _, name := range sortedKeys(d.Rules) {
		c.require(name, asControl, "rules", name)
	}
	for _, name := range p.Controls {
		low := c.parse(d.Controls[name].Min, asParameter, locate("the min of "+name, "controls", name, "min"))
		high := c.parse(d.Controls[name].Max, asParameter, locate("the max of "+name, "controls", name, "max"))
		var rule *syntax.Node
		if text, found := d.Rules[name]; found {
			rule = c.parse(text, inEquations, locate("the rule for "+name, "rules", name))
		}
		p.Low = append(p.Low, low)
		p.High = append(p.High, high)
		p.Rules = append(p.Rules, rule)
	}
}

func (p *parsed) parseFlows(c *checker, d Definition) {
	for i, flow := range d.Flows {
		index := strconv.Itoa(i)
		words := describeMove("the flow", flow.From, flow.To)
		if flow.From != "" {
			c.require(flow.From, asState, "flows", index, "from")
		}
		if flow.To != "" {
			c.require(flow.To, asState, "flows", index, "to")
		}
		if flow.From == flow.To {
			c.report([]string{"flows", index}, words+" moves nothing", "give it a from, a to, or two different ones")
		}
		rate := c.parse(flow.Rate, inEquations, locate("the rate of "+words, "flows", index, "rate"))
		flow.Rate = rate.String()
		p.flows = append(p.flows, parsedFlow{Flow: flow, rate: rate})
	}
	// Floating-point sums depend on their order, which must not be the file's.
	slices.SortFunc(p.flows, func(a, b parsedFlow) int {
		return cmp.Or(CompareNames(a.From, b.From), CompareNames(a.To, b.To), strings.Compare(a.Rate, b.Rate))
	})
}

func (p *parsed) parseStates(c *checker, d Definition) {
	p.derivatives = map[string]*syntax.Node{}
	for _, name := range sortedKeys(d.Derivatives) {
		c.require(name, asState, "derivatives", name)
		at := locate("the derivative of "+name, "derivatives", name)
		p.derivatives[name] = c.parse(d.Derivatives[name], inEquations, at)
	}
	gains, losses := map[string][]*syntax.Node{}, map[string][]*syntax.Node{}
	for _, flow := range p.flows {
		gains[flow.To] = append(gains[flow.To], flow.rate)
		losses[flow.From] = append(losses[flow.From], flow.rate)
	}
	for _, name := range p.States {
		initial := c.parse(d.States[name], asParameter, locate("the initial value of "+name, "states", name))
		p.Initial = append(p.Initial, initial)
		moved := slices.ContainsFunc(d.Events, func(e Event) bool { return e.From == name || e.To == name })
		flows := len(gains[name])+len(losses[name]) > 0
		p.Compartment = append(p.Compartment, flows || moved && p.derivatives[name] == nil)
		if derivative := p.derivatives[name]; derivative != nil {
			gains[name] = append(gains[name], derivative)
		}
		p.Gains = append(p.Gains, gains[name])
		p.Losses = append(p.Losses, losses[name])
	}
}

func (p *parsed) parseMetrics(c *checker, d Definition) {
	p.metrics = map[string]*scheme.Metric{}
	p.formulas = map[string]*syntax.Node{}
	var measured []*scheme.Metric
	for _, name := range p.metricNames {
		metric := parseMetric(c, name, d.Metrics[name])
		p.metrics[name] = metric
		if metric.Kind.Measure != scheme.Derived {
			measured = append(measured, metric)
		} else if c.roles[name] == asMetric {
			p.formulas[name] = metric.Of
		}
	}
	p.Metrics = scheme.GroupMetrics(append(measured, p.parseOutputs(c, d)...))
	path := func(name string) []string { return []string{"metrics", name, d.Metrics[name].Kind} }
	c.checkCycles(p.metricNames, p.formulas, path)
}

func parseMetric(c *checker, name string, text Metric) *scheme.Metric {
	kind, known := scheme.KindNamed(text.Kind)
	allowed := inEquations
	if kind.Measure == scheme.Derived {
		allowed = inFormulas
	}
	metric := &scheme.Metric{Name: name, Kind: kind}
	parse := syntax.Parse
	if kind.Measure == scheme.Spell {
		parse = syntax.ParseCondition
	}
	metric.Of = c.parseWith(parse, text.Of, allowed, locate("the metric "+name, "metrics", name, text.Kind))
	end := func(text, field string) *syntax.Node {
		if text == "" {
			return nil
		}
		at := locate("the window of the metric "+name, "metrics", name, field)
		if known && !kind.Windowed {
			c.report(at.path, fmt.Sprintf("a metric of the kind %q takes no window", kind.Name), "remove "+field)
			return nil
		}
		return c.parse(text, asParameter, at)
	}
	metric.From, metric.Until = end(text.From, "from"), end(text.Until, "until")
	if kind.Timed {
		metric.At = c.parse(text.At, asParameter, locate("the time of the metric "+name, "metrics", name, "at"))
	}
	if !known {
		c.report([]string{"metrics", name}, fmt.Sprintf("unknown kind of metric %q", text.Kind), "use "+listKinds())
	}
	return metric
}

func listKinds() string {
	var names []string
	for _, kind := range scheme.Kinds {
		names = append(names, kind.Name)
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

func describeTerm(name string) string {
	if sum, isSum := syntax.Shown(name); isSum {
		return sum
	}
	return "the term " + name
}
