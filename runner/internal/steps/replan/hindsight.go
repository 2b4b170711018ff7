package replan

import (
	"context"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// HindsightKind finds the optimum of each of some worlds. It takes the inputs of a replan step,
// and the courses that planners took in those worlds, which it must not be worse than.
var HindsightKind = &step.Kind{
	Name:        "hindsight",
	Version:     2,
	NewSettings: func() step.Settings { return &Hindsight{} },
	NewResult:   func() step.Result { return &Result{} },
}

// Hindsight is the settings of a hindsight step.
type Hindsight struct {
	solve.Problem
	Worlds *perturb.Study `json:"worlds"`
}

// Kind implements step.Settings.
func (*Hindsight) Kind() *step.Kind { return HindsightKind }

// Compute implements step.Settings.
func (s *Hindsight) Compute(ctx context.Context, system *step.System, inputs step.Inputs) (step.Result, error) {
	problem, err := s.Pose(system, inputs)
	if err != nil {
		return nil, err
	}
	worlds, err := sampledWorlds(s.Worlds, problem, inputs)
	if err != nil {
		return nil, err
	}
	planner, err := optimize.NewPlanner(ctx, problem, inputs.Strategies()[0], optimize.Reviews{Every: s.Grid.Steps})
	if err != nil {
		return nil, err
	}
	courses := inputs.Courses()
	result := newResult(s.Worlds)
	for _, w := range worlds {
		best, err := planner.Hindsight(ctx, w.World, followed(courses[w.sample])...)
		if err != nil {
			result.addFailure(err.Error())
			continue
		}
		result.add(best.Strategy, []optimize.Review{{Status: best.Status}})
	}
	return result, nil
}

func followed(courses []step.Course) (strategies []model.Strategy) {
	for _, course := range courses {
		if course.Failure == "" {
			strategies = append(strategies, course.Strategy)
		}
	}
	return strategies
}
