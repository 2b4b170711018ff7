package model

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/cordon-sim/cordon/model/internal/piecewise"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

// newPiecewise returns an integrator for a model that breaks, jumps or is measured between grid times.
func (m *Model) newPiecewise(key codeKey, grid Grid) (*piecewise.Integrator, error) {
	key.Method = grid.Method
	key.Piecewise = true
	m.mutex.Lock()
	if m.pieces[key] == nil {
		m.pieces[key] = sync.OnceValues(func() (*scheme.Pieces, error) {
			return m.system.Pieces(key.Variant, key.purpose == toDifferentiate)
		})
	}
	compile := m.pieces[key]
	m.mutex.Unlock()
	code, err := compile()
	if err != nil {
		return nil, err
	}
	setup := piecewise.Setup{
		System: &m.system.System, Layout: m.cell, Plain: m.plain, Code: code, Steps: grid.Steps, Step: grid.Step,
		ByParameters: key.ByParameters, FindsNearest: key.purpose == toDifferentiate, MaxValues: maxValues,
	}
	if grid.Method != "euler" {
		setup.Accuracy = grid.Accuracy
	}
	return piecewise.New(setup)
}

// loadPiecewise gives an integrator its parameters, which it keeps.
func (m *Model) loadPiecewise(in *piecewise.Integrator, grid Grid, parameters []float64, line *timeline.Timeline) {
	in.SetParameters(parameters, line)
	if in.PointSteps == nil {
		in.PointSteps = make([]int, len(m.system.Points))
	}
	m.findPoints(make([]float64, len(in.PointSteps)), in.PointSteps, grid, parameters)
}

// A datedTimeline is one with what it depends on.
type datedTimeline struct {
	*timeline.Timeline
	grid       Grid
	parameters []float64
}

// timeline returns the breaks and the least mesh at these parameters.
func (m *Model) timeline(grid Grid, parameters []float64) (*timeline.Timeline, error) {
	grid.Accuracy = 0
	last := m.lastTimeline.Load()
	differs := func(i int) bool { return last.parameters[i] != parameters[i] }
	if last != nil && last.grid == grid && !slices.ContainsFunc(m.system.TimeParameters, differs) {
		return last.Timeline, nil
	}
	line, err := timeline.New(m.shift.apply(timeline.Request{
		System: &m.system.System, Steps: grid.Steps, Step: grid.Step, Euler: grid.Method == "euler",
		Parameters: parameters, Times: m.times(parameters),
	}))
	if crowded, ok := errors.AsType[*timeline.Crowded](err); ok {
		return nil, m.crowded(crowded)
	}
	m.lastTimeline.Store(&datedTimeline{Timeline: line, grid: grid, parameters: slices.Clone(parameters)})
	return line, err
}

func (m *Model) crowded(c *timeline.Crowded) error {
	if c.Site == nil {
		return fmt.Errorf("the events and the rows of series are too many to follow, by time %.6g: "+
			"what happens this often is a flow", c.Time)
	}
	return fmt.Errorf("%s switches too often to follow, by time %.6g: write its average instead, or a smooth cycle",
		m.system.quote(c.Site), c.Time)
}

// originOf finds the expression that a node is part of.
func (p *parsed) originOf(node *syntax.Node) (origin, bool) {
	i := slices.IndexFunc(p.origins, func(o origin) bool { return o.tree.Contains(node) })
	if i < 0 {
		return origin{}, false
	}
	return p.origins[i], true
}

// quote reads like: "I > cap" in the term response.
func (p *parsed) quote(node *syntax.Node) string {
	const longest = 120
	text := []rune(node.Brief())
	if len(text) > longest {
		text = append(text[:longest], '…')
	}
	if o, found := p.originOf(node); found {
		return `"` + string(text) + `" in ` + o.words
	}
	return `"` + string(text) + `"`
}

// Warnings lists what is valid, and yet unlikely to be meant.
func (m *Model) Warnings() (warnings Errors) {
	for _, node := range m.system.Instants {
		o, _ := m.system.originOf(node)
		if len(o.path) > 2 && o.path[2] == "first" {
			continue // an instant is enough for it
		}
		verb := map[string]string{"==": "holds", "!=": "fails"}[node.Text]
		warnings = append(warnings, errorAt(o.path, node, m.system.quote(node)+" "+verb+" for no length of time",
			"to move an amount at once, use events; for a rate that lasts a day, write t >= 30 && t < 31"))
	}
	return warnings
}
