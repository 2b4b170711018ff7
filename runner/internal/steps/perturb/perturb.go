// Package perturb is the kind of step that tries a strategy under other parameter values: one part of a study.
package perturb

import (
	"context"
	"fmt"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// Kind takes a strategy as its input, and the estimates of a fit if it draws from those.
var Kind = &step.Kind{
	Name:        "perturb",
	Version:     2,
	NewSettings: func() step.Settings { return &Settings{} },
	NewResult:   func() step.Result { return &Result{} },
}

// Settings are those of a perturb step.
type Settings struct {
	Grid  model.Grid `json:"grid"`
	Study Study      `json:"study"`
}

// Part is which piece of a study a step computes.
type Part string

// The parts of a study.
const (
	// Samples are the metrics at Count points of the design, from First.
	Samples Part = "samples"
	// Sobol is the metrics at Saltelli's len(axes)+2 points for each of those.
	Sobol Part = "sobol"
	// Bands are quantiles of the trajectories at Count points spread over the design.
	Bands Part = "bands"
	// Mean is the mean of Objective by the quadrature that robust solves use.
	Mean Part = "mean"
	// Worst is the worst value of Objective that a search of the ranges finds.
	Worst Part = "worst"
)

// A Study is the work of one step.
type Study struct {
	Part      Part                `json:"part"`
	Variation *sampling.Variation `json:"variation"`
	Grid      int                 `json:"grid,omitempty"`
	Seed      int64               `json:"seed,omitempty"`
	First     int                 `json:"first,omitempty"`
	Count     int                 `json:"count,omitempty"`
	Objective string              `json:"objective,omitempty"`
	Maximize  bool                `json:"maximize,omitempty"`
	// Drawn are those of the variation's names that come from the posterior: all the unknowns of the fit.
	Drawn []string `json:"drawn,omitempty"`
	// Reviewed says that the input is not one strategy, but a course for each point.
	Reviewed bool `json:"reviewed,omitempty"`
}

func (s Study) design() sampling.Design {
	return sampling.Design{Axes: s.Variation.Axes, Grid: s.Grid, Seed: s.Seed}
}

// sampler returns a function that writes the uncertain parameters of a sample.
func (s Study) sampler(inputs step.Inputs) func(dst []float64, sample int) {
	if len(s.Drawn) > 0 {
		return s.withPosterior(inputs.Estimates())
	}
	return s.design().Points()
}

// A Result is one part of a study. A sample that fails leaves the status ok, and the earliest gives the Reason.
type Result struct {
	step.Verdict
	// FailedSamples counts from the step's first sample.
	FailedSamples []int `json:"failed_samples,omitempty"`

	// Points and Samples have a row for each sample: its uncertain parameters, and its metrics.
	Points, Samples []float64 `json:"-"`
	// States, Controls and Outputs are those of Bands: a trajectory for each of BandLevels in turn.
	States, Controls, Outputs []float64 `json:"-"`
	// Objective holds the one value of a Mean or a Worst, or nothing if that could not be measured.
	Objective []float64 `json:"-"`
}

func newResult() *Result { return &Result{Verdict: step.Verdict{Status: step.OK}} }

// Arrays implements step.Result.
func (r *Result) Arrays() step.Arrays {
	return step.Arrays{
		Kept: []*[]float64{&r.Objective, nil, nil},
		Bulk: []*[]float64{nil, nil, &r.States, &r.Controls, nil, nil, &r.Points, &r.Samples, &r.Outputs},
	}
}

// A trial is a step that is being computed.
type trial struct {
	Study
	model    *model.Model
	grid     model.Grid
	strategy model.Strategy
	courses  map[int][]step.Course
	// follow writes the model's parameters at a point of the uncertain ones.
	follow func(dst, point []float64)
	// pointAt writes the uncertain parameters of a sample.
	pointAt func(dst []float64, sample int)
}

// Kind implements step.Settings.
func (*Settings) Kind() *step.Kind { return Kind }

// Compute implements step.Settings.
func (s *Settings) Compute(ctx context.Context, system *step.System, inputs step.Inputs) (step.Result, error) {
	m, err := system.Model()
	if err != nil {
		return nil, err
	}
	follow, err := s.Study.Variation.Follow(m.Parameters())
	if err != nil {
		return nil, err
	}
	t := trial{Study: s.Study, model: m, grid: s.Grid, follow: follow, pointAt: s.Study.sampler(inputs)}
	if t.Reviewed {
		t.courses = inputs.Courses()
	} else {
		t.strategy = inputs.Strategies()[0]
	}
	switch t.Part {
	case Samples:
		return t.samples(ctx)
	case Sobol:
		return t.sobol(ctx)
	case Bands:
		return t.bands(ctx)
	case Mean:
		return objectiveResult(t.mean(ctx)), nil
	case Worst:
		return objectiveResult(t.worst(ctx)), nil
	}
	return nil, fmt.Errorf("a study has no part %q", t.Part)
}
