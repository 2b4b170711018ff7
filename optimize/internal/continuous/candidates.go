// Candidates are strategies that the user has written down. An optimum that is worse than one of them is wrong.

package continuous

import "slices"

// candidateMargin is the share of the Scale by which a candidate may trail at the rough subdivision, and yet win.
const candidateMargin = 1e-2

// feasibleCandidates returns those that meet the constraints, as far as the rough subdivision can tell.
func (s *search) feasibleCandidates() (feasible []*Optimum) {
	for _, levels := range s.Candidates {
		if slices.ContainsFunc(feasible, func(o *Optimum) bool { return slices.Equal(o.Levels, levels) }) {
			continue
		}
		o := &Optimum{Levels: levels, State: s.NewState()}
		s.AddWorstCases(o.State, levels, mediumSamples)
		o.Score = s.Score(o.State, levels)
		if o.Violation <= coarseViolation {
			feasible = append(feasible, o)
		}
	}
	return feasible
}

func levelsOfAll(optima []*Optimum) (all [][]float64) {
	for _, o := range optima {
		all = append(all, o.Levels)
	}
	return all
}

// beatCandidates returns an optimum that is no worse than any of them, by the exact model.
func (s *search) beatCandidates(best *Optimum, candidates []*Optimum) (*Optimum, error) {
	for _, c := range candidates {
		if best.Feasible() && c.Objective > best.Objective+float64(candidateMargin*s.Scale(best.Objective)) {
			continue
		}
		if s.measure(c) != nil || !c.Feasible() || byScore(c, best) >= 0 {
			continue
		}
		// It ties with an optimum that has converged, and so is that optimum, without the solver's caution.
		if best.Converged && !s.clearlyBetter(c, best, fineGap) {
			c.State, c.Converged, c.Residual, c.AtCorner = best.State, true, best.Residual, best.AtCorner
			s.ConfirmWorstCases(c.State, c.Levels)
			best = c
			continue
		}
		improved := &Optimum{Levels: slices.Clone(c.Levels), State: c.State.Clone()}
		s.solveOnBlocks(improved, s.Decisions, fineSettings)
		if err := s.solveAccurately(improved); err != nil {
			return nil, err
		}
		best = improved
		if byScore(c, improved) < 0 {
			c.Converged = improved.Converged && !s.clearlyBetter(c, improved, fineGap)
			c.Residual, c.AtCorner = improved.Residual, improved.AtCorner
			best = c
		}
	}
	return best, nil
}

// measure scores some levels at an accurate subdivision, and in their worst cases.
func (s *search) measure(c *Optimum) error {
	s.ConfirmWorstCases(c.State, c.Levels)
	mesh, err := s.AccurateMesh(c.State, c.Levels)
	if err != nil {
		return err
	}
	if err := s.Subdivide(mesh); err != nil {
		return err
	}
	c.Mesh, c.Score = mesh, s.Score(c.State, c.Levels)
	c.coarse = s.coarse.fit(c.Levels)
	return nil
}
