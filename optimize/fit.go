package optimize

import (
	"context"
	"fmt"

	"github.com/cordon-sim/cordon/optimize/internal/fitting"
)

// FitSettings choose what Fit does beside the best fit and its profiles.
type FitSettings struct {
	// Draws, if positive, is how many draws of the posterior are made, rounded up to fill four chains.
	Draws int
	Seed  int64
	// Workers is how many goroutines may compute at once. Zero counts as 1. It never changes the result.
	Workers int
	// Progress, unless nil, is now and then told what Fit is doing, and the share of that which is done.
	// Calls do not overlap, and should be quick.
	Progress func(stage string, share float64)
}

// Fit finds the values of the unknowns that maximise the likelihood times the priors, with no need of a good
// first guess. An error means a mistake in the arguments, numerical trouble, or that ctx is done.
func Fit(ctx context.Context, problem FitProblem, settings FitSettings) (FitResult, error) {
	if err := problem.checkUnknowns(); err != nil {
		return FitResult{}, err
	}
	p, err := problem.pose(false)
	if err != nil {
		return FitResult{}, err
	}
	defer p.Observer.Close()
	found, err := fitting.Fit(ctx, p, fitting.Settings(settings))
	if err != nil {
		return FitResult{}, err
	}
	return newFitResult(found), nil
}

// Predict returns a prediction for each row of each observation, from the best values of the unknowns and from
// draws of their posterior, which may be empty. The rows need not be those that were fitted. One whose Value is NaN
// has no Residual and no LogScore.
func Predict(ctx context.Context, problem FitProblem, best, draws []float64) ([][]Prediction, error) {
	if size := len(problem.Unknowns); len(best) != size || size > 0 && len(draws)%size != 0 {
		return nil, fmt.Errorf("the best fit and each draw need a value for each of the %d unknowns", size)
	}
	p, err := problem.pose(false)
	if err != nil {
		return nil, err
	}
	defer p.Observer.Close()
	found, err := fitting.Predict(ctx, p, best, draws)
	all := make([][]Prediction, len(found))
	for i, series := range found {
		for _, row := range series {
			all[i] = append(all[i], Prediction(row))
		}
	}
	return all, err
}
