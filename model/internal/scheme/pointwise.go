package scheme

import (
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/kernel"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// A second-order solver takes the Runge-Kutta steps by itself. It needs the equations at single points,
// with their first and second derivatives as sparse matrices. Kinks are rounded, and nothing may jump with
// the states or the levels.

// The functions of a Pointwise. The first three take what is carried and then the levels.
const (
	// RatesFunction yields the derivative of all that is carried, and JumpFunction what the firing events add to it.
	RatesFunction = iota
	JumpFunction
	// ReadingsFunction yields the expression of each measured metric after the integrals.
	ReadingsFunction
	// OutcomeFunction takes the measured metrics, and yields some formulas.
	OutcomeFunction
	pointwiseFunctions
)

// Pointwise is the code of those functions. Loop 2f writes the values of function f to the first stream,
// and loop 2f+1 its Jacobian, and then the Hessian of its weighted sum.
type Pointwise struct {
	*kernel.Module
	// States are those that some metric depends on. They are carried, and the integrals after them.
	States    []int
	Functions [pointwiseFunctions]Function
	// Inputs and Weights are the first cells of those.
	Inputs, Weights int
	// Kinked says that the rounding matters.
	Kinked bool
}

// A Function has the row and the column of each entry that is not always 0, row by row.
// The Hessian has only those on and below its diagonal.
type Function struct {
	Outputs           int
	Jacobian, Hessian [][2]int
}

// timeModes holds those of time alone, and leaves the kinks of the states to be rounded.
type timeModes struct{ heldModes }

func (h timeModes) mode(at site, left, right graph.ID, surface func() *syntax.Node) graph.ID {
	if !h.uses[at].ofTime {
		return graph.None
	}
	return h.heldModes.mode(at, left, right, surface)
}

func (timeModes) softens(*syntax.Node, bool) bool { return false }

// An Outcome lowers formulas, given the node of each parameter and measured metric, and that of the rounding.
type Outcome func(g *graph.Graph, known map[string]graph.ID, rounding graph.ID) []graph.ID

// Pointwise returns nil for a system that jumps with its states or levels, or that measures a time.
func (sys *System) Pointwise(method string, outcome Outcome) (*Pointwise, error) {
	measuresTime := func(m *Metric) bool { return m.Kind.When || m.Kind.Measure == Spell }
	if slices.ContainsFunc(sys.Measured, measuresTime) {
		return nil, nil
	}
	all := make([]int, len(sys.States))
	for i := range all {
		all[i] = i
	}
	exact := sys.pointwiseBuilder(method, all)
	roots := exact.roots(outcome)
	if exact.jumpsAnywhere(slices.Concat(roots[:]...)) {
		return nil, nil
	}
	b := sys.pointwiseBuilder(method, exact.statesNeeded(roots))
	b.roundKinks()
	b.parameters.analytic = true
	p := &Pointwise{States: b.kept, Inputs: b.firstInput, Weights: b.firstInput + len(b.inputs)}
	var loops []*kernel.Loop
	cells := p.Weights
	for i, values := range b.roots(outcome) {
		cells = max(cells, p.Weights+len(values))
		var derivatives []graph.ID
		p.Functions[i], derivatives = b.differentiateTwice(values, b.cells(p.Weights, len(values), graph.ByState))
		loops = append(loops, b.writing(values), b.writing(derivatives))
		p.Kinked = p.Kinked || slices.Contains(b.g.Needed(values, nil), b.parameters.rounding)
	}
	var err error
	p.Module, err = kernel.Compile(b.g, cells, loops...)
	return p, err
}

// A pointwiseBuilder reads the states that it keeps, and the levels, from cells of its own.
type pointwiseBuilder struct {
	*builder
	kept       []int
	firstInput int
	inputs     []graph.ID
}

func (sys *System) pointwiseBuilder(method string, kept []int) pointwiseBuilder {
	b := pointwiseBuilder{builder: sys.builder(Variant{Method: method, Piecewise: true}), kept: kept}
	if b.modes != nil {
		b.modes = timeModes{heldModes{builder: b.builder}}
	}
	b.firstInput = b.cell.Cells
	carried := len(kept) + len(sys.Integrals)
	b.levels = b.cells(b.firstInput+carried, len(sys.Controls), graph.ByControl)
	rest := max(len(sys.Measured)-carried-len(b.levels), 0)
	b.inputs = slices.Concat(b.cells(b.firstInput, carried, graph.ByState), b.levels,
		b.cells(b.firstInput+carried+len(b.levels), rest, graph.ByState))
	for i, state := range kept {
		b.states[state] = b.inputs[i]
	}
	return b
}

// roots returns the values of each function.
func (b pointwiseBuilder) roots(outcome Outcome) (roots [pointwiseFunctions][]graph.ID) {
	within := b.now()
	if b.modes != nil {
		within = b.inside(b.clock, 0)
	}
	carriedOf := func(all []graph.ID) (carried []graph.ID) {
		for _, state := range b.kept {
			carried = append(carried, all[state])
		}
		return append(carried, all[len(b.States):]...)
	}
	roots[RatesFunction] = carriedOf(b.rates(within, b.levels))
	roots[JumpFunction] = carriedOf(b.jumpIncrements())
	roots[ReadingsFunction] = slices.Concat(b.observe(slices.Concat(b.Extrema, b.Points), b.levels),
		b.scope(within, b.levels).lowerMetrics(b.Summits))
	known := map[string]graph.ID{}
	for _, name := range b.Parameters {
		known[name] = b.parameters.Name(name)
	}
	for i, metric := range b.Measured {
		known[metric.Name] = b.inputs[i]
	}
	roots[OutcomeFunction] = outcome(b.g, known, b.parameters.rounding)
	return roots
}

// jumpIncrements returns what the firing events add to each state and integral.
func (b pointwiseBuilder) jumpIncrements() []graph.ID {
	g := b.g
	scope := b.scope(b.now(), b.levels)
	increments := slices.Repeat([]graph.ID{g.Constant(0)}, len(b.States)+len(b.Integrals))
	for i, event := range b.Events {
		count := g.Cell(b.cell.Firing+i, graph.ByTime)
		idle := g.Apply(graph.Equal, count, g.Constant(0))
		amount := g.Apply(graph.If, idle, g.Constant(0), g.Apply(graph.Mul, count, scope.Lower(event.Amount)))
		if event.From >= 0 {
			increments[event.From] = g.Apply(graph.Sub, increments[event.From], amount)
		}
		if event.To >= 0 {
			increments[event.To] = g.Apply(graph.Add, increments[event.To], amount)
		}
	}
	return increments
}

// jumpsAnywhere reports whether the roots compare states or levels, or take their floor.
func (b pointwiseBuilder) jumpsAnywhere(roots []graph.ID) bool {
	return slices.ContainsFunc(b.g.Needed(roots, graph.Node.Invariant), func(id graph.ID) bool {
		n := b.g.Node(id)
		decides := n.Op == graph.Floor || graph.Less <= n.Op && n.Op <= graph.Unequal
		return decides && n.Varies&(graph.ByState|graph.ByControl) != 0
	})
}

// statesNeeded lists those that the metrics depend on, for a builder that keeps them all.
func (b pointwiseBuilder) statesNeeded(roots [pointwiseFunctions][]graph.ID) (needed []int) {
	pending := slices.Concat(roots[ReadingsFunction], roots[RatesFunction][len(b.States):])
	marked := make([]bool, len(b.States))
	for len(pending) > 0 {
		beneath := b.g.Needed(pending, graph.Node.Invariant)
		pending = nil
		for _, id := range beneath {
			n := b.g.Node(id)
			state := n.Cell() - b.firstInput
			if n.Op == graph.Cell && 0 <= state && state < len(marked) && !marked[state] {
				marked[state] = true
				needed = append(needed, state)
				pending = append(pending, roots[RatesFunction][state], roots[JumpFunction][state])
			}
		}
	}
	slices.Sort(needed)
	return needed
}

// differentiateTwice returns the nodes of the Jacobian, followed by those of the Hessian.
func (b pointwiseBuilder) differentiateTwice(values, weights []graph.ID) (f Function, derivatives []graph.ID) {
	f.Outputs = len(values)
	for _, e := range b.g.Jacobian(values, b.inputs) {
		f.Jacobian = append(f.Jacobian, [2]int{e.Row, e.Column})
		derivatives = append(derivatives, e.Value)
	}
	for _, e := range b.g.Jacobian(b.g.Gradient(weighted(values, weights), b.inputs), b.inputs) {
		if e.Column <= e.Row {
			f.Hessian = append(f.Hessian, [2]int{e.Row, e.Column})
			derivatives = append(derivatives, e.Value)
		}
	}
	return f, derivatives
}

// writing returns a loop that is run for one row. It repeats, so that it is not unrolled.
func (b pointwiseBuilder) writing(values []graph.ID) *kernel.Loop {
	loop := &kernel.Loop{Repeat: true}
	b.write(loop, &loop.Inner, 0, values)
	return loop
}
