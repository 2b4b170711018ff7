package continuous

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// blocks is the goal.Parameterization that holds each control constant over blocks of nearly equal length.
// Its variables are shares of the controls' ranges, a row for each block.
type blocks struct {
	*goal.Goal
	count       int
	zeros, ones []float64
	levels      []float64
	// offsets has the index in levels at which each block begins, and then their length.
	offsets []int
}

func newBlocks(g *goal.Goal, count int) *blocks {
	count = min(count, g.Decisions)
	variables := count * g.Controls()
	offsets := make([]int, count+1)
	for block := range offsets {
		offsets[block] = block * g.Decisions / count * g.Controls()
	}
	return &blocks{
		offsets: offsets,
		Goal:    g,
		count:   count,
		zeros:   make([]float64, variables),
		ones:    slices.Repeat([]float64{1}, variables),
		levels:  make([]float64, g.Decisions*g.Controls()),
	}
}

func (b *blocks) Bounds() (low, high []float64) { return b.zeros, b.ones }

// offset is the index in levels at which a block begins.
func (b *blocks) offset(block int) int { return b.offsets[block] }

func (b *blocks) Levels(x []float64) []float64 {
	if b.count == b.Decisions {
		return b.levelsByStep(x)
	}
	controls := b.Controls()
	if controls == 1 {
		return b.levelsOfOne(x)
	}
	levels := b.levels
	for control := range controls {
		i := control
		for block := range b.count {
			level := b.Level(control, x[block*controls+control])
			for end := b.offset(block + 1); i < end; i += controls {
				levels[i] = level
			}
		}
	}
	return levels
}

// levelsOfOne is the fast path of Levels for one control, whose model may be so small that this loop counts.
func (b *blocks) levelsOfOne(x []float64) []float64 {
	const stride = 4
	for block, share := range x {
		level := b.Level(0, share)
		rest := b.levels[b.offset(block):b.offset(block+1)]
		for ; len(rest) >= stride; rest = rest[stride:] {
			rest[0], rest[1], rest[2], rest[3] = level, level, level, level
		}
		for i := range rest {
			rest[i] = level
		}
	}
	return b.levels
}

// levelsByStep is the fast path of Levels, for blocks of one step.
func (b *blocks) levelsByStep(x []float64) []float64 {
	controls := b.Controls()
	levels := b.levels[:len(x)]
	for control := range controls {
		low, high := b.Low[control], b.High[control]
		for i := control; i < len(x); i += controls {
			levels[i] = low + float64(x[i]*(high-low))
			if x[i] >= 1 {
				levels[i] = high
			}
		}
	}
	return levels
}

func (b *blocks) Pullback(dst, gradient []float64) {
	controls := b.Controls()
	if controls == 1 {
		b.pullbackOfOne(dst, gradient)
		return
	}
	for control := range controls {
		span := b.High[control] - b.Low[control]
		if b.count == b.Decisions {
			for i := control; i < len(dst); i += controls {
				dst[i] = gradient[i] * span
			}
			continue
		}
		i := control
		for block := range b.count {
			sum := 0.0
			for end := b.offset(block + 1); i < end; i += controls {
				sum += gradient[i]
			}
			dst[block*controls+control] = sum * span
		}
	}
}

// pullbackOfOne is the fast path of Pullback for one control.
func (b *blocks) pullbackOfOne(dst, gradient []float64) {
	const stride = 4
	span := b.High[0] - b.Low[0]
	if b.count == b.Decisions {
		floats.ScaleTo(dst, span, gradient[:len(dst)])
		return
	}
	for block := range dst {
		sum := 0.0
		rest := gradient[b.offset(block):b.offset(block+1)]
		for ; len(rest) >= stride; rest = rest[stride:] {
			sum = sum + rest[0] + rest[1] + rest[2] + rest[3]
		}
		for _, slope := range rest {
			sum += slope
		}
		dst[block] = sum * span
	}
}

// fit returns the variables that come closest to levels: their mean over each block.
func (b *blocks) fit(levels []float64) []float64 {
	controls := b.Controls()
	x := make([]float64, b.count*controls)
	for block := range b.count {
		from, to := b.offset(block), b.offset(block+1)
		steps := (to - from) / controls
		for control := range controls {
			sum := 0.0
			for i := from + control; i < to; i += controls {
				sum += levels[i]
			}
			x[block*controls+control] = b.Share(control, sum/float64(steps))
		}
	}
	return x
}

// sample returns the variables that a start gives at the middle of each block.
func (b *blocks) sample(s start) []float64 {
	controls := b.Controls()
	x := make([]float64, b.count*controls)
	for block := range b.count {
		middle := (float64(block) + 0.5) / float64(b.count)
		for control := range controls {
			x[block*controls+control] = s(control, middle)
		}
	}
	return x
}

// distance is the root mean square of the difference between two sets of variables.
func distance(a, b []float64) float64 {
	sum := 0.0
	for i := range a {
		difference := a[i] - b[i]
		sum += float64(difference * difference)
	}
	return math.Sqrt(sum / float64(len(a)))
}
