package goal

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/optimize/internal/descent"
)

// stationarity is the part of the KKT residual that the gap leaves out: what the merit function could gain, to first
// order, if each variable went to its better bound. It is in the units of the objective.
func (o *outerLoop) stationarity() float64 {
	if math.IsNaN(o.meritAt(o.state, o.parameterization, o.x)) {
		return math.Inf(1)
	}
	gradient := make([]float64, len(o.x))
	o.parameterization.Pullback(gradient, o.levelGradient)
	low, high := o.parameterization.Bounds()
	gain := 0.0
	for i, slope := range gradient {
		gain += max(float64(slope*(o.x[i]-low[i])), float64(slope*(o.x[i]-high[i])))
	}
	return gain
}

// A dual bound takes up to dualRounds descents, each to dualDecrease of the Scale.
const (
	dualRounds, dualIterations = 4, 1000
	dualDecrease               = 1e-7
)

// ReachesDualBound reports whether no levels near those of x, which meet the constraints in the scenarios of s, have
// an objective under a bound. For any multipliers, the least merit is at most that objective. This one has a mild
// penalty, since a high one magnifies what a descent leaves undone, until the KKT residual says nothing.
func (g *Goal) ReachesDualBound(s *State, p Parameterization, x []float64, bound float64) bool {
	mild := s.WarmStart(g.NewState())
	mild.kinkWidth = s.kinkWidth
	for _, sc := range mild.scenarios {
		clear(sc.offsets)
	}
	x = slices.Clone(x)
	minimizer := descent.New(p.Bounds())
	settings := Settings{Decrease: dualDecrease, InnerIterations: dualIterations}
	for range dualRounds {
		merit, stop := g.descend(minimizer, mild, p, x, settings)
		if stop != descent.Converged || merit >= bound {
			return stop == descent.Converged
		}
		g.updateMultipliers(mild, p.Levels(x))
	}
	return false
}
