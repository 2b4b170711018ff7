package sampling

import (
	"github.com/cordon-sim/cordon/model"
)

// Design is a numbered series of points with one coordinate for each axis. Its
// JSON form goes into cache keys.
type Design struct {
	Axes []Distribution `json:"axes"`
	// Grid, if positive, is the number of points on each axis of a full grid.
	// Otherwise the design is an endless space-filling sequence.
	Grid int   `json:"grid,omitempty"`
	Seed int64 `json:"seed,omitempty"`
}

// Points returns a function that writes the point with the given index, counted
// from 0, to dst[:len(Axes)]. It allocates nothing and is safe for concurrent use.
//
// A grid is evenly spaced over each support, ends included, with the last axis
// fastest; a grid of 1 is the middle. An unbounded axis has no ends, and takes
// the medians of Grid equally likely slices. A log-uniform axis is even in the logarithm.
//
// In a sequence a point does not depend on how many are drawn, so a longer study
// extends a shorter one, and no coordinate has the probability 0 or 1.
func (d Design) Points() func(dst []float64, index int) {
	if d.Grid > 0 {
		return d.grid()
	}
	return d.sequence(0)
}

// Partner is like Points for Saltelli's matrix B, which is independent of the
// sequence of Points: it takes that sequence's next len(Axes) dimensions.
func (d Design) Partner() func(dst []float64, index int) {
	return d.sequence(len(d.Axes))
}

func (d Design) sequence(firstDimension int) func([]float64, int) {
	axes := truncateAll(d.Axes)
	dimensions := haltonDimensions(d.Seed, firstDimension, len(axes))
	return func(dst []float64, index int) {
		for i := range axes {
			dst[i] = axes[i].quantile(dimensions[i].at(uint64(index)))
		}
	}
}

func (d Design) grid() func([]float64, int) {
	axes := truncateAll(d.Axes)
	return func(dst []float64, index int) {
		for i := len(axes) - 1; i >= 0; i-- {
			dst[i] = axes[i].gridLevel(index%d.Grid, d.Grid)
			index /= d.Grid
		}
	}
}

func (t *truncated) gridLevel(k, count int) float64 {
	_, logarithmic := t.shape.(logUniform)
	switch {
	case logarithmic && count > 1:
		return t.quantile(float64(k) / float64(count-1))
	case logarithmic || !model.Finite(t.high-t.low):
		return t.quantile((float64(k) + 0.5) / float64(count))
	case count == 1:
		return between(t.low, t.high, 0.5)
	}
	return between(t.low, t.high, float64(k)/float64(count-1))
}
