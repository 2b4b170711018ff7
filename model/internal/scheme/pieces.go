package scheme

import (
	"maps"
	"slices"
	"sync"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/kernel"
)

// The loops of a Piecewise variant take one Runge-Kutta step for each row, of the length that the row gives,
// under the modes that the cells hold. All that happens between parts is left to their driver.
//
//	Levels  in   the part's start, its length, and its levels
//	Record  out  the states and integrals at its end; the adjoint reads those at its start
//	Series  out  see SeriesColumn; the adjoint reads their weights
//	Slopes  out  of the adjoint: the derivatives by the start, by the length, and a row as for a step

// PartColumns come before the levels in a row of Levels, and before their derivatives in one of Slopes.
const PartColumns = 2

// Pieces is the code of a Piecewise variant. It is safe for concurrent use.
type Pieces struct {
	// Module has the loop Exact and, if it was asked to differentiate, Taped and Adjoint.
	*kernel.Module
	// Widths are those of the streams' rows.
	Widths [kernel.Streams]int
	// Jump yields the states after the events that are Firing. RoundedJump rounds their kinks, and JumpSlopes
	// differentiates that, with the Adjoints as weights, by the states, the levels, the time and the parameters.
	Jump, RoundedJump, JumpSlopes *graph.Program
	// Thresholds yields, from the parameters, the size of the fixed part of each watch, or 0 if it has none.
	Thresholds *graph.Program
	// InitialSlopes and TimeSlopes yield derivatives by the parameters: of the initial states,
	// weighted by the Adjoints, and of Plain.Times, weighted by the TimeAdjoints.
	InitialSlopes, TimeSlopes *graph.Program
	// RuleSlopes differentiates Plain.Levels, with the Slopes as weights, by the states, the levels of
	// the step before and the parameters. It is nil without rules.
	RuleSlopes *graph.Program

	system  *System
	variant Variant

	mutex    sync.Mutex
	slidings map[string]*Sliding
}

// Pieces compiles a Piecewise variant.
func (sys *System) Pieces(v Variant, differentiate bool) (*Pieces, error) {
	b := sys.builder(v)
	p := &Pieces{system: sys, variant: v, slidings: map[string]*Sliding{}}
	loops := []*kernel.Loop{b.forwardPart(b.part())}
	p.Jump = b.g.Program(b.jump()...)
	if differentiate {
		if !v.Curvature && !v.Unrounded {
			b.roundKinks()
		}
		part := b.part()
		loops = append(loops, b.forwardPart(part), b.adjointPart(part))
		b.differentiatePlain(p)
	}
	p.Widths = loops[len(loops)-1].Widths
	var err error
	p.Module, err = kernel.Compile(b.g, b.cell.Cells, loops...)
	return p, err
}

// A part is the nodes of one row of Record and one of Series.
type part struct{ carried, series []graph.ID }

func (b *builder) part() part {
	carried, stages := b.advance(b.clock, b.levels)
	series := b.observe(slices.Concat(b.Extrema, b.Points), b.levels)
	samples := b.samples(carried[:len(b.states)], stages[0])
	for watch := range b.Watches {
		for _, sample := range samples {
			series = append(series, sample[watch])
		}
	}
	return part{carried: carried, series: series}
}

// samples returns the watches at each share of the part. Under euler they lie on straight lines.
// Otherwise the states do on their cubic Hermite interpolant, from the values and the rates at both ends.
func (b *builder) samples(next, rates []graph.ID) (samples [WatchSamples][]graph.ID) {
	const last = WatchSamples - 1
	end := b.inside(b.clock, 1)
	end.states = next
	samples[0] = b.watches(b.inside(b.clock, 0))
	samples[last] = b.watches(end)
	if len(b.Watches) == 0 {
		return samples
	}
	endRates := b.rates(end, b.levels)
	for i := 1; i < last; i++ {
		share := float64(i) / last
		if b.Method == "euler" {
			samples[i] = b.straight(samples[0], samples[last], share)
			continue
		}
		at := b.inside(b.clock, share)
		at.states = b.straight(b.states, next, share*share*(3-2*share))
		for j, state := range at.states {
			early := b.scaled(rates[j], share*(1-share)*(1-share))
			late := b.scaled(endRates[j], share*share*(1-share))
			at.states[j] = b.g.Apply(graph.Add, state,
				b.g.Apply(graph.Mul, b.g.Apply(graph.Sub, early, late), b.substep))
		}
		samples[i] = b.watches(at)
	}
	return samples
}

func (b *builder) straight(from, to []graph.ID, share float64) []graph.ID {
	values := make([]graph.ID, len(from))
	for i := range values {
		values[i] = b.g.Apply(graph.Add, from[i], b.scaled(b.g.Apply(graph.Sub, to[i], from[i]), share))
	}
	return values
}

// watches returns each at an instant. That of a sliding switch is the share of its upper mode.
func (b *builder) watches(at instant) []graph.ID {
	values := b.evaluate(at, b.levels, func(held *Scope) []graph.ID {
		free := held.with(maps.Clone(held.known))
		free.early, free.late = held.early, held.late
		ids := make([]graph.ID, len(b.Watches))
		for i, watch := range b.Watches {
			if watch.held {
				ids[i] = held.Lower(watch.Of)
			} else {
				ids[i] = free.Lower(watch.Of)
			}
		}
		return ids
	})
	if b.sliding != nil {
		for i, share := range b.substitute(b.sliding.shares, at) {
			values[b.StateSwitches[b.sliding.switches[i]].Watch] = share
		}
	}
	return values
}

func (b *builder) partLoop() *kernel.Loop {
	loop := &kernel.Loop{}
	cells := []int{b.cell.Start, b.cell.Length}
	for i := range b.levels {
		cells = append(cells, b.cell.Levels+i)
	}
	loop.Widths[Levels] = len(cells)
	for column, cell := range cells {
		loop.Inner.Reads = append(loop.Inner.Reads, kernel.Read{Stream: Levels, Column: column, Cell: cell})
	}
	return loop
}

func (b *builder) forwardPart(p part) *kernel.Loop {
	loop := b.partLoop()
	b.write(loop, &loop.Inner, Record, p.carried)
	b.write(loop, &loop.Inner, Series, p.series)
	for i, value := range p.carried {
		loop.Inner.Set(b.cell.States+i, value)
	}
	return loop
}

func (b *builder) adjointPart(p part) *kernel.Loop {
	g := b.g
	loop := b.partLoop()
	loop.Backward = true
	b.read(loop, &loop.Inner, Record, b.cell.States, len(b.states))
	loop.Widths[Record] = len(p.carried)
	b.read(loop, &loop.Inner, Series, b.cell.Weights, len(p.series))

	seeds := weighted(p.carried, b.cells(b.cell.Adjoints, len(p.carried), graph.ByState))
	for column, value := range p.series {
		weight := g.Cell(b.cell.Weights+column, graph.ByState)
		if b.mayLackSlope(column, value) {
			// What has no weight must not pass on an undefined slope.
			value = g.Apply(graph.If, g.Apply(graph.Equal, weight, g.Constant(0)), g.Constant(0), value)
		}
		seeds = append(seeds, graph.Partial{Of: value, Factor: weight})
	}
	gradient := g.Gradient(seeds, slices.Concat(b.states, []graph.ID{b.origin, b.substep}, b.levels, b.unknowns()))
	byStates, rest := gradient[:len(b.states)], gradient[len(b.states):]
	for i, value := range byStates {
		loop.Inner.Set(b.cell.Adjoints+i, value)
	}
	byTimes, byLevels := rest[:PartColumns], rest[PartColumns:][:len(b.levels)]
	b.write(loop, &loop.Inner, Slopes, slices.Concat(byTimes, b.withCurvature(byLevels)))
	for i, value := range rest[PartColumns+len(b.levels):] {
		if cell := b.cell.ParameterAdjoints + i; !g.Is(value, 0) {
			loop.Inner.Set(cell, g.Apply(graph.Add, g.Cell(cell, graph.ByState), value))
		}
	}
	return loop
}

func (b *builder) mayLackSlope(column int, value graph.ID) bool {
	if first := b.WatchColumn(0); column >= first {
		watch := b.Watches[(column-first)/WatchSamples]
		return watch.partial && watch.held
	}
	return !b.g.Node(value).IsLeaf()
}

func weighted(values, weights []graph.ID) []graph.Partial {
	seeds := make([]graph.Partial, len(values))
	for i, value := range values {
		seeds[i] = graph.Partial{Of: value, Factor: weights[i]}
	}
	return seeds
}

// unknowns are the parameters, if they are differentiated by.
func (b *builder) unknowns() []graph.ID {
	if !b.ByParameters {
		return nil
	}
	unknowns := b.cells(0, len(b.Parameters), graph.ByParameter)
	for i, fixed := range b.Fixed {
		if fixed {
			unknowns[i] = b.g.Cell(otherCells, graph.ByParameter) // which nothing reads
		}
	}
	return unknowns
}

// jump returns the states after the events that are firing.
func (b *builder) jump() []graph.ID {
	g := b.g
	amounts := b.evaluate(b.now(), b.levels, func(s *Scope) (ids []graph.ID) {
		for _, event := range b.Events {
			ids = append(ids, s.Lower(event.Amount))
		}
		return ids
	})
	states := slices.Clone(b.states)
	for i, event := range b.Events {
		count := g.Cell(b.cell.Firing+i, graph.ByControl)
		idle := g.Apply(graph.Equal, count, g.Constant(0))
		amount := g.Apply(graph.If, idle, g.Constant(0), g.Apply(graph.Mul, count, amounts[i]))
		if event.From >= 0 {
			states[event.From] = g.Apply(graph.Sub, states[event.From], amount)
		}
		if event.To >= 0 {
			states[event.To] = g.Apply(graph.Add, states[event.To], amount)
		}
	}
	return states
}

// differentiatePlain sets the programs that go with the adjoint loop.
func (b *builder) differentiatePlain(p *Pieces) {
	g := b.g
	scope := b.scope(b.inside(b.clock, 0), b.levels)
	var thresholds []graph.ID
	for _, watch := range b.Watches {
		thresholds = append(thresholds, scope.threshold(scope.Lower(watch.Of)))
	}
	p.Thresholds = g.Program(thresholds...)
	adjoints := b.cells(b.cell.Adjoints, len(b.states), graph.ByState)
	if len(b.Events) > 0 {
		after := b.jump()
		p.RoundedJump = g.Program(after...)
		by := slices.Concat(b.states, b.levels, []graph.ID{b.origin}, b.unknowns())
		p.JumpSlopes = g.Program(g.Gradient(weighted(after, adjoints), by)...)
	}
	if !b.ByParameters {
		return
	}
	p.InitialSlopes = g.Program(g.Gradient(weighted(b.parameters.LowerAll(b.Initial), adjoints), b.unknowns())...)
	times := b.parameters.LowerAll(b.times())
	seeds := weighted(times, b.cells(b.cell.TimeAdjoints, len(times), graph.ByState))
	p.TimeSlopes = g.Program(g.Gradient(seeds, b.unknowns())...)
	if b.HasRules() {
		p.RuleSlopes = b.System.builder(Variant{ByParameters: true}).ruleSlopes()
	}
}

func (b *builder) ruleSlopes() *graph.Program {
	g := b.g
	by := slices.Concat(b.states, b.previous, b.unknowns())
	isFirst := g.Apply(graph.Equal, b.clock, g.Constant(0))
	for i, level := range b.previous {
		b.previous[i] = g.Apply(graph.If, isFirst, b.parameters.Lower(b.Low[i]), level)
	}
	var seeds []graph.Partial
	for i, level := range b.levelsAfterRules() {
		seeds = append(seeds, graph.Partial{Of: level, Factor: g.Cell(b.cell.Slopes+i, graph.ByState)})
	}
	return g.Program(g.Gradient(seeds, by)...)
}
