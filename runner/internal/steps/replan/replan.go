// Package replan holds the two kinds of step that solve a problem again in some worlds: replan, whose planner
// does not know the world, and hindsight, whose planner does. Both hand on what was done, and measure no metric.
package replan

import (
	"context"
	"errors"
	"fmt"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// Kind makes every review of a plan. Its input is the optimum, and the estimates of a fit if it draws from those.
var Kind = &step.Kind{
	Name:        "replan",
	Version:     2,
	NewSettings: func() step.Settings { return &Settings{} },
	NewResult:   func() step.Result { return &Result{} },
}

// Settings are those of a replan step.
type Settings struct {
	solve.Problem
	// Every and Delay are in time steps.
	Every int       `json:"every"`
	Delay int       `json:"delay,omitempty"`
	Learn *Learning `json:"learn,omitempty"`
	// Worlds are some samples of a study. Where it is nil, the one world is the nominal one.
	Worlds *perturb.Study `json:"worlds,omitempty"`
}

// Kind implements step.Settings.
func (*Settings) Kind() *step.Kind { return Kind }

// Compute implements step.Settings.
func (s *Settings) Compute(ctx context.Context, system *step.System, inputs step.Inputs) (step.Result, error) {
	problem, err := s.Pose(system, inputs)
	if err != nil {
		return nil, err
	}
	reviews := optimize.Reviews{Every: s.Every, Delay: s.Delay}
	if s.Learn != nil {
		if reviews.Learn, err = s.Learn.pose(problem.Model.Parameters()); err != nil {
			return nil, err
		}
	}
	worlds, err := s.worlds(problem, inputs)
	if err != nil {
		return nil, err
	}
	first := inputs.Strategies()[0]
	planner, err := optimize.NewPlanner(ctx, problem, first, reviews)
	if err != nil {
		return nil, err
	}
	result := newResult(s.Worlds)
	for _, w := range worlds {
		course, err := planner.Follow(ctx, w.World)
		if err != nil {
			result.addFailure("the planner failed: " + err.Error())
			continue
		}
		if s.Worlds == nil || s.Worlds.Part == perturb.Samples {
			result.consider(w, course, departure(problem, first, course.Strategy))
		}
		result.add(course.Strategy, course.Reviews)
	}
	if s.Worlds == nil {
		return result, result.judgeAlone()
	}
	return result, nil
}

// judgeAlone gives the result the status of its only world.
func (r *Result) judgeAlone() error {
	world := r.Worlds[0]
	if world.Failure != "" {
		return errors.New(world.Failure)
	}
	if world.NotConverged > 0 {
		r.Status = step.NotConverged
		r.Reason = fmt.Sprintf("%d of its %d reviews did not converge", world.NotConverged, world.Reviews)
	}
	return nil
}
