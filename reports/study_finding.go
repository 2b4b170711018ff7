package reports

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports/internal/digits"
)

// maxRanged is how many runs of a study get a sentence each.
const maxRanged = 8

// studyInWords gives a study's findings, a sentence each: how often limits break or, without any, how far
// the metrics range; how often a time never comes; and what failed.
func (r *report) studyInWords(s *Study) (sentences []string) {
	var findings []string
	shares := spanOf(s.Outcomes, func(o Outcome) float64 { return o.breach().Share })
	switch {
	case shares.empty():
		findings = r.rangesInWords(s)
	case shares.high == 0:
		findings = []string{"no sample breaks a limit"}
	default:
		findings = []string{r.breachesInWords(s, shares)}
	}
	findings = slices.Concat(r.reviewsInWords(s), findings, r.neverInWords(s))
	findings = append(findings, s.failuresInWords())
	for _, finding := range findings {
		if finding != "" {
			sentences = append(sentences, "In study "+s.Name+", "+finding+".")
		}
	}
	return sentences
}

func (s *Study) failuresInWords() string {
	failed, lost := 0, 0
	for _, o := range s.Outcomes {
		if o.Spreads == nil && o.Reason != "" {
			lost++
		} else {
			failed += o.Failed
		}
	}
	return join("; ", choose(failed > 0, count(failed, "sample", "samples")+" failed", ""),
		choose(lost > 0, count(lost, "run", "runs")+" could not be studied", ""))
}

// breachesInWords gives the highest and the lowest share of samples that break a limit.
func (r *report) breachesInWords(s *Study, shares span[Outcome]) string {
	most, least := digits.Share(shares.high), digits.Share(shares.low)
	text := most + " of the samples break " + shares.highest.breach().Limit + " under " + r.outcomeLabel(shares.highest)
	if least == most {
		return text
	}
	text += ", against " + least + " under " + r.outcomeLabel(shares.lowest)
	return text + r.optimalBreach(s, shares.highest, shares.lowest)
}

// optimalBreach adds the share of a lone optimum, which readers look for, unless it is among those named.
func (r *report) optimalBreach(s *Study, highest, lowest Outcome) string {
	optima := slices.DeleteFunc(slices.Clone(s.Outcomes), func(o Outcome) bool {
		return r.byNumber[o.Run] == nil || r.byNumber[o.Run].Strategy != optimal
	})
	if len(optima) != 1 {
		return ""
	}
	best := optima[0]
	if best.Run == highest.Run || best.Run == lowest.Run || best.breach().Limit != highest.breach().Limit {
		return ""
	}
	return " and " + digits.Share(best.breach().Share) + " under " + r.outcomeLabel(best)
}

// rangesInWords gives the ranges of each run. A range over several runs would pass off what
// strategies or cases differ by as uncertainty, so of many runs it names the widest.
func (r *report) rangesInWords(s *Study) (findings []string) {
	metrics := head(r.varying(s), maxNamed)
	if len(s.Outcomes) > maxRanged {
		return []string{r.widestInWords(s, metrics)}
	}
	for _, o := range s.Outcomes {
		var parts []string
		for _, i := range metrics {
			if !math.IsNaN(o.spread(i).Min) {
				parts = append(parts, r.rangeInWords(o, i))
			}
		}
		if len(parts) > 0 {
			findings = append(findings, "under "+r.outcomeLabel(o)+": "+enumerate(parts, maxNamed))
		}
	}
	return findings
}

func (r *report) widestInWords(s *Study, metrics []int) string {
	if len(metrics) == 0 {
		return ""
	}
	var parts []string
	for _, i := range metrics {
		widest := spanOf(s.Outcomes, func(o Outcome) float64 { return o.spread(i).Max - o.spread(i).Min }).highest
		parts = append(parts, r.rangeInWords(widest, i)+" under "+r.outcomeLabel(widest))
	}
	return fmt.Sprintf("each of %d runs has its own ranges. The widest: %s", len(s.Outcomes), join("; ", parts...))
}

func (r *report) rangeInWords(o Outcome, i int) string {
	metric, q := r.Metrics[i], o.spread(i)
	text := " ranges from " + metric.result(q.Min) + " to "
	if metric.result(q.Min) == metric.result(q.Max) {
		text = " is "
	}
	return metric.label() + text + metric.amount(q.Max) + choose(at(o.Never, i) > 0, " where it happens", "")
}

// neverInWords gives, for each time that may not come, the highest and the lowest share of samples without it.
func (r *report) neverInWords(s *Study) (findings []string) {
	for _, metric := range r.metrics {
		if metric.grouped() {
			findings = append(findings, s.neverByMemberInWords(metric)...)
			continue
		}
		i := metric.members[0].Index
		shares := spanOf(s.Outcomes, func(o Outcome) float64 { return at(o.Never, i) })
		if shares.empty() || shares.high == 0 {
			continue
		}
		most, least := digits.Share(shares.high), digits.Share(shares.low)
		text := metric.label() + " never happens in " + most + " of the samples under "
		switch {
		case least != most:
			text += r.outcomeLabel(shares.highest) + ", against " + least + " under " + r.outcomeLabel(shares.lowest)
		case len(s.Outcomes) > 1:
			text += "each run"
		default:
			text += r.outcomeLabel(shares.highest)
		}
		findings = append(findings, text)
	}
	return head(findings, maxNamed)
}

// neverByMemberInWords has one finding for a whole family, or none.
func (s *Study) neverByMemberInWords(q quantity) []string {
	var ends []float64
	for _, o := range s.Outcomes {
		ends = append(ends, q.span(o.Never).low, q.span(o.Never).high)
	}
	shares := spanOf(ends, func(share float64) float64 { return share })
	if shares.empty() || shares.high == 0 {
		return nil
	}
	return []string{q.label() + " never happens in " + shares.text(digits.Share) + " of the samples, by member" +
		choose(len(s.Outcomes) > 1, " and run", "")}
}

// varies reports whether a metric differs between the samples of some run.
func (s *Study) varies(i int) bool {
	const rounding = 1e-9
	return slices.ContainsFunc(s.Outcomes, func(o Outcome) bool {
		return shift(o.spread(i).Min, o.spread(i).Max) > rounding
	})
}

// varying lists the metrics that vary. Of many members, it has those with the lowest and the highest median.
func (r *report) varying(s *Study) (metrics []int) {
	for _, q := range r.metrics {
		members := slices.DeleteFunc(slices.Clone(q.members), func(m Member) bool { return !s.varies(m.Index) })
		if len(members) > fewMembers {
			members = s.extremeMembers(members)
		}
		for _, m := range members {
			metrics = append(metrics, m.Index)
		}
	}
	return metrics
}

func (s *Study) extremeMembers(members []Member) []Member {
	medians := func(m Member) span[Outcome] {
		return spanOf(s.Outcomes, func(o Outcome) float64 { return o.spread(m.Index).Median })
	}
	lowest := spanOf(members, func(m Member) float64 { return medians(m).low }).lowest
	highest := spanOf(members, func(m Member) float64 { return medians(m).high }).highest
	if lowest.Index == highest.Index {
		return []Member{highest}
	}
	return []Member{highest, lowest}
}
