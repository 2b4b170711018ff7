package fitting

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cordon-sim/cordon/optimize/internal/nuts"
)

// The subdivision that the chains run on.

func (w *worker) samplingDemand(parts int) demand {
	return demand{rows: screeningError, logLikelihood: densityError, mostParts: partsGrowth * parts}
}

func (w *worker) extremeDemand(parts int) demand {
	d := w.samplingDemand(parts)
	d.logLikelihood = extremeError
	return d
}

// partsToSample is the least that is enough at the ends of all intervals, with room to spare, as draws go further.
// Each step counts in a sampler, so the subdivision grows by less than doubling.
func (w *worker) partsToSample(v survey) (parts int) {
	const spare = 4
	points := []fix{v.best}
	for _, sides := range v.intervals {
		for _, p := range sides {
			points = append(points, p.outermost())
		}
	}
	finest := slices.MaxFunc(points, func(a, b fix) int { return cmp.Compare(a.parts, b.parts) }).parts
	for parts = 1; parts < finest; parts += (parts + 1) / 2 {
		d := demand{rows: screeningError, logLikelihood: densityError / spare, mostParts: parts}
		if !slices.ContainsFunc(points, func(f fix) bool { return !w.measure(f.X, parts, d).exists() }) {
			break
		}
	}
	return min(parts, finest)
}

// partsAlongRidge raises a subdivision to what a mode's first ridge needs, a knot past its ends.
// Draws get there, and would otherwise have to be made again.
func (w *worker) partsAlongRidge(m mode, parts int) int {
	if len(m.ridges) == 0 {
		return parts
	}
	knots, bends := m.ridges[0].values, make([]float64, len(w.axes))
	for _, end := range [][2]int{{0, 1}, {len(knots) - 1, len(knots) - 2}} {
		past := floats.SubTo(make([]float64, len(knots[0])), knots[end[0]], knots[end[1]])
		floats.Add(past, knots[end[0]])
		w.unfoldAll(past, bends)
		needed, _ := w.subdivide(slices.Clone(w.x), parts, w.extremeDemand(parts))
		parts = max(parts, needed)
	}
	return parts
}

// partsPastExtremes raises a subdivision to what plausible points just past a chain's extremes need. Where steps
// turn unstable, trajectories diverge, and no draw shows that the posterior goes on.
func (w *worker) partsPastExtremes(c nuts.Chain, parts int) (needed int) {
	const further, plausibleDrop = 0.25, 3
	size := len(w.axes)
	needed = parts
	if c.Divergent == 0 {
		return needed
	}
	var extremes []int
	mean := make([]float64, size)
	for unknown := range size {
		values := column(c.Draws, size, unknown)
		mean[unknown] = stat.Mean(values, nil)
		extremes = append(extremes, floats.MinIdx(values), floats.MaxIdx(values))
	}
	for _, i := range extremes {
		y := floats.ScaleTo(make([]float64, size), 1+further, c.Draws[i*size:][:size])
		floats.AddScaled(y, -further, mean)
		density := w.unfoldAll(y, make([]float64, size))
		enough, value := w.subdivide(w.x, needed, w.extremeDemand(parts))
		if density += value + w.logPriorDensity(nil, w.x); density > c.LogDensities[i]-plausibleDrop {
			needed = max(needed, enough)
		}
	}
	return needed
}
