package model

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/cordon-sim/cordon/model/internal/piecewise"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

// A stretch of a run is a model of its own: a twin whose clock starts where the stretch does. The time at which that
// is, the initial values, the windows and the metrics so far are parameters. Each metric keeps its name, and becomes a
// formula that combines its value so far with what the twin measures. So a twin is compiled anew only
// where a metric opens or closes.

// A stretch leads from one situation to the time of another.
type stretch struct {
	Model *Model
	Grid  Grid

	*Unfolding
	from, to Situation
	// live marks the tallies that it may change.
	live []bool
	// metrics and series are what the twin has in place of the model's metrics, and beside its series.
	metrics map[string]Metric
	series  map[string]Series
	// given has the added parameters that are the same in every scenario.
	given map[string]float64
	// windows yield the others.
	windows []window
	twin    *twin
}

// A twin is compiled for all the stretches whose metrics have one form.
type twin struct {
	*Model
	// place has the index of each parameter, and own that of each of the model's, or -1 where it is not needed.
	place map[string]int
	own   []int
	// initial has the index of each state's initial value.
	initial []int
}

// A window says when the twin measures a tally: within its own window, and within the stretch or some of it.
type window struct {
	tally
	// from and until name the parameters that have its ends.
	from, until string
	// first and last are the steps of the whole grid that bound it, and may each be left out.
	first, last           int
	skipsFirst, skipsLast bool
}

func (u *Unfolding) name(what string, index int) string { return u.prefix + what + strconv.Itoa(index) }

// origin names the parameter that has the time at which the twin's clock starts.
func (u *Unfolding) origin() string { return u.prefix + "origin" }

// newStretch decides by some parameters which tallies are live.
func (u *Unfolding) newStretch(from, to Situation, parameters []float64) *stretch {
	s := &stretch{
		Unfolding: u, Grid: u.grid, from: from, to: to, metrics: map[string]Metric{}, series: map[string]Series{},
		given: map[string]float64{u.origin(): u.grid.time(from.Step)},
	}
	s.Grid.Steps = to.Step - from.Step
	c := u.newCalendar(parameters)
	for i, t := range u.tallies {
		w := window{
			tally: t, from: u.name("from", i), until: u.name("until", i),
			first: from.Step, last: to.Step, skipsFirst: from.counts(t), skipsLast: !to.counts(t),
		}
		s.live = append(s.live, s.isLive(i, w, c))
		soFar := u.name("sofar", i)
		s.given[soFar] = s.valueSoFar(i, c)
		formula := soFar
		if s.live[i] {
			s.measure(u.name("part", i), t.of, w)
			formula = s.combination(i)
		}
		s.metrics[t.name] = Metric{Kind: "formula", Of: formula}
	}
	return s
}

// A calendar has the times that the metrics give, at some parameters.
type calendar struct {
	*Unfolding
	times      []float64
	pointSteps []int
}

func (u *Unfolding) newCalendar(parameters []float64) calendar {
	c := calendar{Unfolding: u, times: u.model.times(parameters), pointSteps: make([]int, len(u.model.system.Points))}
	u.model.findPoints(make([]float64, len(c.pointSteps)), c.pointSteps, u.grid, parameters)
	return c
}

// ends returns those of a tally's own window, in steps.
func (c calendar) ends(t tally) (from, until float64) {
	if point := slices.Index(c.model.system.Points, t.Metric); point >= 0 {
		return float64(c.pointSteps[point]), float64(c.pointSteps[point])
	}
	first, last := t.WindowTimes()
	from = timeline.Snapped(c.times[first]/c.grid.Step, 1)
	until = timeline.Snapped(c.times[last]/c.grid.Step, 1)
	if t.kind.Measure == scheme.Extremum {
		return math.Ceil(from), math.Floor(until)
	}
	return from, until
}

// clip returns the ends of a window, in steps. If nothing is left of it, it is not open, and is the nearest instant.
func (c calendar) clip(w window) (from, until float64, open bool) {
	first, last := float64(w.first), float64(w.last)
	if w.kind.Measure == scheme.Extremum && w.skipsFirst {
		first++
	}
	if w.kind.Measure == scheme.Extremum && w.skipsLast {
		last--
	}
	from, until = c.ends(w.tally)
	from, until = max(from, first), min(until, last)
	skipped := w.skipsFirst && from == float64(w.first) || w.skipsLast && from == float64(w.last)
	open = from < until || from == until && !skipped
	from = min(from, float64(w.last))
	return from, max(from, until), open
}

// adds reports whether the values of a tally's stretches are summed.
func (t tally) adds() bool {
	return t.kind.Measure == scheme.Integral || t.kind.Measure == scheme.Spell && !t.kind.When
}

func (s *stretch) isLive(index int, w window, c calendar) bool {
	_, until := c.ends(w.tally)
	happened := !math.IsNaN(s.from.tally(index))
	switch {
	case w.adds():
		return until > float64(w.first) || hasNames(w.Until)
	case w.kind.Measure == scheme.Point:
		// One whose time seems past, and that has not happened, is read at once.
		return !happened && (until < float64(w.last) || until == float64(w.last) && !w.skipsLast)
	case w.MayBeNull() && happened:
		return false
	}
	_, _, open := c.clip(w)
	// Likewise an extreme has some value by the horizon.
	return open || !happened && !w.MayBeNull() && w.last == s.grid.Steps
}

func hasNames(tree *syntax.Node) (found bool) {
	tree.Names(func(*syntax.Node) { found = true })
	return found
}

// valueSoFar is finite. For a "first" that has not happened it is just after its window, as a solver reads never.
func (s *stretch) valueSoFar(index int, c calendar) float64 {
	const justAfter = 1e-4 // of the horizon
	value, t := s.from.tally(index), s.tallies[index]
	switch {
	case !math.IsNaN(value):
		return value
	case t.MayBeNull():
		_, until := c.ends(t)
		horizon := float64(s.grid.Steps)
		return (min(until, horizon) + float64(justAfter*horizon)) * s.grid.Step
	}
	return 0
}

// measure adds a metric to the twin. It leaves out the ends that it can, since a model without windows runs faster.
func (s *stretch) measure(name, of string, w window) {
	s.windows = append(s.windows, w)
	metric := Metric{Kind: w.kind.Name, Of: of}
	switch {
	case w.kind.Timed:
		metric.At = w.from
	case w.kind.Windowed:
		metric.From, metric.Until = w.from, w.until
		onGrid := w.kind.Measure == scheme.Extremum
		if s.hasBegun(w.tally) && w.first == s.from.Step && (!onGrid || !w.skipsFirst) {
			metric.From = ""
		}
		if w.Until == nil && (!onGrid || !w.skipsLast) {
			metric.Until = ""
		}
	}
	s.metrics[name] = metric
}

// hasBegun reports whether a tally's window opens by the start of the stretch, whatever the parameters.
func (s *stretch) hasBegun(t tally) bool {
	if t.From == nil {
		return true
	}
	from, isNumber := t.From.Number()
	return isNumber && from/s.grid.Step <= float64(s.from.Step)+snap
}

// combination is the formula of a live tally.
func (s *stretch) combination(index int) string {
	t, soFar, part := s.tallies[index], s.name("sofar", index), s.name("part", index)
	if t.kind.When {
		part += " + " + s.origin()
	}
	switch {
	case t.adds():
		return soFar + " + " + part
	case math.IsNaN(s.from.tally(index)):
		return part
	case t.kind.When:
		toBeat := s.name("tobeat", index)
		s.given[toBeat] = s.heightToBeat(index)
		return fmt.Sprintf("if(%s > %s, %s, %s)", s.name("part", t.height), toBeat, part, soFar)
	case t.kind.Sign < 0:
		return fmt.Sprintf("min(%s, %s)", soFar, part)
	}
	return fmt.Sprintf("max(%s, %s)", soFar, part)
}

// heightToBeat lets the earlier of two peaks win a tie, unless it is no more than the rise to the later.
func (s *stretch) heightToBeat(index int) float64 {
	height := s.from.tally(s.tallies[index].height)
	tie := piecewise.Tie(s.grid.Accuracy)
	if s.from.tally(index)/s.grid.Step >= float64(s.from.Step)-snap {
		tie = piecewise.Tie(0)
	}
	return height + float64(tie*math.Abs(height))
}

// compile sets the Model, with what some formulas need.
func (s *stretch) compile(formulas []string, moved shift) (err error) {
	form := slices.Clone(formulas)
	for _, name := range sortedKeys(s.metrics) {
		metric := s.metrics[name]
		form = append(form, name, metric.Of, metric.From, metric.Until)
	}
	key := strings.Join(form, "\x00")
	s.mutex.Lock()
	if s.twins[key] == nil {
		s.twins[key] = sync.OnceValues(func() (*twin, error) { return s.newTwin(formulas) })
	}
	compile := s.twins[key]
	s.mutex.Unlock()
	if s.twin, err = compile(); err != nil {
		return err
	}
	moved.origin = s.grid.time(s.from.Step)
	moved.firesFirst, moved.firesLast = !s.from.fired, s.to.fired
	s.Model = s.twin.shifted(moved)
	return nil
}

func (s *stretch) newTwin(formulas []string) (*twin, error) {
	d, err := s.twinDefinition().Reduce(formulas...)
	if err != nil {
		return nil, err
	}
	m, err := compile(d, false)
	if err != nil {
		return nil, err
	}
	t := &twin{Model: m, place: map[string]int{}}
	for i, name := range m.system.Parameters {
		t.place[name] = i
	}
	for _, name := range s.model.system.Parameters {
		place, needed := t.place[name]
		if !needed {
			place = -1
		}
		t.own = append(t.own, place)
	}
	for i := range m.system.States {
		t.initial = append(t.initial, t.place[s.name("state", i)])
	}
	return t, nil
}

func (s *stretch) twinDefinition() Definition {
	d := s.model.definition.clone()
	d.Past, d.Outputs = nil, nil
	d.Parameters = slices.AppendSeq(d.Parameters, maps.Keys(s.given))
	for _, w := range s.windows {
		d.Parameters = append(d.Parameters, w.from, w.until)
	}
	for i, name := range s.model.system.States {
		d.States[name] = s.name("state", i)
		d.Parameters = append(d.Parameters, d.States[name])
	}
	for name, series := range s.series {
		set(&d.Series, name, series)
	}
	for name, metric := range s.metrics {
		metric.Of = s.onTwinClock(metric.Of)
		d.Metrics[name] = metric
	}
	for _, texts := range []map[string]string{d.Terms, d.Derivatives} {
		for name, text := range texts {
			texts[name] = s.onTwinClock(text)
		}
	}
	for i, flow := range d.Flows {
		d.Flows[i].Rate = s.onTwinClock(flow.Rate)
	}
	for i, event := range d.Events {
		d.Events[i].Amount = s.onTwinClock(event.Amount)
	}
	return d
}

// onTwinClock adds the origin to each t in an expression.
func (s *stretch) onTwinClock(text string) string {
	var moved strings.Builder
	done := 0
	for _, span := range syntax.Names(text) {
		if text[span[0]:span[1]] == scheme.Time {
			moved.WriteString(text[done:span[0]] + "(" + scheme.Time + " + " + s.origin() + ")")
			done = span[1]
		}
	}
	return moved.String() + text[done:]
}

// Parameters returns those of the twin, given the model's.
func (s *stretch) Parameters(own []float64) []float64 {
	all := make([]float64, len(s.twin.place))
	put := func(name string, value float64) {
		if place, needed := s.twin.place[name]; needed {
			all[place] = value
		}
	}
	for i, place := range s.twin.own {
		if place >= 0 {
			all[place] = own[i]
		}
	}
	for name, value := range s.given {
		put(name, value)
	}
	states := s.from.states
	if states == nil {
		states = s.Start(own).states
	}
	for i, place := range s.twin.initial {
		all[place] = states[i]
	}
	c := s.newCalendar(own)
	for _, w := range s.windows {
		from, until, _ := c.clip(w)
		put(w.from, (from-float64(s.from.Step))*s.grid.Step)
		put(w.until, (until-float64(s.from.Step))*s.grid.Step)
	}
	return all
}
