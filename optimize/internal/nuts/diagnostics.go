package nuts

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/cordon-sim/cordon/model"
)

// RHat returns the rank-normalised split R-hat of one quantity: the larger of those of its draws and of their
// distances from the median. It is NaN if a chain is constant, has under 4 draws, or has one that is not finite.
// Chains are cut to the length of the shortest.
func RHat(chains [][]float64) float64 {
	draws, length := split(chains)
	if draws == nil {
		return math.NaN()
	}
	sorted := sortDraws(draws)
	bulk := scaleReduction(normalScores(sorted), length)
	folded := scaleReduction(normalScores(fold(sorted)), length)
	if math.IsNaN(folded) { // all draws are equally far from the median
		return bulk
	}
	return max(bulk, folded)
}

// BulkESS returns the effective number of draws of one quantity, rank-normalised and split. It is NaN where RHat is.
func BulkESS(chains [][]float64) float64 {
	draws, length := split(chains)
	if draws == nil {
		return math.NaN()
	}
	scores := normalScores(sortDraws(draws))
	within, pooled := variances(scores, length)
	covariance := autocovariance(scores, length)
	correlation := func(lag int) float64 {
		if lag == 0 {
			return 1
		}
		return 1 - (within-covariance(lag))/pooled
	}
	count := float64(len(draws))
	// The bound steadies the estimate for chains that alternate.
	return count / max(autocorrelationTime(correlation, length), 1/math.Log10(count))
}

// split returns the halves of the chains one after another, and their length; or nil if the chains cannot be judged.
func split(chains [][]float64) (draws []float64, length int) {
	if len(chains) == 0 {
		return nil, 0
	}
	shortest := len(slices.MinFunc(chains, func(a, b []float64) int { return len(a) - len(b) }))
	length = shortest / 2
	if length < 2 {
		return nil, 0
	}
	for _, chain := range chains {
		low, high := slices.Min(chain[:shortest]), slices.Max(chain[:shortest])
		if !model.Finite(low) || !model.Finite(high) || low == high {
			return nil, 0
		}
		draws = append(draws, chain[:length]...)
		draws = append(draws, chain[shortest-length:shortest]...)
	}
	return draws, length
}

// A placed is a draw with its position among all.
type placed struct {
	value float64
	place int
}

func sortDraws(draws []float64) []placed {
	sorted := make([]placed, len(draws))
	for i, value := range draws {
		sorted[i] = placed{value, i}
	}
	slices.SortFunc(sorted, func(a, b placed) int { return cmp.Compare(a.value, b.value) })
	return sorted
}

// fold returns the distances of an even number of draws from their median, sorted too.
func fold(sorted []placed) []placed {
	below, above := len(sorted)/2-1, len(sorted)/2
	median := (sorted[below].value + sorted[above].value) / 2
	folded := make([]placed, 0, len(sorted))
	for range sorted {
		if above == len(sorted) || below >= 0 && median-sorted[below].value < sorted[above].value-median {
			folded = append(folded, placed{median - sorted[below].value, sorted[below].place})
			below--
		} else {
			folded = append(folded, placed{sorted[above].value - median, sorted[above].place})
			above++
		}
	}
	return folded
}

// normalScores returns the normal quantile of each draw's rank, in the draws' first order. Ties share a mean rank.
func normalScores(sorted []placed) []float64 {
	const blomOffset = 3.0 / 8
	scores := make([]float64, len(sorted))
	for from := 0; from < len(sorted); {
		to := from + 1
		for to < len(sorted) && sorted[to].value == sorted[from].value {
			to++
		}
		rank := float64(from+1+to) / 2
		score := mathext.NormalQuantile((rank - blomOffset) / (float64(len(sorted)) + 1 - 2*blomOffset))
		for ; from < to; from++ {
			scores[sorted[from].place] = score
		}
	}
	return scores
}

// variances returns the mean variance within chains of a length, and the estimate that also counts their differences.
func variances(draws []float64, length int) (within, pooled float64) {
	var means []float64
	for chain := range slices.Chunk(draws, length) {
		mean, variance := stat.MeanVariance(chain, nil)
		means = append(means, mean)
		within += variance
	}
	within /= float64(len(means))
	return within, within*float64(length-1)/float64(length) + stat.Variance(means, nil)
}

func scaleReduction(draws []float64, length int) float64 {
	within, pooled := variances(draws, length)
	return math.Sqrt(pooled / within)
}

// autocovariance centres each chain, and returns their mean autocovariance as a function of the lag.
func autocovariance(draws []float64, length int) func(lag int) float64 {
	// Good chains need only a few lags, which cost less than a Fourier transform.
	const directLags = 64
	for chain := range slices.Chunk(draws, length) {
		mean := stat.Mean(chain, nil)
		for i := range chain {
			chain[i] -= mean
		}
	}
	var all []float64
	return func(lag int) float64 {
		if lag >= directLags {
			if all == nil {
				all = laggedProducts(draws, length)
			}
			return all[lag] / float64(len(draws))
		}
		sum := 0.0
		for chain := range slices.Chunk(draws, length) {
			sum += dot(chain[lag:], chain)
		}
		return sum / float64(len(draws))
	}
}

// laggedProducts returns, for each lag, the sum of the products of draws of one chain that are so far apart.
func laggedProducts(draws []float64, length int) []float64 {
	size := 2
	for size < 2*length {
		size *= 2
	}
	transform, padded := fourier.NewFFT(size), make([]float64, size)
	power := make([]complex128, size/2+1)
	for chain := range slices.Chunk(draws, length) {
		copy(padded, chain)
		for i, c := range transform.Coefficients(nil, padded) {
			power[i] += complex((float64(real(c)*real(c))+float64(imag(c)*imag(c)))/float64(size), 0)
		}
	}
	return transform.Sequence(padded, power)
}

// autocorrelationTime sums pairs of lags while they are positive, and makes them fall: Geyer's initial monotone
// sequence. As in Stan, the even lag of the pair that ends it counts half.
func autocorrelationTime(correlation func(lag int) float64, length int) float64 {
	// The last lags rest on too few products.
	const unusedLags = 5
	sum, least := 0.0, math.Inf(1)
	for lag := 0; ; lag += 2 {
		even := correlation(lag)
		pair := even + correlation(lag+1)
		if pair <= 0 || lag >= length-unusedLags {
			return float64(2*sum) - 1 + max(even, 0)
		}
		least = min(least, pair)
		sum += least
	}
}
