// Package continuous finds strategies that may change their levels at every step.
//
// Search is a direct method, in four phases:
//
//  1. it finds the optima: under limits by the interior-point method (explore.go, centre.go, newton.go), and else,
//     or where that fails, by descents on a few blocks of time (multistart.go, starts.go) that are then refined;
//  2. if the best is mostly bang-bang, or a time is measured, a search over switch times proposes one more start;
//  3. the winner, and a distinct runner-up, are solved at an accurate subdivision (finish.go, refine.go);
//  4. the answer must pass a test of optimality (verdict.go), and beat the caller's candidates (candidates.go).
//
// Sweep is the indirect method that the paper uses (sweep.go).
package continuous

import (
	"cmp"
	"slices"

	"github.com/cordon-sim/cordon/optimize/internal/goal"
	"github.com/cordon-sim/cordon/optimize/internal/interior"
)

const (
	// bangBangShare is the share of levels at a bound from which a search over switch times is worth its cost.
	bangBangShare = 0.7
	// barrierReach is how far from a bound the rough barrier may keep a share that belongs on it.
	barrierReach = 0.01
	// keptSolvers is how many of the best optima keep their matrices: the answer, and one to show beside it.
	keptSolvers = 2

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
	// AtCorner says that it has converged, though no Residual can show that.
	AtCorner bool
	// Unshifted are the levels that were best on its last panel, before the share of a confidence was made right.
	Unshifted []float64
	// hopeless marks the closest strategy to limits that it clearly misses.
	hopeless bool
	// coarse is the optimum on the coarse blocks, where distances are measured.
	coarse []float64
	// newton is nil unless the interior-point method has found it, and can go on.
	newton *newtonSolve
}

func byScore(a, b *Optimum) int { return a.Tolerant().Compare(b.Tolerant()) }

// Options are what a Search takes besides its problem.
type Options struct {
	// Guess, if not nil, is the levels of one more start. Candidates are such too, where they meet the constraints,
	// and the best optimum is no worse than any of those.
	Guess      []float64
	Candidates [][]float64
	// Only, unless empty, has the levels of the only starts that are tried (local.go). Guess and Propose are not used.
	Only [][]float64
	// Scouts go with Only. From each of these shares of the controls' ranges, a rough descent looks for a better basin.
	Scouts []float64
	// Propose returns the levels of a start with few switches, given the best so far.
	Propose func(best []float64) []float64
	// Workers is how many goroutines may share the work.
	Workers int
	// Report, unless nil, is told the best score so far.
	Report func(goal.Score)
}

type search struct {
	*goal.Goal
	Options
	coarse *blocks
	// basins has the best first, and no two within sameBasinRadius.
	basins []*Optimum
	// solvers are those that are open.
	solvers []*interior.Solver
	// hardest is the most iterations that the first half of a solve has taken.
	hardest int
	// told is the best score that has been reported.
	told goal.Score
}

// Search returns the best optimum that it finds, and a distinct second one if it meets any.
// It leaves g at the subdivision of the best.
func Search(g *goal.Goal, options Options) (best, second *Optimum, err error) {
	s := search{Goal: g, Options: options, coarse: newBlocks(g, coarseBlocks), told: goal.Undefined}
	g.Progress = s.tell
	defer s.closeSolvers()
	candidates := s.feasibleCandidates()
	optima := s.findOptima(candidates)
	if optima == nil {
		return nil, nil, s.diagnose()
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
	best, err = s.beatCandidates(best, candidates)
	if err == nil && !best.Mesh.Equal(g.Mesh) {
		err = g.Subdivide(best.Mesh)
	}
	return best, second, cmp.Or(g.Err(), err)
}

// findOptima returns the best first, or nil if no start has a value.
func (s *search) findOptima(candidates []*Optimum) []*Optimum {
	if len(s.Only) > 0 {
		return s.fromOnly()
	}
	given := levelsOfAll(candidates)
	if s.Guess != nil {
		given = append(given, s.Guess)
	}
	optima := s.explore(given)
	if optima == nil {
		optima = s.descend(given)
	}
	if optima == nil {
		return nil
	}
	return s.withProposal(optima)
}

// descend returns the optima that the method of the first order finds, best first.
func (s *search) descend(given [][]float64) []*Optimum {
	s.basins = nil
	s.multistart(given)
	if len(s.basins) == 0 {
		return nil
	}
	return s.refineContenders()
}

func (s *search) withProposal(optima []*Optimum) []*Optimum {
	if optima[0].hopeless || !s.switchesMayBeStuck(optima[0]) {
		return optima
	}
	levels := s.Propose(optima[0].Levels)
	if optima[0].newton != nil {
		return s.withOptimum(optima, s.startNewton(levels, warm, optima))
	}
	proposal := &Optimum{Levels: levels, State: s.NewState()}
	s.solveOnBlocks(proposal, s.Decisions, fineSettings)
	return s.withOptimum(optima, proposal)
}

// tell reports a score, unless a better one has been.
func (s *search) tell(score goal.Score) {
	if s.Report == nil {
		return
	}
	if score.Tolerant().Better(s.told.Tolerant()) {
		s.told = score
	}
	s.Report(s.told)
}

// release frees the matrices of an optimum that is not going to be shown.
func (s *search) release(o *Optimum) {
	if o.newton != nil {
		s.solvers = slices.DeleteFunc(s.solvers, func(open *interior.Solver) bool { return open == o.newton.Solver })
		o.newton.Close()
		o.newton = nil
	}
}

func (s *search) closeSolvers() {
	for _, solver := range s.solvers {
		solver.Close()
	}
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
	// The proposal takes many evaluations, which only a small model can afford beside the interior-point method.
	reach := 0.0
	if o.newton != nil {
		if !s.isSmall() {
			return false
		}
		reach = barrierReach
	}
	atBounds := 0
	for i, level := range o.Levels {
		control := i % s.Controls()
		if share := s.Share(control, level); min(share, 1-share) <= reach {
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
		if err := s.solveAccurately(other); err == nil && other.Feasible() && other.Converged {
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
