package optimize

import (
	"math"

	"github.com/cordon-sim/cordon/model"
)

// agreement is the share of their objective within which two solves from unrelated starts confirm each other.
const agreement = 1e-4

// solve returns the best plan that meets the limits, or else the closest.
func (r *review) solve(last model.Strategy) (Result, error) {
	result, err := r.solveFrom(last)
	if err == nil && result.Status == NotConverged && !r.memory.stubborn {
		result, err = r.searchAfresh(result)
	}
	r.memory.stubborn = result.Status == NotConverged
	return result, err
}

func (r *review) solveFrom(last model.Strategy) (Result, error) {
	start, err := r.allowForCaps(last, nil)
	if err != nil {
		return Result{}, err
	}
	if r.memory.strained {
		return r.closest(start, nil)
	}
	result, err := r.solveNear(r.rest, start, r.scouts()...)
	if err == nil && result.Status == Infeasible && r.problem.isUncertain() {
		result, err = r.allowForWorstCases(last, result)
	}
	if err == nil && result.Status == Infeasible {
		return r.closest(start, &result)
	}
	return result, err
}

// scoutShares are constant strategies, from doing everything to doing nothing.
var scoutShares = []float64{1, 0.25, 0.55, 0}

// scouts guard against a basin that has become the wrong one, as when suppression has come within reach, or slipped
// out of it. Reviews take turns with them: two each, or one under limits, which make them dearer.
func (r *review) scouts() []float64 {
	count := 2
	if len(r.rest.Limits) > 0 {
		count = 1
	}
	if r.problem.isUncertain() {
		return nil
	}
	return scoutShares[count*r.memory.reviews%len(scoutShares):][:count]
}

// solveNear is a local solve, whose answer is no worse than a start that meets the limits.
func (r *review) solveNear(p Problem, start model.Strategy, scouts ...float64) (Result, error) {
	return r.solveNearAny(p, []model.Strategy{start}, scouts...)
}

func (r *review) solveNearAny(p Problem, starts []model.Strategy, scouts ...float64) (Result, error) {
	settings := Settings{only: starts, scouts: scouts}
	// A descent, which is all that a problem without limits gets, keeps its start in hand by itself.
	if len(p.Limits) > 0 {
		settings.Candidates = settings.only
	}
	return Solve(r.ctx, p, settings)
}

// searchAfresh returns the better of a full search and a local solve that has not converged.
func (r *review) searchAfresh(local Result) (Result, error) {
	full, err := Solve(r.ctx, r.rest, Settings{})
	if err != nil {
		return Result{}, err
	}
	gain := local.Objective - full.Objective
	if r.rest.Maximize {
		gain = -gain
	}
	better := local
	if full.Status == Infeasible {
		return better, nil
	}
	if gain > 0 {
		better = full
	}
	if math.Abs(gain) <= agreement*math.Abs(local.Objective) {
		better.Status = OK
	}
	return better, nil
}
