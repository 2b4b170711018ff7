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

// Poll returns the lowest point that moves of one variable after another find around a start.
func (p Problem) Poll(start []float64) []float64 {
	d := &descent{Problem: p, low: p.Low, high: p.High}
	d.X = p.Clamp(start)
	d.Value = p.Function(nil, d.X)
	d.poll()
	return d.X
}

// poll looks for what no gradient shows: the far side of a jump, or the way off a saddle. It reports whether it moved.
func (d *descent) poll() bool {
	best, least := slices.Clone(d.X), d.Value
	for i := range best {
		probe := slices.Clone(best)
		from := best[i]
		for distance := longestPoll; distance > shortestPoll; distance *= pollRatio {
			for _, to := range []float64{max(from-distance, d.Low[i]), min(from+distance, d.High[i])} {
				probe[i] = to
				if inMargin := (to < d.low[i] || to > d.high[i]) && distance < 2*widestMargin; to == from || inMargin {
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
	if walls := (Problem{Low: d.low, High: d.high}); !slices.Equal(walls.Clamp(best), best) {
		d.low, d.high, d.Beyond = d.Low, d.High, nil
	}
	return true
}
