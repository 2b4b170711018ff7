package interior

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
)

// The line search takes a step that lowers either the merit or the infeasibility, unless an earlier iterate had less
// of both. Where the iterate is all but feasible, and the step promises to lower the merit, it must do that.

const (
	// A step goes at most this share of the way to a bound, or 1 - μ if that is more.
	minReach = 0.99
	// A step must gain these shares of the infeasibility: in that itself, or in the merit.
	infeasibilityGain = 1e-5
	meritGain         = 1e-8
	// armijo is the share of the promised decrease that a step must bring, where that decides.
	armijo = 1e-6
	// The infeasibility is small, or too large, at these multiples of the first, or of 1.
	smallInfeasibility = 1e-4
	largeInfeasibility = 1e3
	// No step makes the gaps of one state add up to over maxGaps times its size, or all gaps worth over maxDebt times
	// the share μ of the objective, where μ counts as at least debtBarrier. Otherwise the objective would be lowered
	// by states that no levels lead to. Tighter bounds shorten the first steps.
	maxGaps     = 1
	maxDebt     = 2
	debtBarrier = 0.01
	// meritNoise is the share of the merit that may be rounding error.
	meritNoise = 1e-13

	maxHalvings = 20
	// A full step that fails is corrected for the constraints' curvature up to maxCorrections times,
	// for as long as each leaves less than correctionRatio of the infeasibility.
	maxCorrections  = 2
	correctionRatio = 0.9
	// A multiplier stays within this factor of μ over its slack, so that the Hessian stays near the barrier's.
	maxImbalance = 1e10
)

type filter struct {
	small, large float64
	entries      []entry
}

type entry struct{ infeasibility, merit float64 }

func newFilter(infeasibility float64) filter {
	size := max(1, infeasibility)
	return filter{small: smallInfeasibility * size, large: largeInfeasibility * size}
}

func (f *filter) reset() { f.entries = f.entries[:0] }

func (f *filter) admits(e entry) bool {
	beats := func(earlier entry) bool { return e.infeasibility >= earlier.infeasibility && e.merit >= earlier.merit }
	return model.Finite(e.merit) && e.infeasibility < f.large && !slices.ContainsFunc(f.entries, beats)
}

// step moves the iterate along Newton's direction, and reports whether it is getting anywhere.
func (s *Solver) step() bool {
	d := &s.direction
	s.takeResiduals(&s.at, 0)
	s.targets.setAll(s.mu)
	s.solve(d, s.targets)
	if s.crawls == 0 {
		s.lengthen()
	}
	// A corrected direction need not lower the merit, which is all that counts once the iterate is feasible.
	if s.at.infeasibility <= s.filter.small && s.slope(d) > s.at.infeasibility*s.barriers {
		s.targets.setAll(s.mu)
		s.solve(d, s.targets)
	}
	slope := s.slope(d)
	length := s.reach(d)
	for halvings := 0; halvings < maxHalvings && s.ctx.Err() == nil; halvings++ {
		s.try(d, length)
		if s.accepts(slope * length) {
			return s.move(d, length)
		}
		if halvings == 0 && s.trial.infeasibility >= s.at.infeasibility {
			if corrected := s.correct(slope*length, length); corrected > 0 {
				return s.move(&s.corrected, corrected)
			}
		}
		length /= 2
	}
	return false
}

// correct aims at what the trial left of the constraints too. It returns the length of a step that serves, or 0.
func (s *Solver) correct(promise, length float64) float64 {
	for range maxCorrections {
		before := s.trial.infeasibility
		s.takeResiduals(&s.trial, length)
		s.solve(&s.corrected, s.targets)
		length = s.reach(&s.corrected)
		s.try(&s.corrected, length)
		if s.accepts(promise) {
			return length
		}
		if !(s.trial.infeasibility < correctionRatio*before) {
			break
		}
	}
	return 0
}

// within shortens a length so that a value that moves keeps some of its distance from 0.
func (s *Solver) within(length, value, move float64) float64 {
	if allowed := max(minReach, 1-s.mu) * value; -move*length > allowed {
		return allowed / -move
	}
	return length
}

// reach is the longest step that keeps the shares and the slacks within their bounds.
func (s *Solver) reach(d *direction) float64 {
	length := 1.0
	for i, share := range s.at.shares {
		move := s.shareStep(d, i)
		length = s.within(s.within(length, share, move), 1-share, -move)
	}
	for i, slack := range s.at.slacks {
		length = s.within(length, slack, d.slacks[i])
	}
	return length
}

// dualReach is the longest step that keeps the multipliers of the inequalities positive.
func (s *Solver) dualReach(d *direction) float64 {
	length := 1.0
	for i := range s.lower {
		length = s.within(s.within(length, s.lower[i], d.lower[i]), s.upper[i], d.upper[i])
	}
	for i := range s.Rows {
		if !s.Rows[i].Equality {
			length = s.within(length, s.multipliers[i], d.multipliers[i])
		}
	}
	return length
}

func (s *Solver) try(d *direction, length float64) {
	for k := range s.Stages {
		step, states := s.row(d.variables, k), s.statesOf(s.trial.states, k)
		for state, value := range s.statesOf(s.at.states, k) {
			states[state] = value + float64(length*step[state])
		}
	}
	for i, share := range s.at.shares {
		s.trial.shares[i] = share + float64(length*s.shareStep(d, i))
	}
	for i, slack := range s.at.slacks {
		s.trial.slacks[i] = slack + float64(length*d.slacks[i])
	}
	s.evaluate(&s.trial)
}

// accepts judges the trial, for which the linear model promises a change in the merit.
func (s *Solver) accepts(promise float64) bool {
	now := entry{s.at.infeasibility, s.merit(&s.at)}
	next := entry{s.trial.infeasibility, s.merit(&s.trial)}
	next.merit -= float64(meritNoise * math.Abs(now.merit))
	if !s.filter.admits(next) || !s.isTrusted() {
		return false
	}
	if now.infeasibility <= s.filter.small && -promise > now.infeasibility {
		return next.merit <= now.merit+float64(armijo*promise)
	}
	needed := entry{(1 - infeasibilityGain) * now.infeasibility, now.merit - float64(meritGain*now.infeasibility)}
	if next.infeasibility > needed.infeasibility && next.merit > needed.merit {
		return false
	}
	s.filter.entries = append(s.filter.entries, needed)
	return true
}

// move makes the trial the iterate. The multipliers of the inequalities take a length of their own.
func (s *Solver) move(d *direction, length float64) bool {
	s.at, s.trial = s.trial, s.at
	dual := s.dualReach(d)
	moved := func(multiplier, move, slack float64) float64 {
		central := s.mu / slack
		return max(central/maxImbalance, min(multiplier+float64(dual*move), central*maxImbalance))
	}
	for i, share := range s.at.shares {
		s.lower[i], s.upper[i] = moved(s.lower[i], d.lower[i], share), moved(s.upper[i], d.upper[i], 1-share)
	}
	for i, row := range s.Rows {
		if row.Equality {
			s.multipliers[i] += float64(length * d.multipliers[i])
		} else {
			s.multipliers[i] = moved(s.multipliers[i], d.multipliers[i], s.at.slacks[i])
		}
	}
	s.completeCostates(d)
	for i, move := range d.costates {
		s.costates[i] += float64(length * move)
	}
	s.lastLength = length
	s.crawls++
	s.growSizes()
	if length >= crawlLength {
		s.crawls = 0
	}
	return s.crawls < maxCrawls
}

// isTrusted reports whether the gaps of the trial are small enough for its objective to mean something.
func (s *Solver) isTrusted() bool {
	allowed := maxDebt * s.barriers * max(s.mu, debtBarrier)
	return s.trial.drift <= max(maxGaps, s.at.drift) && s.debt(&s.trial) <= max(allowed, s.debt(&s.at))
}
