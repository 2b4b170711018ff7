// Package shooting states a problem by multiple shooting. Each decision is a stage, which takes the states at its
// start and its levels to the states at its end. A limit on a largest value becomes a row, or constraint, for each
// time. The objective and all other limits read the states after the last stage, in a final stage without levels.
//
// For that, the states gain two kinds of entry. A latch keeps a metric that is read at one time. A ceiling is a free
// constant that rows hold above an expression, and stands for its largest value in formulas.
//
// In reading order: problem.go, layout.go (where rows are read), forward.go, derivatives.go, sparse.go,
// final.go, and crests.go (what happens between rows).
package shooting

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/dense"
)

// A Limit is Sign × (metric - Bound) ≤ 0, or = 0.
type Limit struct {
	Metric      string
	Bound, Sign float64
	Equality    bool
	// Unit is the change in the metric that counts as 1.
	Unit float64
}

// A Spec is a problem. The Outcome of its Transcription yields the objective, and then each limit's metric.
type Spec struct {
	Transcription *model.Transcription
	Euler         bool
	// Sign is 1 to minimise the objective, and -1 to maximise it.
	Sign      float64
	Limits    []Limit
	Low, High []float64
	// Starts has the step at which each decision takes effect.
	Starts []int
	// Elastic asks only how close the limits, which are inequalities, can come to holding. Each bound is then
	// a ceiling, and the objective is how far those lie past the true bounds, in their Units.
	Elastic bool
}

// A Row is the constraint Factor × (value - bound) + Shift ≤ 0, or = 0.
type Row struct {
	// Limit is an index into Spec.Limits, or NoLimit where the bound is a ceiling.
	Limit         int
	Equality      bool
	Factor, Shift float64

	bound float64
	// ceiling is the state that is the bound, or none. metric is the index of the largest value that is read, or none.
	ceiling, metric int
}

// NoLimit marks the row of a ceiling.
const NoLimit = none

const none = -1

// A Stage has the rows from FirstRow up to EndRow.
type Stage struct {
	FirstRow, EndRow int
	// Latches says that it sets one.
	Latches bool

	sites []site
	parts []part
}

// A Problem has its variables in the order: States, and then a share of the range of each of the Controls.
// Matrices have a column for each, in rows of Width.
type Problem struct {
	Spec
	States, Controls, Width int
	// Stages has one for each decision, and then the final one.
	Stages []Stage
	Rows   []Row
	// Initial is the states at the first decision. The last Ceilings of them are free.
	Initial  []float64
	Ceilings int
	// Totals are the states that only add up, and that no rate and no row reads.
	Totals []int

	// carried counts the states that the model itself has.
	carried int
	tableau tableau
	// stateOf has, by metric, the state that holds it, or none.
	stateOf []int
	// stretched has, by limit, the ceiling that an elastic problem has for its bound, or none.
	stretched             []int
	rates, jump, readings *sparse
}

// New returns nil if a limit asks for a largest value to be high.
func New(spec Spec) (*Problem, error) {
	t := spec.Transcription
	p := &Problem{Spec: spec, Controls: len(spec.Low), carried: len(t.Initial), tableau: rk4}
	if spec.Euler {
		p.tableau = euler
	}
	if slices.ContainsFunc(spec.Limits, p.holdsAtSomeTime) {
		return nil, nil
	}
	p.assignStates()
	p.Width = dense.Width(p.States + p.Controls)
	p.rates, p.jump, p.readings = p.newSparse(t.Rates), p.newSparse(t.Jump), p.newSparse(t.Readings)
	p.findTotals()
	floors, err := p.followPast()
	if err != nil {
		return nil, err
	}
	p.layOut(spec.Starts, math.MaxInt)
	p.addFinalStage(floors)
	return p, nil
}

// extremeOf returns the index of the metric that a limit is on, if that is a largest or a least value, and else none.
func (p *Problem) extremeOf(limit Limit) int {
	return slices.IndexFunc(p.Transcription.Metrics, func(m model.Reading) bool {
		return m.Name == limit.Metric && m.Sign != 0
	})
}

func (p *Problem) holdsAtSomeTime(limit Limit) bool {
	metric := p.extremeOf(limit)
	return metric != none && (limit.Equality || limit.Sign != p.Transcription.Metrics[metric].Sign)
}

// integrals counts the metrics that the model carries itself. They come first.
func (p *Problem) integrals() int {
	return len(p.Transcription.Metrics) - p.Transcription.Readings.Outputs
}

// assignStates gives one to each metric that the final stage reads.
func (p *Problem) assignStates() {
	metrics := p.Transcription.Metrics
	read := make([]bool, len(metrics))
	for _, entry := range p.Transcription.Outcome.Jacobian {
		formula, metric := entry[0], entry[1]
		isFinal := formula == 0 && !p.Elastic || formula > 0 && p.extremeOf(p.Limits[formula-1]) == none
		read[metric] = read[metric] || isFinal
	}
	p.States = p.carried
	p.stateOf = slices.Repeat([]int{none}, len(metrics))
	for _, extremes := range []bool{false, true} {
		first := p.States
		for i, metric := range metrics {
			if metric.Integral {
				p.stateOf[i] = p.carried - p.integrals() + i
			} else if read[i] && (metric.Sign != 0) == extremes {
				p.stateOf[i] = p.States
				p.States++
			}
		}
		p.Ceilings = p.States - first
	}
	p.stretched = slices.Repeat([]int{none}, len(p.Limits))
	for i := 0; p.Elastic && i < len(p.Limits); i++ {
		p.stretched[i] = p.States
		p.States++
		p.Ceilings++
	}
	p.Initial = make([]float64, p.States)
	copy(p.Initial, p.Transcription.Initial)
}

func (p *Problem) findTotals() {
	t := p.Transcription
	read := make([]bool, p.carried+p.Controls)
	for _, entry := range slices.Concat(t.Rates.Jacobian, t.Jump.Jacobian) {
		read[entry[1]] = true
	}
	for _, entry := range t.Readings.Jacobian {
		read[entry[1]] = read[entry[1]] || t.Metrics[p.integrals()+entry[0]].Sign != 0
	}
	for state := range p.States - p.Ceilings {
		if state >= p.carried || !read[state] {
			p.Totals = append(p.Totals, state)
		}
	}
}

// followPast moves Initial to the first decision. It returns, by metric, the largest signed value on the way.
func (p *Problem) followPast() (floors []float64, err error) {
	floors = slices.Repeat([]float64{math.Inf(-1)}, len(p.stateOf))
	steps := make([]int, p.Starts[0])
	if len(steps) == 0 {
		return floors, nil
	}
	for step := range steps {
		steps[step] = step
	}
	p.layOut(steps, len(steps))
	w, err := p.NewWorker()
	if err != nil {
		return nil, err
	}
	defer w.Close()
	values := make([]float64, len(p.Rows))
	for step := range steps {
		copy(w.levels, p.Transcription.Past[step*p.Controls:])
		w.integrate(&p.Stages[step], p.Initial, p.Initial, values)
		w.raiseToCrests(&p.Stages[step], values)
	}
	for i, row := range p.Rows {
		if row.Limit == NoLimit {
			floors[row.metric] = max(floors[row.metric], values[i])
		}
	}
	return floors, nil
}

// Level returns the level at a share of a control's range.
func (p *Problem) Level(control int, share float64) float64 {
	return LevelBetween(p.Low[control], p.High[control], share)
}

// LevelBetween returns the level at a share of a range, with both ends exact.
func LevelBetween(low, high, share float64) float64 {
	if share >= 1 {
		return high
	}
	return low + float64(share*(high-low))
}

func (p *Problem) span(control int) float64 { return p.High[control] - p.Low[control] }

// LowerCeilings sets each ceiling in states to the largest value under it, and a share of that more.
// It is given the values of the rows at those states.
func (p *Problem) LowerCeilings(states, values []float64, headroom float64) {
	excess := slices.Repeat([]float64{math.Inf(-1)}, p.States)
	signs := make([]float64, p.States)
	for i, row := range p.Rows {
		if row.ceiling != none {
			excess[row.ceiling] = max(excess[row.ceiling], (values[i]-row.Shift)/math.Abs(row.Factor))
			signs[row.ceiling] = math.Copysign(1, row.Factor)
		}
	}
	for state := p.States - p.Ceilings; state < p.States; state++ {
		states[state] += float64(signs[state] * excess[state])
		size := math.Abs(states[state])
		if limit := slices.Index(p.stretched, state); limit >= 0 {
			size = max(size, p.Limits[limit].Unit)
		}
		states[state] += float64(signs[state] * headroom * size)
	}
}

// Normalise scales the rows, so that those of one limit or ceiling have values up to about 1.
// It is given their values at some states, and changes those to match.
func (p *Problem) Normalise(states, values []float64) {
	sizes := map[[2]int]float64{}
	for i, row := range p.Rows {
		size := max(math.Abs(values[i]/row.Factor), math.Abs(row.boundAt(states)))
		sizes[row.family()] = max(sizes[row.family()], size)
	}
	for i := range p.Rows {
		row := &p.Rows[i]
		if size := sizes[row.family()]; size > 0 {
			change := 1 / (size * math.Abs(row.Factor))
			row.Factor *= change
			values[i] *= change
		}
	}
}

// family is the same for the rows under one ceiling, and else for those of one limit.
func (r *Row) family() [2]int {
	if r.ceiling != none {
		return [2]int{NoLimit, r.ceiling}
	}
	return [2]int{r.Limit, none}
}

func (r *Row) boundAt(states []float64) float64 {
	if r.ceiling != none {
		return states[r.ceiling]
	}
	return r.bound
}

func (r *Row) of(value float64, states []float64) float64 {
	return float64(r.Factor*(value-r.boundAt(states))) + r.Shift
}
