package sampling

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestAHerdHasTheMomentsOfAll(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var points [][]float64
	for range 2000 {
		z := random.NormFloat64()
		points = append(points, []float64{z, 1e6 * math.Exp(z/2+random.NormFloat64()/3), random.Float64(), 0.1})
	}
	herd := Herd(points, 48)
	if distinct := slices.CompactFunc(slices.SortedFunc(slices.Values(herd), slices.Compare), slices.Equal); len(distinct) != 48 {
		t.Fatalf("%d points are distinct", len(distinct))
	}
	momentsOf := func(points [][]float64, axis int) (mean, sd float64) {
		var column []float64
		for _, point := range points {
			column = append(column, point[axis])
		}
		return stat.PopMeanStdDev(column, nil)
	}
	// Random picks would be off by a seventh of a standard deviation.
	for axis := range 3 {
		mean, sd := momentsOf(points, axis)
		if herdMean, herdSD := momentsOf(herd, axis); math.Abs(herdMean-mean) > 0.02*sd || math.Abs(herdSD-sd) > 0.04*sd {
			t.Errorf("axis %d has %g ± %g, for %g ± %g", axis, herdMean, herdSD, mean, sd)
		}
	}
}
