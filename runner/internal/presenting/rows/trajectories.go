package rows

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/dates"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// listTrajectories holds one trajectory in memory at a time.
func (t *Table) listTrajectories(ctx context.Context, runs, own schema.Where, visit visitor) error {
	steps, err := t.gridSteps(own[query.Time].Numbers)
	if err != nil {
		return err
	}
	for _, run := range t.Runs(runs, "") {
		if err := cmp.Or(ctx.Err(), t.listTrajectory(run, steps, visit)); err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) listTrajectory(run *reports.Run, steps []int, visit visitor) error {
	if err := t.answered(run); err != nil {
		return err
	}
	trajectory, err := t.Source.Trajectory(run.Number)
	if err != nil {
		return err
	}
	row := t.Row(run)
	name := func() string { return t.RunName(run) + " " + t.When(row.values[query.AtTime]) }
	for _, k := range steps {
		t.moveTo(row, trajectory, k)
		if err := visit(row, name); err != nil {
			return err
		}
	}
	return nil
}

// gridSteps returns the positions of times on the grid, rising and each once. No times stand for all.
func (t *Table) gridSteps(times []float64) (steps []int, err error) {
	grid := query.GridOf(t.Spec.Time)
	if times == nil {
		for k := range grid.Steps + 1 {
			steps = append(steps, k)
		}
	}
	for _, time := range times {
		k, err := grid.Index(time)
		if err != nil {
			return nil, results.Missing("the time " + err.Error())
		}
		steps = append(steps, k)
	}
	slices.Sort(steps)
	return slices.Compact(steps), nil
}

// When reads like "at time 14", or with a start "on 2020-03-09".
func (t *Table) When(time float64) string {
	shown := t.Plan.Calendar.Show(time)
	switch {
	case dates.Is(shown):
		return "on " + shown
	case t.Spec.Time.Start != "":
		return fmt.Sprintf("at time %s, near %s", shown, t.Spec.Time.DateOf(time))
	}
	return "at time " + shown
}

// mostListedTimes is how many neighbouring grid times are spelled out.
const mostListedTimes = 3

// describeTimes shows times as they were written, and a long stretch of the grid by its ends.
func (t *Table) describeTimes(match schema.Match) string {
	show := func(time float64) string { return cmp.Or(dates.Written(time, match.Dates), words.Number(time)) }
	steps, _ := t.gridSteps(match.Numbers) // those of another experiment may be off this grid, and are listed
	if n := len(steps); n > mostListedTimes && steps[n-1]-steps[0] == n-1 {
		return show(slices.Min(match.Numbers)) + " to " + show(slices.Max(match.Numbers))
	}
	shown := make([]string, len(match.Numbers))
	for i, time := range match.Numbers {
		shown[i] = show(time)
	}
	return strings.Join(shown, " or ")
}
