package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/model/internal/piecewise"
	"github.com/cordon-sim/cordon/model/internal/scheme"
)

// Comparing a solution with one on a finer mesh. Their difference estimates the global error of the first.

const (
	// noise is the share of the largest state below which rounding errors may reach.
	noise = 1e-13
	// noiseParts is the subdivision from which a metric's error may be put down to rounding.
	// A lower one would excuse a small metric that more parts could still settle.
	noiseParts = 16
	// leastTimeScale, as a share of the horizon, is the scale of a time or a duration that is shorter still.
	// One near 0 moves with the root of the states' error, and would never settle on its own.
	leastTimeScale = 1e-3
)

// tolerance is the relative difference allowed between a mesh and its double.
// The other half of the accuracy is left for the error of the finer one.
func (g Grid) tolerance() float64 { return g.Accuracy / 2 }

// A discrepancy is where two solutions disagree most.
type discrepancy struct {
	// what names a state or a metric.
	what string
	// step is the grid time, or -1 for a metric.
	step int
	// ratio is the difference over what is allowed. It is infinite if either is not a number.
	ratio float64
}

// excess returns a difference over what is allowed, which is at most 1 where all is well.
func excess(difference, allowed float64) float64 {
	switch ratio := difference / allowed; {
	case difference == 0 && Finite(allowed):
		return 0
	case Finite(ratio) && Finite(allowed):
		return ratio
	}
	return math.Inf(1)
}

// largestDifference looks down one column. It passes over NaN, which the scales show.
func largestDifference(coarse, fine *solution, column int) (largest float64, step int) {
	width := fine.rowWidth()
	at := column
	for i := column; i < len(fine.rows); i += width {
		if difference := math.Abs(coarse.rows[i] - fine.rows[i]); difference > largest {
			largest, at = difference, i
		}
	}
	if !Finite(coarse.scales[column]) {
		largest = math.NaN()
	}
	return largest, at / width
}

// differingState returns the state that is furthest out of tolerance on its own scale, or nil.
func differingState(coarse, fine *solution) (worst *discrepancy) {
	floor := fine.roundingError()
	for i, name := range fine.system.States {
		difference, step := largestDifference(coarse, fine, i)
		ratio := excess(difference, fine.grid.tolerance()*fine.scales[i]+floor)
		if ratio > 1 && (worst == nil || ratio > worst.ratio) {
			worst = &discrepancy{what: "the state " + name, step: step, ratio: ratio}
		}
	}
	return worst
}

// roundingError is how far rounding alone may have moved a state.
func (s *solution) roundingError() float64 {
	return noise * slices.Max(s.scales[:len(s.system.States)])
}

// metricExcess compares a metric in two solutions.
func metricExcess(coarse, fine *solution, metric *scheme.Metric) float64 {
	was, is := coarse.measured[metric.Index], fine.measured[metric.Index]
	if metric.MayBeNull() && math.IsNaN(was) && math.IsNaN(is) {
		return 0
	}
	tolerance := fine.grid.tolerance()
	difference, scale := math.Abs(was-is), math.Abs(is)
	column := fine.column(fine.cell.Integrals + metric.Index)
	asTime := excess(difference, tolerance*max(scale, leastTimeScale*fine.grid.time(fine.grid.Steps)))
	switch metric.Kind.Measure {
	case scheme.Spell:
		return asTime
	case scheme.Summit:
		// Both meshes may meet a lower peak at its top, and fall short of a higher one.
		i := slices.Index(fine.system.Summits, metric)
		apart := floats.Distance(coarse.contenders[i], fine.contenders[i], math.Inf(1))
		if metric.Kind.When {
			top := math.Abs(slices.Max(fine.contenders[i]))
			return max(asTime, fine.excessOverNoise(apart, piecewise.Tie(fine.grid.Accuracy)*top))
		}
		difference = max(difference, apart)
	case scheme.Integral:
		if metric.ByStep {
			difference, scale = compareRises(coarse, fine, metric)
			break
		}
		// Along the way too, since the errors at two kinks may cancel by chance.
		running, _ := largestDifference(coarse, fine, column)
		difference = max(difference, running)
		scale = max(scale, fine.scales[column])
	case scheme.Extremum:
		scale = max(scale, fine.scales[column])
	}
	return fine.excessOverNoise(difference, tolerance*scale)
}

// compareRises returns the largest difference in what an integral gains in a step, and the largest gain.
func compareRises(coarse, fine *solution, integral *scheme.Metric) (difference, scale float64) {
	for step := 1; step <= fine.grid.Steps; step++ {
		rise := fine.rise(integral, step)
		difference = max(difference, math.Abs(coarse.rise(integral, step)-rise))
		scale = max(scale, math.Abs(rise))
	}
	return difference, scale
}

// excessOverNoise excuses a metric that is all rounding error, such as S + I + R - 1.
// It never settles on its own scale.
func (s *solution) excessOverNoise(difference, allowed float64) float64 {
	if s.mesh.Finest >= noiseParts && difference <= s.roundingError()*max(1, s.grid.time(s.grid.Steps)) {
		return 0
	}
	return excess(difference, allowed)
}
