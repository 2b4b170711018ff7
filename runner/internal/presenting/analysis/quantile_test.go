package analysis

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
)

func TestQuantileInLittleMemoryIsThatOfSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, draw := range map[string]func() float64{
		"normal":     random.NormFloat64,
		"wide":       func() float64 { return random.NormFloat64() * math.Exp(100*random.NormFloat64()) },
		"ties":       func() float64 { return float64(random.IntN(3) - 1) },
		"zeros":      func() float64 { return math.Copysign(0, random.NormFloat64()) },
		"last digit": func() float64 { return 1 + 0x1p-52*float64(random.IntN(50)) },
	} {
		for _, count := range []int{1, 2, 7, 200} {
			numbers := make([]float64, count)
			for i := range numbers {
				numbers[i] = draw()
			}
			values := func(visit func(float64, func() string)) error {
				for _, x := range numbers {
					visit(x, nil)
				}
				return nil
			}
			for _, held := range []int{1, 10, count} {
				for _, level := range []float64{0, 0.05, 1.0 / 3, 0.5, 0.7, 0.999, 1} {
					want := sampling.Quantile(slices.Sorted(slices.Values(numbers)), level)
					if got, err := quantile(values, count, level, held); got != want || err != nil {
						t.Errorf("%s, %d values, %d held, level %v: got %v, %v; want %v", name, count, held, level, got, err, want)
					}
				}
			}
		}
	}
}
