package perturb

import (
	"math/bits"

	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// withPosterior returns a function that writes a sample's point: one whole draw for the drawn parameters,
// and for the others a point of a design of their own. That function serves one goroutine.
func (s Study) withPosterior(estimates step.Estimates) func(dst []float64, sample int) {
	pointAt := s.Variation.WithDraws(s.Drawn, s.Seed)
	drawOf := spreadOverChains(len(estimates.Draws)/len(s.Drawn), estimates.Chains)
	return func(dst []float64, sample int) { pointAt(dst, estimates.Draws[drawOf(sample)*len(s.Drawn):], sample) }
}

// spreadOverChains says which draw a sample takes. The chains take turns, and no draw comes twice before
// each has come once. So the first samples, however many, are spread over the whole of every chain.
func spreadOverChains(draws, chains int) func(sample int) int {
	length := draws / chains
	order := bisectingOrder(length)
	return func(sample int) int { return sample%chains*length + order[sample/chains%length] }
}

// bisectingOrder lists the numbers below size so that each halves a largest gap: by their reversed bits.
func bisectingOrder(size int) []int {
	width := bits.Len(uint(size))
	order := make([]int, 0, size)
	for i := range uint(1) << width {
		if place := int(bits.Reverse(i) >> (bits.UintSize - width)); place < size {
			order = append(order, place)
		}
	}
	return order
}
