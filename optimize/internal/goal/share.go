package goal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// StandardError is that of the mean of some zeros and ones. It is the binomial one, unless the means of
// batches scatter more, as they do along a chain. It is never 0: one more of each kind is counted in.
func StandardError(held []float64) float64 {
	const batches = 32
	count := float64(len(held))
	share := (float64(stat.Mean(held, nil)*count) + 1) / (count + 2)
	variance := share * (1 - share) / count
	if size := len(held) / batches; size > 1 {
		var means []float64
		for batch := range slices.Chunk(held[:size*batches], size) {
			means = append(means, stat.Mean(batch, nil))
		}
		variance = max(variance, stat.Variance(means, nil)/batches)
	}
	return math.Sqrt(variance)
}
