package optimize

import (
	"context"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// Problems that hold a "first". It jumps where a wave only just reaches its threshold, and may never come.

// A solver answers one Goal.
type solver func(*goal.Goal) (Result, error)

// looseEnds are what must be seen to before a Result counts as the answer: see Goal.Implied and Goal.Movable.
type looseEnds struct {
	implied        []goal.Constraint
	later, earlier []model.Onset
}

func (p Problem) search(ctx context.Context, takesLimits bool, solve solver) (Result, error) {
	spec, err := p.spec()
	if err != nil {
		return Result{}, err
	}
	best, err := solveImplied(ctx, spec, takesLimits, solve)
	m := mover{ctx: ctx, spec: spec, solve: solve, best: best, err: err}
	if takesLimits && best.Status != Infeasible {
		for _, onset := range best.loose.later {
			m.putOff(onset)
		}
		for _, onset := range best.loose.earlier {
			m.bringForward(onset)
		}
	}
	m.best.loose = looseEnds{}
	return m.best, m.err
}

// solveImplied calls a solver, and calls it again for as long as its answer implies more constraints.
func solveImplied(ctx context.Context, spec goal.Spec, takesLimits bool, solve solver) (Result, error) {
	var previous Result
	for {
		result, err := solveWithoutCliffs(ctx, spec, solve)
		if err != nil {
			return Result{}, err
		}
		// To keep a time away only improves an answer, so where that fails the answer stands.
		if previous.Status == OK && result.Status != OK {
			return previous, nil
		}
		implied := result.loose.implied
		needed := slices.IndexFunc(implied, func(c goal.Constraint) bool { return c.Sign > 0 })
		if needed >= 0 && result.Status != Infeasible {
			result.Status = NotConverged
			result.Reason = implied[needed].Metric + ` never happens under this strategy; use the method "auto"`
		}
		if len(implied) == 0 || !takesLimits || result.Status == Infeasible {
			return result, nil
		}
		previous = result
		spec.Constraints = slices.Concat(spec.Constraints, implied)
	}
}

func solveSpec(ctx context.Context, spec goal.Spec, solve solver) (Result, error) {
	g, err := goal.New(ctx, spec)
	if err != nil {
		return Result{}, err
	}
	defer g.Close()
	return solve(g)
}

// solveWithoutCliffs replaces "not before T", which an optimum meets at the very edge of a jump, by
// "for no time before T", which has a smooth form. The answer is then judged by the limits as they were written.
func solveWithoutCliffs(ctx context.Context, spec goal.Spec, solve solver) (Result, error) {
	restated, replaced := restate(spec)
	found, err := solveSpec(ctx, restated, solve)
	if err != nil || len(replaced) == 0 {
		return found, err
	}
	judged, err := solveSpec(ctx, spec, func(g *goal.Goal) (Result, error) {
		if err := g.Subdivide(goal.Mesh{Substeps: found.Strategy.Substeps, Parts: found.Strategy.Parts}); err != nil {
			return Result{}, err
		}
		state := g.NewState()
		levels := g.ByDecision(found.Strategy.Levels)
		g.ConfirmWorstCases(state, levels)
		return newResult(g, state, levels, found.Reason)
	})
	if err != nil {
		return Result{}, err
	}
	for i, limit := range judged.Limits {
		if slices.Contains(replaced, i) {
			limit.Binding = limit.Binding || found.Limits[i].Price > 0
			found.Limits[i] = limit
		}
	}
	found.loose = judged.loose
	if spec.Constraints[slices.Max(replaced)].Implied {
		found.Objective, found.Second = judged.Objective, nil
	}
	if judged.Status == Infeasible {
		found.Status, found.Reason = Infeasible, judged.Reason
		found.Second = nil
	}
	return found, nil
}

// restate returns the problem with each lower bound on a "first" replaced, and the indices of those.
// Where the bound is implied, it is the time that is aimed for, and the objective reads it in place of the metric.
func restate(spec goal.Spec) (restated goal.Spec, replaced []int) {
	spec.Constraints = slices.Clone(spec.Constraints)
	for i, c := range spec.Constraints {
		if c.Sign > 0 {
			continue
		}
		// A bound before the window opens leaves an empty one, and is met anyway.
		extended, duration, err := spec.Model.WithDurationBefore(c.Metric, c.Bound, c.Implied)
		if extended == nil || err != nil || extended.Check(spec.Grid, spec.Parameters) != nil {
			continue
		}
		spec.Model = extended
		spec.Constraints[i] = goal.Constraint{Metric: duration, Bound: "0", Sign: 1, Implied: c.Implied}
		replaced = append(replaced, i)
	}
	return spec, replaced
}
