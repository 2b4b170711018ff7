package fitting

import (
	"context"
	"math"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/boxmin"
)

// A space is the axes, and the box that their bounds make.
type space struct {
	axes      []axis
	low, high []float64
}

func newSpace(unknowns []Unknown) space {
	count := len(unknowns)
	s := space{axes: make([]axis, count), low: make([]float64, count), high: make([]float64, count)}
	for i, unknown := range unknowns {
		s.setAxis(i, newAxis(unknown))
	}
	return s
}

// setAxis changes all copies of the space.
func (s space) setAxis(i int, a axis) {
	s.axes[i], s.low[i], s.high[i] = a, a.coordinate(a.least), a.coordinate(a.most)
}

// valueAt gives a bound exactly.
func (s space) valueAt(i int, z float64) float64 {
	switch {
	case z <= s.low[i]:
		return s.axes[i].least
	case z >= s.high[i]:
		return s.axes[i].most
	}
	x, _ := s.axes[i].value(z)
	return x
}

func (s space) valuesAt(z []float64) []float64 {
	x := make([]float64, len(z))
	for i := range x {
		x[i] = s.valueAt(i, z[i])
	}
	return x
}

func (s space) coordinatesOf(x []float64) []float64 {
	z := make([]float64, len(x))
	for i := range z {
		z[i] = s.axes[i].coordinate(x[i])
	}
	return z
}

func (s space) onBound(i int, z []float64) bool { return z[i] <= s.low[i] || z[i] >= s.high[i] }

// A worker is a likelihood in the coordinates of the search.
type worker struct {
	*likelihood
	space
	ctx       context.Context
	x, slopes []float64
}

// cost is what the best fit minimises, on one subdivision. It has no value once the context is done.
func (w *worker) cost(parts int) boxmin.Function {
	return func(gradient, z []float64) float64 {
		if w.ctx.Err() != nil {
			return math.Inf(1)
		}
		for i, a := range w.axes {
			w.x[i], w.slopes[i] = a.value(z[i])
		}
		value := w.at(gradient, w.x, parts)
		value += w.logPrior(gradient, w.x)
		if !model.Finite(value) {
			return math.Inf(1)
		}
		for i := range gradient {
			gradient[i] *= -w.slopes[i]
		}
		return -value
	}
}

// A fix is a point of the search, with a subdivision that is enough there. Its Value is +Inf if none is.
type fix struct {
	boxmin.Minimum
	parts int
}

func (f fix) exists() bool { return !math.IsInf(f.Value, 1) }

// measure returns a fix that has no gradient.
func (w *worker) measure(z []float64, parts int, d demand) fix {
	f := fix{Minimum: boxmin.Minimum{X: z, Value: math.Inf(1)}, parts: parts}
	if w.ctx.Err() != nil {
		return f
	}
	x := w.valuesAt(z)
	enough, value := w.subdivide(x, parts, d)
	if value += w.logPrior(nil, x); enough > 0 && model.Finite(value) {
		f.Value, f.parts = -value, enough
	}
	return f
}

// descend minimises within a box from a fix, again and again until the subdivision is enough where it ends.
func (w *worker) descend(box boxmin.Problem, from fix, settings boxmin.Settings, d demand) fix {
	for start, parts := from.X, from.parts; ; {
		box.Function = w.cost(parts)
		end := fix{Minimum: box.Minimize(start, settings), parts: parts}
		checked := w.measure(end.X, parts, d)
		finer := w.Observer.Finer(parts)
		switch {
		case checked.exists() && checked.parts == parts && end.Beyond == nil:
			return end
		case checked.exists() && checked.parts == parts && !w.measure(end.Beyond, parts, d).exists():
			return end
		case checked.exists() && checked.Value <= from.Value && parts < d.mostParts:
			start, parts = end.X, max(checked.parts, finer)
		case finer > parts && finer <= d.mostParts && w.ctx.Err() == nil:
			// The descent has followed the errors of its subdivision.
			start, parts = from.X, max(checked.parts, finer)
		default:
			return w.measure(box.Clamp(from.X), from.parts, d)
		}
	}
}

func (s space) box() boxmin.Problem { return boxmin.Problem{Low: s.low, High: s.high} }
