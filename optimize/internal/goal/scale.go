// Scaling makes every tolerance independent of the user's units. The scales are taken once,
// from a few constant strategies, so they are the same for every start.

package goal

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
)

// calibrationShares are the constant strategies that set the scales, as shares of the controls' ranges.
var calibrationShares = []float64{0.5, 0, 1, 0.25, 0.75}

const (
	// spreadNoise is the relative difference between objectives that may be no more than rounding error.
	spreadNoise = 1e-12

	// Scale is the objective's own size, kept between these multiples of its spread. A higher minScale is less
	// exact for an optimum near 0, and a higher maxScale for an objective that is mostly a constant.
	minScale = 1e-6
	maxScale = 10
)

// Scale is the size against which a change in the objective is large or small.
// It is neither lost where the objective is 0, nor inflated by a constant added to it.
func (g *Goal) Scale(objective float64) float64 {
	return max(min(math.Abs(objective), maxScale*g.spread), minScale*g.spread)
}

// calibrate sets the scales of the objective and of the constraints, and finds whether the objective is certain.
func (g *Goal) calibrate() {
	nominal := g.nominal()
	var objectives []float64
	g.certainObjective = true
	for _, share := range calibrationShares {
		levels := g.Constant(share)
		out := g.exact(nominal, levels)
		for i := range g.Constraints {
			if model.Finite(out.bound(i)) {
				g.Constraints[i].nominalBound = out.bound(i)
			}
			if model.Finite(out.metric(i)) {
				g.Constraints[i].scale = max(g.Constraints[i].scale, math.Abs(out.metric(i)))
			}
		}
		objective := g.Sign * out.objective()
		if !model.Finite(objective) {
			continue
		}
		objectives = append(objectives, objective)
		if g.Robust() && g.certainObjective {
			g.certainObjective = g.sameOverBox(levels, objective)
		}
	}
	g.spread = typicalSpread(objectives)
}

// sameOverBox reports whether levels have this objective at two opposite corners, and at the points of the mean.
func (g *Goal) sameOverBox(levels []float64, objective float64) bool {
	for _, point := range append([][]float64{g.Box.Low, g.Box.High}, g.Box.Points...) {
		out := g.exact(g.realize(point), levels)
		if g.Sign*out.objective() != objective {
			return false
		}
	}
	return true
}

// typicalSpread sorts the objectives, and returns a positive measure of how much they differ.
func typicalSpread(objectives []float64) float64 {
	if len(objectives) == 0 {
		return 1
	}
	slices.Sort(objectives)
	lowest := objectives[0]
	median := objectives[len(objectives)/2]
	highest := objectives[len(objectives)-1]
	// The median comes first, to keep one strategy that blows up from setting the scale.
	for _, spread := range []float64{median - lowest, highest - lowest, math.Abs(lowest)} {
		if spread > spreadNoise*math.Abs(lowest) {
			return spread
		}
	}
	return 1
}
