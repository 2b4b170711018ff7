package results

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

const (
	// Tolerance is how far, relatively, a value may pass a limit and still keep it. The solvers use the same.
	Tolerance = 1e-6
	// rounding is what may be left of a metric that is 0 in every run.
	rounding = 1e-12
)

// Excess is how far x passes the bound, and negative where there is slack.
func (l Limit) Excess(x, bound float64) float64 {
	switch l.Relation {
	case "≥":
		return bound - x
	case "=":
		return math.Abs(x - bound)
	}
	return x - bound
}

// judgeLimits finds the limits that given strategies break. A solver has judged its own, and its status says so.
func (s *stored) judgeLimits() error {
	if s.Confident() {
		return nil // each run's coverage says
	}
	bounds, err := s.bounds()
	if err != nil {
		return err
	}
	for first := 0; first < len(s.runs); first += len(s.Strategies) {
		for k := range s.limits {
			s.judgeAtPoint(first, k, bounds[k].Eval(s.Runs[first].Point.Values))
		}
	}
	return nil
}

// judgeAtPoint judges limit k in the runs of one point, which begin at the index first.
func (s *stored) judgeAtPoint(first, k int, bound float64) {
	limit := s.limits[k]
	allowed := Tolerance * math.Abs(bound)
	if bound == 0 {
		allowed = s.allowedPastZero(first, k)
	}
	for i := first; i < first+len(s.Strategies); i++ {
		run := &s.runs[i]
		if run.Status != step.OK || s.Runs[i].Strategy.Solved() {
			continue
		}
		if by := s.excess(i, k, bound); by > allowed || math.IsNaN(by) {
			run.Broken = append(run.Broken,
				reports.Excess{Limit: limit.Text, Metric: limit.Metric, Declared: limit.Declared, By: by})
		}
	}
}

// allowedPastZero is the tolerance of a bound of 0, which has no size of its own. It is relative to the
// metric's largest size at the point, and no less than what a solver allowed itself there.
func (s *stored) allowedPastZero(first, k int) float64 {
	limit := s.limits[k]
	allowed := rounding
	for _, run := range s.runs[first:][:len(s.Strategies)] {
		x := run.Metrics[slices.Index(s.Metrics, limit.Metric)]
		if run.Status != step.OK || !model.Finite(x) {
			continue
		}
		allowed = max(allowed, Tolerance*math.Abs(x))
		for _, met := range run.Limits {
			if met.Metric == limit.Metric && met.Relation == limit.Relation {
				allowed = max(allowed, limit.Excess(met.Value, 0)+rounding)
			}
		}
	}
	return allowed
}

// excess is how far the run at index i passes limit k: at worst over the ranges, if the goal is robust.
func (s *stored) excess(i, k int, bound float64) float64 {
	limit := s.limits[k]
	x := s.runs[i].Metrics[slices.Index(s.Metrics, limit.Metric)]
	if math.IsNaN(x) && s.Model.Metrics[limit.Metric].Kind == "first" {
		x = math.Inf(1)
	}
	if s.Robust() == nil || s.Runs[i].Strategy.Reviews != nil {
		return limit.Excess(x, bound)
	}
	worst := usable[*perturb.Result](s.engine, s.Runs[i].RobustExcesses[k])
	switch {
	case worst == nil || len(worst.Objective) == 0:
		return math.NaN()
	case worst.Objective[0] > plan.Never/2:
		return math.Inf(1)
	}
	return worst.Objective[0]
}
