package model

import (
	"context"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

// An Unfolding runs a model without rules in stretches, each from the Situation that the one before has left.
// It is safe for concurrent use. It is not meant for callers.
type Unfolding struct {
	model *Model
	grid  Grid
	// prefix begins no name of the model, and every name that a twin adds.
	prefix  string
	tallies []tally
	// decidedEvents marks those whose amounts depend on the controls.
	decidedEvents []bool

	mutex sync.Mutex
	twins map[string]func() (*twin, error)
}

// A Situation is all of a run up to a grid time that the rest of it depends on. In the zero value nothing has
// happened, and the initial values follow the parameters. It is not meant for callers.
type Situation struct {
	Step   int
	states []float64
	// soFar is by tally, and NaN for one that has no value yet.
	soFar []float64
	// decided says that the levels of the step were known, so that all which happens at its start is counted.
	// Otherwise what depends on them has yet to happen, and if that includes an event, then everything has.
	decided, fired bool
}

// Unfold prepares to run the model on a grid in stretches. It is not meant for callers.
func (m *Model) Unfold(grid Grid) *Unfolding {
	u := &Unfolding{model: m, grid: grid, prefix: "rest_", twins: map[string]func() (*twin, error){}}
	for m.hasNameWith(u.prefix) {
		u.prefix = "_" + u.prefix
	}
	u.tallies = u.listTallies()
	for _, event := range m.system.Events {
		u.decidedEvents = append(u.decidedEvents, m.readsControls(event.Amount))
	}
	return u
}

func (m *Model) hasNameWith(prefix string) bool {
	for name := range m.system.roles {
		if strings.HasPrefix(name, prefix) {
			return true
		}
	}
	return false
}

// needs returns every name that an expression depends on.
func (m *Model) needs(tree *syntax.Node) map[string]bool {
	r := reducer{parsed: m.system, needed: map[string]bool{}}
	r.keep(tree)
	return r.needed
}

func (m *Model) readsControls(tree *syntax.Node) bool {
	needed := m.needs(tree)
	return slices.ContainsFunc(m.system.Controls, func(name string) bool { return needed[name] })
}

// Past returns a row of levels for each step of the model's past.
func (u *Unfolding) Past(ctx context.Context, parameters []float64) ([]float64, error) {
	if err := u.model.Check(u.grid, parameters); err != nil {
		return nil, err
	}
	return u.model.past(ctx, u.grid, parameters)
}

// Start returns the situation at time 0, with the initial values of these parameters.
func (u *Unfolding) Start(parameters []float64) Situation {
	states := make([]float64, len(u.model.system.States))
	u.model.plain.Initial.Run(states, parameters, 1)
	return Situation{states: states}
}

// Advance returns the situation at a later step, before the horizon. Levels has a row for each step of the grid,
// and decided says that the row of that step is final. Nothing after that time has any part in the result.
func (u *Unfolding) Advance(
	ctx context.Context, from Situation, step int, decided bool, parameters, levels []float64,
) (Situation, error) {
	to := Situation{Step: step, decided: decided}
	var err error
	if to.fired, err = u.fires(to, parameters); err != nil {
		return to, err
	}
	s := u.newStretch(from, to, parameters)
	var names []string
	for _, t := range u.tallies {
		names = append(names, t.name)
	}
	if err := s.compile(names, shift{}); err != nil {
		return to, err
	}
	rows := step
	if decided {
		rows++
	}
	controls := len(u.model.system.Controls)
	strategy := Strategy{Levels: levels[from.Step*controls : rows*controls]}
	trajectory, err := s.Model.Simulate(ctx, s.Grid, s.Parameters(parameters), strategy)
	if err != nil {
		return to, err
	}
	to.states = trajectory.States[s.Grid.Steps*len(u.model.system.States):]
	for i, compartment := range u.model.system.Compartment {
		// Simulate has found it within rounding of 0, on a scale that a later stretch may lack.
		if compartment {
			to.states[i] = max(to.states[i], 0)
		}
	}
	for i, t := range u.tallies {
		value := from.tally(i)
		if s.live[i] {
			at, _ := slices.BinarySearchFunc(s.Model.system.metricNames, t.name, CompareNames)
			value = trajectory.Metrics[at]
		}
		to.soFar = append(to.soFar, value)
	}
	return to, nil
}

// fires reports whether the events at the time of a situation can happen, or must wait for its levels.
func (u *Unfolding) fires(at Situation, parameters []float64) (bool, error) {
	if at.decided || !slices.Contains(u.decidedEvents, true) {
		return true, nil
	}
	line, err := u.model.timeline(u.grid, parameters)
	if err != nil {
		return false, err
	}
	waits := func(segment timeline.Segment) bool {
		isDecided := func(event int) bool { return u.decidedEvents[event] }
		return segment.Start == u.grid.time(at.Step) && slices.ContainsFunc(segment.Events, isDecided)
	}
	return !slices.ContainsFunc(line.Segments, waits), nil
}

func (s Situation) tally(index int) float64 {
	if s.soFar == nil {
		return math.NaN()
	}
	return s.soFar[index]
}

// counts reports whether a tally has taken in the very time of the situation.
func (s Situation) counts(t tally) bool { return s.decided || s.fired && !t.readsControls }

// A tally is a measured metric, which stretches add to.
type tally struct {
	*scheme.Metric
	name, of      string
	kind          scheme.Kind
	readsControls bool
	// height, for a peak_time, is the index of the tally that has the value at that time.
	height int
}

func (u *Unfolding) listTallies() (tallies []tally) {
	m := u.model
	for _, metric := range m.system.Measured {
		if metric.ByStep {
			continue
		}
		t := tally{
			Metric: metric, name: metric.Name, of: m.definition.Metrics[metric.Name].Of, kind: metric.Kind,
			readsControls: m.readsControls(metric.Of),
		}
		if t.kind.Measure == scheme.Summit && t.kind.When {
			height := t
			height.name = u.name("height", len(tallies))
			height.kind, _ = scheme.KindNamed("highest")
			t.height = len(tallies)
			tallies = append(tallies, height)
		}
		tallies = append(tallies, t)
	}
	return tallies
}
