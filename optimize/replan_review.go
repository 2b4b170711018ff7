package optimize

import (
	"context"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// A review solves for the time that remains, from the plan of the one before.
type review struct {
	*Planner
	ctx context.Context
	view
	step int
	// last is the plan so far, on the whole grid.
	last   []float64
	memory *memory

	// remainder is the model of the time after the situation. rest is the problem on it, in which each limit
	// has one side, or is an equality. The caps that are still open come first, and go with open.
	remainder *model.Remainder
	rest      Problem
	open      []openCap
	// units has, by limit, the change in its metric that counts as 1.
	units []float64
	// breach is by how much the worst of the limits has had to give way, relative to its bound.
	breach float64
}

// memory is what a review passes to the next, besides its plan.
type memory struct {
	// reviews counts those that have been made.
	reviews int
	// strained says that the limits could not be met, even with the caps' allowances.
	strained bool
	// stubborn says that the last review has not converged, even with a full search, which the next then spares itself.
	stubborn bool
}

func (r *review) make() (Review, error) {
	if err := r.pose(nil); err != nil {
		return Review{}, err
	}
	result, err := r.solve(r.lastPlan())
	if err != nil {
		return Review{}, err
	}
	r.memory.reviews++
	made := Review{Step: r.step, Status: result.Status, Objective: result.Objective, Estimates: r.estimates}
	free := r.firstFree(r.step)
	made.Levels = slices.Concat(r.last[:free*r.controls], result.Strategy.Levels[(free-r.situation.Step)*r.controls:])
	if r.breach > r.tolerance() {
		made.Status = Infeasible
	}
	return made, nil
}

// lastPlan is on the remainder's grid.
func (r *review) lastPlan() model.Strategy {
	return model.Strategy{Levels: r.last[r.situation.Step*r.controls:]}
}

// evaluatorFor returns one for the remainder, at the subdivision that a plan needs.
func (r *review) evaluatorFor(plan model.Strategy, parameters []float64, formulas []string) (*model.Evaluator, error) {
	// A plan that cannot be integrated is one for the search to avoid, and leaves the coarsest subdivision.
	accurate, _ := r.rest.Model.Simulate(r.ctx, r.rest.Grid, parameters, plan)
	e := model.Evaluation{Grid: r.rest.Grid, Substeps: accurate.Substeps, Parts: accurate.Parts, Formulas: formulas}
	return r.rest.Model.NewEvaluator(e, parameters)
}

// tolerance is the breach that is no more than the error of integrating again, under a plan that rides its limits.
func (r *review) tolerance() float64 {
	const ofLimits = 1e-6
	return ofLimits + r.problem.Grid.Accuracy
}

func (r *review) isCap(c goal.Constraint) bool {
	return !c.Equality && r.problem.Model.CapSign(c.Metric) == c.Sign
}

// pose sets the remainder and the problem on it. Allowances, unless nil, go with the open caps.
func (r *review) pose(allowances [][]float64) (err error) {
	outlook := model.Outlook{
		Parameters: r.parameters, Levels: r.last, Free: r.firstFree(r.step), Now: r.step,
		Formulas: []string{r.problem.Objective},
	}
	var caps, others []goal.Constraint
	for _, c := range r.constraints {
		outlook.Formulas = append(outlook.Formulas, c.Bound)
		if r.isCap(c) {
			caps = append(caps, c)
			outlook.Caps = append(outlook.Caps, model.Cap{Metric: c.Metric})
		} else {
			others = append(others, c)
			outlook.Formulas = append(outlook.Formulas, c.Metric)
		}
	}
	for i, allowance := range allowances {
		outlook.Caps[r.open[i].index].Allowance = allowance
	}
	if r.remainder, err = r.unfolding.Remainder(r.situation, outlook); err != nil {
		return err
	}
	r.rest, r.open, r.units = r.restOfProblem(), nil, nil
	for i, c := range caps {
		if ahead := r.remainder.Caps[i]; ahead.Metric != "" {
			c.Metric = ahead.Metric
			r.open = append(r.open, openCap{Constraint: c, ahead: ahead, index: i})
			r.addLimit(c)
		}
	}
	return r.poseOthers(others)
}

// poseOthers adds the limits that a plan can still change, and notes the breach of the others.
func (r *review) poseOthers(constraints []goal.Constraint) error {
	for _, c := range constraints {
		c.Metric, c.Bound = r.remainder.Limit(c.Metric, c.Bound)
		if r.remainder.Moves(c.Metric) {
			r.addLimit(c)
			continue
		}
		e, err := r.evaluatorFor(r.lastPlan(), r.rest.Parameters, []string{c.Metric, c.Bound})
		if err != nil {
			return err
		}
		var values [2]float64
		e.Values(values[:], r.lastPlan().Levels)
		e.Close()
		r.note(LimitOutcome{Relation: relation(c), Value: values[0], Bound: values[1]}, c.Unit())
	}
	return nil
}

func (r *review) addLimit(c goal.Constraint) {
	limit := Limit{Metric: c.Metric}
	if c.Sign > 0 {
		limit.Max = c.Bound
	}
	if c.Sign < 0 || c.Equality {
		limit.Min = c.Bound
	}
	r.rest.Limits, r.units = append(r.rest.Limits, limit), append(r.units, c.Unit())
}

// restOfProblem has no limits yet.
func (r *review) restOfProblem() Problem {
	rest := r.problem
	rest.Model, rest.Grid, rest.Limits = r.remainder.Model, r.remainder.Grid, nil
	rest.Parameters = r.remainder.Parameters(r.parameters)
	remainder := r.remainder
	onRemainder := func(dst, point []float64) { copy(dst, remainder.Parameters(r.scenario(point))) }
	if rest.Robust != nil {
		robust := *rest.Robust
		robust.Parameters = onRemainder
		rest.Robust = &robust
	}
	if rest.Confidence != nil {
		confidence := *rest.Confidence
		confidence.Parameters = onRemainder
		rest.Confidence, rest.unmeasured = &confidence, true
	}
	return rest
}

func (p Problem) isUncertain() bool { return p.Robust != nil || p.Confidence != nil }

// scenario returns the model's parameters at a point of an uncertain problem.
// Those that the point leaves at their nominal values are as the planner believes them.
func (r *review) scenario(point []float64) []float64 {
	parameters := make([]float64, len(r.parameters))
	r.realizing.Lock()
	defer r.realizing.Unlock()
	if r.problem.Robust != nil {
		r.problem.Robust.Parameters(parameters, point)
	} else {
		r.problem.Confidence.Parameters(parameters, point)
	}
	for i, moved := range r.uncertain {
		if !moved {
			parameters[i] = r.parameters[i]
		}
	}
	return parameters
}

// uncertainParameters marks those that differ between the scenarios of a problem, or from their nominal values.
func (p Problem) uncertainParameters() []bool {
	var points [][]float64
	var realize func(dst, point []float64)
	switch {
	case p.Robust != nil:
		points, realize = slices.Concat([][]float64{p.Robust.Low, p.Robust.High}, p.Robust.Points), p.Robust.Parameters
		for i, high := range p.Robust.High {
			corner := slices.Clone(p.Robust.Low)
			corner[i] = high
			points = append(points, corner)
		}
	case p.Confidence != nil:
		points, realize = p.Confidence.Seen, p.Confidence.Parameters
	}
	moved, parameters := make([]bool, len(p.Parameters)), make([]float64, len(p.Parameters))
	for _, point := range points {
		realize(parameters, point)
		for i, value := range parameters {
			moved[i] = moved[i] || value != p.Parameters[i]
		}
	}
	return moved
}
