package fit

import (
	"slices"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A Result is an optimize.FitResult as it is stored. Its numbers are in arrays, since JSON has no NaN.
type Result struct {
	step.Verdict
	Unknowns  []shape `json:"unknowns,omitempty"`
	TradeOffs [][]int `json:"trade_offs,omitempty"`
	// Chains is 0 without a posterior.
	Chains int `json:"chains,omitempty"`

	// Best has the value of each unknown, and draws a row of those for each.
	Best  []float64 `json:"-"`
	draws []float64
	// The others hold the fields of their namesakes, in the order in which stored appends them.
	logLikelihood, intervals, profiles, rivals, divergent, marginals []float64
}

// A shape is what an estimate has beside its numbers.
type shape struct {
	OnBound       bool  `json:"on_bound,omitempty"`
	HeldBy        []int `json:"held_by,omitempty"`
	ProfilePoints int   `json:"profile_points,omitempty"`
}

// Arrays implements step.Result.
func (r *Result) Arrays() step.Arrays {
	return step.Arrays{
		Kept: []*[]float64{&r.Best, &r.logLikelihood, &r.intervals, &r.profiles, &r.rivals, &r.divergent, &r.marginals},
		Bulk: []*[]float64{&r.draws},
	}
}

func stored(found optimize.FitResult) *Result {
	r := &Result{
		Verdict:       step.Verdict{Status: string(found.Status), Reason: found.Reason},
		TradeOffs:     found.TradeOffs,
		logLikelihood: []float64{found.LogLikelihood},
	}
	for _, estimate := range found.Estimates {
		r.Unknowns = append(r.Unknowns,
			shape{OnBound: estimate.OnBound, HeldBy: estimate.HeldBy, ProfilePoints: len(estimate.Profile)})
		r.Best = append(r.Best, estimate.Value)
		r.intervals = append(r.intervals, estimate.Low, estimate.High)
		for _, point := range estimate.Profile {
			r.profiles = append(r.profiles, point.Value, point.Drop)
		}
	}
	for _, rival := range found.Rivals {
		r.rivals = append(append(r.rivals, rival.Drop), rival.Values...)
	}
	if posterior := found.Posterior; posterior != nil {
		r.Chains = posterior.Chains
		r.draws = posterior.Draws
		r.divergent = []float64{posterior.Divergent}
		for _, m := range posterior.Marginals {
			r.marginals = append(r.marginals, m.Mean, m.SD, m.Q025, m.Median, m.Q975, m.RHat, m.ESS)
		}
	}
	return r
}

// Fitted is what optimize.Fit returned, and must not be changed. The result must be usable.
// Posterior.Draws is bulk, and so is empty unless the result was loaded whole.
func (r *Result) Fitted() optimize.FitResult {
	found := optimize.FitResult{
		Status: optimize.Status(r.Status), Reason: r.Reason, LogLikelihood: r.logLikelihood[0],
		TradeOffs: r.TradeOffs, Posterior: r.posterior(),
	}
	profiles := r.profiles
	for i, unknown := range r.Unknowns {
		estimate := optimize.Estimate{
			Value: r.Best[i], OnBound: unknown.OnBound, HeldBy: unknown.HeldBy,
			Low: r.intervals[2*i], High: r.intervals[2*i+1],
		}
		for range unknown.ProfilePoints {
			estimate.Profile = append(estimate.Profile, optimize.ProfilePoint{Value: profiles[0], Drop: profiles[1]})
			profiles = profiles[2:]
		}
		found.Estimates = append(found.Estimates, estimate)
	}
	for row := range slices.Chunk(r.rivals, 1+len(r.Best)) {
		found.Rivals = append(found.Rivals, optimize.Rival{Drop: row[0], Values: row[1:]})
	}
	return found
}

func (r *Result) posterior() *optimize.Posterior {
	const marginalFields = 7
	if r.divergent == nil {
		return nil
	}
	posterior := &optimize.Posterior{Draws: r.draws, Chains: r.Chains, Divergent: r.divergent[0]}
	for m := range slices.Chunk(r.marginals, marginalFields) {
		posterior.Marginals = append(posterior.Marginals,
			optimize.Marginal{Mean: m[0], SD: m[1], Q025: m[2], Median: m[3], Q975: m[4], RHat: m[5], ESS: m[6]})
	}
	return posterior
}

// Estimates hands on the best values and the draws.
var Estimates = &step.Output{Of: func(_ step.Spec, result step.Result) step.Value {
	r := result.(*Result)
	return step.Estimates{Best: r.Best, Draws: r.draws, Chains: r.Chains}.Value()
}}
