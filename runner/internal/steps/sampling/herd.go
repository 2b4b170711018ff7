package sampling

import (
	"math"
	"slices"
)

// Herd picks a few distinct points that stand for all: in each coordinate they have nearly the same mean and variance.
// Each pick is that which brings those closest. The error then falls as 1/count, where that of random picks falls
// as its root. This is herding.
func Herd(points [][]float64, count int) (picked [][]float64) {
	if len(points) <= count {
		return points
	}
	features := moments(points)
	surplus := make([]float64, len(features[0]))
	taken := make([]bool, len(points))
	for range count {
		best, least := slices.Index(taken, false), math.Inf(1)
		for i, row := range features {
			size := 0.0
			for k, x := range row {
				size += float64((surplus[k] + x) * (surplus[k] + x))
			}
			if size < least && !taken[i] {
				best, least = i, size
			}
		}
		taken[best] = true
		picked = append(picked, points[best])
		for k, x := range features[best] {
			surplus[k] += x
		}
	}
	return picked
}

// moments has a row for each point: each coordinate and its squared deviation, both in standard units.
func moments(points [][]float64) [][]float64 {
	features := make([][]float64, len(points))
	column := make([]float64, len(points))
	for axis := range points[0] {
		for i, point := range points {
			column[i] = point[axis]
		}
		for range 2 {
			standardize(column)
			for i, x := range column {
				features[i] = append(features[i], x)
				column[i] = x * x
			}
		}
	}
	return features
}

// standardize sums in order, so that every processor picks the same points. It leaves a constant as 0.
func standardize(values []float64) {
	count := float64(len(values))
	first, mean, variance := values[0], 0.0, 0.0
	for _, x := range values {
		mean += (x - first) / count
	}
	for i := range values {
		values[i] = values[i] - first - mean
		variance += values[i] * values[i] / count
	}
	if variance == 0 {
		return
	}
	for i := range values {
		values[i] /= math.Sqrt(variance)
	}
}
