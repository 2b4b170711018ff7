package model

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// The past becomes plain levels before anything else is integrated, anew for each set of parameters.
// Simulations and solvers then follow the same ones, and solvers need not differentiate a rule.

// parsedPast is by control. Each has levels or a rule.
type parsedPast struct {
	levels []parsedSeries
	rules  []*syntax.Node
}

func (p *parsed) parsePast(c *checker, d Definition) {
	if d.Past == nil {
		return
	}
	p.RulesFrom = d.Past.Until
	for _, name := range slices.Concat(sortedKeys(d.Past.Levels), sortedKeys(d.Past.Rules)) {
		c.require(name, asControl, "past", "controls", name)
	}
	p.past = parsedPast{levels: make([]parsedSeries, len(p.Controls)), rules: make([]*syntax.Node, len(p.Controls))}
	for i, name := range p.Controls {
		at := locate("the past of "+name, "past", "controls", name)
		series, listed := d.Past.Levels[name]
		rule, ruled := d.Past.Rules[name]
		switch {
		case listed == ruled || series.Linear:
			c.report(at.path, at.words+" needs either levels that hold, or a rule", "")
		case ruled:
			p.past.rules[i] = c.parse(rule, inEquations, at)
		default:
			p.past.levels[i], _ = parseLevels(c, series, at)
		}
	}
}

// PastSteps is how many steps of a grid lie in the past, where a strategy's levels are not looked at.
func (m *Model) PastSteps(grid Grid) int {
	if m.definition.Past == nil {
		return 0
	}
	steps, _ := grid.Index(m.definition.Past.Until)
	return steps
}

// pastVaries reports whether the levels of the past may differ between parameters.
func (m *Model) pastVaries() bool {
	past := m.system.past
	isFormula := func(level *syntax.Node) bool {
		_, isNumber := level.Number()
		return !isNumber
	}
	hasFormula := func(series parsedSeries) bool { return slices.ContainsFunc(series.levels, isFormula) }
	return m.definition.Past != nil && len(m.definition.Past.Rules) > 0 || slices.ContainsFunc(past.levels, hasFormula)
}

// compilePast sets pastLevels and pastRules.
func (m *Model) compilePast(g *graph.Graph, lower func([]*syntax.Node) []graph.ID) {
	var levels []*syntax.Node
	for _, series := range m.system.past.levels {
		levels = append(levels, series.levels...)
	}
	m.pastLevels = g.Program(lower(levels)...)
	m.pastLevelCount = len(levels)
	m.pastRules = sync.OnceValues(m.definition.followingPastRules)
}

// followingPastRules returns the model in which the rules of the past are the strategy.
func (d Definition) followingPastRules() (*Model, error) {
	d.Rules = d.Past.Rules
	d.Past, d.Metrics, d.Outputs = nil, nil, nil
	return compile(d, false)
}

func (m *Model) checkPast(c *checker, grid Grid, times []float64) {
	past := m.definition.Past
	if past == nil {
		return
	}
	if _, err := grid.Index(past.Until); err != nil {
		c.report([]string{"past", "until"}, "the past must end on the time grid: "+err.Error(), "")
	}
	for control, series := range m.system.past.levels {
		for row, time := range series.Times {
			if _, err := grid.Index(max(time, 0)); err != nil && time < past.Until {
				path := []string{"past", "controls", m.system.Controls[control], strconv.Itoa(row), "from"}
				c.report(path, err.Error(), "")
			}
		}
	}
	for i, first := range m.system.EventTimes() {
		event := m.system.Events[i]
		if slices.Min(times[first:][:len(event.At)]) < past.Until {
			m.checkPastEvent(c, i)
		}
	}
}

// checkPastEvent refuses a circle: the rule is to see the states after the event, whose amount takes the rule's level.
func (m *Model) checkPastEvent(c *checker, event int) {
	r := reducer{parsed: m.system, needed: map[string]bool{}}
	r.keep(m.system.Events[event].Amount)
	for _, name := range sortedKeys(m.definition.Past.Rules) {
		if r.needed[name] {
			c.report([]string{"past", "controls", name},
				fmt.Sprintf("a rule sets the past of %s, on which the amount of an event in the past depends", name),
				"give that past as a list of {from, level}")
		}
	}
}

// past returns a row of levels for each step of the past, at parameters that have passed Check.
func (m *Model) past(ctx context.Context, grid Grid, parameters []float64) ([]float64, error) {
	grid.Steps = m.PastSteps(grid)
	if grid.Steps == 0 {
		return nil, nil
	}
	if m.shift != nil {
		return m.shift.past, nil
	}
	levels, err := m.listedPast(grid, parameters)
	if err != nil || len(m.definition.Past.Rules) == 0 {
		return levels, err
	}
	twin, err := m.pastRules()
	if err != nil {
		return nil, err
	}
	trajectory, err := twin.Simulate(ctx, grid, parameters, Strategy{Levels: levels})
	if err != nil {
		return nil, fmt.Errorf("in the past, %w", err)
	}
	return trajectory.Controls[:len(levels)], nil
}

// listedPast leaves a control that has a rule at 0.
func (m *Model) listedPast(grid Grid, parameters []float64) ([]float64, error) {
	controls := len(m.system.Controls)
	levels := make([]float64, grid.Steps*controls)
	values := make([]float64, m.pastLevelCount)
	m.pastLevels.Run(values, parameters, 1)
	low, high := m.Bounds(parameters)
	for control, series := range m.system.past.levels {
		slack := roundingSlack * (high[control] - low[control])
		row := 0
		for step := 0; step < grid.Steps && len(series.levels) > 0; step++ {
			row = series.rowAt(grid, step, row)
			level := values[row]
			if !(level >= low[control]-slack && level <= high[control]+slack) {
				return nil, fmt.Errorf("the past sets %s to %.6g%s, outside its bounds of %s to %s",
					m.system.Controls[control], level, when(grid.time(step)),
					number(low[control]), number(high[control]))
			}
			levels[step*controls+control] = level
		}
		values = values[len(series.levels):]
	}
	return levels, nil
}

// rowAt returns the row that is in force in a step, given an earlier one.
func (s parsedSeries) rowAt(grid Grid, step, row int) int {
	for row+1 < len(s.Times) && s.Times[row+1] <= grid.time(step)+snap*grid.Step {
		row++
	}
	return row
}

// afterPast returns a strategy's levels with those of the past in their place.
func (m *Model) afterPast(ctx context.Context, grid Grid, parameters, levels []float64) ([]float64, error) {
	past, err := m.past(ctx, grid, parameters)
	if err != nil || len(past) == 0 {
		return levels, err
	}
	controls := len(m.system.Controls)
	if len(past) < grid.Steps*controls {
		if err := m.checkLevels(levels, grid.Steps, controls); err != nil {
			return nil, err
		}
	}
	whole := make([]float64, grid.Steps*controls)
	copy(whole, levels)
	copy(whole, past)
	return whole, nil
}

// setPast gives an Evaluator the rows of the past.
func (v *Evaluator) setPast(parameters []float64) {
	m := v.model
	steps, controls := m.PastSteps(v.grid), len(m.system.Controls)
	if steps == 0 || v.levels != nil && !m.pastVaries() {
		return
	}
	if v.levels == nil {
		v.levels = make([]float64, v.grid.Steps*v.width)
	}
	past, err := m.past(context.Background(), v.grid, parameters)
	v.pastless = err != nil
	for step := 0; step < steps && err == nil; step++ {
		row := v.levels[step*v.width:][:v.width]
		// In a blended row, both policies are the past's.
		for at := 0; at+controls <= v.width && at < 2*controls; at += controls {
			copy(row[at:], past[step*controls:][:controls])
		}
	}
}

// withPast returns levels with the rows of the past in their place.
func (v *Evaluator) withPast(levels []float64) []float64 {
	if v.levels == nil || len(levels) != len(v.levels) {
		return levels
	}
	now := v.model.PastSteps(v.grid) * v.width
	copy(v.levels[now:], levels[now:])
	return v.levels
}
