package optimize

import "github.com/cordon-sim/cordon/optimize/internal/fitting"

// A FitResult is the best fit, and what the data leave open. Unknowns are named by their index in the problem.
type FitResult struct {
	// Status is OK or NotConverged, and Reason says why in words.
	Status Status
	Reason string
	// LogLikelihood is that of the best fit, with all its constants and without the priors.
	LogLikelihood float64
	Estimates     []Estimate
	// TradeOffs lists each set of unknowns that the data cannot tell apart.
	TradeOffs [][]int
	// Rivals are other local optima whose drop is under that of the intervals, which take them in.
	Rivals []Rival
	// Posterior is nil unless it was asked for.
	Posterior *Posterior
}

// An Estimate is the best value of an unknown, and its 95% profile interval.
type Estimate struct {
	Value float64
	// OnBound says that Value is an end of the range.
	OnBound bool
	// Low and High are where the profile has fallen by 1.9207. One is NaN if that is not within the range.
	Low, High float64
	// HeldBy lists the other unknowns that an end of the interval has pushed to a bound, and that so close it.
	HeldBy []int
	// Profile rises in Value.
	Profile []ProfilePoint
}

// A ProfilePoint is how far the best fit with one unknown held at Value lies below the best of all.
type ProfilePoint struct{ Value, Drop float64 }

// A Rival is a local optimum, with a value for each unknown, that lies Drop below the best.
type Rival struct {
	Values []float64
	Drop   float64
}

// A Posterior is draws of the unknowns.
type Posterior struct {
	// Draws has a row of unknowns for each, chain after chain. The Chains are equally long.
	Draws  []float64
	Chains int
	// Divergent is the share of the transitions after warm-up that diverged.
	Divergent float64
	// Marginals is by unknown.
	Marginals []Marginal
}

// A Marginal describes the draws of one unknown. RHat is rank-normalised and split, and ESS the bulk one.
type Marginal struct{ Mean, SD, Q025, Median, Q975, RHat, ESS float64 }

// A Prediction is what a fit says of one row.
type Prediction struct {
	// Expected is the best fit's value, in the units of the row: under Binomial, a count.
	Expected float64
	// Low and High hold 95% of what could be reported. Without a posterior, that is the noise alone.
	Low, High float64
	// Residual is the row's distance from Expected, in standard deviations of the noise.
	Residual float64
	// LogScore is the logarithm of the row's predicted probability, or density.
	LogScore float64
}

func newFitResult(found fitting.Result) FitResult {
	result := FitResult{
		Status: OK, Reason: "converged: no start, scan or profile finds a better fit",
		LogLikelihood: found.LogLikelihood, TradeOffs: found.TradeOffs,
	}
	if found.Trouble != "" {
		result.Status, result.Reason = NotConverged, found.Trouble
	}
	for _, e := range found.Estimates {
		estimate := Estimate{Value: e.Value, OnBound: e.OnBound, Low: e.Low, High: e.High, HeldBy: e.HeldBy}
		for _, point := range e.Profile {
			estimate.Profile = append(estimate.Profile, ProfilePoint{Value: point[0], Drop: point[1]})
		}
		result.Estimates = append(result.Estimates, estimate)
	}
	for _, rival := range found.Rivals {
		result.Rivals = append(result.Rivals, Rival(rival))
	}
	if p := found.Posterior; p != nil {
		result.Posterior = &Posterior{Draws: p.Draws, Chains: fitting.Chains, Divergent: p.Divergent}
		for _, marginal := range p.Marginals {
			result.Posterior.Marginals = append(result.Posterior.Marginals, Marginal(marginal))
		}
	}
	return result
}
