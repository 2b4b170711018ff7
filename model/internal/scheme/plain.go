package scheme

import (
	"cmp"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// Plain holds the programs that need no machine code. They read the cells of the Layout.
type Plain struct {
	// Initial, Bounds and At read parameters alone. Bounds yields every low, then every high.
	// At yields 0 for a point at the horizon.
	Initial, Bounds, At *graph.Program
	// Times reads parameters alone, and yields what EventTimes and WindowTimes point into.
	Times *graph.Program
	// Levels yields the level of each control in the step that starts now.
	Levels *graph.Program
	// Rates yields the derivative of each state, then of each integral.
	Rates *graph.Program
	// Outputs yields those of the System.
	Outputs *graph.Program
	// Size is the number of nodes in the equations.
	Size int
}

// Plain builds the plain programs.
func (sys *System) Plain() Plain {
	b := sys.builder(Variant{})
	times := make([]*syntax.Node, len(sys.Points))
	for i, point := range sys.Points {
		times[i] = cmp.Or(point.At, &syntax.Node{Kind: syntax.Number})
	}
	fixed := func(trees []*syntax.Node) *graph.Program { return b.g.Program(b.parameters.LowerAll(trees)...) }
	plain := Plain{
		Initial: fixed(sys.Initial),
		Bounds:  fixed(slices.Concat(sys.Low, sys.High)),
		At:      fixed(times),
		Times:   fixed(sys.times()),
		Levels:  b.g.Program(b.levelsAfterRules()...),
		Rates:   b.g.Program(b.rates(b.now(), b.levels)...),
	}
	plain.Outputs = b.g.Program(b.scope(b.now(), b.levels).LowerAll(sys.Outputs)...)
	// These count towards the size, though no plain program has them.
	b.observe(slices.Concat(sys.Extrema, sys.Points), b.levels)
	for _, watch := range sys.Watches {
		b.scope(b.now(), b.levels).Lower(watch.Of)
	}
	plain.Size = b.g.Len()
	return plain
}

// times lists the two ends of each measured metric's window, and then each event's times and its interval.
func (sys *System) times() (trees []*syntax.Node) {
	for _, metric := range sys.Measured {
		trees = append(trees, cmp.Or(metric.From, syntax.Literal(0)), cmp.Or(metric.Until, syntax.Literal(math.Inf(1))))
	}
	for _, event := range sys.Events {
		trees = append(trees, event.At...)
		trees = append(trees, cmp.Or(event.Every, syntax.Literal(0)))
	}
	return trees
}

// TimeCount is how many values Plain.Times yields.
func (l Layout) TimeCount() int { return l.TimeModes - l.TimeAdjoints }

// WindowTimes returns where Plain.Times has the ends of a metric's window.
func (m *Metric) WindowTimes() (from, until int) { return 2 * m.Index, 2*m.Index + 1 }

// EventTimes returns, for each event, where Plain.Times has the first of its times. Its interval follows the last.
func (sys *System) EventTimes() []int {
	firsts := make([]int, len(sys.Events))
	next := 2 * len(sys.Measured)
	for i, event := range sys.Events {
		firsts[i] = next
		next += len(event.At) + 1
	}
	return firsts
}
