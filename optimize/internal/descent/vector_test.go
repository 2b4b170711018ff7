package descent

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// visitedBits returns every point that a descent evaluates, on a chain whose minimum lies partly on either bound.
// A lazy function spoils each gradient that it need not give.
func visitedBits(n int, lazy bool) (bits []uint64) {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	x, targets := make([]float64, n), make([]float64, n)
	for i := range n {
		x[i] = float64(random.IntN(3)) / 2
		targets[i] = 2*random.Float64() - 0.5
	}
	chain := func(gradient, x []float64, ceiling float64) (value float64) {
		clear(gradient)
		for i, at := range x {
			bits = append(bits, math.Float64bits(at))
			next := (i + 1) % n
			miss, bend := at-targets[i], at-x[next]*x[next]
			value += float64(i+1)*miss*miss + bend*bend
			gradient[i] += 2*float64(i+1)*miss + 2*bend
			gradient[next] -= 4 * bend * x[next]
		}
		if lazy && value >= ceiling {
			gradient[0] = math.NaN()
		}
		return value
	}
	settings := Settings{Iterations: 100, Tolerance: func(float64) float64 { return 1e-14 }}
	New(make([]float64, n), slices.Repeat([]float64{1}, n)).Minimize(chain, x, settings)
	return bits
}

func TestWidePassesGiveTheSameBits(t *testing.T) {
	if !hasWide {
		t.Skip("this processor has no wide passes")
	}
	defer func() { hasWide = true }()
	for n := 1; n < 70; n++ {
		hasWide = true
		wide := visitedBits(n, false)
		hasWide = false
		if plain := visitedBits(n, false); !slices.Equal(wide, plain) {
			t.Errorf("with %d variables the descents differ, and visit %d and %d points", n, len(wide)/n, len(plain)/n)
		}
	}
}

func TestNoGradientAboveTheCeilingIsRead(t *testing.T) {
	for n := 1; n < 70; n++ {
		if !slices.Equal(visitedBits(n, true), visitedBits(n, false)) {
			t.Errorf("with %d variables the descents differ", n)
		}
	}
}
