package interior

import (
	"math"

	"github.com/cordon-sim/cordon/optimize/internal/dense"
	"github.com/cordon-sim/cordon/optimize/internal/shooting"
)

// Each residual is weighted by what it could cost the objective, so none depends on the user's units.

// barrierResidual says how far the iterate, which has been linearised, is from solving the barrier problem.
// Owed is the part that comes of broken constraints.
func (s *Solver) barrierResidual() (residual, owed float64) {
	var stationarity, centrality, feasibility, worst float64
	for i, slope := range s.shareSlopes() {
		share := s.at.shares[i]
		stationarity += float64(math.Abs(slope-s.lower[i]+s.upper[i]) * min(share, 1-share))
		centrality += math.Abs(float64(s.lower[i]*share)-s.mu) + math.Abs(float64(s.upper[i]*(1-share))-s.mu)
	}
	stationarity += s.ceilingResidual()
	for i, row := range s.Rows {
		misfit := math.Abs(s.at.rows[i] + s.at.slacks[i])
		feasibility += float64(math.Abs(s.multipliers[i]) * misfit)
		worst = max(worst, misfit)
		if !row.Equality {
			centrality += math.Abs(float64(s.multipliers[i]*s.at.slacks[i]) - s.mu)
		}
	}
	feasibility += s.debt(&s.at)
	worst = max(worst, s.at.widestGap)
	return max(max(stationarity, centrality, feasibility)/s.barriers, worst), feasibility / s.barriers
}

// shareSlopes returns the gradient of the Lagrangian by the shares, with the states following them.
// It leaves that by the first states in ahead.
func (s *Solver) shareSlopes() []float64 {
	slopes, gradient := s.trial.shares, s.row(s.reduced, 0)
	copy(s.ahead, s.gradientOf(s.decisions))
	for k := s.decisions - 1; k >= 0; k-- {
		clear(gradient)
		dense.AddRows(gradient, s.ahead, 1, s.derivatives[k].End, s.offsets[:s.States])
		s.addRows(gradient, k, s.multipliers)
		copy(s.sharesOf(slopes, k), gradient[s.States:])
		copy(s.ahead, gradient)
	}
	return slopes
}

// ceilingResidual follows shareSlopes.
func (s *Solver) ceilingResidual() (residual float64) {
	for state := s.States - s.Ceilings; state < s.States; state++ {
		residual += float64(math.Abs(s.ahead[state]) * s.sizes[state])
	}
	return residual
}

// Optimality is the KKT residual of the problem itself, after Converge: what the objective could still gain, to
// first order, if each share went to its better bound and each row's slack were used up. It is a share of the Scale.
func (s *Solver) Optimality() float64 {
	gain := 0.0
	for i, slope := range s.shareSlopes() {
		gain += max(float64(slope*s.at.shares[i]), float64(slope*(s.at.shares[i]-1)))
	}
	gain += s.ceilingResidual()
	for i, value := range s.at.rows {
		gain += math.Abs(float64(s.multipliers[i] * value))
	}
	return gain / s.weight / s.Scale(s.at.objective)
}

// Worth is the share of the Scale by which changes to the rows may move the optimum, to first order.
func (s *Solver) Worth(changes []float64) (worth float64) {
	for i, change := range changes {
		worth += math.Abs(float64(s.multipliers[i] * change))
	}
	return worth / s.weight / s.Scale(s.at.objective)
}

// Prices returns, for each limit, how much the objective falls for a unit by which its metric may pass the bound.
func (s *Solver) Prices() []float64 {
	prices := make([]float64, len(s.Limits))
	for i, row := range s.Rows {
		if row.Limit != shooting.NoLimit {
			prices[row.Limit] += s.multipliers[i] * math.Abs(row.Factor) / s.weight
		}
	}
	return prices
}

// RowValues returns those of the iterate. They are the Solver's own.
func (s *Solver) RowValues() []float64 { return s.at.rows }

// debt is what the gaps of a point are worth, at the present costates.
func (s *Solver) debt(p *point) (debt float64) {
	for i, end := range p.ends {
		debt += math.Abs(float64(s.costates[s.States+i] * (end - p.states[s.States+i])))
	}
	return debt
}
