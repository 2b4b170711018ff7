package perturb

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
)

// objectiveResult stores what mean or worst measured, as a robust solve measures its own strategy.
// Trouble somewhere in the ranges leaves the objective null, and is no failure of the nominal run.
func objectiveResult(value float64, err error) *Result {
	result := newResult()
	if err != nil {
		result.Reason = err.Error()
	} else {
		result.Objective = []float64{value}
	}
	return result
}

func (t trial) objectiveAt(ctx context.Context, points [][]float64) ([]float64, error) {
	objective, err := model.NewFormula(t.Objective, slices.Concat(t.model.Metrics(), t.model.Parameters()))
	if err != nil {
		return nil, err
	}
	measured, err := t.measure(ctx, slices.Concat(points...), len(points))
	if err != nil {
		return nil, err
	}
	if len(measured.FailedSamples) > 0 {
		return nil, errors.New(measured.Reason)
	}
	metrics := len(t.model.Metrics())
	row := make([]float64, metrics+len(t.model.Parameters()))
	values := make([]float64, len(points))
	for i, point := range points {
		copy(row, measured.Samples[i*metrics:(i+1)*metrics])
		t.follow(row[metrics:], point)
		values[i] = objective.Eval(row)
	}
	return values, nil
}

func (t trial) mean(ctx context.Context) (float64, error) {
	points, weights := sampling.Quadrature(t.Variation.Axes)
	values, err := t.objectiveAt(ctx, points)
	if err != nil {
		return 0, err
	}
	return floats.Dot(weights, values), nil
}

// A probe is a point of the ranges, with its objective signed so that more is worse.
type probe struct {
	point   []float64
	badness float64
}

func (t trial) sign() float64 {
	if t.Maximize {
		return -1
	}
	return 1
}

// probe returns the points with the worst first.
func (t trial) probe(ctx context.Context, points [][]float64) ([]probe, error) {
	values, err := t.objectiveAt(ctx, points)
	if err != nil {
		return nil, err
	}
	if floats.HasNaN(values) {
		return nil, errors.New("the objective is NaN in the ranges")
	}
	probes := make([]probe, len(points))
	for i, point := range points {
		probes[i] = probe{point, t.sign() * values[i]}
	}
	slices.SortStableFunc(probes, func(a, b probe) int { return cmp.Compare(b.badness, a.badness) })
	return probes, nil
}

// worst surveys the ranges and climbs from the worst few points. It takes no gradient,
// since a rule makes the objective jump.
func (t trial) worst(ctx context.Context) (float64, error) {
	const climbs = 4
	probes, err := t.probe(ctx, t.survey())
	if err != nil {
		return 0, err
	}
	badness := math.Inf(-1)
	for _, start := range probes[:min(len(probes), climbs)] {
		top, err := t.climb(ctx, start)
		if err != nil {
			return 0, err
		}
		badness = max(badness, top)
	}
	return t.sign() * badness, nil
}

// survey returns points that fill the ranges evenly on their scales, whatever their distributions,
// and the corners nearest to them.
func (t trial) survey() (points [][]float64) {
	const inside = 256
	box := make([]sampling.Distribution, len(t.Variation.Axes))
	for i, axis := range t.Variation.Axes {
		box[i].Kind = sampling.Uniform
		if axis.Kind == sampling.LogUniform {
			box[i].Kind = axis.Kind
		}
		box[i].Min, box[i].Max = axis.Support()
	}
	fill := sampling.Design{Axes: box, Seed: 1}.Points()
	for i := range inside {
		point, corner := make([]float64, len(box)), make([]float64, len(box))
		fill(point, i)
		for j, side := range box {
			corner[j] = side.Min
			if point[j] > side.Quantile(0.5) {
				corner[j] = side.Max
			}
		}
		points = append(points, point, corner)
	}
	slices.SortFunc(points, slices.Compare)
	return slices.CompactFunc(points, slices.Equal)
}

// climb returns the badness at a local maximum.
func (t trial) climb(ctx context.Context, start probe) (top float64, err error) {
	const firstStep = 0.25 // of a range
	low, high := t.Variation.Box()
	from := make([]float64, len(low))
	for i, x := range start.point {
		if high[i] > low[i] {
			from[i] = (x - low[i]) / (high[i] - low[i])
		}
	}
	badness := func(unit []float64) float64 {
		point := make([]float64, len(unit))
		for i, share := range unit {
			point[i] = float64((1-share)*low[i]) + float64(share*high[i])
		}
		probes, failure := t.probe(ctx, [][]float64{point})
		if failure != nil {
			err = cmp.Or(err, failure)
			return math.Inf(-1)
		}
		return probes[0].badness
	}
	top = optimize.Climb(badness, from, start.badness, firstStep)
	return top, err
}
