// Choosing a panel. The ranks are cut into strata, which are narrow near the quantile and wide far from it, and each
// sends one draw. Draws of one severity can differ in every other way, and the gradient is their mean. So each is
// picked to make up for what those before it lack (kernel herding), which is worth several times as many at random.

package goal

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// choose returns the members that stand for a ranking.
func (g *Goal) choose(r ranking, size int) (members []member) {
	tail, window := g.tail(), g.window()
	// The strata are even in this function of the rank's share, whose slope falls with the square of the distance.
	bent := func(share float64) float64 { return (share - tail) / (math.Abs(share-tail) + window) }
	features := r.features(tail, window)
	lack := make([]float64, len(features[0]))
	first := 0
	for stratum := range size {
		at := bent(0) + float64((bent(1)-bent(0))*float64(stratum+1)/float64(size))
		end := min(int(math.Round((tail+window*at/(1-math.Abs(at)))*float64(len(r)))), len(r))
		if end <= first {
			continue
		}
		pick := first + herd(lack, features[first:end])
		weight := float64(end-first) / float64(len(r))
		members = append(members, member{realization: g.draw(r[pick].point), weight: weight})
		first = end
	}
	return members
}

// herd returns the row that best makes up for a lack, and updates that.
func herd(lack []float64, rows [][]float64) (pick int) {
	for _, row := range rows {
		floats.AddScaled(lack, 1/float64(len(rows)), row)
	}
	for i, row := range rows {
		if floats.Distance(row, lack, 2) < floats.Distance(rows[pick], lack, 2) {
			pick = i
		}
	}
	floats.Sub(lack, rows[pick])
	return pick
}

// features are each draw's coordinates, standardised as around the quantile, and their squares.
func (r ranking) features(tail, window float64) [][]float64 {
	features := make([][]float64, len(r))
	values, weights := make([]float64, len(r)), make([]float64, len(r))
	for axis := range r[0].point {
		for i, draw := range r {
			values[i] = draw.point[axis]
			distance := (float64(i)/float64(len(r)) - tail) / window
			weights[i] = 1 / (1 + float64(distance*distance*distance*distance))
		}
		mean, deviation := stat.PopMeanStdDev(values, weights)
		for i := 0; i < len(r) && deviation > 0; i++ {
			z := (values[i] - mean) / deviation
			features[i] = append(features[i], z, z*z/math.Sqrt2)
		}
	}
	return features
}
