package reading

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

func (r *results) listNumerics() {
	grid := r.Time
	said := all(say(given(grid.Horizon)), r.unitOfTime(), say(grid.Start, given(grid.Step)), r.unitOfTime())
	if grid.Method == "euler" {
		said = all(said, word("euler", "runge-kutta"))
	} else {
		said = all(said, word("runge-kutta", "euler"), say(given(grid.Accuracy)))
	}
	r.state(statement{subject: "the horizon, the step and the method", facts: said})
	r.listStops()
	if s := spanOf(r.good, func(one *run) float64 { return one.Residual }); !s.empty() {
		r.state(statement{subject: "the residual", facts: say(ends(residual(s.low), residual(s.high))...)})
	}
	runs := filter(r.good, func(one *run) bool { return len(one.Accurate) > 0 })
	if len(runs) > 0 {
		r.listAccuracy(runs)
	}
	if len(runs) > 1 && len(runs) <= maxSchedules && len(r.Metrics) > 0 {
		r.listAccurateRuns(runs)
	}
}

// stops are the reasons that format 1 gives for a solver to stop.
var stops = []string{
	"converged: no small change improves the best of several starts",
	"the sweep has made its passes",
	"every allowed schedule was tried",
	"no move of a level by one rung, with the switches adjusted, improves it",
	"no change that was tried in the order, the levels or the times improves it",
}

// stop lets a reason be reworded, but not exchanged for another of stops.
func stop(today string) cell {
	return cell{oneLine(today), func(golden string) bool {
		exchanged := slices.Contains(stops, today) && slices.Contains(stops, golden)
		return !exchanged && reason(today).heldBy(golden)
	}}
}

// stopOf is a run's reason as the file's format has it. Format 1 did not tell a corner from any other optimum.
func (r *results) stopOf(one *run) string {
	if r.format == 1 && strings.HasPrefix(one.Reason, "converged at a corner") {
		return stops[0]
	}
	return one.Reason
}

func (r *results) listStops() {
	solved := filter(r.good, func(one *run) bool { return one.Reason != "" })
	groups := groupBy(solved, r.stopOf)
	t := r.table("why the solver stopped", 2, "Why the solver stopped", "Strategy", "Runs")
	for _, runs := range head(groups, maxColumns) {
		strategies := firstFew(groupBy(runs, strategyOf), func(same []*run) facts { return say(same[0].Strategy) })
		t.add([]cell{stop(r.stopOf(runs[0])), worded(strategies)}, exactly(strconv.Itoa(len(runs))))
	}
	r.cut(maxColumns, len(groups), "reasons")
}

// listAccuracy has, for each metric, the euler run that moves most when it is integrated accurately.
func (r *results) listAccuracy(runs []*run) {
	t := r.table("the error of Euler steps", 1, "Metric", "Change", "Euler", "Accurate", "In run")
	for _, q := range head(r.metrics, maxRows) {
		s := q.spanOver(runs, func(one *run, i int) float64 { return math.Abs(r.eulerError(one, i)) })
		if s.empty() {
			continue
		}
		// Of a family, the member that moves most stands for all.
		one, i := s.highest.run, s.highest.Index
		metric := r.Metrics[i]
		euler, accurate := at(one.Metrics, i), at(one.Accurate, i)
		row := []string{signed(r.eulerError(one, i))}
		if isNever(metric, euler) != isNever(metric, accurate) {
			row = []string{"whether it happens"}
		}
		if !negligible(s.high) {
			show := resultOf(metric).orEmpty
			row = append(row, show(euler), show(accurate), choose(len(runs) > 1, r.name(one), ""))
		}
		t.add([]cell{anyOf(r.headings(metric))}, exactly(row...))
	}
	r.cut(maxRows, len(r.metrics), "metrics")
}

func (r *results) eulerError(of *run, i int) float64 {
	metric, euler, accurate := r.Metrics[i], at(of.Metrics, i), at(of.Accurate, i)
	return choose(isNever(metric, euler) && !isNever(metric, accurate), math.Inf(-1), shift(euler, accurate))
}

func signed(change float64) string {
	if math.IsInf(change, 0) {
		return "from zero"
	}
	return choose(change > 0 && !negligible(change), "+", "") + relative(change)
}

func (r *results) listAccurateRuns(runs []*run) {
	metrics := head(r.metrics, maxColumns)
	t := r.table("the runs when integrated accurately", 1, "Integrated accurately")
	for _, metric := range metrics {
		t.columns = append(t.columns, r.headings(metric.Variable))
	}
	for _, one := range runs {
		row := []string{r.name(one)}
		for _, metric := range metrics {
			row = append(row, metric.result(one.Accurate))
		}
		t.add(exactly(row...))
	}
}
