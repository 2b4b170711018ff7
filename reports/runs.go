package reports

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/reports/internal/digits"
	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// A measure is a numeric column of the tables of runs.
type measure struct {
	heading string
	// quantity has the members whose values it spans.
	quantity quantity
	value    func(run *Run, member int) float64
	format   func(float64) string
}

func lone(heading string, value func(*Run) float64, format func(float64) string) measure {
	ofMember := func(run *Run, _ int) float64 { return value(run) }
	return measure{heading, quantity{members: []Member{{}}}, ofMember, format}
}

// cell is the Markdown of the range over some runs.
func (m measure) cell(runs ...*Run) string {
	return Escape(m.quantity.spanOver(runs, m.value).text(m.format))
}

// measures are the objective, the gap, and as many metrics as fit.
func (r *report) measures() []measure {
	var out []measure
	objective := r.objective()
	if r.Goal != nil {
		out = []measure{
			lone(objective.heading(), objectiveOf, objective.result),
			lone("Gap", r.gap, digits.Change),
		}
	}
	if r.Confident() {
		out = append(out, lone("Limits held in", heldIn, digits.Share))
	}
	for _, metric := range head(r.metrics, maxColumns) {
		if r.Goal == nil || metric.Name != objective.Name {
			out = append(out, measure{metric.heading(), metric, r.metric, metric.result})
		}
	}
	return out
}

// metric is 0 where a limit of 0 holds it there: what is left is the solver's tolerance.
func (r *report) metric(run *Run, i int) float64 {
	if r.Confident() {
		return at(run.Metrics, i)
	}
	for _, limit := range run.Limits {
		if limit.Binding && limit.Bound == 0 && len(limit.Worst) == 0 && limit.Metric == r.Metrics[i].Name {
			return 0
		}
	}
	return at(run.Metrics, i)
}

func (r *report) writeRuns() {
	header := slices.Concat(markdown.Numbers("Run"), markdown.Labels("Case"),
		markdown.Numbers(r.Swept...), markdown.Labels("Strategy", "Status", "Breaks"))
	measures := r.measures()
	for _, m := range measures {
		header = append(header, markdown.Numbers(m.heading)...)
	}
	var rows [][]string
	for i := range r.Runs {
		run := &r.Runs[i]
		row := []string{strconv.Itoa(run.Number), Escape(run.Case)}
		for _, name := range r.Swept {
			row = append(row, cell(at(run.Parameters, indexOf(r.Parameters, name)), r.variable(name).setting))
		}
		row = append(row, Escape(run.Strategy))
		if !isOK(run) {
			rows = append(rows, append(row, markdown.Bold(run.Status)))
			continue
		}
		row = append(row, choose(len(r.bad) > 0, statusOK, ""))
		row = append(row, choose(breaksLimit(run), markdown.Bold(r.brokenCell(run)), ""))
		for _, m := range measures {
			row = append(row, m.cell(run))
		}
		rows = append(rows, row)
	}
	r.doc.Table(header, rows)
	r.cut(maxColumns, len(r.metrics), "metrics", "runs")
}

// writeRunRanges summarises the runs by strategy and, if that leaves few enough rows, by case too.
func (r *report) writeRunRanges() {
	if len(r.good) == 0 {
		return
	}
	groups := groupBy(r.good, func(run *Run) string { return run.Case + "\x00" + run.Strategy })
	byCase := len(groups) <= maxRows
	if !byCase {
		groups = groupBy(r.good, func(run *Run) string { return run.Strategy })
	}
	header := append(markdown.Labels("Case", "Strategy"), markdown.Numbers("Runs", "Break a limit")...)
	measures := r.measures()
	for _, m := range measures {
		header = append(header, markdown.Numbers(m.heading)...)
	}
	var rows [][]string
	for _, g := range head(groups, maxRows) {
		first := g.runs[0]
		row := []string{choose(byCase, Escape(first.Case), ""), Escape(first.Strategy), strconv.Itoa(len(g.runs))}
		broken := len(filter(g.runs, breaksLimit))
		row = append(row, choose(broken > 0, markdown.Bold(strconv.Itoa(broken)), ""))
		for _, m := range measures {
			row = append(row, m.cell(g.runs...))
		}
		rows = append(rows, row)
	}
	r.doc.Paragraph(fmt.Sprintf("The range over %s; %s has each one.",
		count(len(r.good), "successful run", "successful runs"),
		tableLink("runs")))
	r.doc.Table(header, rows)
	r.cut(maxRows, len(groups), "strategies", "runs")
	r.cut(maxColumns, len(r.metrics), "metrics", "runs")
}
