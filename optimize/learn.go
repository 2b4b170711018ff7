package optimize

import (
	"context"
	"errors"
)

// A learner is a planner's knowledge of one world, where that comes from observations.
type learner interface {
	// believe fits what was reported up to the step seen, which never falls from one call to the next.
	// Levels has a row for each step of the grid; those before the review were applied, the past's included.
	// It returns all the parameters of the Problem, and the unknowns.
	believe(ctx context.Context, levels []float64, seen int) (parameters, estimates []float64, err error)
}

func newLearner(p *Planner, world World) (learner, error) {
	return nil, errors.ErrUnsupported
}
