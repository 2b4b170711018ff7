// The multistart solves roughly, on coarse blocks of time, from each of a fixed list of starts. It clusters the
// end points into basins by distance, and keeps the best of each. A descent that runs into a known basin
// is abandoned. The more basins turn up, the more random starts follow.

package continuous

import (
	"slices"

	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

const (
	// coarseBlocks is enough to tell basins apart, and makes a descent cheap and short.
	coarseBlocks = 24
	// sameBasinRadius is the distance within which two descents have met.
	// A larger one abandons descents sooner, and may merge basins that differ.
	sameBasinRadius = 0.03
	// sameOptimumRadius is that for solves on the whole grid, which end more exactly.
	sameOptimumRadius = 0.02

	// Each basin beyond expectedBasins earns randomStartsPerBasin more starts, up to maxRandomStarts.
	// More starts miss fewer basins of a rugged problem, at the cost of one coarse solve each.
	expectedBasins       = 2
	randomStartsPerBasin = 6
	maxRandomStarts      = 30
	// Under limits, the starts of a large model end once agreeingStarts of them are as good as the best.
	agreeingStarts = 4
	// rescueStarts are tried, before giving up, while no start has had a value.
	rescueStarts = 10
)

// multistart fills s.basins.
func (s *search) multistart(given [][]float64) {
	var ends []goal.Score
	for _, start := range s.allStarts() {
		if o := s.solveFrom(s.coarse.sample(start)); o != nil {
			ends = append(ends, o.coarseScore())
		}
		if s.agree(ends) {
			break
		}
	}
	for _, levels := range given {
		s.solveFrom(s.coarse.fit(levels))
	}
	if s.agree(ends) {
		return
	}
	for seed := 0; seed < s.randomStartsWanted(); seed++ {
		s.solveFrom(s.coarse.sample(randomStart(uint64(seed))))
	}
}

// agree reports whether enough dear starts have ended as well as the best for more to be a waste.
func (s *search) agree(ends []goal.Score) bool {
	if !s.Constrained() || !s.isLarge() || len(ends) < agreeingStarts {
		return false
	}
	best := slices.MinFunc(ends, goal.Score.Compare)
	behind := func(end goal.Score) bool {
		if best.Violation > 0 {
			return end.Violation > (1+contenderMargin)*best.Violation
		}
		return end.Violation > 0 || end.Objective > s.cutoff(best.Objective)
	}
	return len(slices.DeleteFunc(slices.Clone(ends), behind)) >= agreeingStarts
}

func (s *search) allStarts() []start {
	starts := standardStarts(s.Controls())
	// Each start of a robust problem costs several times as much.
	if s.Constrained() && !s.Robust() {
		starts = append(starts, constrainedStarts()...)
	}
	return starts
}

func (s *search) randomStartsWanted() int {
	if len(s.basins) == 0 {
		return rescueStarts
	}
	// A descent that was stopped short is no sign of a basin.
	converged := slices.DeleteFunc(slices.Clone(s.basins), func(o *Optimum) bool { return !o.Converged })
	return min(randomStartsPerBasin*(len(converged)-expectedBasins), maxRandomStarts)
}

func (s *search) solveFrom(x []float64) *Optimum {
	o := s.descendFrom(x)
	if o != nil {
		s.addBasin(o)
	}
	return o
}

// descendFrom returns nil for a descent that has no value, or is abandoned.
func (s *search) descendFrom(x []float64) *Optimum {
	settings := coarseSettings
	settings.Abandon = func(x []float64, merit, _ float64) bool { return s.inKnownBasin(x, merit) }
	state := s.NewState()
	outcome := s.Solve(state, s.coarse, x, settings)
	if outcome.Score == goal.Undefined {
		return nil
	}
	return &Optimum{Outcome: outcome, Levels: slices.Clone(s.coarse.Levels(x)), State: state, coarse: x}
}

// inKnownBasin reports whether a descent has come close to a basin that it is not going to improve on.
func (s *search) inKnownBasin(x []float64, merit float64) bool {
	return slices.ContainsFunc(s.basins, func(known *Optimum) bool {
		// Under constraints, two descents have different multipliers, so their merits cannot be compared.
		noBetter := !s.Constrained() && merit >= known.Merit
		// A robust descent is too dear to finish on the chance that it is better.
		tooDear := s.Robust() && known.coarseScore().Violation == 0
		// No rough descent improves on what the interior-point method has solved.
		return (noBetter || tooDear || known.newton != nil) && distance(x, known.coarse) < sameBasinRadius
	})
}

// addBasin inserts an optimum in order, and drops every basin that lies close to a better one.
func (s *search) addBasin(o *Optimum) {
	s.basins = append(s.basins, o)
	slices.SortStableFunc(s.basins, func(a, b *Optimum) int { return a.coarseScore().Compare(b.coarseScore()) })
	for i := len(s.basins) - 1; i > 0; i-- {
		near := func(better *Optimum) bool { return distance(better.coarse, s.basins[i].coarse) < sameBasinRadius }
		if slices.ContainsFunc(s.basins[:i], near) {
			s.basins = slices.Delete(s.basins, i, i+1)
		}
	}
}

// coarseScore ranks a rough solve. One that is nearly feasible counts as feasible, at its estimated objective.
func (o *Optimum) coarseScore() goal.Score {
	if o.Violation > coarseViolation {
		return o.Score
	}
	return goal.Score{Objective: o.Estimate}
}
