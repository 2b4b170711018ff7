package analysis

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
)

const (
	// heldForQuantile caps the values that a claim's quantile keeps in memory, at 8 MB.
	heldForQuantile = 1 << 20
	// digitBits of a value's 64 are settled by each reading, so that four readings settle any.
	digitBits = 16
	keyBits   = 64
)

// quantile is sampling.Quantile of count values, exactly, with at most held of them in memory.
// It is a radix selection: each reading narrows the window in which the quantile lies, until that fits.
func quantile(values column, count int, level float64, held int) (float64, error) {
	below, above := sampling.QuantileRanks(count, level)
	w := window{openBits: keyBits, count: count, rank: below}
	for w.count > held && w.openBits > 0 {
		if err := w.narrow(values); err != nil {
			return 0, err
		}
	}
	pair, err := w.neighbours(values)
	if err != nil || above == below {
		return pair[0], err
	}
	share := float64(level*float64(count-1)) - float64(below)
	return sampling.Quantile(pair[:], share), nil
}

// sortKey maps numbers to integers of the same order.
func sortKey(x float64) uint64 {
	const sign = 1 << (keyBits - 1)
	if math.Signbit(x) {
		return ^math.Float64bits(x)
	}
	return math.Float64bits(x) | sign
}

// A window is the count values whose keys are prefix and then any openBits bits.
// The one that is sought has the position rank among them.
type window struct {
	prefix      uint64
	openBits    int
	count, rank int
}

// narrow settles the next digit of the key that is sought.
func (w *window) narrow(values column) error {
	counts := make([]int, 1<<digitBits)
	err := values(func(x float64, _ func() string) {
		if key := sortKey(x); key>>w.openBits == w.prefix {
			counts[(key>>(w.openBits-digitBits))%(1<<digitBits)]++
		}
	})
	if err != nil {
		return err
	}
	digit := 0
	for w.rank >= counts[digit] {
		w.rank -= counts[digit]
		digit++
	}
	w.prefix = w.prefix<<digitBits | uint64(digit)
	w.openBits -= digitBits
	w.count = counts[digit]
	return nil
}

// neighbours returns the value that is sought, and the next in order, which may lie beyond the window.
func (w *window) neighbours(values column) (pair [2]float64, err error) {
	var inside []float64
	beyond := math.Inf(1)
	allEqual := w.openBits == 0
	err = values(func(x float64, _ func() string) {
		switch prefix := sortKey(x) >> w.openBits; {
		case prefix > w.prefix:
			beyond = min(beyond, x)
		case prefix == w.prefix && (!allEqual || inside == nil):
			inside = append(inside, x)
		}
	})
	if err != nil {
		return pair, err
	}
	slices.Sort(inside)
	at := func(rank int) float64 {
		if rank == w.count {
			return beyond
		}
		return inside[min(rank, len(inside)-1)]
	}
	return [2]float64{at(w.rank), at(w.rank + 1)}, nil
}
