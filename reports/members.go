package reports

import (
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

const (
	// maxMembers is how many members get a row each.
	maxMembers = 24
	// maxMemberColumns is how many runs, or members of a second group, get a column each.
	maxMemberColumns = 6
)

// writeMembers shows the grouped metrics, of which the table of runs has only the ranges.
func (r *report) writeMembers() {
	grouped := slices.DeleteFunc(slices.Clone(r.metrics), func(q quantity) bool { return !q.grouped() })
	if len(r.good) == 0 || len(grouped) == 0 && !r.hasFigures("members") {
		return
	}
	r.doc.Heading(2, "By member")
	for _, q := range head(grouped, maxColumns) {
		if len(q.members) <= maxMembers && len(r.good) <= maxMemberColumns {
			r.writeEachMember(q)
		} else {
			r.writeExtremeMembers(q)
		}
	}
	r.cut(maxColumns, len(grouped), "grouped metrics", "runs")
	r.writeFigures("members")
}

func (q quantity) lead() string {
	return noted(markdown.Code(q.Name), Escape(join(", ", q.family.Title, q.Unit)))
}

func (r *report) writeEachMember(q quantity) {
	header := markdown.Labels(strings.Join(q.family.Indices(), ", "))
	for _, run := range r.good {
		header = append(header, markdown.Numbers(r.label(run))...)
	}
	var rows [][]string
	for _, m := range q.members {
		row := []string{Escape(m.Label)}
		for _, run := range r.good {
			row = append(row, cell(r.metric(run, m.Index), q.result))
		}
		rows = append(rows, row)
	}
	r.doc.Paragraph(q.lead() + ":")
	r.doc.Table(header, rows)
}

// writeExtremeMembers has a row for each run or, of many runs, for each strategy.
func (r *report) writeExtremeMembers(q quantity) {
	const mostRuns = 12
	byRun := len(r.good) <= mostRuns
	groups := groupBy(r.good, func(run *Run) string { return choose(byRun, r.label(run), run.Strategy) })
	name := func(m memberIn) string { return Escape(join("; ", m.Label, choose(byRun, "", r.setting(m.run)))) }
	var rows [][]string
	for _, g := range head(groups, maxRows) {
		row := []string{Escape(g.key)}
		if s := q.spanOver(g.runs, r.metric); !s.empty() {
			row = append(row, cell(s.low, q.result), name(s.lowest), cell(s.high, q.result), name(s.highest))
		}
		rows = append(rows, row)
	}
	r.doc.Paragraph(q.lead() + " has " + count(len(q.members), "member", "members") + ", and " +
		tableLink("runs") + " has each. The extremes:")
	r.doc.Table(slices.Concat(markdown.Labels(choose(byRun, "Run", "Strategy")),
		markdown.Numbers("Lowest"), markdown.Labels("For"), markdown.Numbers("Highest"), markdown.Labels("For")), rows)
	r.cut(maxRows, len(groups), "strategies", "runs")
}
