// Package scheme turns the equations of a model into the graphs of a Runge-Kutta
// step and of its adjoint, laid out as kernel loops.
package scheme

import (
	"slices"

	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// Time is the name of time in expressions.
const Time = "t"

// A System is a checked model, with everything in its canonical order.
type System struct {
	Parameters, States, Controls []string
	Terms                        map[string]*syntax.Node
	// Initial, Gains, Losses and Compartment are by state. A compartment is an end of a flow,
	// or that of an event if it has no derivative.
	Initial       []*syntax.Node
	Gains, Losses [][]*syntax.Node
	Compartment   []bool
	// Low, High and Rules are by control. A control that levels set has a nil rule.
	Low, High, Rules []*syntax.Node
	// RulesFrom is the time before which levels set every control.
	RulesFrom float64
	Events    []Event
	// Tables are read by the terms that stand for series.
	Tables []Table
	// Outputs are worked out at the grid times, once the states are known.
	Outputs []*syntax.Node
	Metrics
	// Fixed, unless nil, marks the parameters that nothing is differentiated by.
	Fixed []bool
	// Roughness is set by Analyse.
	*Roughness
}

// An Event moves an amount between two states at once.
type Event struct {
	// At lists times. With Every, which may be nil, it holds the first of a series.
	At    []*syntax.Node
	Every *syntax.Node
	// From and To are states, or -1.
	From, To int
	Amount   *syntax.Node
}

// HasRules reports whether a rule sets any control.
func (sys *System) HasRules() bool {
	return slices.ContainsFunc(sys.Rules, func(rule *syntax.Node) bool { return rule != nil })
}

// Ruled reports whether a rule sets a control in the step that starts at a time.
func (sys *System) Ruled(control int, time, step float64) bool {
	return sys.Rules[control] != nil && time+step/2 > sys.RulesFrom
}

// A Layout gives the cell of each quantity, or the first cell of each run of them.
// Parameters come first.
type Layout struct {
	Rounding int
	// Substep is the length of one, and Clock counts them.
	Substep, Clock int
	// Lowest is the lowest that a compartment, or a rule's room within its bounds, has been.
	Lowest int
	// Crests holds, for each extremum, the largest value that it has had between grid times too.
	Crests int
	// States, Integrals, Extrema and Controls are adjacent, and make up a row of a trace.
	// Between steps, Controls holds the levels of the step before.
	States, Integrals, Extrema, Controls int
	// Levels holds a step's row of the Levels stream.
	Levels int
	// Adjoints has one cell for each state, then one for each integral and each extremum.
	Adjoints int
	// Slopes sums a step's row of the Slopes stream.
	Slopes int
	// The rest serve a Piecewise variant, in which Substep is a whole step, and Clock a time of plain programs.
	// Start and Length are those of a part.
	Start, Length int
	// Firing counts how often each event happens at the present time.
	Firing int
	// ParameterAdjoints sums the derivatives by the parameters, and TimeAdjoints those by each of Times.
	ParameterAdjoints, TimeAdjoints int
	// TimeModes and StateModes hold the mode of each switch, the former after the cells of the tables.
	// Weights holds a row of that stream.
	TimeModes, StateModes, Weights int
	// Cells counts them all.
	Cells int
}

// Layout assigns the cells.
func (sys *System) Layout() Layout {
	l := Layout{Cells: len(sys.Parameters)}
	take := func(count int) int {
		l.Cells += count
		return l.Cells - count
	}
	widestRow := Variant{Blended: true}.Width(sys)
	l.Rounding = take(1)
	l.Substep = take(1)
	l.Clock = take(1)
	l.Lowest = take(1)
	l.Crests = take(len(sys.Extrema))
	l.States = take(len(sys.States))
	l.Integrals = take(len(sys.Integrals))
	l.Extrema = take(len(sys.Extrema))
	l.Controls = take(len(sys.Controls))
	l.Levels = take(widestRow)
	l.Adjoints = take(l.Controls - l.States)
	l.Slopes = take(widestRow)
	l.Start = take(1)
	l.Length = take(1)
	l.Firing = take(len(sys.Events))
	l.ParameterAdjoints = take(len(sys.Parameters))
	l.TimeAdjoints = take(len(sys.times()))
	l.TimeModes = take(sys.TableCells() + len(sys.TimeSwitches))
	l.StateModes = take(len(sys.StateSwitches))
	l.Weights = take(sys.SeriesWidth())
	return l
}

// The streams of every loop.
const (
	// Levels has a row of control levels for each step.
	Levels = iota
	// Record has a row of a trace for each step, or of states for each substep.
	Record
	// Series has a row for each step: the quantities whose extrema are sought, or their weights.
	Series
	// Slopes has a row of derivatives by the levels for each step.
	Slopes
)

// A Variant is a way of integrating a System. Each needs its own machine code.
type Variant struct {
	Method string
	// UnitStep says that a substep is 1 long, which saves a multiplication for each state.
	UnitStep bool
	// Blended makes each row of levels two policies, and the share of the step that the
	// second takes. Rates are mixed in that share, so a switch can fall inside a step.
	Blended bool
	// Curvature adds to each row of Slopes the second derivatives of the Hamiltonian. It leaves kinks as they are.
	Curvature bool
	// Piecewise makes the loops run over parts of any length, and not over steps: see Pieces.
	Piecewise bool
	// ByParameters adds the derivatives by the parameters to a Piecewise adjoint.
	ByParameters bool
	// Unrounded leaves the kinks of a Piecewise adjoint as they are.
	Unrounded bool
}

// Width is the length of a row of levels.
func (v Variant) Width(sys *System) int {
	if v.Blended {
		return 2*len(sys.Controls) + 1
	}
	return len(sys.Controls)
}
