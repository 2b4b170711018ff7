// Package continuous finds strategies that may change their levels at every step.
//
// Search is a direct method, with single shooting, in four phases:
//
//  1. a multistart on a few blocks of time finds the basins (multistart.go, starts.go);
//  2. those that may win are solved on the whole grid (refine.go);
//  3. if the best is mostly bang-bang, or a time is measured, a search over switch times proposes one more start;
//  4. the winner, and a distinct runner-up, are solved again at an accurate subdivision.
//
// Sweep is the indirect method that the paper uses (sweep.go).
package continuous

import (
	"slices"

	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

const (
	// bangBangShare is the share of levels at a bound from which a search over switch times is worth its cost.
	bangBangShare = 0.7

	// distinctRadius is the distance beyond which two optima differ in kind. A smaller one reports more near copies.
	distinctRadius = 0.08
	// A strategy between two optima is a barrier if it violates the constraints by barrierViolation, or is worse than
	// both by the share barrierHeight of the Scale. Lower values would take the solver's own error for a barrier.
	barrierViolation = 1e-3
	barrierHeight    = 1e-5
)

// barrierShares are where to look for a barrier, on the way from the better optimum to the worse.
var barrierShares = []float64{0.5, 0.75, 0.25, 0.9}

// An Optimum is where the solve from one start ended.
type Optimum struct {
	goal.Outcome
	Levels []float64
	State  *goal.State
	Mesh   goal.Mesh
	// coarse is the optimum on the coarse blocks, where distances are measured.
	coarse []float64
}

func byScore(a, b *Optimum) int { return a.Tolerant().Compare(b.Tolerant()) }

type search struct {
	*goal.Goal
	coarse *blocks
	// basins has the best first, and no two within sameBasinRadius.
	basins []*Optimum
}

// Search returns the best optimum that it finds, and a distinct second one if it meets any.
// It leaves g at the subdivision of the best.
//
// Guess, if not nil, is the levels of one more start.
// Propose returns such levels, with few switches, given the best so far.
func Search(g *goal.Goal, guess []float64, propose func(best []float64) []float64) (best, second *Optimum, err error) {
	s := search{Goal: g, coarse: newBlocks(g, coarseBlocks)}
	s.multistart(guess)
	if len(s.basins) == 0 {
		return nil, nil, s.diagnose()
	}
	optima := s.refineContenders()
	if s.switchesMayBeStuck(optima[0]) {
		proposal := &Optimum{Levels: propose(optima[0].Levels), State: g.NewState()}
		s.solveOnBlocks(proposal, g.Decisions, fineSettings)
		optima = append(optima, proposal)
		slices.SortStableFunc(optima, byScore)
	}

	best = optima[0]
	if err := s.solveAccurately(best); err != nil {
		return nil, nil, err
	}
	second = s.runnerUp(best, optima[1:])
	// At the accurate subdivision, the order may have changed.
	if second != nil && byScore(second, best) < 0 {
		best, second = second, best
	}
	if !best.Mesh.Equal(g.Mesh) {
		err = g.Subdivide(best.Mesh)
	}
	if g.Err() != nil {
		err = g.Err()
	}
	return best, second, err
}

// diagnose says why no start had a value.
func (s *search) diagnose() error {
	state := s.NewState()
	middle := s.Constant(0.5)
	s.AddWorstCases(state, middle, coarseSettings.Samples)
	return s.Diagnose(state, middle)
}

// switchesMayBeStuck reports whether an optimum is mostly bang-bang, while other starts ended elsewhere. Then moving
// a switch may mean crossing a ridge, as under a concave cost, and a search over switch times does better.
// The same goes for any optimum of a time or a duration, which has a ridge wherever a wave touches its threshold.
func (s *search) switchesMayBeStuck(o *Optimum) bool {
	if s.Model.MeasuresTime() && !s.Robust() {
		return true
	}
	if len(s.basins) == 1 || s.Robust() {
		return false
	}
	atBounds := 0
	for i, level := range o.Levels {
		control := i % s.Controls()
		if level == s.Low[control] || level == s.High[control] {
			atBounds++
		}
	}
	return float64(atBounds)/float64(len(o.Levels)) >= bangBangShare
}

// runnerUp returns the first of the others that is a finding of its own, solved accurately, or nil.
func (s *search) runnerUp(best *Optimum, others []*Optimum) *Optimum {
	if !best.Feasible() {
		return nil
	}
	for _, other := range others {
		if !other.Feasible() || !other.Converged || !s.separated(best, other) {
			continue
		}
		if err := s.solveAccurately(other); err == nil {
			return other
		}
	}
	return nil
}

// separated reports whether two optima are far apart, with a barrier between them.
// The two ends of one flat valley are not a finding.
func (s *search) separated(best, other *Optimum) bool {
	if distance(best.coarse, other.coarse) < distinctRadius {
		return false
	}
	barrier := other.Objective + float64(barrierHeight*s.Scale(other.Objective))
	between := make([]float64, len(best.Levels))
	for _, share := range barrierShares {
		for i, level := range best.Levels {
			between[i] = level + float64(share*(other.Levels[i]-level))
		}
		score := s.Score(best.State, between)
		if score.Violation > barrierViolation || score.Objective > barrier {
			return true
		}
	}
	return false
}
