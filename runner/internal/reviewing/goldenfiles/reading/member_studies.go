package reading

import (
	"cmp"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
)

// extremeMembers keeps a few members as they are, and of many those with the highest and the lowest median.
func extremeMembers(s *reports.Study, members []member) []member {
	if len(members) <= fewMembers {
		return members
	}
	medians := func(m member) span[outcome] {
		return spanOf(s.Outcomes, func(o outcome) float64 { return spread(o, m.Index).Median })
	}
	lowest := spanOf(members, func(m member) float64 { return medians(m).low }).lowest
	highest := spanOf(members, func(m member) float64 { return medians(m).high }).highest
	if lowest.Index == highest.Index {
		return []member{highest}
	}
	return []member{highest, lowest}
}

// neverByMember has one finding for a whole family, or none.
func (r *results) neverByMember(s *reports.Study, q quantity) []facts {
	var extremes []float64
	for _, o := range s.Outcomes {
		shares := q.span(o.Never)
		extremes = append(extremes, shares.low, shares.high)
	}
	shares := spanOf(extremes, func(x float64) float64 { return x })
	if shares.empty() || shares.high == 0 {
		return nil
	}
	return []facts{all(r.label(q.Variable), say(never), say(ends(share(shares.low), share(shares.high))...))}
}

// middlingMembers names the metrics whose Sobol indices are left out: of many members, all but the extreme ones.
func (r *results) middlingMembers(s *reports.Study) map[string]bool {
	asked, middling := map[string]bool{}, map[string]bool{}
	for _, o := range s.Outcomes {
		for _, x := range o.Sensitivity {
			asked[x.Metric] = true
		}
	}
	for _, q := range r.metrics {
		members := filter(q.members, func(m member) bool { return asked[r.Metrics[m.Index].Name] })
		for _, m := range members {
			middling[r.Metrics[m.Index].Name] = true
		}
		for _, m := range extremeMembers(s, members) {
			delete(middling, r.Metrics[m.Index].Name)
		}
	}
	return middling
}

// weightiest keeps, for each metric, the few members of each parameter that have the highest total index as printed.
func (r *results) weightiest(indices []reports.Sensitivity) (kept []reports.Sensitivity) {
	if r.Written == nil {
		return indices
	}
	key := func(x reports.Sensitivity) [2]string { return [2]string{x.Metric, stemOf(x.Parameter)} }
	for _, set := range groupBy(indices, key) {
		if len(set) > fewMembers {
			slices.SortStableFunc(set, func(a, b reports.Sensitivity) int {
				return cmp.Compare(math.Round(100*b.Total), math.Round(100*a.Total))
			})
		}
		kept = append(kept, head(set, fewMembers)...)
	}
	return kept
}
