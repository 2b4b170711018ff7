package reading

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

type outcome = reports.Outcome

// studyHeading begins the heading of a study's section.
const studyHeading = "Study: "

// inStudy accepts any place but the section of another study. The empty name is no study's.
func (r *results) inStudy(name string) func(place) bool {
	return func(p place) bool {
		owner, inSome := strings.CutPrefix(p.section, studyHeading)
		if !inSome || owner == oneLine(name) {
			return true
		}
		// A reworded heading may go on after the name.
		isAnother := slices.ContainsFunc(r.Studies, func(s reports.Study) bool { return oneLine(s.Name) == owner })
		return !isAnother && name != "" && beginsWith(tokenize(owner), tokenize(name))
	}
}

// outcomeName names an outcome's run, with its status unless that is ok.
func (r *results) outcomeName(o outcome) string {
	one := r.byNumber[o.Run]
	if one == nil {
		return "run " + strconv.Itoa(o.Run)
	}
	return r.name(one) + bracketed(choose(isOK(one), "", one.Status))
}

func spread(o outcome, metric int) reports.Spread {
	if metric >= len(o.Spreads) {
		return reports.Spread{Min: math.NaN(), Median: math.NaN(), Max: math.NaN()}
	}
	return o.Spreads[metric]
}

// breach is the limit that most samples break. Its share is NaN where there are no limits.
func breach(o outcome) reports.Breach {
	s := spanOf(o.Breaches, func(b reports.Breach) float64 { return b.Share })
	return reports.Breach{Limit: s.highest.Limit, Share: s.high}
}

// lost is true of a run that could not be studied at all.
func lost(o outcome) bool { return o.Spreads == nil && o.Reason != "" }

// varies reports whether a metric differs between the samples of some run.
func varies(s *reports.Study, metric int) bool {
	const rounding = 1e-9
	return slices.ContainsFunc(s.Outcomes, func(o outcome) bool {
		return shift(spread(o, metric).Min, spread(o, metric).Max) > rounding
	})
}

// varying lists the metrics that vary. Of many members, it has the extreme ones.
func (r *results) varying(s *reports.Study) (metrics []int) {
	for _, q := range r.metrics {
		for _, m := range extremeMembers(s, filter(q.members, func(m member) bool { return varies(s, m.Index) })) {
			metrics = append(metrics, m.Index)
		}
	}
	return metrics
}

// finding is how often limits break or, without any, the ranges of metrics; and what failed.
func (r *results) finding(s *reports.Study) []statement {
	if s.Sampled {
		return r.drawnFindings(s)
	}
	if r.format > 1 {
		return r.findingsByRun(s)
	}
	var said facts
	if shares := breachShares(s); shares.empty() {
		said = r.widest(s)
	} else if shares.high != 0 {
		said = r.breaches(s, shares)
	}
	return statementsOf(s, all(said, failures(s)))
}

func breachShares(s *reports.Study) span[outcome] {
	return spanOf(s.Outcomes, func(o outcome) float64 { return breach(o).Share })
}

// failures counts the samples that failed, and the runs that could not be studied.
func failures(s *reports.Study) (said facts) {
	failed := 0
	for _, o := range s.Outcomes {
		failed += choose(lost(o), 0, o.Failed)
	}
	for _, n := range []int{failed, len(filter(s.Outcomes, lost))} {
		if n > 0 {
			said = all(said, counts(n))
		}
	}
	return said
}

// statementsOf makes a finding a sentence about its study.
func statementsOf(s *reports.Study, said facts) []statement {
	if len(said) == 0 {
		// A name may be a figure, or hold one.
		return []statement{{subject: "the study " + s.Name, facts: say(s.Name), optional: true}}
	}
	return []statement{{subject: "the finding of the study " + s.Name, facts: all(say(s.Name), said)}}
}

func (r *results) widest(s *reports.Study) (said facts) {
	for _, i := range head(r.varying(s), maxNamed) {
		low := spanOf(s.Outcomes, func(o outcome) float64 { return spread(o, i).Min }).low
		high := spanOf(s.Outcomes, func(o outcome) float64 { return spread(o, i).Max }).high
		said = all(said, r.label(r.Metrics[i]), say(resultOf(r.Metrics[i])(low)), amount(r.Metrics[i], high))
	}
	return said
}

// breaches has the highest share, the lowest, and that of a lone optimum.
func (r *results) breaches(s *reports.Study, shares span[outcome]) facts {
	limit := breach(shares.highest).Limit
	said := say(share(shares.high), limit, r.outcomeName(shares.highest))
	if share(shares.low) == share(shares.high) {
		return said
	}
	said = all(said, say(share(shares.low), r.outcomeName(shares.lowest)))
	optima := filter(s.Outcomes, func(o outcome) bool {
		return r.byNumber[o.Run] != nil && r.byNumber[o.Run].Strategy == optimal
	})
	if len(optima) != 1 {
		return said
	}
	best := optima[0]
	if best.Run == shares.highest.Run || best.Run == shares.lowest.Run || breach(best).Limit != limit {
		return said
	}
	return all(said, say(share(breach(best).Share), r.outcomeName(best)))
}

func (r *results) listStudy(s *reports.Study) {
	owner, fits := "the study "+s.Name, r.inStudy(s.Name)
	r.state(r.finding(s)...)
	r.state(statement{subject: "the design of " + owner, facts: figuresOf(s.Design), fits: fits, bare: true})
	r.listRanges(s.Ranges, owner, fits)
	if s.BandSamples > 0 && s.BandSamples < s.Samples {
		r.state(bareCounts("the samples in the bands of "+owner, s.BandSamples, s.Samples))
	}
	r.listFailedSamples(s)
	r.listAppraisals(s)
	r.listBreaches(s)
	r.listNever(s)
	r.listWorstSamples(s)
	r.listSpreads(s)
	r.listSensitivity(s)
}

// studyTable starts a table of a study, whose first column is the run.
func (r *results) studyTable(s *reports.Study, subject string, keys int, headings ...string) *table {
	t := r.table(subject+" of the study "+s.Name, 1+keys, append([]string{"Run"}, headings...)...)
	t.fits = r.inStudy(s.Name)
	return t
}

// addOutcomes adds the rows of each outcome, until the table is full.
func (r *results) addOutcomes(t *table, outcomes []outcome, rowsOf func(outcome) [][]cell) {
	shown := 0
	for ; shown < len(outcomes) && len(t.rows) < maxRows; shown++ {
		for _, row := range head(rowsOf(outcomes[shown]), maxInputs) {
			t.add(exactly(r.outcomeName(outcomes[shown])), row)
		}
	}
	r.cut(shown, len(outcomes), "runs")
}

func (r *results) listFailedSamples(s *reports.Study) {
	t := r.studyTable(s, "the failed samples", 0, "Failed samples", "First reason")
	troubled := filter(s.Outcomes, func(o outcome) bool { return o.Failed > 0 || lost(o) })
	r.addOutcomes(t, troubled, func(o outcome) [][]cell {
		failed := choose(o.Failed > 0, counts(o.Failed, s.Samples), say("all"))
		return [][]cell{{worded(failed), remark(o.Reason, r.diagnosis(o.Reason))}}
	})
}

func (r *results) listBreaches(s *reports.Study) {
	outcomes := slices.Clone(s.Outcomes)
	if len(outcomes) > maxRows {
		slices.SortStableFunc(outcomes, func(a, b outcome) int { return cmp.Compare(breach(b).Share, breach(a).Share) })
	}
	t := r.studyTable(s, "the broken limits", 1, "Limit", "Samples that break it", "Most often for")
	r.addOutcomes(t, outcomes, func(o outcome) (rows [][]cell) {
		for _, b := range o.Breaches {
			row := exactly(b.Limit, notation(share).orEmpty(b.Share), r.memberLabel(b.Member))
			if s.Sampled {
				row[1], row[2] = r.drawnShare(s, b.Share), anyway(row[2].text)
			}
			rows = append(rows, row)
		}
		return rows
	})
}

func (r *results) listWorstSamples(s *reports.Study) {
	var names []string
	for _, p := range s.Ranges {
		names = append(names, p.Parameter)
	}
	ranges := head(r.gather(names), maxColumns)
	t := r.studyTable(s, "the worst samples", 1, "Of", "Worst value", "Sample")
	for _, p := range ranges {
		t.columns = append(t.columns, column{p.Name})
	}
	r.addOutcomes(t, s.Outcomes, func(o outcome) (rows [][]cell) {
		for _, worst := range o.Worst {
			v := r.variable(worst.Metric)
			if worst.Metric == "objective" && r.Goal != nil {
				v = r.variable(r.Goal.Objective)
			}
			row := []string{resultOf(v).orEmpty(worst.Value)}
			if i := indexOf(r.Metrics, v.Name); i < 0 || varies(s, i) || isNever(v, worst.Value) {
				row = append(row, sample(worst, ranges)...)
			}
			cells := exactly(row...)
			if s.Sampled { // the worst of some draws is a matter of chance
				for i, text := range row {
					cells[i] = anyway(text)
				}
			}
			rows = append(rows, append([]cell{anyOf(r.headings(v))}, cells...))
		}
		return rows
	})
}

// sample is the number of a sample, and its parameters.
func sample(worst reports.WorstSample, ranges []quantity) []string {
	texts := []string{strconv.Itoa(worst.Sample)}
	for _, p := range ranges {
		texts = append(texts, p.result(worst.Parameters))
	}
	return texts
}

func (r *results) listSpreads(s *reports.Study) {
	varying := r.varying(s)
	t := r.studyTable(s, "the quantiles", 1, "Metric", "Lowest", "5%", "25%", "Median", "75%", "95%", "Highest", "Mean")
	r.addOutcomes(t, s.Outcomes, func(o outcome) (rows [][]cell) {
		for _, i := range varying {
			q := spread(o, i)
			if math.IsNaN(q.Median) {
				continue
			}
			row := []cell{anyOf(r.headings(r.Metrics[i]))}
			if s.Sampled {
				rows = append(rows, append(row, r.drawnSpread(s, r.Metrics[i], q)...))
				continue
			}
			for _, x := range []float64{q.Min, q.P5, q.P25, q.Median, q.P75, q.P95, q.Max, q.Mean} {
				row = append(row, exactly(resultOf(r.Metrics[i]).orEmpty(x))...)
			}
			rows = append(rows, row)
		}
		return rows
	})
}

func (r *results) listSensitivity(s *reports.Study) {
	index := func(x, low, high float64) string {
		if math.IsNaN(x) {
			return notApplicable
		}
		return decimals(x, 2) + bracketed(decimals(low, 2)+" to "+decimals(high, 2))
	}
	middling := r.middlingMembers(s)
	isShown := func(x reports.Sensitivity) bool { return !middling[x.Metric] }
	t := r.studyTable(s, "the Sobol indices", 2, "Metric", "Parameter", "First-order", "Total")
	r.addOutcomes(t, s.Outcomes, func(o outcome) (rows [][]cell) {
		for _, x := range r.weightiest(filter(o.Sensitivity, isShown)) {
			first, total := index(x.First, x.FirstLow, x.FirstHigh), index(x.Total, x.TotalLow, x.TotalHigh)
			metric := anyOf(r.labels("", r.variable(x.Metric), ""))
			rows = append(rows, append([]cell{metric}, exactly(x.Parameter, first, total)...))
		}
		return rows
	})
	if len(t.rows) > 0 {
		r.state(statement{subject: "the confidence of the Sobol indices", facts: say("95%"), optional: true})
	}
}
