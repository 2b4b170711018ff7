package reading

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

// A measure is a numeric column of the tables of runs.
type measure struct {
	column column
	// text is the range over some runs, and over the members of a family.
	text func(runs ...*run) string
}

func loneMeasure(heading column, value func(*run) float64, n notation) measure {
	return measure{heading, func(runs ...*run) string { return spanOf(runs, value).text(n) }}
}

func (r *results) measures() (measures []measure) {
	if r.Goal != nil {
		measures = []measure{
			loneMeasure(r.objectiveLabels(bracketed(r.objective().Unit)), objectiveOf, resultOf(r.objective())),
			loneMeasure(column{"Gap"}, r.gap, relative),
		}
	}
	if r.Confident() {
		measures = append(measures, loneMeasure(column{"Limits held in"}, heldIn, share))
	}
	for _, q := range head(r.metrics, maxColumns) {
		if !r.isObjective(q.Variable) {
			text := func(runs ...*run) string { return q.spanOver(runs, r.metric).text(resultOf(q.Variable)) }
			measures = append(measures, measure{r.headings(q.Variable), text})
		}
	}
	return measures
}

// metric is 0 where a limit of 0 holds it there.
func (r *results) metric(of *run, i int) float64 {
	if r.Confident() {
		return at(of.Metrics, i)
	}
	for _, limit := range of.Limits {
		if limit.Binding && limit.Bound == 0 && len(limit.Worst) == 0 && limit.Metric == r.Metrics[i].Name {
			return 0
		}
	}
	return at(of.Metrics, i)
}

func (r *results) listRuns() {
	if len(r.runs) > maxRows {
		r.listRunRanges()
		return
	}
	t := r.table("the runs", 1, slices.Concat([]string{"Run", "Case"}, r.Swept, []string{"Strategy", "Status"})...)
	t.columns = append(t.columns, column{"Breaks"})
	measures := r.measures()
	for _, m := range measures {
		t.columns = append(t.columns, m.column)
	}
	for _, one := range r.runs {
		row := []string{strconv.Itoa(one.Number), one.Case}
		for _, name := range r.Swept {
			row = append(row, inputOf(r.variable(name)).orEmpty(r.parameter(one, name)))
		}
		row = append(row, one.Strategy, choose(len(r.bad) > 0, one.Status, ""))
		var values []string
		if isOK(one) {
			for _, m := range measures {
				values = append(values, m.text(one))
			}
		}
		t.add(exactly(row...), []cell{r.brokenCell(one)}, exactly(values...))
	}
	r.cut(maxColumns, len(r.metrics), "metrics")
}

// listRunRanges goes by strategy and, if that leaves few enough rows, by case too.
func (r *results) listRunRanges() {
	if len(r.good) == 0 {
		return
	}
	groups := groupBy(r.good, func(one *run) [2]string { return [2]string{one.Case, one.Strategy} })
	byCase := len(groups) <= maxRows
	if !byCase {
		groups = groupBy(r.good, strategyOf)
	}
	t := r.table("the runs", 2, "Case", "Strategy", "Runs", "Break a limit")
	measures := r.measures()
	for _, m := range measures {
		t.columns = append(t.columns, m.column)
	}
	for _, runs := range head(groups, maxRows) {
		row := []string{choose(byCase, runs[0].Case, ""), runs[0].Strategy, strconv.Itoa(len(runs))}
		broken := len(filter(runs, r.breaksLimit))
		row = append(row, choose(broken > 0, strconv.Itoa(broken), ""))
		for _, m := range measures {
			row = append(row, m.text(runs...))
		}
		t.add(exactly(row...))
	}
	r.state(bareCounts("the number of runs that are ok", len(r.good)))
	r.cut(maxRows, len(groups), "strategies")
	r.cut(maxColumns, len(r.metrics), "metrics")
}

// listStrategies takes a rule whole. Of any other account of a strategy it takes the figures.
func (r *results) listStrategies() {
	const longest = 300
	for _, runs := range head(r.strategies, maxRows) {
		name := runs[0].Strategy
		how := shorten(r.Strategies[name], longest)
		figures := figuresOf(how)
		s := statement{subject: "the strategy " + name, facts: all(say(name), figures), optional: len(figures) == 0}
		if strings.Contains(how, " = ") {
			s.facts = all(say(name+": "+how), end)
			s.optional = false
		}
		r.state(s)
	}
}

// troubles groups the runs that are not ok by their status and reason.
func (r *results) troubles() [][]*run {
	listed := filter(r.bad, func(one *run) bool { return !r.splitFailures || one.Status != statusFailed })
	return groupBy(listed, func(one *run) [2]string { return [2]string{one.Status, one.Reason} })
}

func (r *results) runNames(runs []*run) facts {
	return firstFew(runs, func(one *run) facts { return all(counts(one.Number), say(r.name(one))) })
}

// reason holds a golden file to the figures that it gives. Today's reason may give more.
func reason(text string) cell { return remark(text, perhaps(figuresOf(text))) }

func (r *results) listTrouble() {
	troubles := r.troubles()
	t := r.table("the runs without an answer", 1, "Run", "Status", "Reason")
	for _, runs := range head(troubles, maxRows) {
		why := remark(runs[0].Reason, r.reasonOf(runs[0]))
		t.add([]cell{worded(r.runNames(runs))}, exactly(runs[0].Status), []cell{why})
	}
	r.cut(maxRows, len(troubles), "reasons")
}

// undefinedMetric is in the warnings that count the runs or samples in which a metric has no value.
// Ranges and quantiles leave those out, so a report may show them nowhere else.
const undefinedMetric = "is not a finite number"

// undefinedOutput is the same for an output, of which a report has no other numbers at all.
const undefinedOutput = "has no value at some times"

// listWarnings lets today's Cordon warn of more than the golden file does, unless something has lost its value.
func (r *results) listWarnings() {
	for i, warning := range r.Warnings {
		undefined := strings.Contains(warning, undefinedMetric) || strings.Contains(warning, undefinedOutput)
		isResult := i < maxRows && undefined
		r.state(statement{subject: "a warning", facts: figuresOf(warning), optional: !isResult})
	}
	if len(r.Warnings) > maxRows {
		r.state(statement{subject: "the warnings", facts: all(counts(maxRows), usersText), optional: true})
	}
}

func hasSchedule(one *run) bool { return len(one.Schedule) > 0 }

func (r *results) listSchedules() {
	runs := filter(r.good, hasSchedule)
	for _, one := range head(runs, maxSchedules) {
		said := say(r.name(one))
		if !math.IsNaN(one.Policies) && !math.IsNaN(one.Switches) {
			said = all(said, counts(int(one.Policies)), gloss("policies"), counts(int(one.Switches)), gloss("switches"))
		}
		if gap := r.gap(one); !math.IsNaN(gap) {
			said = all(said, worseBy(gap, gap))
		}
		for _, period := range head(one.Schedule, maxPeriods) {
			said = all(said, r.times(period), r.policy(period))
		}
		if more := len(one.Schedule) - maxPeriods; more > 0 {
			said = all(said, counts(more))
		}
		r.state(statement{subject: "the schedule of " + r.name(one), facts: said})
	}
	r.cut(maxSchedules, len(runs), "schedules")
}

// times counts whole units inclusively, and else gives the two ends.
func (r *results) times(p reports.Period) facts {
	said := say(given(p.Start), given(p.Stop))
	if r.Time.Step == math.Trunc(r.Time.Step) {
		said = say(given(p.Start), choose(p.Stop-p.Start == 1, "", given(p.Stop-1)))
	}
	if _, last := dates(r.Time, p.Stop); last != "" {
		first, _ := dates(r.Time, p.Start)
		said = all(said, say(ends(first, last)...))
	}
	return all(r.unitOfTime(), said)
}

func (r *results) unitOfTime() facts {
	return word(choose(r.Time.Unit == "", "day", r.Time.Unit), "day", "week", "year")
}

// policy takes a name with the marks around it, so that "strict" is not found in "very strict".
func (r *results) policy(p reports.Period) facts {
	said := word("", "(")
	if p.Policy != "" {
		said = say(": " + p.Policy + " (")
		said[0].text = p.Policy
	}
	return all(said, all(head(r.levels(p), maxColumns)...))
}
