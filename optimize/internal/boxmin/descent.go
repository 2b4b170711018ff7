// Package boxmin finds a local minimum of a function of a few variables within a box, from its exact gradient.
//
// Each step minimises a quadratic model within the box and a trust region, and is then searched along. The model's
// curvature follows BFGS, and is now and then measured afresh, since a descent from far away leaves it stale.
// The variables should be of about the size 1, and the function in units in which the tolerance means something.
//
// In reading order: descent.go, quadratic.go, linesearch.go, curvature.go, poll.go, cliff.go.
package boxmin

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Function returns +Inf where it has no value. It writes its gradient, unless that is nil.
type Function func(gradient, x []float64) float64

// A Problem is a Function in a box. Equal ends hold a variable, and ends may be infinite.
type Problem struct {
	Function  Function
	Low, High []float64
}

// Settings say how hard to try.
type Settings struct {
	// Tolerance is the gain that a Newton step may still promise at a minimum.
	Tolerance  float64
	Iterations int
	// Curvature, unless nil, is a first guess of the Hessian, and positive semidefinite. It is not changed.
	Curvature *mat.SymDense
	// Thorough accepts a minimum only by curvature measured there, and after polling for what no gradient shows.
	Thorough bool
	// Smooth says that the function has no jumps, which spares the polling.
	Smooth bool
}

// A Minimum is where a descent ended.
type Minimum struct {
	X, Gradient []float64
	Value       float64
	// Curvature is positive semidefinite. It is nil if the function has no value at the start.
	Curvature *mat.SymDense
	Converged bool
	// Beyond, unless nil, is a point nearby that the descent strove for, and where the function has no value.
	Beyond []float64
}

const (
	firstRadius, maxRadius = 0.25, 2
	// radiusShrink is the most by which one short step divides the radius.
	radiusShrink = 4
	// Curvature is measured afresh after leastRefresh steps and one more for each variable, since that is its cost.
	leastRefresh = 8
	// A descent has stalled if it gains under its tolerance in so many steps.
	stallSteps = 10
)

type descent struct {
	Problem
	Settings
	Minimum
	// low and high are the box, narrowed to where the function was seen to have values.
	low, high []float64
	radius    float64
	// age counts the steps since the curvature was measured, and idle those since the last real gain.
	age, idle int
	mark      float64
}

// Minimize descends from the point of the box that is nearest to start.
func (p Problem) Minimize(start []float64, settings Settings) Minimum {
	d := &descent{Problem: p, Settings: settings, low: p.Low, high: p.High, radius: firstRadius}
	d.X, d.Gradient = p.Clamp(start), make([]float64, len(start))
	d.Value = p.Function(d.Gradient, d.X)
	d.mark = d.Value
	switch {
	case math.IsInf(d.Value, 1):
		return d.Minimum
	case len(start) == 0:
		d.Converged = true
		return d.Minimum
	case settings.Curvature == nil:
		d.refresh()
	default:
		d.Minimum.Curvature = mat.NewSymDense(len(start), nil)
		d.Minimum.Curvature.CopySym(settings.Curvature)
		d.age = 1
	}
	for iteration := 0; iteration < d.Iterations && !d.Converged; iteration++ {
		d.iterate()
	}
	return d.Minimum
}

// Clamp returns the nearest point of the box.
func (p Problem) Clamp(x []float64) []float64 {
	x = slices.Clone(x)
	for i := range x {
		x[i] = max(p.Low[i], min(x[i], p.High[i]))
	}
	return x
}

func (d *descent) iterate() {
	// The promise is judged in the first radius, so that a shrunken one cannot pass for convergence.
	step, promise := d.newtonStep(max(d.radius, firstRadius))
	if promise <= d.Tolerance {
		d.rest(d.Thorough)
		return
	}
	if floats.Norm(step, math.Inf(1)) > d.radius {
		step, _ = d.newtonStep(d.radius)
	}
	moved, undefined, abrupt := d.search(step)
	walled := undefined && d.findWalls(step)
	if abrupt && d.findCliffs(step) {
		walled = true
		d.refresh()
	}
	d.idle++
	if d.Value < d.mark-d.Tolerance {
		d.mark, d.idle = d.Value, 0
	}
	switch {
	case d.idle >= 2*stallSteps:
		// At a kink or a jump, even fresh curvature promises what no step delivers.
		d.age = 0
		d.rest(true)
	case !moved && !walled || d.idle == stallSteps:
		d.rest(true)
	case d.age >= leastRefresh+len(d.X):
		d.refresh()
	}
}

// rest ends the descent unless a closer look finds more to gain.
func (d *descent) rest(closely bool) {
	switch {
	case !closely:
		d.Converged = true
	case d.age > 0:
		d.refresh()
	case !d.Smooth && d.poll():
		d.mark, d.idle = d.Value, 0
		d.radius = firstRadius
		d.refresh()
	default:
		d.Converged = true
	}
}

// refresh sets apart the variables that press on a bound, where the function may well curve the wrong way.
func (d *descent) refresh() {
	pressed := func(i int) bool {
		return d.X[i] <= d.low[i] && d.Gradient[i] >= 0 || d.X[i] >= d.high[i] && d.Gradient[i] <= 0
	}
	d.Minimum.Curvature = d.Problem.Curvature(d.X, d.Gradient, pressed)
	d.age = 0
}

func (d *descent) newtonStep(radius float64) (step []float64, promise float64) {
	low, high := make([]float64, len(d.X)), make([]float64, len(d.X))
	for i, x := range d.X {
		low[i], high[i] = max(d.low[i]-x, -radius), min(d.high[i]-x, radius)
	}
	return Quadratic{Gradient: d.Gradient, Curvature: d.Minimum.Curvature}.Minimize(low, high)
}

// wallGap is how near the edge of a function's domain a variable must be to count as on it.
const wallGap = 1e-7

// findWalls makes a bound of each variable that cannot follow a step by the least bit. It reports whether one is new.
func (d *descent) findWalls(step []float64) (found bool) {
	for i, move := range step {
		probe := slices.Clone(d.X)
		probe[i] = max(d.low[i], min(probe[i]+math.Copysign(wallGap, move), d.high[i]))
		if move == 0 || !math.IsInf(d.Function(nil, probe), 1) {
			continue
		}
		d.wall(i, move)
		d.Beyond, found = probe, true
	}
	return found
}

// wall keeps a variable from moving any further in a direction.
func (d *descent) wall(i int, direction float64) {
	d.low, d.high = slices.Clone(d.low), slices.Clone(d.high)
	if direction > 0 {
		d.high[i] = d.X[i]
	} else {
		d.low[i] = d.X[i]
	}
	d.radius = firstRadius
}
