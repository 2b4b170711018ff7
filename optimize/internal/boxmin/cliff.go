package boxmin

import (
	"math"
	"slices"
)

// A cliff is a jump upwards that a descent runs into. It becomes a bound, so that the other variables can go on.
// The descent keeps a margin from it, since a more accurate function would have it in a slightly different place.
const (
	// A cliff is leastCliff high, and steeper by cliffSteepness than the slopes on its two sides.
	leastCliff, cliffSteepness = 0.01, 10
	// The margin is at most widestMargin, and costs at most marginCost.
	widestMargin, marginCost = 1e-5, 1e-3
)

// findCliffs makes a bound of each variable that meets a cliff as it follows a step. It reports whether one is new.
func (d *descent) findCliffs(step []float64) (found bool) {
	gradient := make([]float64, len(step))
	for i, move := range step {
		probe := slices.Clone(d.X)
		probe[i] = max(d.low[i], min(probe[i]+math.Copysign(wallGap, move), d.high[i]))
		if move == 0 || probe[i] == d.X[i] {
			continue
		}
		rise := d.Function(gradient, probe) - d.Value
		smooth := wallGap * (math.Abs(gradient[i]) + math.Abs(d.Gradient[i]))
		if math.IsInf(rise, 1) || !(rise > leastCliff+float64(cliffSteepness*smooth)) {
			continue
		}
		margin := min(widestMargin, marginCost/math.Abs(d.Gradient[i]))
		probe[i] = max(d.low[i], min(d.X[i]-math.Copysign(margin, move), d.high[i]))
		if value := d.Function(gradient, probe); value < d.Value+2*marginCost {
			d.X, d.Gradient, d.Value = probe, slices.Clone(gradient), value
		}
		d.wall(i, move)
		found = true
	}
	return found
}
