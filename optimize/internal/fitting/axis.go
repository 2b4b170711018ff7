package fitting

import (
	"math"

	"github.com/cordon-sim/cordon/model"
)

// An axis is the coordinate in which an unknown is searched for. Its plausible values lie between 0 and 1.
//
// Rates and amounts act by factors, so a positive unknown is searched in its logarithm. One that may be 0 is
// searched in an inverse hyperbolic sine, which is straight near 0 and like a logarithm beyond its knee.
type axis struct {
	Unknown
	// least and most are the bounds, moved off an end at which the prior's density is 0 or the model has no value.
	least, most float64
	// from and to are the plausible values.
	from, to float64
	// knee is 0 for a logarithm. origin and span scale the bent value.
	knee, origin, span float64
	// poles has the lower first.
	poles [2]pole
}

const (
	// priorTail of a prior's mass lies beyond each end of what is plausible.
	priorTail = 1e-3
	// kneeShare of the largest plausible value is where the axis bends, if it starts at 0.
	kneeShare = 0.01
	// endGap is the share of the plausible range by which a bound is moved.
	endGap = 1e-12
)

func newAxis(u Unknown) axis {
	a := axis{Unknown: u, least: u.Min, most: u.Max, from: u.Min, to: u.Max}
	if u.Prior != nil {
		a.from, a.to = max(u.Min, u.Prior.Quantile(priorTail)), min(u.Max, u.Prior.Quantile(1-priorTail))
		a.poles = [2]pole{newPole(u.Prior, u.Min, a.to-a.from), newPole(u.Prior, u.Max, a.from-a.to)}
		if a.poles[0].gap == 0 {
			a.least = a.usable(u.Min, a.from)
		}
		if a.poles[1].gap == 0 {
			a.most = a.usable(u.Max, a.to)
		}
		a.from, a.to = max(a.from, a.least), min(a.to, a.most)
	}
	switch {
	case a.least > 0:
	case a.from < 0:
		a.knee = max(-a.from, a.to)
	case u.Guess > 0:
		a.knee = min(kneeShare*a.to, u.Guess)
	default:
		a.knee = kneeShare * a.to
	}
	a.setKnee(a.knee)
	return a
}

func (a *axis) setKnee(knee float64) {
	a.knee = knee
	a.origin = a.bend(a.from)
	a.span = a.bend(a.to) - a.origin
}

// usable moves a bound towards a plausible value, if the prior has no finite logarithm there.
func (a axis) usable(bound, plausible float64) float64 {
	if !model.Finite(bound) || model.Finite(a.Prior.LogProb(bound)+a.Prior.ScoreInput(bound)) {
		return bound
	}
	middle := (a.from + a.to) / 2
	moved := bound + float64(endGap*(plausible-bound))
	if moved == bound {
		return math.Nextafter(bound+float64(endGap*(middle-bound)), middle)
	}
	return moved
}

func (a axis) bend(x float64) float64 {
	if a.knee == 0 {
		return math.Log(x)
	}
	return math.Asinh(x / a.knee)
}

// coordinate is that of a value.
func (a axis) coordinate(x float64) float64 {
	return (a.bend(max(a.least, min(x, a.most))) - a.origin) / a.span
}

// value returns that at a coordinate, and its derivative by the coordinate.
func (a axis) value(z float64) (x, slope float64) {
	bent := a.origin + float64(a.span*z)
	if a.knee == 0 {
		x = math.Exp(bent)
		slope = a.span * x
	} else {
		x = a.knee * math.Sinh(bent)
		slope = a.span * math.Hypot(x, a.knee)
	}
	return max(a.least, min(x, a.most)), slope
}

// even returns the coordinate at a share of the prior's mass, or of the range.
func (a axis) even(share float64) float64 {
	switch {
	case a.Prior != nil:
		return a.coordinate(a.Prior.Quantile(max(priorTail, min(share, 1-priorTail))))
	case a.Log:
		return share
	}
	return a.coordinate(a.from + float64(share*(a.to-a.from)))
}
