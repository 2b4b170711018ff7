package reports

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports/internal/digits"
	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// A limitAt is a limit as one run meets it.
type limitAt struct {
	Limit
	run *Run
}

func (r *report) writeLimits() {
	var limits, ofMany []limitAt
	for _, run := range r.good {
		for _, limit := range run.Limits {
			if limit.isOfMany() {
				ofMany = append(ofMany, limitAt{limit, run})
			} else {
				limits = append(limits, limitAt{limit, run})
			}
		}
	}
	if len(limits)+len(ofMany) == 0 || r.Goal == nil {
		return
	}
	r.doc.Heading(2, "Limits")
	r.doc.Paragraph("A limit binds when the strategy sits right on it. " +
		"Its price is what a little more slack would save.")
	if r.Confident() {
		r.doc.Paragraph("Each value is a quantile over the solver's draws: " +
			"the metric is no worse in the share of them that the confidence asks for. " +
			"Several limits use the confidence up between them, so one may bind though its value has room.")
	}
	if len(limits) > maxRows {
		r.writeLimitRanges(limits)
	} else {
		r.writeEachLimit(limits)
	}
	r.writeMemberLimits(ofMany)
}

func (r *report) writeEachLimit(limits []limitAt) {
	var rows [][]string
	for _, l := range limits {
		metric := r.variable(l.Metric)
		value := l.Value
		if l.Binding && l.Bound == 0 {
			value = 0
		}
		rows = append(rows, []string{
			Escape(r.label(l.run)), Escape(metric.label() + " " + l.Relation + " " + metric.setting(l.Bound)),
			cell(value, metric.result), Escape(r.point(l.Worst)),
			choose(l.Binding, "yes", "no"), Escape(r.priceInWords(l.Limit)),
		})
	}
	header := slices.Concat(markdown.Labels("Run", "Limit"),
		markdown.Numbers("Value"), markdown.Labels("Worst at", "Binds", "Price"))
	r.doc.Table(header, rows)
}

func (r *report) point(values map[string]float64) string {
	var parts []string
	names := slices.SortedFunc(maps.Keys(values), naturally)
	inOrder := make([]float64, len(names))
	for i, name := range names {
		inOrder[i] = values[name]
	}
	for _, q := range r.gather(names) {
		parts = append(parts, q.Name+" = "+titled(q.rangeInWords([][]float64{inOrder}, q.result), digits.Missing))
	}
	return strings.Join(parts, ", ")
}

// saving is what the objective gains from 1% of slack, or from a whole unit where the bound is 0.
func (l Limit) saving() float64 {
	switch {
	case !l.Binding:
		return math.NaN()
	case l.Bound == 0:
		return l.Price
	}
	return l.Price * math.Abs(l.Bound) / 100
}

func (r *report) priceInWords(l Limit) string {
	if math.IsNaN(l.saving()) {
		return ""
	}
	return r.savingsInWords(l, l.saving(), l.saving())
}

func (r *report) savingsInWords(l Limit, low, high float64) string {
	objective := r.objective()
	// A multiplier is a derivative at an inexact optimum, and good to about two digits.
	rough := func(x float64) string {
		if math.Abs(x) < noise {
			return "0"
		}
		return scaled(digits.Round(x, 2), objective.Percent, digits.Given)
	}
	improves := high > 0 || l.Relation != "="
	if !improves {
		low, high = math.Abs(high), math.Abs(low)
	}
	return fmt.Sprintf("%s the limit%s would %s %s by about %s%s",
		choose(l.Relation == "≥", "Lowering", "Raising"), choose(l.Bound == 0, "", " by 1% of itself"),
		choose(improves == r.Goal.Maximize, "raise", "lower"), objective.label(),
		objective.withUnit(between(rough(low), rough(high))), choose(l.Bound == 0, " per unit", ""))
}

func (r *report) writeLimitRanges(limits []limitAt) {
	type kind struct {
		metric, relation string
		zero             bool
	}
	var kinds []kind
	byKind := map[kind][]Limit{}
	for _, l := range limits {
		k := kind{l.Metric, l.Relation, l.Bound == 0}
		if byKind[k] == nil {
			kinds = append(kinds, k)
		}
		byKind[k] = append(byKind[k], l.Limit)
	}
	var rows [][]string
	for _, k := range head(kinds, maxRows) {
		all := byKind[k]
		metric := r.variable(k.metric)
		binding := 0
		price := ""
		for _, l := range all {
			if l.Binding {
				binding++
			}
		}
		if s := spanOf(all, Limit.saving); !s.empty() {
			price = r.savingsInWords(all[0], s.low, s.high)
		}
		bounds := spanOf(all, func(l Limit) float64 { return l.Bound }).text(metric.setting)
		rows = append(rows, []string{
			Escape(metric.label() + " " + k.relation + " " + bounds),
			fmt.Sprintf("%d of %d runs", binding, len(all)), Escape(price),
		})
	}
	r.doc.Table(markdown.Labels("Limit", "Binds in", "Price"), rows)
	r.cut(maxRows, len(kinds), "limits", "")
}
