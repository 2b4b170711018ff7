package perturb

import (
	"context"
	"errors"
	"math"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// Points returns the uncertain parameters at each point that a Samples or a Sobol step measures, row by row.
func (s Study) Points(inputs step.Inputs) []float64 {
	t := trial{Study: s, pointAt: s.sampler(inputs)}
	if s.Part == Sobol {
		return t.sobolPoints()
	}
	return t.samplePoints()
}

// Banded lists the samples that a Bands step takes.
func (s Study) Banded() []int {
	index := trial{Study: s}.subsample()
	samples := make([]int, s.Count)
	for i := range samples {
		samples[i] = index(i)
	}
	return samples
}

// strategyIn returns what is done in a world, which is the same in all unless a planner reviewed it.
func (t trial) strategyIn(world int) (model.Strategy, error) {
	if !t.Reviewed {
		return t.strategy, nil
	}
	course := t.courses[world][0]
	if course.Failure != "" {
		return model.Strategy{}, errors.New(course.Failure)
	}
	return course.Strategy, nil
}

func (t trial) simulate(ctx context.Context, world int, parameters []float64) (model.Trajectory, error) {
	if err := ctx.Err(); err != nil {
		return model.Trajectory{}, err
	}
	strategy, err := t.strategyIn(world)
	if err != nil {
		return model.Trajectory{}, err
	}
	return t.model.Simulate(ctx, t.grid, parameters, strategy)
}

// measureCourses is measure where each point has a strategy of its own.
func (t trial) measureCourses(ctx context.Context, points []float64, count int) (*Result, error) {
	axes, metrics := len(t.Variation.Axes), len(t.model.Metrics())
	parameters := make([]float64, len(t.model.Parameters()))
	result := newResult()
	for i := range count {
		t.follow(parameters, points[i*axes:(i+1)*axes])
		trajectory, err := t.simulate(ctx, t.First+i, parameters)
		if err == nil {
			result.Samples = append(result.Samples, trajectory.Metrics...)
			continue
		}
		if len(result.FailedSamples) == 0 {
			result.Reason = err.Error()
		}
		result.FailedSamples = append(result.FailedSamples, i)
		for range metrics {
			result.Samples = append(result.Samples, math.NaN())
		}
	}
	return result, ctx.Err()
}
