package goal

import "math"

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
