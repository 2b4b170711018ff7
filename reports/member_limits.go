package reports

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// isOfMany is true of a limit that is one of several members' of one declaration.
func (l Limit) isOfMany() bool { return l.Declared != "" }

// excess is how far the value is past the bound, relative to a bound other than 0. It is negative for slack.
func (l Limit) excess() float64 {
	by := l.Value - l.Bound
	if l.Relation == "≥" {
		by = -by
	}
	if l.Bound == 0 {
		return by
	}
	return by / math.Abs(l.Bound)
}

// writeMemberLimits has a row for each declaration and run or, of many runs, for each declaration and strategy.
func (r *report) writeMemberLimits(limits []limitAt) {
	byRun := len(partition(limits, func(l limitAt) string { return r.label(l.run) + "\x00" + l.Declared })) <= maxRows
	name := func(l limitAt) string { return choose(byRun, r.label(l.run), l.run.Strategy) }
	sets := partition(limits, func(l limitAt) string { return name(l) + "\x00" + l.Declared })
	var rows [][]string
	for _, set := range head(sets, maxRows) {
		// Of members that bind, only rounding makes one the closest.
		tightest := spanOf(set, func(l limitAt) float64 {
			if l.Binding {
				return 0
			}
			return l.excess()
		}).highest
		var price string
		if s := spanOf(set, func(l limitAt) float64 { return l.saving() }); !s.empty() {
			tightest = s.highest
			price = r.priceInWords(tightest.Limit)
		}
		rows = append(rows, []string{
			Escape(name(set[0])), Escape(set[0].Declared), Escape(r.bindingInWords(set)),
			Escape(r.tightestInWords(tightest, byRun)), Escape(r.point(tightest.Worst)), Escape(price),
		})
	}
	if len(rows) == 0 {
		return
	}
	r.doc.Paragraph("Of a limit on many members, the tightest has the highest price, or else the least slack. " +
		tableLink("runs") + " has the value of each member.")
	r.doc.Table(markdown.Labels(choose(byRun, "Run", "Strategy"), "Limit", "Binds for", "Tightest", "Worst at",
		"Price of the tightest"), rows)
	r.cut(maxRows, len(sets), "limits", "")
}

func (r *report) tightestInWords(l limitAt, byRun bool) string {
	if l.run == nil {
		return ""
	}
	metric := r.variable(l.Metric)
	value := l.Value
	if l.Binding && l.Bound == 0 {
		value = 0
	}
	return join("; ", r.memberLabel(l.Metric), choose(byRun, "", r.setting(l.run))) + ": " + metric.result(value) +
		" against " + metric.setting(l.Bound)
}

// bindingInWords is "2 of 20: North; South". A member counts if it binds in any of the runs.
func (r *report) bindingInWords(set []limitAt) string {
	const mostNamed = 8
	binds := map[int]bool{}
	for _, l := range set {
		i := r.metricIndex[l.Metric]
		binds[i] = binds[i] || l.Binding
	}
	var names []string
	for _, m := range r.variable(set[0].Metric).Family.Members {
		if binds[m.Index] {
			names = append(names, m.Label)
		}
	}
	switch len(names) {
	case 0:
		return fmt.Sprintf("none of %d", len(binds))
	case len(binds):
		return fmt.Sprintf("all %d", len(binds))
	}
	listed := slices.Clone(head(names, mostNamed))
	if len(names) > mostNamed {
		listed = append(listed, "…")
	}
	return fmt.Sprintf("%d of %d: %s", len(names), len(binds), join("; ", listed...))
}
