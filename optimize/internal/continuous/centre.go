package continuous

import (
	"slices"
)

// An interior-point method crawls from a start that breaks its limits by far. It also crawls from one so cautious
// that the equations give no sign of them, as under an epidemic that never takes off. So the first start is the best
// constant strategy, clear of the bounds, that nearly meets the limits.

var (
	centreShares = []float64{0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9}
	// edgeShares are tried only for the sake of the limits.
	edgeShares = []float64{0.03, 0.97, 0.01, 0.003}
)

// centre tries the same share for all controls and then, while that is far from the limits, another for each in turn.
func (s *search) centre() []float64 {
	best := s.Constant(centreShares[0])
	least := s.LenientScore(best)
	try := func(levelsAt func(share float64) []float64) {
		for i, share := range slices.Concat(centreShares, edgeShares) {
			if i >= len(centreShares) && least.Violation == 0 {
				return
			}
			levels := levelsAt(share)
			if score := s.LenientScore(levels); score.Better(least) {
				best, least = levels, score
			}
		}
	}
	try(s.Constant)
	for control := 0; control < s.Controls() && least.Violation > 0; control++ {
		try(func(share float64) []float64 {
			levels := slices.Clone(best)
			for at := control; at < len(levels); at += s.Controls() {
				levels[at] = s.Level(control, share)
			}
			return levels
		})
	}
	return best
}
