package waves

import (
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// rates evaluates a model's rates of change at any states.
type rates struct {
	definition model.Definition
	// names holds the states, the parameters, the controls, t, the series and the terms, and values what they stand for.
	names     []string
	values    []float64
	positions map[string]int
	// changes has the text of each state's rate of change.
	changes  []string
	compiled map[string]*expression
}

// An expression is a formula with all that it reads, through terms too.
type expression struct {
	// formula is nil where the text is none that stands alone.
	formula *model.Formula
	// terms lists positions in rates.names, each after those that it reads.
	terms, states []int
}

func newRates(e *resolve.Experiment) *rates {
	d := e.Definition
	r := &rates{definition: d, positions: map[string]int{}, compiled: map[string]*expression{}}
	r.names = slices.Concat(e.States, e.Parameters, e.Controls, []string{"t"}, words.Sorted(d.Series),
		words.Sorted(d.Terms))
	r.values = make([]float64, len(r.names))
	for i, name := range r.names {
		r.positions[name] = i
	}
	parts := map[string][]string{}
	for state, derivative := range d.Derivatives {
		parts[state] = []string{"+(" + derivative + ")"}
	}
	for _, flow := range d.Flows {
		parts[flow.To] = append(parts[flow.To], "+("+flow.Rate+")")
		parts[flow.From] = append(parts[flow.From], "-("+flow.Rate+")")
	}
	for _, state := range e.States {
		r.changes = append(r.changes, "0"+strings.Join(parts[state], ""))
	}
	return r
}

// set fixes all but the states.
func (r *rates) set(time float64, parameters, controls []float64) {
	copy(r.values[len(r.changes):], slices.Concat(parameters, controls, []float64{time}))
	for name, series := range r.definition.Series {
		r.values[r.positions[name]] = r.levelAt(series, time)
	}
}

func (r *rates) levelAt(series model.Series, time float64) float64 {
	next, _ := slices.BinarySearch(series.Times, time)
	row := max(next-1, 0)
	level := r.compile(series.Levels[row]).eval(r.values)
	if !series.Linear || row+1 == len(series.Times) {
		return level
	}
	share := (time - series.Times[row]) / (series.Times[row+1] - series.Times[row])
	return level + share*(r.compile(series.Levels[row+1]).eval(r.values)-level)
}

// of is the rate of change of a state.
func (r *rates) of(state int, states []float64) float64 {
	copy(r.values, states)
	change := r.compile(r.changes[state])
	for _, term := range change.terms {
		r.values[term] = r.compile(r.definition.Terms[r.names[term]]).eval(r.values)
	}
	return change.eval(r.values)
}

// statesIn lists the states that a state's rate of change reads.
func (r *rates) statesIn(state int) []int { return r.compile(r.changes[state]).states }

// peakStates lists the states that the metrics of a largest value read.
func (r *rates) peakStates() (states []int) {
	for _, metric := range r.definition.Metrics {
		if slices.Contains([]string{"peak", "highest", "peak_time"}, metric.Kind) {
			states = append(states, r.compile(metric.Of).states...)
		}
	}
	return states
}

func (r *rates) compile(text string) *expression {
	if known := r.compiled[text]; known != nil {
		return known
	}
	e := &expression{}
	r.compiled[text] = e
	formula, err := model.NewFormula(text, r.names)
	if err != nil {
		return e
	}
	e.formula = formula
	for _, name := range formula.Uses() {
		position := r.positions[name]
		if term, isTerm := r.definition.Terms[name]; isTerm {
			inner := r.compile(term)
			e.states = appendNew(e.states, inner.states...)
			e.terms = appendNew(e.terms, inner.terms...)
			e.terms = appendNew(e.terms, position)
		} else if position < len(r.changes) {
			e.states = appendNew(e.states, position)
		}
	}
	return e
}

func (e *expression) eval(values []float64) float64 {
	if e.formula == nil {
		return math.NaN()
	}
	return e.formula.Eval(values)
}

func appendNew(list []int, items ...int) []int {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
