// Another processor makes other draws of a posterior. So a figure that rests on draws is a result only as far as
// they settle it, and the diagnostics of the chains are none: the fit's status says whether those are good enough.

package reading

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

// The upper ends of a normal's central 95% and 90%.
const z975, z95 = 1.96, 1.645

func (r *results) listPosterior() {
	sampled := r.fits(func(f *fit) bool { return isOriginal(f) && f.Draws > 0 && len(f.Estimates) > 0 })
	if len(sampled) == 0 {
		return
	}
	draws := all(counts(sampled[0].Draws), say("1.01", "400"), usersText)
	r.state(statement{subject: "the number of draws", facts: draws})
	t := r.table("the posterior", 2, "Fit", "Parameter", "Median", "95% of the draws", "R-hat", "Effective draws")
	r.addFits(t, isOriginal, func(f *fit) (rows [][]cell) {
		for _, e := range f.Estimates {
			v, m := r.estimated(e.Parameter), e.Posterior
			below, above := m.Median-m.Q025, m.Q975-m.Median
			quantile := func(x, reach, tail float64) facts {
				// The digits that are shown depend on the draws too, and may be one fewer.
				margin := 2 * nearer(below, above)
				return dated(v, x, margin, quantileSlack(reach/z975, tail, m.ESS))
			}
			ends := all(quantile(m.Q025, below, 0.025), quantile(m.Q975, above, 0.025))
			rows = append(rows, append(exactly(v.Name), worded(quantile(m.Median, (below+above)/2, 0.5)), worded(ends),
				anyway(decimals(m.RHat, 3)), anyway(decimals(m.ESS, 0))))
		}
		return rows
	})
}

// independent is about how many of a study's draws are, in the fit with the fewest.
func (r *results) independent(s *reports.Study) float64 {
	least := float64(s.Samples)
	for _, f := range r.Fitting.Fits {
		for _, e := range f.Estimates {
			if e.Posterior.ESS < least {
				least = e.Posterior.ESS
			}
		}
	}
	return least
}

// drawnFindings lets the sentences about a study of the posterior say anything. They quote its extremes, and
// its tables have the rest.
func (r *results) drawnFindings(s *reports.Study) []statement {
	loose := statement{subject: "the study " + s.Name, facts: all(say(s.Name), usersText), optional: true}
	return slices.Repeat([]statement{loose}, len(r.findingsByRun(s))+maxNamed)
}

// drawnSpread has the cells of a metric's quantiles and mean.
func (r *results) drawnSpread(s *reports.Study, metric reports.Variable, q reports.Spread) []cell {
	show, independent := resultOf(metric), r.independent(s)
	quantile := func(x, sd, tail float64) cell {
		slack := quantileSlack(sd, tail, independent) + farApart*math.Abs(x) + noise
		return remark(show(x), all(anyBound(), around(x, slack, metric.Percent), usersText))
	}
	// A metric that is constant over most draws still moves with the others.
	least := (q.Max - q.Min) / math.Sqrt(independent) / z975
	below, above := max((q.Median-q.P5)/z95, least), max((q.P95-q.Median)/z95, least)
	return []cell{
		anyway(show(q.Min)), quantile(q.P5, below, 0.05), quantile(q.P25, below, 0.25),
		quantile(q.Median, (below+above)/2, 0.5), quantile(q.P75, above, 0.25), quantile(q.P95, above, 0.05),
		anyway(show(q.Max)), quantile(q.Mean, max(below, above)+least, 0.5),
	}
}

// drawnShare is a share of a study's draws.
func (r *results) drawnShare(s *reports.Study, x float64) cell {
	if math.IsNaN(x) {
		return cell{}
	}
	const leastShown = 0.001
	n := r.independent(s)
	slack := drawnApart*math.Sqrt((x*(1-x)+1/n)/n) + leastShown
	return remark(share(x), all(anyBound(), around(x, slack, true)))
}

// anyBound allows the sign before a figure that is only bounded.
func anyBound() facts {
	bound := func(sign string) fact { return fact{kind: allowed, forms: [][]token{{{text: sign, figure: true}}}} }
	return facts{bound("<"), bound(">")}
}

// drawnMeasurement holds a claim about draws to how many rows it picks, and to a figure that bears out its verdict.
func drawnMeasurement(c reports.Claim) cell {
	rows := "(" + strconv.Itoa(c.Rows) + " rows)"
	breaks := func(t token) bool {
		x := t.size / choose(c.Percent, 100.0, 1)
		slack := farApart * math.Abs(x)
		return t.isNumber() && (x < c.Min-slack || x > c.Max+slack || math.Abs(x-c.Near) > c.Within+slack)
	}
	return cell{oneLine(measured(c)), func(text string) bool {
		values, _, counted := strings.Cut(text, rows)
		return (counted || c.Rows <= 1) && (!c.Holds || !slices.ContainsFunc(tokenize(values), breaks))
	}}
}
