package reports

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/reports/internal/digits"
	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

func (r *report) writeNumerics() {
	r.doc.Heading(2, "Numerics")
	t := r.Time
	method := "explicit Euler"
	if t.Method != "euler" {
		method = "fourth-order Runge-Kutta, subdivided to a relative accuracy of " + digits.Given(t.Accuracy)
	}
	r.doc.Paragraph(Escape("The horizon is " + t.duration(t.Horizon) + choose(t.Start != "", " from "+t.Start, "") +
		", in steps of " + t.duration(t.Step) + ", integrated by " + method + "."))
	r.writeStops()
	r.writeOptimality()
	r.writeAccuracy()
}

func (r *report) writeStops() {
	solved := filter(r.good, func(run *Run) bool { return run.Reason != "" })
	groups := groupBy(solved, func(run *Run) string { return run.Reason })
	var rows [][]string
	for _, g := range head(groups, maxColumns) {
		var names []string
		for _, strategy := range groupBy(g.runs, func(run *Run) string { return run.Strategy }) {
			names = append(names, strategy.key)
		}
		rows = append(rows, []string{Escape(g.key), Escape(enumerate(names, maxNamed)), strconv.Itoa(len(g.runs))})
	}
	r.doc.Table(append(markdown.Labels("Why the solver stopped", "Strategy"), markdown.Numbers("Runs")...), rows)
	r.cut(maxColumns, len(groups), "reasons", "")
	if s := spanOf(r.good, func(run *Run) float64 { return run.Residual }); !s.empty() {
		r.doc.Paragraph(Escape("The residual of the forward-backward sweep, its distance from a fixed point, is " +
			s.text(digits.Residual) + ". A fixed point need not be the best strategy."))
	} else if r.Goal != nil && len(solved) > 0 {
		r.doc.Paragraph("An optimum is the best strategy found, not a proven one.")
	}
}

// finestOptimality is the power of ten below which a KKT residual says more of the processor than of the optimum.
const finestOptimality = -6

// atCorner is in the Reason of an optimum that has no KKT residual.
const atCorner = "at a corner"

// writeOptimality must keep the words "(the KKT residual)", by which verify knows that the figure is no result.
func (r *report) writeOptimality() {
	runs := filter(r.good, func(run *Run) bool { return run.Optimality > 0 })
	if len(runs) == 0 {
		return
	}
	largest := spanOf(runs, func(run *Run) float64 { return run.Optimality }).high
	optima := choose(len(runs) == 1, "the optimum", "any optimum")
	if slices.ContainsFunc(r.good, func(run *Run) bool { return strings.Contains(run.Reason, atCorner) }) {
		optima = "any optimum that is not " + atCorner
	}
	r.doc.Paragraph(Escape("To first order, no change of levels within the limits improves " + optima +
		" by more than " + powerOfTenAbove(largest) + " of its objective (the KKT residual)."))
}

func powerOfTenAbove(x float64) string {
	power := finestOptimality
	for math.Pow10(power) < x {
		power++
	}
	return "1e" + strconv.Itoa(power)
}

// writeAccuracy says how far each metric of an euler run moves when it is integrated accurately.
func (r *report) writeAccuracy() {
	runs := filter(r.good, func(run *Run) bool { return len(run.Accurate) > 0 })
	if len(runs) == 0 || len(r.Metrics) == 0 {
		return
	}
	r.doc.Paragraph("Euler steps only approximate the differential equations. " +
		"Integrated accurately, the same " +
		choose(len(runs) == 1, "strategy moves each metric by:", "strategies move each metric by at most:"))
	var rows [][]string
	for _, q := range head(r.metrics, maxRows) {
		s := q.spanOver(runs, func(run *Run, i int) float64 { return math.Abs(eulerError(run, i)) })
		if s.empty() {
			continue
		}
		// Of a family, the member that moves most stands for all.
		run, i := s.highest.run, s.highest.Index
		metric := r.Metrics[i]
		euler, accurate := at(run.Metrics, i), at(run.Accurate, i)
		change := signedChange(eulerError(run, i))
		if metric.isNever(euler) != metric.isNever(accurate) {
			change = "whether it happens"
		}
		row := []string{Escape(metric.heading()), Escape(change)}
		if !digits.Negligible(s.high) {
			row = append(row, cell(euler, metric.result), cell(accurate, metric.result))
			row = append(row, choose(len(runs) > 1, Escape(r.label(run)), ""))
		}
		rows = append(rows, row)
	}
	header := slices.Concat(markdown.Labels("Metric"),
		markdown.Numbers("Change", "Euler", "Accurate"), markdown.Labels("In run"))
	r.doc.Table(header, rows)
	r.cut(maxRows, len(r.metrics), "metrics", "")
	if len(runs) > 1 && len(runs) <= maxSchedules {
		r.writeAccurateRuns(runs)
	}
}

// eulerError is how far a metric moves, relatively, when it is integrated accurately.
func eulerError(run *Run, metric int) float64 {
	euler, accurate := at(run.Metrics, metric), at(run.Accurate, metric)
	if math.IsInf(euler, 1) && model.Finite(accurate) {
		return math.Inf(-1)
	}
	return shift(euler, accurate)
}

func (r *report) writeAccurateRuns(runs []*Run) {
	metrics := head(r.metrics, maxColumns)
	header := markdown.Labels("Integrated accurately")
	for _, metric := range metrics {
		header = append(header, markdown.Numbers(metric.heading())...)
	}
	var rows [][]string
	for _, run := range runs {
		row := []string{Escape(r.label(run))}
		for _, metric := range metrics {
			row = append(row, metric.cell(run.Accurate))
		}
		rows = append(rows, row)
	}
	r.doc.Table(header, rows)
}

func signedChange(x float64) string {
	if math.IsInf(x, 0) {
		return "from zero"
	}
	return choose(x > 0 && !digits.Negligible(x), "+", "") + digits.Change(x)
}
