package perturb

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
)

func TestQuantilesAgreeWithSorting(t *testing.T) {
	// With 21 samples, each level falls on one of them.
	const samples, times, columns = 21, 9, 3
	random := rand.New(rand.NewPCG(1, 2))
	trajectories := make([][]float64, samples)
	for i := range trajectories {
		for range times * columns {
			trajectories[i] = append(trajectories[i], random.NormFloat64())
		}
	}
	got := quantiles(trajectories, columns)
	for at := range times * columns {
		var values []float64
		for _, trajectory := range trajectories {
			values = append(values, trajectory[at])
		}
		slices.Sort(values)
		for l, level := range BandLevels {
			if want := stat.Quantile(level, stat.Empirical, values, nil); math.Abs(got[l*times*columns+at]-want) > 1e-12 {
				t.Fatalf("quantile %v at %d is %v, want %v", level, at, got[l*times*columns+at], want)
			}
		}
	}
}

func TestBandsCoverEachAxisOfAGrid(t *testing.T) {
	variation := sampling.Variation{Axes: make([]sampling.Distribution, 2)}
	index := trial{Study: Study{Grid: 50, Variation: &variation}}.subsample()
	seen, rows, columns := map[int]bool{}, map[int]bool{}, map[int]bool{}
	for i := range 256 {
		seen[index(i)], rows[index(i)/50], columns[index(i)%50] = true, true, true
	}
	if len(seen) != 256 || len(rows) != 50 || len(columns) != 50 {
		t.Errorf("%d samples cover %d rows and %d columns", len(seen), len(rows), len(columns))
	}
}
