package optimize

import (
	"context"

	"github.com/cordon-sim/cordon/model"
)

// A view is all that a review knows of its world. Nothing else leads from the one to the other.
type view struct {
	situation model.Situation
	// parameters are those that the planner believes.
	parameters, estimates []float64
}

// eyes show one world to its reviews, in turn. Levels are what was applied before the step of the review.
type eyes interface {
	look(ctx context.Context, levels []float64, step int) (view, error)
}

func (p *Planner) newEyes(world World) (eyes, error) {
	if p.reviews.Learn == nil {
		start := p.unfolding.Start(world.Parameters)
		return &stateEyes{Planner: p, truth: world.Parameters, earlier: start, latest: start}, nil
	}
	l, err := newLearner(p, world)
	return learningEyes{Planner: p, learner: l}, err
}

// seen is the last step that a review knows of.
func (p *Planner) seen(step int) int { return max(p.now, step-p.reviews.Delay) }

// stateEyes see the true states and metrics.
type stateEyes struct {
	*Planner
	truth []float64
	// earlier is the situation that latest was reached from.
	earlier, latest model.Situation
}

func (e *stateEyes) look(ctx context.Context, levels []float64, step int) (_ view, err error) {
	seen := e.seen(step)
	if seen > e.latest.Step {
		e.earlier = e.latest
	}
	// A second look at the same time finds more there, since its levels have been decided.
	if seen > e.earlier.Step {
		e.latest, err = e.unfolding.Advance(ctx, e.earlier, seen, seen < e.firstFree(step), e.truth, levels)
	}
	return view{situation: e.latest, parameters: e.problem.Parameters}, err
}

// learningEyes see observations, and take the model at their fit for what has happened.
type learningEyes struct {
	*Planner
	learner learner
}

func (e learningEyes) look(ctx context.Context, levels []float64, step int) (v view, err error) {
	v.parameters, v.estimates, err = e.learner.believe(ctx, levels, e.seen(step))
	// Each scenario of an uncertain problem has a history of its own, which no state that was seen cuts short.
	if err != nil || step == 0 || e.problem.isUncertain() {
		return v, err
	}
	v.situation, err = e.unfolding.Advance(ctx, model.Situation{}, step, step < e.firstFree(step), v.parameters, levels)
	return v, err
}
