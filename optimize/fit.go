package optimize

import (
	"context"
	"errors"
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
// first guess. An error means a mistake in the arguments, that the model has no value anywhere, or that ctx is done.
func Fit(_ context.Context, _ FitProblem, _ FitSettings) (FitResult, error) {
	return FitResult{}, errors.ErrUnsupported
}

// Predict returns a prediction for each row of each observation, from the best values of the unknowns and from
// draws of their posterior, which may be empty. The rows need not be those that were fitted. One whose Value is NaN
// has no Residual and no LogScore, and all of a Prediction is NaN where the model has no value.
func Predict(_ context.Context, _ FitProblem, _, _ []float64) ([][]Prediction, error) {
	return nil, errors.ErrUnsupported
}
