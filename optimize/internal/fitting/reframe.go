package fitting

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
)

// The axes are laid out before any data are seen. The best optimum may show that they do not suit it.

// reframe mends the axes, and searches again for as long as that changes what can be found.
func (s *search) reframe() {
	const mostFrames = 12
	for range mostFrames {
		if len(s.optima) == 0 || s.ctx.Err() != nil {
			return
		}
		best := s.optima[0]
		x := s.valuesAt(best.X)
		if !s.blunt(x) && !s.sharpen(x, best) {
			s.avoidEmptyBounds(best)
			return
		}
		s.optima = nil
		s.run(s.coordinatesOf(x))
	}
}

// blunt lowers the cap on each pole of a prior that a point has run into. It reports whether there was one.
func (s *search) blunt(x []float64) (changed bool) {
	for i, a := range s.axes {
		for side := range sides {
			if s.axes[i].poles[side].lower(x[i], a.to-a.from) {
				changed = true
			}
		}
	}
	return changed
}

// sharpen moves down each knee that lies so far above a point and its doubt that the search cannot resolve those.
func (s *search) sharpen(x []float64, at fix) (changed bool) {
	const unresolved = 1e-3
	w := s.lead()
	for i, a := range s.axes {
		limit := unresolved * a.knee
		if math.Abs(x[i]) >= limit {
			continue
		}
		if size := max(math.Abs(x[i]), w.leeway(x, i, limit, at.parts)); size < limit {
			a.setKnee(size)
			s.setAxis(i, a)
			changed = true
		}
	}
	return changed
}

// leeway is about how far one unknown can move alone before the fit is clearly worse, up to a limit.
func (w *worker) leeway(x []float64, unknown int, limit float64, parts int) float64 {
	const shrink, mostShrinks = 10, 30
	a := w.axes[unknown]
	probe := slices.Clone(x)
	objective := func(value float64) float64 {
		probe[unknown] = value
		return w.at(nil, probe, parts) + w.logPrior(nil, probe)
	}
	least := objective(x[unknown]) - criticalDrop
	for range mostShrinks {
		for _, side := range sides {
			value := x[unknown] + float64(side*limit)
			if value >= a.least && value <= a.most && objective(value) > least {
				return limit
			}
		}
		limit /= shrink
	}
	return limit
}

// avoidEmptyBounds moves in each bound that alone has no value, as 0 has none in a size of 1 / phi.
// An estimate can then rest on it.
func (s *search) avoidEmptyBounds(near fix) {
	const inset = 1e-9
	w := s.lead()
	cost, gradient := w.cost(near.parts), make([]float64, len(s.axes))
	for i, a := range s.axes {
		probe := s.box().Clamp(near.X)
		exists := func(z float64) bool {
			probe[i] = z
			// Only valuesAt gives a bound exactly.
			return model.Finite(w.at(nil, s.valuesAt(probe), near.parts)) && model.Finite(cost(gradient, probe))
		}
		if z := s.low[i]; model.Finite(z) && !exists(z) && exists(z+inset) {
			a.least, _ = a.value(z + inset)
		}
		if z := s.high[i]; model.Finite(z) && !exists(z) && exists(z-inset) {
			a.most, _ = a.value(z - inset)
		}
		s.setAxis(i, a)
	}
}

// pastBound returns the values that the best fit strives for, if a bound that was moved in keeps it from a real gain.
func (w *worker) pastBound(best fix) []float64 {
	for i, a := range w.axes {
		x, slope := a.value(best.X[i])
		bound := a.Min
		if best.X[i] >= w.high[i] {
			bound = a.Max
		}
		if w.onBound(i, best.X) && best.Gradient[i]/slope*(x-bound) > betterBy {
			values := w.valuesAt(best.X)
			values[i] = bound
			return values
		}
	}
	return nil
}
