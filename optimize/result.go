package optimize

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// Status says whether a Result is an answer.
type Status string

// The values of Status.
const (
	// OK is the best strategy found, and it meets the limits.
	OK Status = "ok"
	// NotConverged meets the limits, but was still improving when the solver had to stop.
	NotConverged Status = "not-converged"
	// Infeasible breaks a limit, and is the closest to meeting them that was found.
	Infeasible Status = "infeasible"
)

// A Result is a strategy, and what is known of it.
type Result struct {
	Status Status `json:"status"`
	// Reason says in words why the solver stopped.
	Reason   string         `json:"reason,omitempty"`
	Strategy model.Strategy `json:"strategy"`
	// Objective is the mean or the worst value in a robust problem.
	Objective float64 `json:"objective"`
	// Residual is how far a forward-backward sweep ended from its fixed point, as a share of a control's range.
	Residual float64 `json:"residual,omitempty"`
	// Optimality is the size of the KKT residual where "auto" ended: the share of the objective that, to first
	// order, a change of levels within the limits could still gain. It is 0 where it was not measured.
	Optimality float64        `json:"optimality,omitempty"`
	Limits     []LimitOutcome `json:"limits,omitempty"`
	// Coverage is nil unless the problem has a Confidence.
	Coverage *Coverage `json:"coverage,omitempty"`
	// Second is a distinct, worse optimum, if Solve met one.
	Second *Optimum `json:"second,omitempty"`
	// Periods is the schedule that Discretize found.
	Periods []Period `json:"periods,omitempty"`

	loose looseEnds
}

// A LimitOutcome is how a strategy meets one side of a limit.
type LimitOutcome struct {
	Metric string `json:"metric"`
	// Relation is "≤", "≥" or "=".
	Relation string  `json:"relation"`
	Bound    float64 `json:"bound"`
	Value    float64 `json:"value"`
	// Worst is the point of a robust problem's box at which Value and Bound are taken. Under a Confidence, it is
	// the one of Seen at which this limit by itself is as tight as in that share of them.
	Worst   []float64 `json:"worst,omitempty"`
	Binding bool      `json:"binding,omitempty"`
	// Price is how much the objective improves per unit by which the bound gives way,
	// or rises if it is an equality. Only Solve gives one, and not always where a "first" is moved.
	Price float64 `json:"price,omitempty"`
}

// An Optimum is a strategy that no small change improves.
type Optimum struct {
	Strategy  model.Strategy `json:"strategy"`
	Objective float64        `json:"objective"`
}

// A Period is the steps from Start up to, but not including, Stop.
type Period struct {
	Start int `json:"start"`
	Stop  int `json:"stop"`
	// Policy is its name in the menu, or else P1, P2 and so on by rising level.
	Policy string    `json:"policy"`
	Levels []float64 `json:"levels"`
}

const (
	// bindingExcess is how close to its bound, relatively, a metric counts as held back by it.
	// It covers the furthest that a solver backs off from a bound.
	bindingExcess = 1e-3
	// nearMiss is the relative distance within which four digits might not tell a value from its bound.
	nearMiss = 1e-3
)

// newResult scores levels with the exact model. Reason is why the solver stopped, if they meet the limits.
func newResult(g *goal.Goal, state *goal.State, levels []float64, reason string) (Result, error) {
	score := g.Score(state, levels)
	if score == goal.Undefined {
		return Result{}, g.Diagnose(state, levels)
	}
	if g.Uncertain() {
		return newConfidentResult(g, state, levels, reason)
	}
	onsets := g.Onsets(state, levels)
	misses := state.Misses(onsets)
	result := Result{
		Status:    OK,
		Reason:    reason,
		Strategy:  g.Strategy(g.Mesh, levels),
		Objective: userObjective(g, score),
		loose:     looseEnds{implied: g.Implied(misses)},
	}
	result.loose.later, result.loose.earlier = g.Movable(onsets)
	var violated, missed []string
	for i, constraint := range g.Constraints {
		limit := LimitOutcome{Metric: constraint.Metric, Relation: relation(constraint)}
		limit.Value, limit.Bound, limit.Worst = g.Tightest(state, levels, i)
		excess, slope := constraint.Excess(limit.Value, limit.Bound)
		limit.Binding = math.Abs(excess) <= bindingExcess
		if limit.Binding && score.Feasible() {
			limit.Price = state.Multiplier(i) * math.Abs(slope)
		}
		if !constraint.Implied {
			result.Limits = append(result.Limits, limit)
		}
		miss := slices.IndexFunc(misses, func(miss goal.Miss) bool { return miss.Metric == constraint.Metric })
		switch {
		case constraint.Holds(excess), miss >= 0 && constraint.Sign < 0 && misses[miss].Always:
		case miss >= 0 && constraint.Sign > 0:
			missed = append(missed, constraint.Metric)
		default:
			violated = append(violated, limit.describeMiss())
		}
	}
	if len(violated)+len(missed) > 0 {
		result.Status = Infeasible
		result.Reason = describeInfeasible(violated, missed, len(g.Constraints))
	}
	return result, g.Err()
}

// describeInfeasible names the limits that are violated, and the times that never come, out of some constraints.
func describeInfeasible(violated, missed []string, constraints int) string {
	var demands []string
	if len(violated) > 0 {
		demands = append(demands, "that meets "+strings.Join(violated, " and "))
	}
	for _, metric := range slices.Compact(slices.Sorted(slices.Values(missed))) {
		demands = append(demands, "in which "+metric+" happens")
	}
	reason := "no strategy was found " + strings.Join(demands, " and ")
	if len(violated)+len(missed) < constraints {
		reason += " together with the other limits"
	}
	return reason
}

// userObjective has the user's sign. Adding 0 turns -0 into 0.
func userObjective(g *goal.Goal, score goal.Score) float64 {
	return float64(g.Sign*score.Objective) + 0
}

func relation(c goal.Constraint) string {
	switch {
	case c.Equality:
		return "="
	case c.Sign < 0:
		return "≥"
	default:
		return "≤"
	}
}

// describeMiss prints enough digits to tell the value from its bound.
func (l LimitOutcome) describeMiss() string {
	closest := fmt.Sprintf("%.4g", l.Value)
	if math.Abs(l.Value-l.Bound) < nearMiss*math.Abs(l.Bound) {
		closest = fmt.Sprintf("%.7g", l.Value)
	}
	return fmt.Sprintf("%s %s %.6g (the closest reached is %s)", l.Metric, l.Relation, l.Bound, closest)
}
