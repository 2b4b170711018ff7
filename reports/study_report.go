package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/reports/internal/digits"
	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// outcomeLabel names an outcome's run, with its status unless that is ok.
func (r *report) outcomeLabel(o Outcome) string {
	run := r.byNumber[o.Run]
	if run == nil {
		return "run " + strconv.Itoa(o.Run)
	}
	return noted(r.label(run), choose(isOK(run), "", run.Status))
}

func (o Outcome) spread(metric int) Spread {
	if metric < 0 || metric >= len(o.Spreads) {
		nan := math.NaN()
		return Spread{nan, nan, nan, nan, nan, nan, nan, nan}
	}
	return o.Spreads[metric]
}

// breach is the limit that most samples break. Its share is NaN where there are no limits.
func (o Outcome) breach() Breach {
	s := spanOf(o.Breaches, func(b Breach) float64 { return b.Share })
	return Breach{Limit: s.highest.Limit, Share: s.high}
}

func (o Outcome) troubled() bool { return o.Failed > 0 || o.Spreads == nil && o.Reason != "" }

func (r *report) writeStudy(s *Study) {
	r.doc.Heading(2, "Study: "+s.Name)
	if findings := escapeAll(r.studyInWords(s)); len(findings) == 1 {
		r.doc.Paragraph(findings[0])
	} else {
		r.doc.List(findings)
	}
	r.doc.Paragraph(Escape(s.designInWords()))
	r.writeRanges(s.Ranges)
	r.writeFailedSamples(s)
	r.writeAppraisals(s)
	r.writeFigures("reviews:" + s.Name)
	r.writeFigures("study:" + s.Name)
	if s.BandSamples > 0 && s.BandSamples < s.Samples {
		r.doc.Paragraph(fmt.Sprintf("Bands over time come from %d of the %d samples; the tables below use every one.",
			s.BandSamples, s.Samples))
	}
	r.writeBreaches(s)
	r.writeNever(s)
	r.writeWorstSamples(s)
	r.writeSpreads(s)
	r.writeSensitivity(s)
}

// outcomeTable writes the rows that rowsOf gives each outcome, after the name of its run, until the table is full.
func (r *report) outcomeTable(
	outcomes []Outcome, lead, table string, header []markdown.Column, rowsOf func(Outcome) [][]string,
) {
	var rows [][]string
	shown := 0
	for _, o := range outcomes {
		if len(rows) >= maxRows {
			break
		}
		shown++
		for _, row := range head(rowsOf(o), maxInputs) {
			rows = append(rows, append([]string{Escape(r.outcomeLabel(o))}, row...))
		}
	}
	if len(rows) > 0 {
		r.doc.Paragraph(lead)
		r.doc.Table(append(markdown.Labels("Run"), header...), rows)
		r.cut(shown, len(outcomes), "runs", table)
	}
}

func (r *report) writeFailedSamples(s *Study) {
	troubled := slices.DeleteFunc(slices.Clone(s.Outcomes), func(o Outcome) bool { return !o.troubled() })
	header := append(markdown.Numbers("Failed samples"), markdown.Labels("First reason")...)
	const lead = "**Some samples failed**, and the figures below leave them out:"
	r.outcomeTable(troubled, lead, "perturbations", header, func(o Outcome) [][]string {
		return [][]string{{choose(o.Failed > 0, fmt.Sprintf("%d of %d", o.Failed, s.Samples), "all"), Escape(o.Reason)}}
	})
}

func (r *report) writeBreaches(s *Study) {
	outcomes := s.Outcomes
	if len(outcomes) > maxRows {
		outcomes = slices.Clone(outcomes)
		slices.SortStableFunc(outcomes, func(a, b Outcome) int {
			return cmp.Compare(b.breach().Share, a.breach().Share)
		})
	}
	header := slices.Concat(markdown.Labels("Limit"), markdown.Numbers("Samples that break it"),
		markdown.Labels("Most often for"))
	const lead = "How often each limit is broken:"
	r.outcomeTable(outcomes, lead, "perturbations", header, func(o Outcome) (rows [][]string) {
		for _, b := range o.Breaches {
			rows = append(rows, []string{Escape(b.Limit), cell(b.Share, digits.Share), Escape(r.memberLabel(b.Member))})
		}
		return rows
	})
}

func (r *report) writeNever(s *Study) {
	header := append(markdown.Labels("Metric"), markdown.Numbers("Samples in which it never happens")...)
	const lead = "How often a time never comes. The quantiles below are of the other samples:"
	r.outcomeTable(s.Outcomes, lead, "perturbations", header, func(o Outcome) (rows [][]string) {
		for _, q := range r.metrics {
			if shares := q.span(o.Never); shares.high > 0 {
				rows = append(rows, []string{Escape(q.label()), Escape(shares.text(digits.Share))})
			}
		}
		return rows
	})
}

func (r *report) writeWorstSamples(s *Study) {
	var names []string
	for _, p := range s.Ranges {
		names = append(names, p.Parameter)
	}
	ranges := head(r.gather(names), maxColumns)
	header := append(markdown.Labels("Of"), markdown.Numbers("Worst value", "Sample")...)
	for _, p := range ranges {
		header = append(header, markdown.Numbers(p.Name)...)
	}
	r.outcomeTable(s.Outcomes, "The worst samples:", "perturbations", header, func(o Outcome) (rows [][]string) {
		for _, worst := range o.Worst {
			v := r.variable(worst.Metric)
			if worst.Metric == "objective" && r.Goal != nil {
				v = r.variable(r.Goal.Objective)
			}
			row := []string{Escape(v.heading()), cell(worst.Value, v.result)}
			// Of samples that all agree, only rounding makes one the worst.
			if i := indexOf(r.Metrics, v.Name); i < 0 || s.varies(i) || v.isNever(worst.Value) {
				row = append(row, strconv.Itoa(worst.Sample))
				for _, p := range ranges {
					row = append(row, p.cell(worst.Parameters))
				}
			}
			rows = append(rows, row)
		}
		return rows
	})
}

func (r *report) writeSpreads(s *Study) {
	varying := r.varying(s)
	header := append(markdown.Labels("Metric"),
		markdown.Numbers("Lowest", "5%", "25%", "Median", "75%", "95%", "Highest", "Mean")...)
	lead := "Quantiles over the samples" + choose(len(varying) < len(r.Metrics), ", of the metrics that vary:", ":")
	if slices.ContainsFunc(r.metrics, quantity.hasMany) {
		lead = "Quantiles over the samples, of the metrics that vary. Of many members, those with the highest and " +
			"the lowest median are shown, and " + tableLink("perturbations") + " has all:"
	}
	r.outcomeTable(s.Outcomes, lead, "perturbations", header, func(o Outcome) (rows [][]string) {
		for _, i := range varying {
			q := o.spread(i)
			if math.IsNaN(q.Median) {
				continue
			}
			row := []string{Escape(r.Metrics[i].heading())}
			for _, x := range []float64{q.Min, q.P5, q.P25, q.Median, q.P75, q.P95, q.Max, q.Mean} {
				row = append(row, cell(x, r.Metrics[i].result))
			}
			rows = append(rows, row)
		}
		return rows
	})
}
