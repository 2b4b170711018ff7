package optimize

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/continuous"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// Where no plan meets the limits, one that is lost whatever is done, like a spent budget, gives way as little as
// the others allow, and they hold. Limits that only conflict share the breach, as in Solve. Among the plans
// that come that close, the objective still chooses.

// limitRoom is the most by which a limit gives way further than it must, as a share of its bound.
// Each review may take it anew.
const limitRoom = 1e-4

// excess is by how much the value is past the bound.
func (l LimitOutcome) excess() float64 {
	switch l.Relation {
	case "=":
		return math.Abs(l.Value - l.Bound)
	case "≥":
		return l.Bound - l.Value
	}
	return l.Value - l.Bound
}

// note takes a limit into the review's breach.
func (r *review) note(l LimitOutcome, unit float64) {
	if share := l.excess() / unit; share > r.breach {
		r.breach = share
	}
}

// closest is given the local solve that has failed, or nil if the review before makes it likely that one would.
func (r *review) closest(start model.Strategy, failed *Result) (Result, error) {
	nearest, err := r.nearest(start, failed)
	r.memory.strained = nearest.Status == Infeasible
	if err != nil || !r.memory.strained {
		return nearest, err
	}
	for i, outcome := range nearest.Limits {
		r.note(outcome, r.units[i])
		r.rest.Limits[i] = relax(r.rest.Limits[i], outcome, r.units[i])
	}
	result, err := r.solveNear(r.rest, nearest.Strategy)
	if err == nil && result.Status == Infeasible {
		return nearest, nil
	}
	return result, err
}

// nearest returns a plan that breaks the limits least, whatever its objective, or the best that meets them after all.
func (r *review) nearest(start model.Strategy, failed *Result) (Result, error) {
	broken := failed
	if failed == nil {
		judged, err := r.judge(start)
		if err != nil {
			return Result{}, err
		}
		broken = &judged
	}
	sparing, starts, err := r.sparingLost(*broken)
	switch {
	case err != nil:
		return Result{}, err
	case len(starts) > 0:
		spared, err := r.solveNearAny(sparing, append(starts, broken.Strategy))
		if err != nil {
			return Result{}, err
		}
		return r.judge(spared.Strategy)
	case failed == nil:
		return r.solveNear(r.rest, start)
	}
	return Solve(r.ctx, r.rest, Settings{})
}

// sparingLost finds which of the limits that a plan breaks could not be met even alone.
// It returns the problem of breaking those least, while the others hold, and for each the plan that is best alone.
func (r *review) sparingLost(broken Result) (sparing Problem, starts []model.Strategy, err error) {
	var excesses []string
	var kept []Limit
	for i, limit := range r.rest.Limits {
		outcome := broken.Limits[i]
		if i < len(r.open) || outcome.excess() <= 0 {
			kept = append(kept, limit)
			continue
		}
		excess := excessFormula(limit, outcome, r.units[i])
		// A time over a threshold is flat under a plan that never gets back below it, so that is no start.
		alone, err := r.solveNear(r.minimising(excess, nil), broken.Strategy, scoutShares...)
		if err != nil {
			return sparing, nil, err
		}
		if alone.Objective > 0 {
			excesses, starts = append(excesses, excess), append(starts, alone.Strategy)
		} else {
			kept = append(kept, limit)
		}
	}
	return r.minimising(strings.Join(excesses, " + "), kept), starts, nil
}

// excessFormula is relative, and positive on the side on which an outcome lies.
func excessFormula(limit Limit, outcome LimitOutcome, unit float64) string {
	unit = math.Copysign(unit, outcome.Value-outcome.Bound)
	return fmt.Sprintf("((%s) - (%s)) / %v", limit.Metric, cmp.Or(limit.Max, limit.Min), unit)
}

// minimising returns the rest of the problem with another objective, whose worst case counts, and other limits.
func (r *review) minimising(objective string, limits []Limit) Problem {
	p := r.rest
	p.Objective, p.Maximize, p.Limits = objective, false, limits
	if p.Robust != nil {
		worst := *p.Robust
		worst.Worst = true
		p.Robust = &worst
	}
	return p
}

// judge scores a plan by the rest of the problem.
func (r *review) judge(plan model.Strategy) (Result, error) {
	score := func(g *goal.Goal) (Result, error) {
		state, levels := g.NewState(), g.ByDecision(plan.Levels)
		if g.Uncertain() {
			if err := g.Empanel(state, levels, continuous.SmallPanel); err != nil {
				return Result{}, err
			}
		}
		g.ConfirmWorstCases(state, levels)
		mesh, err := g.AccurateMesh(state, levels)
		if err == nil {
			err = g.Subdivide(mesh)
		}
		if err != nil {
			return Result{}, err
		}
		return newResult(g, state, levels, "")
	}
	if r.rest.Confidence != nil {
		return r.rest.searchWithConfidence(r.ctx, 1, score)
	}
	spec, err := r.rest.spec()
	if err != nil {
		return Result{}, err
	}
	return solveSpec(r.ctx, spec, score)
}

// relax moves the bound that an outcome breaks to just past its value.
func relax(limit Limit, outcome LimitOutcome, unit float64) Limit {
	excess := outcome.excess()
	if !(excess > 0) {
		return limit
	}
	by := excess + min(excess, limitRoom*unit) + float64(leastRoom*unit)
	if outcome.Value > outcome.Bound {
		limit.Max = fmt.Sprintf("(%s) + %v", limit.Max, by)
	} else {
		limit.Min = fmt.Sprintf("(%s) - %v", limit.Min, by)
	}
	return limit
}
