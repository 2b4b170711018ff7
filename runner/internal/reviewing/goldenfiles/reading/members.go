package reading

import (
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

// Format 3 gives no more than this many a row, or a column, of their own.
const (
	maxMembers       = 24
	maxMemberColumns = 6
	maxExtremeRuns   = 12
)

func metricAt(of *run, i int) float64 { return at(of.Metrics, i) }

// extremes is the value of all members of a metric, or the lowest and the highest with their members and runs.
func (r *results) extremes(q quantity, runs []*run) facts {
	s := q.spanOver(runs, metricAt)
	if s.empty() {
		return say("no value")
	}
	lacksValue := func(one *run) bool {
		return slices.ContainsFunc(q.members, func(m member) bool { return math.IsNaN(metricAt(one, m.Index)) })
	}
	incomplete := choose(slices.ContainsFunc(runs, lacksValue), say(whereValued), without(whereValued))
	if resultOf(q.Variable)(s.low) == resultOf(q.Variable)(s.high) {
		return all(amount(q.Variable, s.low), incomplete)
	}
	// The brackets keep "north" from being found in "north east".
	extreme := func(x float64, m memberIn) facts {
		note := commas(dateOf(q.Variable, x), semicolons(m.Label, choose(len(runs) > 1, r.name(m.run), "")))
		unit := choose(isNever(q.Variable, x), nil, unitOf(q.Variable))
		return all(say(numberOf(q.Variable, x)), unit, say("("+note+")"))
	}
	return all(extreme(s.low, s.lowest), extreme(s.high, s.highest), incomplete)
}

// whereValued is all that a sentence says of members without a value.
const whereValued = "where it has a value"

// listMembers has the values of grouped metrics, of which the table of runs has only the ranges.
func (r *results) listMembers() {
	if len(r.good) == 0 {
		return
	}
	grouped := filter(r.metrics, quantity.grouped)
	for _, q := range head(grouped, maxColumns) {
		if len(q.members) <= maxMembers && len(r.good) <= maxMemberColumns {
			r.listEachMember(q)
		} else {
			r.listExtremeMembers(q)
		}
	}
	r.cut(maxColumns, len(grouped), "grouped metrics")
}

// familyTable starts a table that only the sentence before it names. That sentence must also hold more.
func (r *results) familyTable(q quantity, more facts, headings ...string) *table {
	var leads []string
	for _, title := range slices.Concat([]string{q.family.Title, ""}, r.titles[stemOf(q.Name)]) {
		leads = append(leads, q.Name+bracketed(commas(title, q.Unit)))
	}
	subject := "the members of " + q.Name
	r.state(statement{subject: subject, facts: all(oneOf(leads...), more)})
	t := r.table(subject, 1, headings...)
	t.fits = func(p place) bool { return p.lead == q.Name }
	return t
}

func (r *results) listEachMember(q quantity) {
	t := r.familyTable(q, nil, strings.Join(q.family.Indices(), ", "))
	t.literal = true
	for _, one := range r.good {
		t.columns = append(t.columns, columns(r.name(one))...)
	}
	for _, m := range q.members {
		row := []string{m.Label}
		for _, one := range r.good {
			row = append(row, resultOf(q.Variable).orEmpty(r.metric(one, m.Index)))
		}
		t.add(exactly(row...))
	}
}

// listExtremeMembers has a row for each run or, of many runs, for each strategy.
func (r *results) listExtremeMembers(q quantity) {
	byRun := len(r.good) <= maxExtremeRuns
	key := choose(byRun, r.name, strategyOf)
	name := func(m memberIn) string { return semicolons(m.Label, choose(byRun, "", r.setting(m.run))) }
	show := resultOf(q.Variable)
	groups := groupBy(r.good, key)
	t := r.familyTable(q, counts(len(q.members)), choose(byRun, "Run", "Strategy"), "Lowest", "For", "Highest", "For")
	for _, runs := range head(groups, maxRows) {
		row := []string{key(runs[0])}
		if s := q.spanOver(runs, r.metric); !s.empty() {
			row = append(row, show(s.low), name(s.lowest), show(s.high), name(s.highest))
		}
		t.add(exactly(row...))
	}
	r.cut(maxRows, len(groups), "strategies")
}

// levels is a period's level of each control or, of many members, their range.
func (r *results) levels(p reports.Period) (each []facts) {
	show := func(control reports.Variable) notation { return choose(control.Percent, inputOf(control), level) }
	for _, q := range quantitiesOf(r.Model.Controls) {
		if q.hasMany() {
			each = append(each, say(q.Name, q.namedRange([][]float64{p.Levels}, show(q.Variable))))
			continue
		}
		for _, m := range q.members {
			control := r.Model.Controls[m.Index]
			name := choose(len(r.Model.Controls) > 1, control.Name, "")
			each = append(each, say(name, show(control)(at(p.Levels, m.Index))))
		}
	}
	return each
}
