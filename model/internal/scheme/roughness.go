package scheme

import (
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// Roughness is all that could make the equations change unseen between the points at which they are evaluated.
type Roughness struct {
	// TimeSwitches depend on time and parameters alone, so their breaks are found before integrating.
	// StateSwitches are found on the way. In each list, a switch comes after those that its surface holds.
	TimeSwitches  []TimeSwitch
	StateSwitches []StateSwitch
	// Watches are the expressions that are followed within each part.
	Watches []Watch
	// Forcing yields each function of time alone that could hide a pulse or a period.
	// It reads the cells of a TimeSwitch, and has ForcingCount outputs.
	Forcing      *graph.Program
	ForcingCount int
	// TimeParameters are those that the breaks, the events or the forcing depend on.
	TimeParameters []int
	// StatePeriods says that a sine or a cosine takes a state, and so has a period that is not known beforehand.
	StatePeriods bool
	// LooseKinks says that some kink of the states is no switch.
	LooseKinks bool
	// Instants are the comparisons, such as t == 30, that hold or fail for no length of time.
	Instants []*syntax.Node

	uses    map[site]use
	guarded map[*syntax.Node]bool
}

// A TimeSwitch has programs that read the parameters, then the time, and then what Layout.TimeModes holds.
type TimeSwitch struct {
	// Site is the comparison, the call of floor or mod, or the argument of a kink.
	Site    *syntax.Node
	Floor   bool
	Surface *graph.Program
	// Linear says that the surface is a straight line in time, for as long as the modes within it hold.
	Linear bool
	// Slopes yields the surface's derivative by each parameter and then by time. It is nil if it has no parameter.
	Slopes *graph.Program
}

// A StateSwitch has a surface that moves with the states, or with time and the controls together.
type StateSwitch struct {
	Site  *syntax.Node
	Floor bool
	Watch int
	// Jumps says that not all its sites are kinks.
	Jumps bool
	// Soft marks a jump that only integrands have. Solvers see it rounded, so that they feel it before they
	// cross it, and parts then end at the edges of its band instead. That would make a jump in a rate stiff.
	Soft bool
}

// A Watch is an expression that is sampled at WatchSamples even shares of each part, ends included.
type Watch struct {
	Of *syntax.Node
	// held makes the modes decide its switches. partial says that it may have no value, and so no slope.
	held, partial bool
}

// WatchSamples determine a cubic, which is as accurate as the states between the ends of a part.
const WatchSamples = 4

// A Condition is a comparison of a Watch with 0, or two conditions under && or ||.
type Condition struct {
	Operator    string
	Watch       int
	Left, Right *Condition
}

// NeedsPieces reports whether the system must be integrated by a Piecewise variant.
func (sys *System) NeedsPieces(method string) bool {
	switches := len(sys.TimeSwitches)+len(sys.StateSwitches) > 0
	between := len(sys.Events)+len(sys.Tables)+len(sys.Summits)+len(sys.Spells) > 0
	return between || switches && method != "euler" || slices.ContainsFunc(sys.Measured, (*Metric).HasWindow)
}

// A row of Series, in a Piecewise variant, has each Extremum and then each Point at the start
// of the part, and then the samples of each Watch.

// SeriesColumn is where such a row has an Extremum or a Point.
func (sys *System) SeriesColumn(metric *Metric) int { return metric.Index - len(sys.Integrals) }

// WatchColumn is where such a row has the first sample of a watch.
func (sys *System) WatchColumn(watch int) int {
	return len(sys.Extrema) + len(sys.Points) + WatchSamples*watch
}

// SeriesWidth is the length of such a row.
func (sys *System) SeriesWidth() int { return sys.WatchColumn(len(sys.Watches)) }
