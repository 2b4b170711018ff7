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
	// names holds the states, the parameters, the controls, t, the series and the terms.
	// values holds what they stand for.
	names     []string
	values    []float64
	positions map[string]int
	// changes has the text of each state's rate of change.
	changes  []string
	compiled map[string]*expression
	// firstTerm is a position in names.
	firstTerm int
	peaked    map[int]bool
}

// An expression is a formula with the names that it reads itself.
type expression struct {
	// formula is nil where the text is none that stands alone.
	formula *model.Formula
	// reads has their positions in rates.names.
	reads []int
}

func newRates(e *resolve.Experiment) *rates {
	d := e.Definition
	r := &rates{definition: d, positions: map[string]int{}, compiled: map[string]*expression{}}
	r.names = slices.Concat(e.States, e.Parameters, e.Controls, []string{"t"}, words.Sorted(d.Series),
		words.Sorted(d.Terms))
	r.firstTerm = len(r.names) - len(d.Terms)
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
	level := r.eval(r.compile(series.Levels[row]))
	if !series.Linear || row+1 == len(series.Times) {
		return level
	}
	share := (time - series.Times[row]) / (series.Times[row+1] - series.Times[row])
	return level + share*(r.eval(r.compile(series.Levels[row+1]))-level)
}

// of is the rate of change of the sum of some states.
func (r *rates) of(summed []int, states []float64) (rate float64) {
	copy(r.values, states)
	evaluated := map[int]bool{}
	for _, state := range summed {
		change := r.compile(r.changes[state])
		r.evaluateTerms(change, evaluated)
		rate += r.eval(change)
	}
	return rate
}

// evaluateTerms sets the values of those that an expression reads, each after those that it reads in turn.
func (r *rates) evaluateTerms(e *expression, evaluated map[int]bool) {
	for _, position := range e.reads {
		if position >= r.firstTerm && !evaluated[position] {
			evaluated[position] = true
			term := r.term(position)
			r.evaluateTerms(term, evaluated)
			r.values[position] = r.eval(term)
		}
	}
}

func (r *rates) term(position int) *expression {
	return r.compile(r.definition.Terms[r.names[position]])
}

// statesIn lists the states that the rates of change of some states read.
func (r *rates) statesIn(changing []int) []int {
	texts := make([]string, len(changing))
	for i, state := range changing {
		texts[i] = r.changes[state]
	}
	return r.statesReadBy(texts)
}

// peakStates has the states that the metrics of a largest value read.
func (r *rates) peakStates() map[int]bool {
	if r.peaked != nil {
		return r.peaked
	}
	var texts []string
	for _, metric := range r.definition.Metrics {
		if slices.Contains([]string{"peak", "highest", "peak_time"}, metric.Kind) {
			texts = append(texts, metric.Of)
		}
	}
	r.peaked = map[int]bool{}
	for _, state := range r.statesReadBy(texts) {
		r.peaked[state] = true
	}
	return r.peaked
}

// statesReadBy looks through terms too.
func (r *rates) statesReadBy(texts []string) (states []int) {
	met := map[int]bool{}
	for pending := slices.Clone(texts); len(pending) > 0; pending = pending[1:] {
		for _, position := range r.compile(pending[0]).reads {
			switch {
			case met[position]:
			case position >= r.firstTerm:
				pending = append(pending, r.definition.Terms[r.names[position]])
			case position < len(r.changes):
				states = append(states, position)
			}
			met[position] = true
		}
	}
	return states
}

// compile gives a formula only the names in its text, since a model with groups has very many.
func (r *rates) compile(text string) *expression {
	if known := r.compiled[text]; known != nil {
		return known
	}
	var names []string
	e := &expression{}
	met := map[int]bool{}
	for _, span := range model.FindNames(text) {
		if position, known := r.positions[text[span[0]:span[1]]]; known && !met[position] {
			met[position] = true
			names = append(names, r.names[position])
			e.reads = append(e.reads, position)
		}
	}
	if formula, err := model.NewFormula(text, names); err == nil {
		e.formula = formula
	}
	r.compiled[text] = e
	return e
}

func (r *rates) eval(e *expression) float64 {
	if e.formula == nil {
		return math.NaN()
	}
	values := make([]float64, len(e.reads))
	for i, position := range e.reads {
		values[i] = r.values[position]
	}
	return e.formula.Eval(values)
}
