package optimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/continuous"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

const (
	// A share that is measured more than shortfallErrors standard errors under the confidence is no bad luck.
	shortfallErrors = 3
	// A limit binds if it has over bindingPart in the quantile, and that binds.
	bindingPart = 0.01
	percent     = 100
)

const unsettled = "the search had not settled when it had to stop, so a better strategy may be near; " +
	"let the levels change less often, or try smoother equations"

// searchWithConfidence calls a solver, and measures its answer on the draws that it did not see.
func (p Problem) searchWithConfidence(ctx context.Context, workers int, solve solver) (Result, error) {
	spec, err := p.spec()
	if err != nil {
		return Result{}, err
	}
	c := p.Confidence
	if len(c.Seen) == 0 || len(c.Points) == 0 || len(c.Points) != len(c.Weights) {
		return Result{}, errors.New("a confidence needs points for the solver, and weighted points for a mean")
	}
	spec.Chance = &goal.Chance{
		Share: c.Share, Parameters: c.Parameters, Seen: c.Seen, Points: c.Points, Weights: c.Weights,
	}
	spec.Workers = workers
	result, err := solveByMargins(ctx, spec, solve)
	if err != nil || p.unmeasured {
		return result, err
	}
	coverage, err := measureUnseen(ctx, spec, c, result.Strategy, workers)
	if err != nil {
		return Result{}, err
	}
	result.Coverage = &coverage
	if result.Status == OK && coverage.Share < c.Share-shortfallErrors*coverage.StandardError {
		result.Status = NotConverged
		result.Reason = fmt.Sprintf("the limits hold in %.1f%% of the draws that the solver did not see, where %.4g%% "+
			"were asked for; more draws, or fewer changes of level, make the two agree",
			percent*coverage.Share, percent*c.Share)
	}
	return result, nil
}

// solveByMargins replaces "for no time", "not before T" and "by T" by a limit on how near the condition comes to
// holding. As they are written, draws tie at 0 or at never, and nothing would show which are at the quantile.
func solveByMargins(ctx context.Context, spec goal.Spec, solve solver) (Result, error) {
	restated := spec
	restated.Constraints = slices.Clone(spec.Constraints)
	var replaced []int
	for i, c := range spec.Constraints {
		before, sign := "", 1.0
		if spec.Model.MayNeverCome(c.Metric) && !c.Equality {
			before, sign = c.Bound, -c.Sign
		} else if c.Sign < 0 || !isZero(c.Bound) {
			continue
		}
		extended, margin, err := restated.Model.WithMargin(c.Metric, before)
		if extended != nil && err == nil && extended.Check(spec.Grid, spec.Parameters) == nil {
			restated.Model = extended
			restated.Constraints[i] = goal.Constraint{Metric: margin, Bound: "0", Sign: sign}
			replaced = append(replaced, i)
		}
	}
	result, err := solveSpec(ctx, restated, solve)
	for k := 0; k < len(replaced) && err == nil; k++ {
		c, limit := spec.Constraints[replaced[k]], &result.Limits[replaced[k]]
		written := c.Metric + " " + relation(c) + " " + c.Bound
		result.Reason = strings.Replace(result.Reason, limit.Metric+" "+limit.Relation+" 0", written, 1)
		limit.Metric, limit.Relation, limit.Price = c.Metric, relation(c), 0
		limit.Value, limit.Bound, err = valueAndBound(spec, c, limit.Worst, result.Strategy)
	}
	return result, err
}

func isZero(formula string) bool {
	constant, err := model.NewFormula(formula, nil)
	return err == nil && constant.Eval(nil) == 0
}

// valueAndBound are those of a constraint at a point, or at the nominal parameters if that is nil.
func valueAndBound(
	spec goal.Spec, c goal.Constraint, point []float64, s model.Strategy,
) (value, bound float64, err error) {
	parameters := slices.Clone(spec.Parameters)
	if point != nil {
		spec.Chance.Parameters(parameters, point)
	}
	evaluation := model.Evaluation{
		Grid: spec.Grid, Substeps: s.Substeps, Parts: s.Parts, Formulas: []string{c.Metric, c.Bound},
	}
	e, err := spec.Model.NewEvaluator(evaluation, parameters)
	if err != nil {
		return 0, 0, err
	}
	defer e.Close()
	var values [2]float64
	e.Values(values[:], s.Levels)
	return values[0], values[1], nil
}

func solveWithConfidence(ctx context.Context, p Problem, settings Settings) (Result, error) {
	if settings.Method != "" && settings.Method != "auto" {
		return Result{}, fmt.Errorf(`the method %q takes no confidence; use "auto"`, settings.Method)
	}
	return p.searchWithConfidence(ctx, settings.Workers, func(g *goal.Goal) (Result, error) {
		options, err := searchOptions(g, settings)
		if err != nil {
			return Result{}, err
		}
		starts := options.Only
		var optima certainOptima
		if starts == nil {
			optima = p.certainOptima(g, settings)
			starts = slices.Concat(optima.severe, optima.nominal)
		}
		best, err := continuous.SearchWithConfidence(g, starts, options)
		if err != nil {
			return Result{}, err
		}
		result, err := newResult(g, best.State, best.Levels, convergedReason)
		if result.Status == OK && !best.Converged {
			result.Status, result.Reason = NotConverged, unsettled
		}
		if err != nil || options.Only != nil {
			return result, err
		}
		c := contest{g: g, Result: result, levels: best.Levels, unshifted: best.Unshifted}
		return p.challenge(c, settings, optima)
	})
}

// empanel readies a Goal that has a Chance for a search near some levels.
func empanel(g *goal.Goal, levels []float64) error {
	if !g.Uncertain() {
		return nil
	}
	state := g.NewState()
	err := g.Empanel(state, levels, continuous.SmallPanel)
	if err == nil {
		g.ConfirmWorstCases(state, levels)
	}
	return err
}

// newConfidentResult is newResult under a Confidence.
func newConfidentResult(g *goal.Goal, state *goal.State, levels []float64, reason string) (Result, error) {
	score := g.Score(state, levels)
	result := Result{
		Status: OK, Reason: reason, Strategy: g.Strategy(g.Mesh, levels), Objective: userObjective(g, score),
	}
	standings, share, err := g.Standings(levels)
	if err != nil {
		return Result{}, err
	}
	excesses := g.Excesses(levels)
	var violated, doubtful []string
	for _, s := range standings {
		limit := LimitOutcome{
			Metric: s.Metric, Relation: relation(s.Constraint), Value: s.Value, Bound: s.Bound, Worst: s.Point,
		}
		excess, slope := s.Excess(s.Value, s.Bound)
		limit.Binding = math.Abs(excesses[s.Index]) <= bindingExcess && s.Weight > bindingPart
		if limit.Binding && score.Feasible() {
			limit.Price = state.Multiplier(s.Index) * s.Weight * math.Abs(slope)
		}
		switch {
		case !model.Finite(s.Value + s.Bound):
			return Result{}, fmt.Errorf("%s has no value in too many of the draws; a study of them says why", s.Metric)
		case s.Point == nil && !s.Holds(excess):
			violated = append(violated, limit.describeMiss())
		case s.Point != nil && (s.Weight > bindingPart || !s.Holds(excess)):
			doubtful = append(doubtful, s.Metric+" "+limit.Relation+" "+s.Constraint.Bound)
		}
		result.Limits = append(result.Limits, limit)
	}
	if share < g.Chance.Share {
		// Rounded down, so that it never reads as what was asked for.
		const tenths = 10
		reached := math.Floor(tenths*percent*share) / tenths
		violated = append(violated, fmt.Sprintf("%s in %.4g%% of the draws (the closest does in %.1f%%)",
			cmp.Or(strings.Join(doubtful, " and "), "the limits"), percent*g.Chance.Share, reached))
	}
	if len(violated) > 0 {
		result.Status, result.Reason = Infeasible, "no strategy was found that meets "+strings.Join(violated, " and ")
	} else if metric := g.NeverComes(levels); metric != "" {
		result.Status = NotConverged
		result.Reason = metric + " never happens in some draws, so the objective has no mean; limit it instead"
	}
	return result, g.Err()
}
