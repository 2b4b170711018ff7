// Under limits over time, a descent of the first order is dear and stops short, so the interior-point method leads.
// It starts from the centre, and from strategies that lean another way in time, more of them if it is rugged.
// Where the model is small, the starts of the multistart then scout for narrow basins, within a budget.

package continuous

import "slices"

const (
	// One leaning start is enough where it ends at the same optimum, and no solve took over easyIterations.
	easyIterations = 40
	// A leaning start is strong or weak in each half of the time: so far from the centre towards 1, or towards 0.
	strong = 0.35
	weak   = -0.6

	// scoutWork, a few hundredths of a second, is spent on scouts, and ruggedFactor times that once there are several
	// optima. There are none if it pays for under minScoutTrajectories, which is what one may take.
	scoutWork            = 15_000_000
	ruggedFactor         = 20
	minScoutTrajectories = 3000
	maxScoutControls     = 3
	// A model is large if scoutWork pays for under minModestTrajectories: a dozen states over a year are not.
	minModestTrajectories = 300
)

var leans = [][2]float64{{weak, strong}, {strong, weak}, {weak, weak}, {strong, strong}}

// explore returns the optima that the interior-point method finds, best first. It is nil if that finds none.
func (s *search) explore(given [][]float64) (optima []*Optimum) {
	if !s.newtonLeads() {
		return nil
	}
	try := func(levels []float64, from beginning) {
		optima = s.withOptimum(optima, s.startNewton(levels, from, optima))
	}
	centre := s.centre()
	try(centre, cold)
	for _, levels := range given {
		try(levels, warm)
	}
	if optima == nil {
		closest := s.closest(centre)
		// A small model can afford the descents, whose starts are many more.
		if closest == nil || closest.Violation > clearMiss && s.isSmall() {
			return nil
		}
		if closest.Violation > clearMiss {
			return []*Optimum{closest}
		}
		try(closest.Levels, cold)
	}
	for i, lean := range leans {
		if rugged := len(optima) > 1 || s.hardest > easyIterations; i > 0 && !rugged {
			break
		}
		try(s.leaning(centre, lean), cold)
	}
	if middle := s.Constant(centreShares[0]); s.hardest > easyIterations && !slices.Equal(centre, middle) {
		try(middle, cold)
	}
	if optima == nil {
		return nil
	}
	return s.scout(optima)
}

func (s *search) leaning(centre []float64, lean [2]float64) []float64 {
	levels := make([]float64, len(centre))
	for i, level := range centre {
		control := i % s.Controls()
		share, by := s.Share(control, level), lean[2*i/len(centre)]
		// A control that the limits keep near a bound stays near it.
		levels[i] = s.Level(control, share+float64(by*min(share, 1-share)))
	}
	return levels
}

// newtonLeads is false for a modest model whose limits hold at no more than one time each. A descent is as quick
// there, and surer, above all where a tight limit leaves an epidemic to grow or die out by many orders of magnitude.
func (s *search) newtonLeads() bool {
	return s.Constrained() && !s.Robust() && (s.Model.MeasuresExtremes() || s.isLarge())
}

func (s *search) isLarge() bool {
	return s.Controls() > maxScoutControls || s.ScoresWithin(scoutWork) < minModestTrajectories
}

// isSmall reports whether a search of many evaluations is cheap beside the interior-point method.
func (s *search) isSmall() bool {
	return s.Controls() <= maxScoutControls && s.ScoresWithin(scoutWork) >= minScoutTrajectories
}

// scout makes rough descents of the first order, and solves from each that ends in no known basin and may matter.
func (s *search) scout(optima []*Optimum) []*Optimum {
	if !s.isSmall() {
		return optima
	}
	budget, first := s.ScoresWithin(scoutWork), s.Trajectories
	for _, start := range s.allStarts() {
		if spent := s.Trajectories - first; spent > budget*ruggedFactor || spent > budget && len(optima) == 1 {
			break
		}
		s.basins = optima
		rough := s.descendFrom(s.coarse.sample(start))
		if rough == nil || rough.Violation > coarseViolation || s.isKnown(rough.Levels, optima) {
			continue
		}
		if len(optima) == 1 || rough.Estimate <= s.cutoff(optima[0].Objective) {
			optima = s.withOptimum(optima, s.startNewton(rough.Levels, warm, optima))
		}
	}
	s.basins = optima
	return optima
}

func (s *search) isKnown(levels []float64, optima []*Optimum) bool {
	coarse := s.coarse.fit(levels)
	return slices.ContainsFunc(optima, func(o *Optimum) bool { return distance(coarse, o.coarse) < sameOptimumRadius })
}

// withOptimum adds one, which may be nil, to the best few.
func (s *search) withOptimum(optima []*Optimum, found *Optimum) []*Optimum {
	if found == nil {
		return optima
	}
	optima = append(slices.Clone(optima), found)
	slices.SortStableFunc(optima, byScore)
	for _, o := range optima[min(len(optima), keptSolvers):] {
		s.release(o)
	}
	return optima
}
