package boxmin

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The search brackets a step that meets the weak Wolfe conditions, which also serves at kinks (Lewis and Overton).
const (
	sufficientDecrease = 1e-4
	slopeReduction     = 0.9
	maxTrials          = 24
	// A failed step is cut to between these shares of the bracket, and a short one multiplied by stretch.
	leastCut, mostCut = 0.1, 0.5
	stretch           = 4
	// leastMove is the shortest step that is worth a trial.
	leastMove = 1e-13
)

type trial struct {
	x, gradient []float64
	value       float64
}

// search moves along a step, and updates the curvature and the radius.
// It reports whether it moved, whether it met a point where the function has no value, and whether it ended
// just short of a worse one.
func (d *descent) search(step []float64) (moved, undefined, abrupt bool) {
	slope := floats.Dot(d.Gradient, step)
	length := floats.Norm(step, math.Inf(1))
	longest := max(1, min(d.room(step), maxRadius/length))
	best := trial{value: d.Value}
	near, far, share := 0.0, math.Inf(1), 1.0
	for count := 0; count < maxTrials && slope < 0 && (share-near)*length > leastMove; count++ {
		t := d.try(step, share)
		undefined = undefined || math.IsInf(t.value, 1)
		if !(t.value <= d.Value+float64(sufficientDecrease*share*slope) && t.value < best.value) {
			far = share
			share = near + float64((far-near)*cut(near == 0, slope*share, t.value-d.Value))
			continue
		}
		best, near = t, share
		if floats.Dot(t.gradient, step) >= slopeReduction*slope || share >= longest || undefined {
			break
		}
		share = min(stretch*share, longest, (near+far)/2)
	}
	abrupt = (far-near)*length < wallGap
	if best.x == nil {
		return false, undefined, abrupt
	}
	if near < 1 {
		d.radius = max(near*length, d.radius/radiusShrink)
	} else {
		d.radius = min(max(d.radius, 2*near*length), maxRadius)
	}
	update(d.Minimum.Curvature, floats.SubTo(slices.Clone(step), best.x, d.X),
		floats.SubTo(slices.Clone(step), best.gradient, d.Gradient))
	d.X, d.Gradient, d.Value = best.x, best.gradient, best.value
	d.age++
	return true, undefined, abrupt
}

// cut is where a parabola has its minimum, from what the slope promised and the change that came.
func cut(fromStart bool, promised, change float64) float64 {
	if !fromStart || math.IsInf(change, 1) {
		return mostCut
	}
	return max(leastCut, min(promised/(2*(promised-change)), mostCut))
}

// room is how many times a step fits in the box.
func (d *descent) room(step []float64) float64 {
	room := math.Inf(1)
	for i, move := range step {
		if move > 0 {
			room = min(room, (d.high[i]-d.X[i])/move)
		} else if move < 0 {
			room = min(room, (d.low[i]-d.X[i])/move)
		}
	}
	return room
}

func (d *descent) try(step []float64, share float64) trial {
	t := trial{x: make([]float64, len(step)), gradient: make([]float64, len(step))}
	for i, move := range step {
		t.x[i] = d.X[i] + float64(share*move)
		// A step that was aimed at a bound lands on it exactly.
		if move < 0 && t.x[i] < d.low[i]+leastMove {
			t.x[i] = d.low[i]
		} else if move > 0 && t.x[i] > d.high[i]-leastMove {
			t.x[i] = d.high[i]
		}
	}
	t.value = d.Function(t.gradient, t.x)
	return t
}
