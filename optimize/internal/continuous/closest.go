// Where the interior-point method finds no optimum, it is asked only to meet the limits. That gives it a better start,
// or else shows in seconds that they cannot be met, for which a descent on a large model takes minutes.

package continuous

const (
	// closestBarrier is about the excess by which the closest strategy may miss the least.
	closestBarrier = 1e-6
	// A strategy that misses the limits by clearMiss is not going to meet them on a finer subdivision.
	clearMiss = 2e-3
)

// closestShares are the constant starts. Doing nearly everything, or nearly nothing, is what most often meets limits.
var closestShares = []float64{0.9, 0.1}

// closest returns the strategy that breaks the limits least, or nil if none was found.
func (s *search) closest(centre []float64) (best *Optimum) {
	starts := [][]float64{centre}
	for _, share := range closestShares {
		starts = append(starts, s.Constant(share))
	}
	for _, levels := range starts {
		if o := s.stretch(levels); o != nil && (best == nil || o.Violation < best.Violation) {
			best = o
		}
		if best != nil && best.Violation <= clearMiss {
			break
		}
	}
	return best
}

func (s *search) stretch(levels []float64) *Optimum {
	solver := s.newSolver(true)
	if solver == nil {
		return nil
	}
	defer solver.Close()
	if !solver.Start(s.sharesOf(levels), float64(cold), true) || !solver.Converge(closestBarrier) {
		return nil
	}
	o := &Optimum{Levels: s.levelsOf(solver.Shares(), snap{}), State: s.NewState(), Mesh: s.Mesh, hopeless: true}
	o.Score = s.Score(o.State, o.Levels)
	o.coarse = s.coarse.fit(o.Levels)
	return o
}
