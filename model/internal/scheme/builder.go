package scheme

import "github.com/cordon-sim/cordon/model/internal/graph"

// timeMargin is a negligible share of a substep, yet larger than the rounding error of any time on a grid.
const timeMargin = 1e-7

// A builder makes the graphs of one Variant of a System.
type builder struct {
	*System
	Variant
	cell Layout
	g    *graph.Graph
	// parameters is the outermost scope.
	parameters *Scope
	// These nodes read the cells of the same names; previous reads Controls.
	substep, clock           graph.ID
	states, levels, previous []graph.ID
	// In a Piecewise variant, substep is the length of the part, clock is 0, and origin is its start.
	origin graph.ID
	// modes, unless nil, decide the switches in the rates.
	modes freezer
	// sliding, unless nil, replaces the rates.
	sliding *slidingField
}

func (sys *System) builder(v Variant) *builder {
	b := &builder{System: sys, Variant: v, cell: sys.Layout(), g: graph.New()}
	known := map[string]graph.ID{}
	for i, name := range sys.Parameters {
		known[name] = b.g.Cell(i, graph.ByParameter)
	}
	for i, name := range sys.TableCellNames() {
		known[name] = b.g.Cell(b.cell.TimeModes+i, graph.ByTime)
	}
	b.parameters = NewScope(b.g, known, sys.Terms, graph.None)
	b.substep = b.g.Cell(b.cell.Substep, graph.ByParameter)
	b.clock = b.g.Cell(b.cell.Clock, graph.ByTime)
	if v.UnitStep {
		b.substep = b.g.Constant(1)
	}
	if v.Piecewise {
		b.substep = b.g.Cell(b.cell.Length, graph.ByTime)
		b.origin = b.g.Cell(b.cell.Start, graph.ByTime)
		b.clock = b.g.Constant(0)
	}
	if v.Piecewise && v.Method != "euler" {
		b.modes = heldModes{builder: b}
	}
	b.states = b.cells(b.cell.States, len(sys.States), graph.ByState)
	b.levels = b.cells(b.cell.Levels, v.Width(sys), graph.ByControl)
	b.previous = b.cells(b.cell.Controls, len(sys.Controls), graph.ByControl)
	return b
}

func (b *builder) cells(first, count int, varies graph.Varies) []graph.ID {
	ids := make([]graph.ID, count)
	for i := range ids {
		ids[i] = b.g.Cell(first+i, varies)
	}
	return ids
}

// roundKinks applies to all that is built from now on.
func (b *builder) roundKinks() {
	s := b.parameters
	s.rounding = b.g.Cell(b.cell.Rounding, graph.ByParameter)
	s.spans = map[graph.ID]graph.ID{}
	// The last level of a Blended row is a share, and no control.
	for i, level := range b.levels[:min(len(b.levels), 2*len(b.Controls))] {
		control := i % len(b.Controls)
		s.spans[level] = b.g.Apply(graph.Sub, s.Lower(b.High[control]), s.Lower(b.Low[control]))
	}
}

// An instant is a time, as a count of substeps, and the states then.
type instant struct {
	clock  graph.ID
	states []graph.ID
	// early and late shift the clock for comparisons of time alone.
	early, late float64
	// modes, unless nil, decide the switches in place of their operands.
	modes freezer
}

func (b *builder) now() instant { return b.instantAt(b.clock) }

func (b *builder) instantAt(clock graph.ID) instant {
	return instant{clock: clock, states: b.states, early: -timeMargin, late: timeMargin}
}

// time is that of an instant, shifted by a share of a substep or, where parts may be of any length, of a step.
func (b *builder) time(at instant, shift float64) graph.ID {
	g := b.g
	if !b.Piecewise {
		return g.Apply(graph.Mul, g.Apply(graph.Add, at.clock, g.Constant(shift)), b.substep)
	}
	plus := func(time, count, length graph.ID) graph.ID {
		if g.Is(count, 0) {
			return time
		}
		return g.Apply(graph.Add, time, g.Apply(graph.Mul, length, count))
	}
	return plus(plus(b.origin, at.clock, b.substep), g.Constant(shift), g.Cell(b.cell.Substep, graph.ByParameter))
}

func (b *builder) scope(at instant, controls []graph.ID) *Scope {
	known := map[string]graph.ID{Time: b.time(at, 0)}
	for i, name := range b.States {
		known[name] = at.states[i]
	}
	for i, name := range b.Controls {
		known[name] = controls[i]
	}
	s := b.parameters.with(known)
	s.early, s.late = b.time(at, at.early), b.time(at, at.late)
	s.modes = at.modes
	return s
}

// evaluate lowers something at an instant under a row of levels, mixing two policies if Blended.
func (b *builder) evaluate(at instant, levels []graph.ID, lower func(*Scope) []graph.ID) []graph.ID {
	values := lower(b.scope(at, levels))
	if !b.Blended {
		return values
	}
	g := b.g
	share := levels[len(levels)-1]
	for i, second := range lower(b.scope(at, levels[len(b.Controls):])) {
		if second != values[i] {
			values[i] = g.Apply(graph.Add, values[i], g.Apply(graph.Mul, share, g.Apply(graph.Sub, second, values[i])))
		}
	}
	return values
}

// levelsAfterRules returns the level of each control in the step that starts now.
func (b *builder) levelsAfterRules() []graph.ID {
	s := b.scope(b.now(), b.previous)
	levels := make([]graph.ID, len(b.Controls))
	for i, rule := range b.Rules {
		switch {
		case rule == nil:
			levels[i] = b.levels[i]
		case b.RulesFrom > 0:
			early := b.g.Apply(graph.Less, s.late, b.g.Constant(b.RulesFrom))
			levels[i] = b.g.Apply(graph.If, early, b.levels[i], s.Lower(rule))
		default:
			levels[i] = s.Lower(rule)
		}
	}
	return levels
}

// relevant marks the states and integrals that some metric depends on.
func (b *builder) relevant() []bool {
	rates := b.rates(b.now(), b.levels)
	marked := make([]bool, len(rates))
	for i := len(b.States); i < len(rates); i++ {
		marked[i] = true
	}
	pending := b.observe(b.Extrema, b.levels)
	pending = append(pending, b.observe(b.Points, b.levels)...)
	pending = append(pending, rates[len(b.States):]...)
	for len(pending) > 0 {
		read := b.statesRead(pending)
		pending = nil
		for _, i := range read {
			if !marked[i] {
				marked[i] = true
				pending = append(pending, rates[i])
			}
		}
	}
	return marked
}

// statesRead returns the indices of the states that the roots depend on.
func (b *builder) statesRead(roots []graph.ID) (read []int) {
	for _, id := range b.g.Needed(roots, graph.Node.Invariant) {
		if n := b.g.Node(id); n.Op == graph.Cell && b.cell.States <= n.Cell() && n.Cell() < b.cell.Integrals {
			read = append(read, n.Cell()-b.cell.States)
		}
	}
	return read
}
