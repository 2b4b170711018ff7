package model

import (
	"fmt"
	"math"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

// maxValues bounds a trajectory, and a solver's record of one, to 200 MB.
const maxValues = 25_000_000

// Check finds the mistakes that depend on the grid or on the values of parameters.
// Its error is an Errors.
func (m *Model) Check(grid Grid, parameters []float64) error {
	if err := grid.check(); err != nil {
		return Errors{{Message: err.Error()}}
	}
	names := m.system.Parameters
	if len(parameters) != len(names) {
		message := fmt.Sprintf("the model has %d parameters, but %d values were given", len(names), len(parameters))
		return Errors{{Message: message}}
	}
	var c checker
	if values := (grid.Steps + 1) * (m.rowWidth() + len(m.system.Outputs)); values > maxValues {
		message := fmt.Sprintf("%d time steps of this model make %d values, over the limit of %d",
			grid.Steps, values, maxValues)
		c.report(nil, message, "use a longer step: rk4 subdivides it as needed")
	}
	for i, name := range names {
		if value := parameters[i]; !Finite(value) {
			c.report([]string{"parameters", name}, fmt.Sprintf("the parameter %s is %v", name, value), undefinedHint)
		}
	}
	if len(c.errors) == 0 {
		m.checkInitial(&c, parameters)
		m.checkBounds(&c, parameters)
		m.checkTimes(&c, grid, parameters)
		times := m.times(parameters)
		m.checkWindows(&c, grid, times)
		m.checkEvents(&c, grid, times)
		m.checkPast(&c, grid, times)
	}
	return c.errors.orNil()
}

const undefinedHint = "look for a division by 0, or the log or root of a negative number"

func (m *Model) checkInitial(c *checker, parameters []float64) {
	initial := make([]float64, len(m.system.States))
	m.plain.Initial.Run(initial, parameters, 1)
	for i, name := range m.system.States {
		if value := initial[i]; !Finite(value) {
			c.report([]string{"states", name}, fmt.Sprintf("the initial value of %s is %v", name, value), undefinedHint)
		} else if m.system.Compartment[i] && value < -noise*largest(initial) {
			message := fmt.Sprintf("the compartment %s starts at %s, below 0", name, number(value))
			c.report([]string{"states", name}, message, "a state that may be negative takes derivatives, not flows")
		}
	}
}

func (m *Model) checkBounds(c *checker, parameters []float64) {
	low, high := m.Bounds(parameters)
	for i, name := range m.system.Controls {
		if !Finite(low[i]) || !Finite(high[i]) {
			message := fmt.Sprintf("the control %s runs from %v to %v", name, low[i], high[i])
			c.report([]string{"controls", name}, message, undefinedHint)
		} else if low[i] > high[i] {
			message := fmt.Sprintf("the min of %s, %s, is above its max, %s", name, number(low[i]), number(high[i]))
			c.report([]string{"controls", name, "min"}, message, "swap them, or change one")
		}
	}
}

func (m *Model) checkTimes(c *checker, grid Grid, parameters []float64) {
	times := make([]float64, len(m.system.Points))
	m.plain.At.Run(times, parameters, 1)
	for i, metric := range m.system.Points {
		if _, err := grid.Index(times[i]); err != nil {
			message := fmt.Sprintf("the metric %s is not on the time grid: %v", metric.Name, err)
			c.report([]string{"metrics", metric.Name, "at"}, message, "move it, or change the step or the horizon")
		}
	}
}

// times returns the ends of the windows, and the times of the events.
func (m *Model) times(parameters []float64) []float64 {
	times := make([]float64, m.cell.TimeCount())
	m.plain.Times.Run(times, parameters, 1)
	return times
}

func (m *Model) checkWindows(c *checker, grid Grid, times []float64) {
	horizon := grid.time(grid.Steps)
	for _, metric := range m.system.Measured {
		if !metric.HasWindow() {
			continue
		}
		first, last := metric.WindowTimes()
		from := timeline.Snapped(times[first], grid.Step)
		until := timeline.Snapped(times[last], grid.Step)
		report := func(field, what, hint string) {
			c.report([]string{"metrics", metric.Name, field}, "the window of the metric "+metric.Name+" "+what, hint)
		}
		firstGridTime := math.Ceil(max(from, 0)/grid.Step-snap) * grid.Step
		switch {
		case !Finite(from):
			report("from", fmt.Sprint("starts at ", from), undefinedHint)
		case math.IsNaN(until):
			report("until", "ends at NaN", undefinedHint)
		case from > horizon:
			report("from", fmt.Sprintf("starts at %s, after the horizon %s", number(from), number(horizon)),
				"move it, or lengthen the horizon")
		case until < 0:
			report("until", fmt.Sprintf("ends at %s, before time 0", number(until)), "move it, or start earlier")
		case until < from:
			report("until", fmt.Sprintf("ends at %s, before it starts at %s", number(until), number(from)), "swap them")
		case metric.Kind.Measure == scheme.Extremum && firstGridTime > until:
			report("from", "holds no grid time", "widen it, or use highest, which looks between grid times")
		}
	}
}

// Finite reports whether x is neither NaN nor infinite. It is not meant for callers.
func Finite(x float64) bool { return graph.Finite(x) }

// largest is the maximum norm.
func largest(values []float64) (size float64) {
	for _, value := range values {
		size = max(size, math.Abs(value))
	}
	return size
}
