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
	return optima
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
