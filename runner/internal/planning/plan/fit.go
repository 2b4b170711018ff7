package plan

import (
	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
)

// FirstFit is the number of an experiment's first fit.
const FirstFit = 0

// snap is how far past a whole number of steps or periods a time may be, and count as that number.
const snap = 1e-9

// A Fit is the calibration of one point.
type Fit struct {
	Number int
	// Point has the best values. Without a usable fit, the unknowns and all that follows from them are NaN.
	Point resolve.Point
	// Unknowns are the estimated parameters that the point does not hold, in natural order, and Priors theirs.
	Unknowns []string
	Priors   []sampling.Distribution
	// Fit yields a *fit.Result, and Predict *fit.Predictions for each observation's PredictedRows.
	Fit, Predict *execute.Node
}
