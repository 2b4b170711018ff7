// Mesh refinement takes a basin from the coarse blocks to every step of the grid, and then to an accurate subdivision
// of the steps. Each solve starts from the levels and the multipliers of the one before.

package continuous

import (
	"slices"

	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

const (
	// contenderMargin is the share of the Scale by which a basin may trail on the coarse blocks, and yet be refined.
	// A wider margin, or a higher maxContenders, loses fewer winners, and each contender costs a fine solve.
	contenderMargin = 0.03
	maxContenders   = 4

	// Each medium stage has refinementFactor times the blocks of the one before.
	// A larger factor takes fewer stages, each starting further from its optimum.
	refinementFactor = 5
	// minStepsPerBlock is the block length at or below which a medium stage saves less than it costs.
	minStepsPerBlock = 4
)

// refineContenders refines each basin that may be the best, and one more to show beside it. The best comes first.
func (s *search) refineContenders() (optima []*Optimum) {
	cutoff := s.cutoff(s.basins[0].coarseScore().Objective)
	for _, basin := range s.basins {
		if worthRefining(basin, cutoff, optima) {
			s.refine(basin)
			optima = append(optima, basin)
			slices.SortStableFunc(optima, byScore)
		}
	}
	return optima
}

// cutoff is the objective beyond which a rough solve cannot overtake the leading one.
func (s *search) cutoff(leading float64) float64 {
	return leading + float64(contenderMargin*s.Scale(leading))
}

func worthRefining(basin *Optimum, cutoff float64, refined []*Optimum) bool {
	switch {
	case len(refined) >= maxContenders:
		return false
	case len(refined) == 0 || !refined[0].Feasible():
		return true
	case basin.coarseScore().Violation > 0:
		return false
	case basin.Estimate > cutoff:
		// It cannot win, but may be the second optimum.
		return len(refined) == 1 && distance(basin.coarse, refined[0].coarse) >= distinctRadius
	default:
		return true
	}
}

// refine frees every step, by stages if the grid is long.
func (s *search) refine(o *Optimum) {
	if s.newtonLeads() && o.Violation <= coarseViolation {
		if found := s.startNewton(o.Levels, warm, nil); found != nil {
			*o = *found
			return
		}
	}
	if o.Violation > coarseViolation {
		// Multipliers that have diverged on the coarse blocks would mislead the fine ones.
		o.State = s.NewState()
	}
	for count := refinementFactor * coarseBlocks; minStepsPerBlock*count < s.Decisions; count *= refinementFactor {
		s.solveOnBlocks(o, count, mediumSettings)
	}
	s.solveOnBlocks(o, s.Decisions, fineSettings)
}

// solveOnBlocks improves o in place, on this many blocks.
func (s *search) solveOnBlocks(o *Optimum, count int, settings goal.Settings) {
	b := newBlocks(s.Goal, count)
	x := b.fit(o.Levels)
	o.Outcome = s.Solve(o.State, b, x, settings)
	o.Levels = b.Levels(x)
	o.Mesh = s.Mesh
	o.coarse = s.coarse.fit(o.Levels)
}

// descendAccurately subdivides the steps, and solves again, until the optimum is as accurate as the grid asks.
func (s *search) descendAccurately(o *Optimum) error {
	for {
		mesh, err := s.AccurateMesh(o.State, o.Levels)
		if err != nil || mesh.Equal(o.Mesh) {
			return err
		}
		if err := s.Subdivide(mesh); err != nil {
			return err
		}
		s.solveOnBlocks(o, s.Decisions, fineSettings)
	}
}
