package perturb

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// withPosterior returns a function that writes a sample's point: one whole draw for the drawn parameters,
// and for the others a point of a design of their own. That function serves one goroutine.
func (s Study) withPosterior(estimates step.Estimates) func(dst []float64, sample int) {
	var drawn, others []int
	design := sampling.Design{Seed: s.Seed}
	for axis, name := range s.Variation.Names {
		if slices.Contains(s.Drawn, name) {
			drawn = append(drawn, axis)
		} else {
			others = append(others, axis)
			design.Axes = append(design.Axes, s.Variation.Axes[axis])
		}
	}
	otherAt, other := design.Points(), make([]float64, len(others))
	drawOf := spreadOverChains(len(estimates.Draws)/len(drawn), estimates.Chains)
	return func(dst []float64, sample int) {
		draw := estimates.Draws[drawOf(sample)*len(drawn):]
		for i, axis := range drawn {
			dst[axis] = draw[i]
		}
		otherAt(other, sample)
		for i, axis := range others {
			dst[axis] = other[i]
		}
	}
}

// spreadOverChains says which draw a sample takes. The chains take turns, and no draw comes twice before
// each has come once. So the first samples, however many, are spread over the whole of every chain.
func spreadOverChains(draws, chains int) func(sample int) int {
	length := draws / chains
	within := goldenWalk(length)
	return func(sample int) int { return sample%chains*length + within(sample/chains) }
}

// goldenWalk visits each of size places once in a round, in strides of the golden ratio, which spread evenly.
func goldenWalk(size int) func(i int) int {
	stride := max(1, int(float64(size)/math.Phi))
	for gcd(stride, size) != 1 {
		stride++
	}
	return func(i int) int { return int(int64(i) * int64(stride) % int64(size)) }
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
