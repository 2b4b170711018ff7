package scheme

import (
	"cmp"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// This file defines the kinds of metric. The loops, the adjoint and their drivers know no kind by name:
// they implement the Measures, and take all else from a kind's row in Kinds.

// Kinds lists the kinds of metric, in the order in which messages name them.
var Kinds = []Kind{
	{Name: "final", Measure: Point},
	{Name: "value", Measure: Point, Timed: true},
	{Name: "integral", Measure: Integral, Windowed: true},
	{Name: "peak", Measure: Extremum, Start: math.Inf(-1), Combine: graph.Max, Sign: 1, Windowed: true},
	{Name: "highest", Measure: Summit, Sign: 1, Windowed: true},
	{Name: "lowest", Measure: Summit, Sign: -1, Windowed: true},
	{Name: "peak_time", Measure: Summit, Sign: 1, Windowed: true, When: true},
	{Name: "first", Measure: Spell, Windowed: true, When: true},
	{Name: "duration", Measure: Spell, Windowed: true},
	{Name: "formula", Measure: Derived},
}

// A Kind says how an expression along a trajectory becomes one number.
type Kind struct {
	Name    string
	Measure Measure
	// Timed says that a Point is read at a time that the metric gives, and not at the horizon.
	Timed bool
	// Windowed says that the metric may be confined to a stretch of time.
	Windowed bool
	// When makes the metric the time at which a Summit is first reached, or a Spell first begins.
	When bool
	// An Extremum begins as Start, and Combine takes the value at each grid time into it.
	Start   float64
	Combine graph.Op
	// Sign turns an Extremum or a Summit into a maximum, which is what solvers can smooth: they see
	// Sign × max(Sign × values). It is 1 or -1, so the derivatives by the values are the maximum's own.
	Sign float64
}

// A Measure is a way of computing a metric, and of differentiating it.
type Measure uint8

const (
	// Integral starts at 0 and is integrated like a state. Its weight is its adjoint at the horizon.
	Integral Measure = iota
	// Extremum is updated at each grid time. For a gradient its values are recorded in Series,
	// where their weights then replace them, and the adjoint takes in one weight at each step.
	Extremum
	// Point is read while the loop stops at one grid time. The adjoint stops there too, to take in its gradient.
	Point
	// Summit is the extreme value at any time. It is read off the cubics of a Watch, part by part.
	Summit
	// Spell is the time for which a condition holds, and is read likewise.
	Spell
	// Derived is a formula of parameters and other metrics, and has no part in the loops.
	Derived
)

// KindNamed looks a kind up in Kinds.
func KindNamed(name string) (kind Kind, found bool) {
	i := slices.IndexFunc(Kinds, func(kind Kind) bool { return kind.Name == name })
	if i < 0 {
		return Kind{}, false
	}
	return Kinds[i], true
}

// A Metric is a checked metric of a model.
type Metric struct {
	// Name is "the output X" for one that is ByStep.
	Name string
	Kind Kind
	// At is nil unless the kind is Timed.
	Of, At *syntax.Node
	// From and Until are nil where the window has no such end.
	From, Until *syntax.Node
	// ByStep marks an Integral that stands for an output: what counts is its rise in each step.
	ByStep bool
	// Index is its position in Metrics.Measured.
	Index int

	// Analyse sets the rest. Watch is that of an Extremum or a Summit, and Condition that of a Spell.
	Watch     int
	Condition *Condition
	// Jumps marks an Extremum whose expression may, so that no curve is to be fitted to it.
	Jumps bool
	// Kinked marks an Integral whose expression has a min, a max or an abs.
	Kinked bool
	// gated is an Integral's expression, made 0 outside its window.
	gated *syntax.Node
}

// Describe names the metric in a message.
func (m *Metric) Describe() string {
	if m.ByStep {
		return m.Name
	}
	return "the metric " + m.Name
}

// HasWindow reports whether the metric is confined to a stretch of time.
func (m *Metric) HasWindow() bool { return m.From != nil || m.Until != nil }

// MayBeNull reports whether NaN is an answer: the condition never holds.
func (m *Metric) MayBeNull() bool { return m.Kind.Measure == Spell && m.Kind.When }

// Metrics holds the metrics that are measured on a trajectory.
type Metrics struct {
	// Measured is the others, in their order. The first two have cells, in the same order.
	Measured                                    []*Metric
	Integrals, Extrema, Points, Summits, Spells []*Metric
}

// GroupMetrics sorts metrics by their Measure, and sets each Index. None may be Derived.
func GroupMetrics(metrics []*Metric) Metrics {
	byMeasure := func(a, b *Metric) int { return cmp.Compare(a.Kind.Measure, b.Kind.Measure) }
	measured := slices.SortedStableFunc(slices.Values(metrics), byMeasure)
	groups := map[Measure][]*Metric{}
	for i, metric := range measured {
		metric.Index = i
		groups[metric.Kind.Measure] = append(groups[metric.Kind.Measure], metric)
	}
	return Metrics{
		Measured: measured, Integrals: groups[Integral], Extrema: groups[Extremum], Points: groups[Point],
		Summits: groups[Summit], Spells: groups[Spell],
	}
}

func (s *Scope) lowerMetrics(metrics []*Metric) []graph.ID {
	ids := make([]graph.ID, len(metrics))
	for i, metric := range metrics {
		ids[i] = s.Lower(metric.Of)
	}
	return ids
}

// observe returns the expression of each metric at the present instant.
func (b *builder) observe(metrics []*Metric, levels []graph.ID) []graph.ID {
	return b.evaluate(b.now(), levels, func(s *Scope) []graph.ID { return s.lowerMetrics(metrics) })
}

// combine updates an Extremum. It keeps a NaN for good, where a kernel's min or max with a cell would forget it.
func (b *builder) combine(kind Kind, running, value graph.ID) graph.ID {
	updated := b.g.Apply(kind.Combine, running, value)
	if b.g.Node(value).Op == graph.Cell {
		return updated
	}
	isNumber := b.g.Apply(graph.Equal, running, running)
	return b.g.Apply(graph.If, isNumber, updated, running)
}

// integrands returns the rate of each Integral.
func (b *builder) integrands(s *Scope) []graph.ID {
	rates := make([]graph.ID, len(b.Integrals))
	for i, metric := range b.Integrals {
		if b.Method == "euler" && metric.HasWindow() {
			rates[i] = b.prorated(s, metric)
		} else {
			rates[i] = s.Lower(metric.gated)
		}
	}
	return rates
}

// prorated scales an integrand by the share of the part that lies in its window.
// To split the part there would change Euler's states.
func (b *builder) prorated(s *Scope, metric *Metric) graph.ID {
	g := b.g
	from := b.origin
	until := g.Apply(graph.Add, b.origin, b.substep)
	if metric.From != nil {
		from = g.Apply(graph.Max, from, s.Lower(metric.From))
	}
	if metric.Until != nil {
		until = g.Apply(graph.Min, until, s.Lower(metric.Until))
	}
	share := g.Apply(graph.Div, g.Apply(graph.Sub, until, from), b.substep)
	return g.Apply(graph.If, g.Apply(graph.Less, from, until), g.Apply(graph.Mul, s.Lower(metric.Of), share),
		g.Constant(0))
}
