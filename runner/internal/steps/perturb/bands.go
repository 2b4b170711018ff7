package perturb

import (
	"context"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
)

// BandLevels are the quantiles that a Bands step takes at each time.
var BandLevels = []float64{0, 0.05, 0.25, 0.5, 0.75, 0.95, 1}

// bands leaves the result's trajectories empty if every sample fails.
func (t trial) bands(ctx context.Context) (*Result, error) {
	result := newResult()
	point := make([]float64, len(t.Variation.Axes))
	parameters := make([]float64, len(t.model.Parameters()))
	index := t.subsample()
	var states, controls, outputs [][]float64
	for i := range t.Count {
		t.pointAt(point, index(i))
		t.follow(parameters, point)
		trajectory, err := t.simulate(ctx, index(i), parameters)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err == nil:
			states = append(states, trajectory.States)
			controls = append(controls, trajectory.Controls)
			outputs = append(outputs, trajectory.Outputs)
		case result.Reason == "":
			result.Reason = err.Error()
		}
	}
	if len(states) > 0 {
		result.States = quantiles(states, len(t.model.States()))
		result.Controls = quantiles(controls, len(t.model.Controls()))
		result.Outputs = quantiles(outputs, len(t.model.Outputs()))
	}
	return result, nil
}

// subsample says which samples the bands take. The start of a sequence fills the space
// already. A grid is walked in strides of the golden ratio, which cover every axis evenly.
func (t trial) subsample() func(i int) int {
	if t.Grid == 0 {
		return func(i int) int { return i }
	}
	size := 1
	for range t.Variation.Axes {
		size *= t.Grid
	}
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

// quantiles returns, for each of BandLevels in turn, a trajectory of that quantile. It is NaN where any sample is.
func quantiles(trajectories [][]float64, columns int) []float64 {
	n, size := len(trajectories), len(trajectories[0])
	result := make([]float64, len(BandLevels)*size)
	order, sorted := make([]int, n), make([]float64, n)
	for i := range order {
		order[i] = i
	}
	for column := range columns {
		for at := column; at < size; at += columns {
			// Trajectories seldom cross, so an insertion sort from the last time's order is near linear.
			for i, sample := range order {
				x, j := trajectories[sample][at], i
				for ; j > 0 && sorted[j-1] > x; j-- {
					sorted[j], order[j] = sorted[j-1], order[j-1]
				}
				sorted[j], order[j] = x, sample
			}
			undefined := slices.ContainsFunc(sorted, math.IsNaN)
			for l, level := range BandLevels {
				result[l*size+at] = sampling.Quantile(sorted, level)
				if undefined {
					result[l*size+at] = math.NaN()
				}
			}
		}
	}
	return result
}
