package reports

import (
	"cmp"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports/internal/digits"
	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

func (r *report) writeSensitivity(s *Study) {
	const lead = "Sobol indices, with 95% confidence intervals. The first-order index is the share of " +
		"a metric's variance that a parameter causes alone, " +
		"and the total index adds what it causes together with others:"
	index := func(x, low, high float64) string {
		if math.IsNaN(x) {
			return digits.Missing
		}
		return digits.Fixed(x, 2) + " (" + digits.Fixed(low, 2) + " to " + digits.Fixed(high, 2) + ")"
	}
	passedOver := r.middlingMembers(s)
	condensed := false
	header := append(markdown.Labels("Metric", "Parameter"), markdown.Numbers("First-order", "Total")...)
	r.outcomeTable(s.Outcomes, lead, "sensitivity", header, func(o Outcome) (rows [][]string) {
		shown := r.weightiest(slices.DeleteFunc(slices.Clone(o.Sensitivity), func(x Sensitivity) bool {
			return passedOver[x.Metric]
		}))
		condensed = condensed || len(shown) < len(o.Sensitivity)
		for _, x := range shown {
			rows = append(rows, []string{Escape(r.variable(x.Metric).label()), markdown.Code(x.Parameter),
				index(x.First, x.FirstLow, x.FirstHigh), index(x.Total, x.TotalLow, x.TotalHigh)})
		}
		return rows
	})
	if condensed {
		r.doc.Paragraph("Of many members, the table has the metrics with the highest and the lowest median, and the " +
			"parameters with the highest total index. " + tableLink("sensitivity") + " has all.")
	}
}

// middlingMembers names, of each family of which many members have indices, all but the extreme ones.
func (r *report) middlingMembers(s *Study) map[string]bool {
	asked, middling := map[string]bool{}, map[string]bool{}
	for _, o := range s.Outcomes {
		for _, x := range o.Sensitivity {
			asked[x.Metric] = true
		}
	}
	for _, q := range r.metrics {
		members := slices.DeleteFunc(slices.Clone(q.members), func(m Member) bool {
			return !asked[r.Metrics[m.Index].Name]
		})
		if len(members) <= fewMembers {
			continue
		}
		for _, m := range members {
			middling[r.Metrics[m.Index].Name] = true
		}
		for _, m := range s.extremeMembers(members) {
			delete(middling, r.Metrics[m.Index].Name)
		}
	}
	return middling
}

// weightiest keeps, for each metric, a few members of each family of parameters.
func (r *report) weightiest(indices []Sensitivity) (kept []Sensitivity) {
	if r.Written == nil {
		return indices
	}
	key := func(x Sensitivity) string { return x.Metric + "\x00" + familyName(x.Parameter) }
	for _, set := range partition(indices, key) {
		if len(set) <= fewMembers {
			kept = append(kept, set...)
			continue
		}
		// As they are printed, so that rounding does not order those that tie.
		slices.SortStableFunc(set, func(a, b Sensitivity) int {
			return cmp.Compare(math.Round(100*b.Total), math.Round(100*a.Total))
		})
		kept = append(kept, head(set, fewMembers)...)
	}
	return kept
}
