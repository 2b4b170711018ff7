package boxmin

import (
	"math"
	"slices"
)

// A poll tries each variable at distances from longestPoll down to shortestPoll, each pollRatio of the last.
const (
	longestPoll, shortestPoll = 0.1, 1e-6
	pollRatio                 = 0.4
)

// poll looks for what no gradient shows: the far side of a jump, or the way off a saddle. It reports whether it moved.
func (d *descent) poll() bool {
	best, least := slices.Clone(d.X), d.Value
	for i := range best {
		probe := slices.Clone(best)
		from := best[i]
		for distance := longestPoll; distance > shortestPoll; distance *= pollRatio {
			for _, to := range []float64{max(from-distance, d.low[i]), min(from+distance, d.high[i])} {
				probe[i] = to
				if to == from {
					continue
				}
				if value := d.Function(nil, probe); value < least-d.Tolerance {
					best[i], least = to, value
				}
			}
		}
	}
	gradient := make([]float64, len(best))
	if least >= d.Value || math.IsInf(d.Function(gradient, best), 1) {
		return false
	}
	d.X, d.Gradient, d.Value = best, gradient, least
	return true
}
