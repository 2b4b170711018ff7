package optimize

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/discrete"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

const (
	// enumerationWork, a few tenths of a second, is what trying every schedule may cost.
	// More would prove more answers best, and take longer than the search that it replaces.
	enumerationWork = 150_000_000
	// maxConfirmations bounds the repeats for a schedule that keeps turning out to have new worst cases.
	maxConfirmations = 20
)

// Discretize finds the best schedule with few policies, guided by the continuous optimum from Solve.
// The schedule itself keeps the problem's limits. Errors are as for Solve.
func Discretize(
	ctx context.Context, problem Problem, continuous model.Strategy, restrictions Restrictions,
) (Result, error) {
	solve := func(g *goal.Goal) (Result, error) { return discretizeGoal(g, continuous, restrictions) }
	if problem.Confidence != nil {
		return problem.searchWithConfidence(ctx, 1, solve)
	}
	return problem.search(ctx, restrictions.Method != "local-search", solve)
}

func discretizeGoal(g *goal.Goal, continuous model.Strategy, restrictions Restrictions) (Result, error) {
	rules, err := restrictions.rules(g)
	if err != nil {
		return Result{}, err
	}
	undefined := slices.ContainsFunc(continuous.Levels, func(level float64) bool { return !model.Finite(level) })
	if undefined || len(continuous.Levels) != g.Grid.Steps*g.Controls() {
		return Result{}, errors.New("the continuous strategy needs a finite level for each step and control")
	}
	if err := empanel(g, g.ByDecision(continuous.Levels)); err != nil {
		return Result{}, err
	}
	solution, method, err := findSchedule(g, rules, restrictions, g.ByDecision(continuous.Levels))
	if err != nil {
		return Result{}, err
	}
	solution, confirmed, err := confirmSchedule(g, solution, method)
	if err != nil {
		return Result{}, err
	}
	result, err := newResult(g, solution.State, solution.Levels(g.Decisions), method.reason)
	if result.Status == OK && !confirmed {
		result.Status = NotConverged
		result.Reason = "each schedule that was tried turned out to have new worst cases; try narrower ranges"
	}
	for i := range result.Limits {
		// The best schedule jumps as a bound moves, so a multiplier is no price.
		result.Limits[i].Price = 0
	}
	result.Periods = periods(g, solution.Schedule, restrictions.Menu)
	return result, err
}

// A scheduleMethod is how a schedule was found.
type scheduleMethod struct {
	// reason is why the method stops, in the words of Result.Reason.
	reason string
	// repeat solves again, after the subdivision or the scenarios have changed.
	repeat func(previous discrete.Solution) discrete.Solution
}

// findSchedule chooses a method, and runs it at the Goal's rough subdivision.
func findSchedule(
	g *goal.Goal, rules discrete.Rules, r Restrictions, continuous []float64,
) (discrete.Solution, scheduleMethod, error) {
	if r.Method == "local-search" {
		run := func(discrete.Solution) discrete.Solution {
			return discrete.Solution{Schedule: discrete.LocalSearch(g, rules, continuous), State: g.NewState()}
		}
		const reason = "no move of a level by one rung, with the switches adjusted, improves it"
		return run(discrete.Solution{}), scheduleMethod{reason: reason, repeat: run}, nil
	}

	limit := g.ScoresWithin(enumerationWork)
	solution, tried := discrete.Exhaustive(g, rules, limit)
	if tried {
		repeat := func(discrete.Solution) discrete.Solution {
			best, _ := discrete.Exhaustive(g, rules, limit)
			return best
		}
		return solution, scheduleMethod{reason: "every allowed schedule was tried", repeat: repeat}, nil
	}

	// Starting from the local search's result makes "auto" never the worse of the two.
	var warmStarts []discrete.Schedule
	if r.suitsLocalSearch(g) && !r.tooFineForLocalSearch(g) {
		warmStarts = append(warmStarts, discrete.LocalSearch(g, rules, continuous))
	}
	solution, err := discrete.Search(g, rules, continuous, warmStarts...)
	return solution, scheduleMethod{
		reason: "no change that was tried in the order, the levels or the times improves it",
		repeat: func(previous discrete.Solution) discrete.Solution { return discrete.Polish(g, rules, previous) },
	}, err
}

// confirmSchedule repeats the method until its schedule needs no finer subdivision, and has no new worst case.
// It reports whether it got that far.
func confirmSchedule(g *goal.Goal, solution discrete.Solution, method scheduleMethod) (discrete.Solution, bool, error) {
	for attempt := 0; ; attempt++ {
		levels := solution.Levels(g.Decisions)
		confirmed := g.ConfirmWorstCases(solution.State, levels)
		mesh, err := g.AccurateMesh(solution.State, levels)
		if err != nil {
			return discrete.Solution{}, false, err
		}
		if mesh.Equal(g.Mesh) && (confirmed || attempt >= maxConfirmations) {
			return solution, confirmed, nil
		}
		if err := g.Subdivide(mesh); err != nil {
			return discrete.Solution{}, false, err
		}
		solution = method.repeat(solution)
	}
}

func periods(g *goal.Goal, schedule discrete.Schedule, menu []Policy) (periods []Period) {
	rising := slices.SortedFunc(slices.Values(schedule.Policies), slices.Compare)
	for period, policy := range schedule.Order {
		levels := schedule.Policies[policy]
		periods = append(periods, Period{
			Start:  g.StepOf(int(schedule.Starts[period])),
			Stop:   g.StepOf(int(schedule.End(period, g.Decisions))),
			Policy: policyName(levels, menu, rising),
			Levels: slices.Clone(levels),
		})
	}
	return periods
}

// policyName is the name of these levels in the menu, or else their rank among the policies in use.
func policyName(levels []float64, menu []Policy, rising [][]float64) string {
	index := slices.IndexFunc(menu, func(p Policy) bool { return slices.Equal(p.Levels, levels) })
	if index >= 0 && menu[index].Name != "" {
		return menu[index].Name
	}
	rank, _ := slices.BinarySearchFunc(rising, levels, slices.Compare)
	return fmt.Sprint("P", rank+1)
}
