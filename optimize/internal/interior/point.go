package interior

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/optimize/internal/shooting"
)

// A point is the primal variables, and what the problem makes of them.
type point struct {
	// states has a row for the start of each stage, shares one for each decision, and slacks is by row.
	states, shares, slacks []float64

	// ends has the states that each stage leads to, and rows the values of those.
	ends, rows []float64
	objective  float64
	// infeasibility sums the gaps between the stages, and what the slacks leave of the rows.
	infeasibility float64
	// drift is the most that the gaps of one state add up to. Like widestGap, it is a share of the size of that.
	drift, widestGap float64
	// barrier sums the logarithms.
	barrier float64
}

// duals are the multipliers: of the gaps before each stage, of the rows, and of the bounds on the shares.
type duals struct{ costates, multipliers, lower, upper []float64 }

func (d duals) multipliersOfAll() [][]float64 {
	return [][]float64{d.costates, d.multipliers, d.lower, d.upper}
}

func (d duals) cloneDuals() duals {
	return duals{slices.Clone(d.costates), slices.Clone(d.multipliers), slices.Clone(d.lower), slices.Clone(d.upper)}
}

func (p point) clone() point {
	p.states, p.shares, p.slacks = slices.Clone(p.states), slices.Clone(p.shares), slices.Clone(p.slacks)
	p.ends, p.rows = slices.Clone(p.ends), slices.Clone(p.rows)
	return p
}

func (s *Solver) newPoint() point {
	return point{
		states: make([]float64, len(s.Stages)*s.States), shares: make([]float64, s.decisions*s.Controls),
		slacks: make([]float64, len(s.Rows)), ends: make([]float64, s.decisions*s.States),
		rows: make([]float64, len(s.Rows)),
	}
}

func (s *Solver) newDuals() duals {
	shares := s.decisions * s.Controls
	return duals{
		costates: make([]float64, len(s.Stages)*s.States), multipliers: make([]float64, len(s.Rows)),
		lower: make([]float64, shares), upper: make([]float64, shares),
	}
}

// statesOf and sharesOf return the row of stage k.
func (s *Solver) statesOf(rows []float64, k int) []float64 { return rows[k*s.States:][:s.States] }
func (s *Solver) sharesOf(rows []float64, k int) []float64 { return rows[k*s.Controls:][:s.Controls] }

func (s *Solver) evaluateStage(w *shooting.Worker, p *point, k int) {
	w.Evaluate(k, s.statesOf(p.states, k), s.sharesOf(p.shares, k), s.statesOf(p.ends, k), p.rows)
}

// evaluate fills in what follows from a point's variables. It also moves those that have an evident best value.
func (s *Solver) evaluate(p *point) {
	s.team.each(s.decisions, func(w *shooting.Worker, k int) { s.evaluateStage(w, p, k) })
	s.closeTotals(p)
	p.objective = s.team.first().Conclude(s.statesOf(p.states, s.decisions), p.rows)
	s.measureGaps(p)
	logarithms := newLogSum()
	for i, value := range p.rows {
		if !s.Rows[i].Equality {
			// A slack that is less than its row allows only adds to both the barrier and the infeasibility.
			p.slacks[i] = max(p.slacks[i], -value)
			logarithms.add(p.slacks[i])
		}
		p.infeasibility += math.Abs(value + p.slacks[i])
	}
	for _, share := range p.shares {
		logarithms.add(share * (1 - share))
	}
	p.barrier = -logarithms.sum()
}

func (s *Solver) measureGaps(p *point) {
	sums, widest := make([]float64, s.States), make([]float64, s.States)
	for k := range s.decisions {
		next := s.statesOf(p.states, k+1)
		for state, end := range s.statesOf(p.ends, k) {
			gap := math.Abs(end - next[state])
			sums[state] += gap
			if gap > widest[state] {
				widest[state] = gap
			}
		}
	}
	p.infeasibility, p.drift, p.widestGap = 0, 0, 0
	for state, size := range s.sizes {
		p.infeasibility += sums[state] / size
		p.drift = max(p.drift, sums[state]/size)
		p.widestGap = max(p.widestGap, widest[state]/size)
	}
}

// closeTotals leaves no gap in the states that only add up. The filter then sees a running cost
// as it is, and not as its linear model with the rest for infeasibility.
func (s *Solver) closeTotals(p *point) {
	changes := make([]float64, len(s.Totals))
	for k := range s.decisions {
		ends, next := s.statesOf(p.ends, k), s.statesOf(p.states, k+1)
		if s.Stages[k].Latches {
			s.evaluateStage(s.team.first(), p, k)
			clear(changes)
		}
		for i, state := range s.Totals {
			ends[state] += changes[i]
			changes[i] = ends[state] - next[state]
			next[state] = ends[state]
		}
	}
}

type stageEvaluation func(w *shooting.Worker, k int, start, shares, end, rows []float64)

// rollOut makes the states of a point those that its shares lead to.
func (s *Solver) rollOut(p *point, evaluate stageEvaluation) {
	w := s.team.first()
	for k := range s.decisions {
		evaluate(w, k, s.statesOf(p.states, k), s.sharesOf(p.shares, k), s.statesOf(p.ends, k), p.rows)
		copy(s.statesOf(p.states, k+1), s.statesOf(p.ends, k))
	}
	p.objective = w.Conclude(s.statesOf(p.states, s.decisions), p.rows)
}

// merit is the objective of the barrier problem.
func (s *Solver) merit(p *point) float64 {
	return float64(s.weight*p.objective) + float64(s.mu*p.barrier)
}

// A logSum adds up logarithms as one product, which is quicker, and has the same bits on every processor.
type logSum struct {
	fraction float64
	exponent int
}

func newLogSum() logSum { return logSum{fraction: 1} }

func (l *logSum) add(x float64) {
	const safe = 1e100
	l.fraction *= x
	if !(l.fraction > 1/safe && l.fraction < safe) {
		l.normalise()
	}
}

func (l *logSum) normalise() {
	fraction, exponent := math.Frexp(l.fraction)
	l.fraction = fraction
	l.exponent += exponent
}

// sum takes the logarithm of the fraction by the series of the inverse hyperbolic tangent.
func (l *logSum) sum() float64 {
	const lastPower = 35 // The argument is at most a third, so later terms are below rounding.
	l.normalise()
	if !(l.fraction > 0) {
		return math.NaN()
	}
	x := (l.fraction - 1) / (l.fraction + 1)
	series := 0.0
	for power := lastPower; power > 0; power -= 2 {
		series = 1/float64(power) + float64(series*x*x)
	}
	return float64(2*x*series) + float64(float64(l.exponent)*math.Ln2)
}
