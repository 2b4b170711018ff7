package interior

import (
	"github.com/cordon-sim/cordon/optimize/internal/dense"
	"github.com/cordon-sim/cordon/optimize/internal/shooting"
)

// Newton's system, without the slacks and the multipliers of the inequalities, is a problem of optimal control with
// linear dynamics and quadratic costs. Going back from the end, the Riccati recursion finds the Hessian P of the
// cost to go, by eliminating each stage's shares. Every pivot is positive exactly if the problem is convex along
// its constraints. Where one is not, a multiple of the identity is added to the shares' Hessian.

const (
	// compliance lets each row give way by this much for a unit step in its multiplier. That bounds the weights of
	// active rows, which would else swamp the digits of P, and moves no solution.
	compliance = 1e-12

	// The regularisation begins at firstRegularisation, or at what last served over regularisationShrink, and grows by
	// regularisationGrowth until it serves. Smaller factors find a smaller one, with more recursions.
	firstRegularisation  = 1e-2
	regularisationShrink = 4
	regularisationGrowth = 6
	minRegularisation    = 1e-12
	maxRegularisation    = 1e20
)

// newton is the linear system at an iterate, and its factors. Slices of slices are by stage.
type newton struct {
	// The Hessians of the derivatives include the barrier's.
	derivatives []shooting.Derivatives
	// gradients has, for each stage, that of the Lagrangian without the costates at its start and without the bounds.
	gradients []float64
	// stiffness has, for each row, how much its multiplier moves with its value.
	stiffness []float64

	// costToGo has each P. gains has, for each share in turn, how its step follows the states and the later shares.
	costToGo, gains []float64
	pivots          []float64
	// freeGains and freePivots are the same for the ceilings, which are chosen before the first stage.
	freeGains, freePivots []float64
	lastRegularisation    float64

	// offsets are those of the rows of a matrix. The rest is working memory.
	offsets                      []int32
	hessian, product, eliminated []float64
	direction, corrected         direction
	targets, spareTargets        targets
	residuals
}

func (s *Solver) newNewton() newton {
	variables, most := s.States+s.Controls, 0
	for _, stage := range s.Stages {
		most = max(most, stage.EndRow-stage.FirstRow)
	}
	matrix := func(rows int) []float64 { return make([]float64, rows*s.Width) }
	return newton{
		derivatives: s.NewDerivatives(), gradients: matrix(len(s.Stages)), stiffness: make([]float64, len(s.Rows)),
		costToGo: matrix(len(s.Stages) * s.States), gains: matrix(s.decisions * s.Controls),
		pivots:    make([]float64, s.decisions*s.Controls),
		freeGains: matrix(s.Ceilings), freePivots: make([]float64, s.Ceilings),
		offsets: dense.Offsets(max(variables, most), s.Width),
		hessian: matrix(variables), product: matrix(s.States), eliminated: matrix(max(s.Controls, s.Ceilings)),
		direction: s.newDirection(), corrected: s.newDirection(), residuals: s.newResiduals(),
		targets: s.newTargets(), spareTargets: s.newTargets(),
	}
}

func (s *Solver) row(matrix []float64, i int) []float64 { return matrix[i*s.Width:][:s.Width] }

func (s *Solver) gradientOf(k int) []float64 { return s.row(s.gradients, k) }

func (s *Solver) costToGoOf(k int) []float64 {
	return s.costToGo[k*s.States*s.Width:][:s.States*s.Width]
}

func (s *Solver) gainsOf(k int) []float64 {
	return s.gains[k*s.Controls*s.Width:][:s.Controls*s.Width]
}

// linearise finds the derivatives at the iterate, and reports whether they could be factored as they are.
// The recursion follows close behind the derivatives, so that it takes no time of its own where workers share those.
func (s *Solver) linearise() (factored bool) {
	s.differentiateFinal()
	s.addBarrierCurvature(s.decisions, s.team.workers[0])
	s.beginRecursion()
	factored = true
	s.team.backwards(s.decisions, s.differentiateStage, func(k int) {
		factored = factored && s.factorStage(k, 0)
	})
	return factored && s.factorCeilings(0)
}

func (s *Solver) differentiateFinal() {
	k := s.decisions
	d := &s.derivatives[k]
	s.team.first().DifferentiateFinal(s.statesOf(s.at.states, k), s.weight, s.multipliers, d)
	copy(s.gradientOf(k), d.End)
	s.addRows(s.gradientOf(k), k, s.multipliers)
}

// addRows adds the gradients of a stage's rows, with weights that are by row.
func (s *Solver) addRows(dst []float64, k int, weights []float64) {
	stage := &s.Stages[k]
	dense.AddRows(dst, weights[stage.FirstRow:], 1, s.derivatives[k].Rows, s.offsets[:stage.EndRow-stage.FirstRow])
}

func (s *Solver) differentiateStage(w *worker, k int) {
	d, gradient, costates := &s.derivatives[k], s.gradientOf(k), s.statesOf(s.costates, k+1)
	w.Evaluate(k, s.statesOf(s.at.states, k), s.sharesOf(s.at.shares, k), w.states, w.rows)
	w.PullBack(k, costates, s.multipliers, gradient)
	w.Differentiate(k, d)
	clear(gradient)
	dense.AddRows(gradient, costates, 1, d.End, s.offsets[:s.States])
	s.addRows(gradient, k, s.multipliers)
	s.addBarrierCurvature(k, w)
	for control, share := range s.sharesOf(s.at.shares, k) {
		i, variable := k*s.Controls+control, s.States+control
		d.Hessian[variable*s.Width+variable] += s.lower[i]/share + s.upper[i]/(1-share)
	}
}

// addBarrierCurvature adds that of a stage's rows to its Hessian.
func (s *Solver) addBarrierCurvature(k int, w *worker) {
	stage, d := &s.Stages[k], &s.derivatives[k]
	stiffness := s.stiffness[stage.FirstRow:stage.EndRow]
	for i := range stiffness {
		row := stage.FirstRow + i
		stiffness[i] = 1 / compliance
		if !s.Rows[row].Equality {
			stiffness[i] = 1 / (s.at.slacks[row]/s.multipliers[row] + compliance)
		}
	}
	weights := w.rows[:len(stiffness)]
	for variable := range s.States + s.Controls {
		for i := range weights {
			weights[i] = stiffness[i] * d.Rows[i*s.Width+variable]
		}
		dense.AddRows(s.lowerRow(d.Hessian, variable), weights, 1, d.Rows, s.offsets[:len(weights)])
	}
}

// lowerRow is a row of a matrix up to its diagonal, and what pads that.
func (s *Solver) lowerRow(matrix []float64, i int) []float64 {
	return matrix[i*s.Width:][:dense.Width(i+1)]
}

// regularise factors the system with as little added as it takes, and reports whether anything did.
func (s *Solver) regularise() bool {
	added := firstRegularisation * s.mu
	if s.lastRegularisation > 0 {
		added = max(minRegularisation, s.lastRegularisation/regularisationShrink)
	}
	for ; added < maxRegularisation && s.ctx.Err() == nil; added *= regularisationGrowth {
		k := s.decisions - 1
		for k >= 0 && s.factorStage(k, added) {
			k--
		}
		if k < 0 && s.factorCeilings(added) {
			s.lastRegularisation = added
			return true
		}
	}
	return false
}

func (s *Solver) beginRecursion() {
	final := s.costToGoOf(s.decisions)
	copy(final, s.derivatives[s.decisions].Hessian)
	dense.Mirror(final, s.States, s.Width)
}

// factorStage finds the cost to go from stage k, given that from the next. It fails at a pivot that is not positive.
func (s *Solver) factorStage(k int, regularisation float64) bool {
	d, next, states := &s.derivatives[k], s.costToGoOf(k+1), s.offsets[:s.States]
	clear(s.product)
	for state := range s.States {
		dense.AddRows(s.row(s.product, state), s.row(next, state), 1, d.End, states)
	}
	copy(s.hessian, d.Hessian)
	for variable := range s.States + s.Controls {
		dense.AddRows(s.lowerRow(s.hessian, variable), d.End[variable:], s.Width, s.product, states)
	}
	for control := range s.Controls {
		s.hessian[(s.States+control)*(s.Width+1)] += regularisation
	}
	gains := s.gainsOf(k)
	if !s.eliminate(s.hessian, s.States, gains, s.sharesOf(s.pivots, k)) {
		return false
	}
	cost := s.costToGoOf(k)
	for state := range s.States {
		row := s.lowerRow(cost, state)
		copy(row, s.row(s.hessian, state))
		dense.AddRows(row, gains[state:], s.Width, s.eliminated, s.offsets[:s.Controls])
	}
	dense.Mirror(cost, s.States, s.Width)
	return true
}

// eliminate solves for a variable for each pivot, from first on, in terms of those before first and after itself.
// It reads the lower triangle of a Hessian that ends with them, and leaves their reduced rows in eliminated.
func (s *Solver) eliminate(hessian []float64, first int, gains, pivots []float64) bool {
	for i := range pivots {
		variable := first + i
		row := s.row(s.eliminated, i)
		clear(row)
		copy(row, s.row(hessian, variable)[:variable+1])
		for later := variable + 1; later < first+len(pivots); later++ {
			row[later] = hessian[later*s.Width+variable]
		}
		dense.AddRows(row, gains[variable:], s.Width, s.eliminated, s.offsets[:i])
		pivots[i] = row[variable]
		if !(pivots[i] > 0) {
			return false
		}
		gain, factor := s.row(gains, i), -1/pivots[i]
		for column, value := range row {
			gain[column] = factor * value
		}
		clear(gain[first : variable+1])
	}
	return true
}

func (s *Solver) factorCeilings(regularisation float64) bool {
	first := s.States - s.Ceilings
	copy(s.hessian, s.costToGoOf(0))
	for state := first; state < s.States; state++ {
		s.hessian[state*s.Width+state] += regularisation / (s.sizes[state] * s.sizes[state])
	}
	return s.eliminate(s.hessian, first, s.freeGains, s.freePivots)
}
