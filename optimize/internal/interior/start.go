package interior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/shooting"
)

// A start keeps its slacks, its shares and its ceilings μ from their bounds, and at most these distances.
const (
	maxSlackMargin = 0.02
	maxShareMargin = 1e-3
	maxHeadroom    = 0.3
)

// Start begins at some shares, with a μ. A low one stays near them, and a high one soon forgets them.
// A cold start raises it where the objective is steep.
// It scales the rows, and reports whether the problem has a value there, and suits the method.
func (s *Solver) Start(shares []float64, mu float64, cold bool) bool {
	copy(s.at.states, s.Initial)
	copy(s.at.shares, shares)
	s.mu = mu
	s.followShares()
	s.Normalise(s.at.states, s.at.rows)
	if !s.centre(mu) || !s.PressesCeilings(&s.derivatives[s.decisions]) {
		return false
	}
	if steepness := s.steepness(); cold && steepness > 1 {
		return s.centre(mu * steepness)
	}
	return true
}

// steepness is how much the objective changes, to first order, across the room that the shares and the ceilings have.
// It is a share of the Scale.
func (s *Solver) steepness() (change float64) {
	multipliers := slices.Clone(s.multipliers)
	clear(s.multipliers)
	s.differentiateFinal()
	costates, w := slices.Clone(s.gradientOf(s.decisions)[:s.States]), s.team.first()
	for k := s.decisions - 1; k >= 0; k-- {
		s.evaluateStage(w, &s.at, k)
		slopes := w.PullBack(k, slices.Clone(costates), s.multipliers, costates)
		for control, share := range s.sharesOf(s.at.shares, k) {
			change += float64(math.Abs(slopes[control]) * min(share, 1-share))
		}
	}
	for state := s.States - s.Ceilings; state < s.States; state++ {
		change += math.Abs(float64(costates[state] * s.at.states[state]))
	}
	copy(s.multipliers, multipliers)
	return change / s.barriers
}

// followShares moves the shares off their bounds, and sets the states and the ceilings to match.
func (s *Solver) followShares() {
	margin := min(s.mu, maxShareMargin)
	for i, share := range s.at.shares {
		s.at.shares[i] = max(margin, min(share, 1-margin))
	}
	s.rounding = roundingAt(s.mu)
	s.team.setRounding(s.rounding)
	s.rollOut(&s.at, (*shooting.Worker).Evaluate)
	if s.Ceilings > 0 {
		s.LowerCeilings(s.at.states, s.at.rows, min(s.mu, maxHeadroom))
		s.rollOut(&s.at, (*shooting.Worker).Evaluate)
	}
}

// centre puts the slacks and the multipliers where a μ would have them, at the present shares.
func (s *Solver) centre(mu float64) bool {
	s.mu, s.crawls = mu, 0
	s.followShares()
	if !model.Finite(s.at.objective + floats.Sum(s.at.states) + floats.Sum(s.at.rows)) {
		return false
	}
	s.weight = s.idealWeight()
	s.measureStates()
	for i, value := range s.at.rows {
		s.multipliers[i] = 0
		if !s.Rows[i].Equality {
			s.at.slacks[i] = max(math.Abs(value), min(mu, maxSlackMargin))
			s.multipliers[i] = mu / s.at.slacks[i]
		}
	}
	for i, share := range s.at.shares {
		s.lower[i], s.upper[i] = mu/share, mu/(1-share)
	}
	s.sweepCostates()
	s.evaluate(&s.at)
	s.filter = newFilter(s.at.infeasibility)
	return true
}

// measureStates takes each one's largest size as its scale.
func (s *Solver) measureStates() {
	s.sizes = make([]float64, s.States)
	s.raiseSizes()
	// One that is 0 throughout has no scale of its own, and must not be the one that counts.
	largest := max(slices.Max(s.sizes), 1)
	for i, size := range s.sizes {
		if size == 0 {
			s.sizes[i] = largest
		}
	}
}

func (s *Solver) raiseSizes() {
	for i, state := range s.at.states {
		s.sizes[i%s.States] = max(s.sizes[i%s.States], math.Abs(state))
	}
}

// sweepCostates sets them so that the Lagrangian is stationary in the states.
func (s *Solver) sweepCostates() {
	w := s.team.first()
	s.differentiateFinal()
	copy(s.statesOf(s.costates, s.decisions), s.gradientOf(s.decisions))
	for k := s.decisions - 1; k >= 0; k-- {
		s.evaluateStage(w, &s.at, k)
		w.PullBack(k, s.statesOf(s.costates, k+1), s.multipliers, s.statesOf(s.costates, k))
	}
}

// growSizes follows the states that have outgrown their scales.
func (s *Solver) growSizes() {
	grown := false
	for k := range s.Stages {
		for state, value := range s.statesOf(s.at.states, k) {
			grown = grown || math.Abs(value) > 2*s.sizes[state]
		}
	}
	if !grown {
		return
	}
	s.raiseSizes()
	s.reevaluate()
}
