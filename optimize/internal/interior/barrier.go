package interior

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The weight μ of the barrier falls once Newton's method has all but solved its problem. It also rises, where the
// iterate crawls and the constraints that it breaks are worth more than μ, but never to where it has been lowered from.

const (
	// A problem counts as solved at a residual of barrierTolerance times μ. μ then falls to barrierShrink times itself,
	// or to its power 1.5 if that is less and nothing is rounded. Falling sooner or further takes fewer iterations,
	// until the iterates lose the path and crawl along a bound.
	barrierTolerance = 3
	barrierShrink    = 0.2
	// μ falls only after a step of at least longStep, and rises only after one under shortStep.
	longStep  = 0.4
	shortStep = 0.3
	// At maxBarrier the objective has long ceased to count, and still the constraints are broken.
	maxBarrier = 1e9
	// The objective is scaled again once its own scale has moved by the factor maxDrift.
	maxDrift = 4

	// Kinks are rounded over the root of μ, within these widths. Only Narrow goes below.
	maxRounding  = 0.03
	pathRounding = 0.003
	// Each call of Narrow multiplies the width by narrowing. Newton's method holds only about as far as the width.
	narrowing = 0.4
)

// lowerBarrier reports whether the problem has changed with μ, so that its derivatives no longer hold.
func (s *Solver) lowerBarrier(target float64) (changed bool) {
	s.highestMu = min(s.highestMu, s.mu) / 2
	shrink := barrierShrink
	if !s.Transcription.Kinked {
		shrink = min(shrink, math.Sqrt(s.mu))
	}
	s.mu = max(target, shrink*s.mu)
	s.filter.reset()
	if drift := s.idealWeight() / s.weight; drift > maxDrift || drift < 1/maxDrift {
		s.reweigh(drift)
		changed = true
	}
	if width := roundingAt(s.mu); s.Transcription.Kinked && width < s.rounding {
		s.rounding = width
		s.reevaluate()
		changed = true
	}
	return changed
}

// raiseBarrier is given what the broken constraints are worth, as μ is measured.
func (s *Solver) raiseBarrier(owed float64) {
	if raised := min(owed, s.highestMu); s.lastLength < shortStep && raised > s.mu {
		s.mu = raised
		s.filter.reset()
	}
}

func roundingAt(mu float64) float64 { return max(pathRounding, min(maxRounding, math.Sqrt(mu))) }

// Narrow rounds the kinks less, and tries to solve that problem as Attempt does.
func (s *Solver) Narrow(iterations int) bool {
	wider := s.rounding
	s.rounding *= narrowing
	solved := s.Attempt(s.mu, iterations)
	if !solved {
		s.rounding = wider
		s.reevaluate()
	}
	return solved
}

func (s *Solver) idealWeight() float64 { return s.barriers / s.Scale(s.at.objective) }

// reweigh multiplies the objective, and with it every multiplier and μ, by a factor.
func (s *Solver) reweigh(factor float64) {
	s.weight *= factor
	s.mu *= factor
	s.highestMu *= factor
	for _, values := range s.multipliersOfAll() {
		floats.Scale(factor, values)
	}
}
