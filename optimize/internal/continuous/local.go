// A local search is for a problem that is close to one already solved. It skips the multistart and the coarse blocks.

package continuous

import (
	"slices"

	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// fromOnly returns the optima that the starts of Options.Only lead to, best first.
func (s *search) fromOnly() (optima []*Optimum) {
	for _, levels := range s.Only {
		optima = s.withOptimum(optima, s.solveNear(levels, optima))
	}
	for _, share := range s.Scouts {
		optima = s.withOptimum(optima, s.scoutFrom(share, optima))
	}
	return optima
}

// scoutFrom returns nil unless a constant start leads to a new basin that may be the best.
func (s *search) scoutFrom(share float64, known []*Optimum) *Optimum {
	if known == nil || !known[0].Feasible() || known[0].newton != nil && !s.isSmall() {
		return nil
	}
	s.basins = known
	rough := s.descendFrom(s.coarse.sample(constantStart(share)))
	if rough == nil || rough.Violation > coarseViolation || rough.Estimate > s.cutoff(known[0].Objective) {
		return nil
	}
	if distance(rough.coarse, known[0].coarse) < distinctRadius && rough.Estimate >= known[0].Objective {
		return nil
	}
	s.refine(rough)
	return rough
}

// solveNear returns nil for a start that has no value, or that runs into one of some known optima.
func (s *search) solveNear(levels []float64, known []*Optimum) *Optimum {
	if s.newtonLeads() {
		if found := s.startNewton(levels, warm, known); found != nil || known != nil {
			return found
		}
		if closest := s.stretch(levels); closest != nil {
			if closest.Violation > clearMiss {
				return closest
			}
			if found := s.startNewton(closest.Levels, cold, nil); found != nil {
				return found
			}
		}
	}
	o := &Optimum{Levels: slices.Clone(levels), State: s.NewState()}
	s.solveOnBlocks(o, s.Decisions, fineSettings)
	if o.Score == goal.Undefined {
		return nil
	}
	return o
}
