package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/reports/internal/digits"
	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// writeFit has all of a fit that the answer has not.
func (r *report) writeFit() {
	if r.Fitting == nil {
		return
	}
	if !r.fitLeads() {
		r.doc.Heading(2, "Data and fit")
		r.writeFigures("fit")
	}
	r.writeEstimates()
	r.doc.Heading(2, "How well it fits")
	r.writeObservations()
	r.writeScores()
	r.writeFigures("residuals")
	r.writeFits()
	if r.hasFigures("profiles") {
		r.doc.Heading(2, "Profiles")
		r.writeFigures("profiles")
	}
	r.writePosterior()
}

// fitTable writes the rows of each fit of a kind, after its name, until the table is full.
func (r *report) fitTable(kind func(*Fit) bool, table string, header []markdown.Column, rowsOf func(*Fit) [][]string) {
	var rows [][]string
	total := 0
	for _, fit := range r.fits(kind) {
		own := rowsOf(fit)
		total += len(own)
		for _, row := range head(own, maxInputs-len(rows)) {
			name := noted(r.fitLabel(fit, kind), choose(fit.Status == statusOK, "", fit.Status))
			rows = append(rows, append([]string{Escape(strings.TrimSpace(name))}, row...))
		}
	}
	r.doc.Table(append(markdown.Labels("Fit"), header...), rows)
	r.cut(len(rows), total, "rows", table)
}

func (r *report) writeEstimates() {
	if !slices.ContainsFunc(r.Fitting.Fits, func(fit Fit) bool { return len(fit.Estimates) > 0 }) {
		return
	}
	r.doc.Heading(2, "Estimates")
	r.doc.Paragraph("An interval holds the values at which the other parameters can still be chosen to fit " +
		"nearly as well. It assumes that the model and its noise are right.")
	header := slices.Concat(markdown.Labels("Parameter"), markdown.Numbers("Estimate", "95% interval"),
		markdown.Labels("Unit", "Note", "Prior", "Meaning"))
	r.fitTable(isOriginal, "estimates", header, func(fit *Fit) (rows [][]string) {
		for _, e := range fit.Estimates {
			p := r.Fitting.Named(e.Parameter)
			rows = append(rows, []string{
				markdown.Code(p.Name), Escape(p.datedWithin(e.margin(), e.Value)), Escape(p.interval(e)),
				Escape(p.Unit), Escape(noteOn(fit, e)), Escape(p.Prior), p.meaning(),
			})
		}
		return rows
	})
}

// datedWithin reads like "2020-03-11 (day 16.3)" for a date.
func (v Variable) datedWithin(margin, x float64) string {
	if date := v.date(x); date != "" {
		return noted(date, v.Dates.unit()+" "+v.within(margin, x))
	}
	return v.within(margin, x)
}

func noteOn(fit *Fit, e Estimate) string {
	lower, upper := e.Bound()
	low, high := e.Open()
	partners := fit.TradesOff(e.Parameter)
	return join("; ",
		choose(lower, "on its lower bound", ""), choose(upper, "on its upper bound", ""),
		choose(low || high, "not settled by the data", ""),
		choose(partners != nil, "trades off with "+enumerate(partners, maxNamed), ""),
		choose(e.HeldBy != nil, "interval closed by the range of "+enumerate(e.HeldBy, maxNamed), ""))
}

func (r *report) writeObservations() {
	header := slices.Concat(markdown.Labels("Observation", "Compared with", "Noise", "Unit", "Read from"),
		markdown.Numbers("Rows fitted", "Later rows"), markdown.Labels("Left out", "Meaning"))
	var rows [][]string
	for _, o := range head(r.Fitting.Observations, maxInputs) {
		some := func(n int, why string) string { return choose(n > 0, strconv.Itoa(n)+why, "") }
		left := join(", ", some(o.Missing, " without a value"), some(o.Outside, " outside the horizon"),
			some(o.Falls, " where the total falls"))
		rows = append(rows, []string{
			markdown.Code(o.Name), formula(o.Definition), Escape(shorten(o.Noise, maxFormula)), Escape(o.Unit),
			Escape(o.File), strconv.Itoa(o.Fitted), some(o.Later, ""), left, o.meaning(),
		})
	}
	r.doc.Table(header, rows)
	r.cut(maxInputs, len(r.Fitting.Observations), "observations", "predictions")
}

func (r *report) writeScores() {
	if len(r.fits(predictsAnew)) == 0 {
		return
	}
	r.doc.Paragraph("The typical error is the median distance of a row from the best fit. The log score is the mean " +
		"logarithm of the probability that was predicted for a row: higher is better.")
	header := slices.Concat(markdown.Labels("Observation", "Rows"),
		markdown.Numbers("Scored", "Inside the 95% band", "Typical error", "Log score"))
	r.fitTable(predictsAnew, "predictions", header, func(fit *Fit) (rows [][]string) {
		for i, series := range fit.Series {
			o := r.Fitting.Observations[i]
			for k, s := range []Score{series.Fitted, series.Later} {
				if s.Rows > 0 {
					rows = append(rows, []string{
						markdown.Code(o.Name), choose(k == 0, "fitted", "later"), strconv.Itoa(s.Rows),
						wholePercent(s.share()), Escape(typicalError(s.Error)),
						Escape(digits.Within(s.LogScore, math.Abs(s.LogScore))),
					})
				}
			}
		}
		return rows
	})
}

// typicalError shows none of the digits that a fit to data without noise leaves.
func typicalError(x float64) string {
	const least = 1e-6
	return choose(x < least, "< 1e-6", digits.Within(x, x))
}

func (r *report) writeFits() {
	header := append(markdown.Numbers("Rows", "Unknowns", "Log-likelihood", "AIC"), markdown.Labels("Held")...)
	twoDecimals := func(x float64) string { return digits.Fixed(x, 2) }
	r.fitTable(isOriginal, "fits", header, func(fit *Fit) [][]string {
		held := make([]string, len(fit.Held))
		for i, name := range head(fit.Held, maxNamed) {
			value := at(r.byNumber[fit.Run].Parameters, r.parameterIndex[name])
			held[i] = name + " = " + r.variable(name).setting(value)
		}
		return [][]string{{
			strconv.Itoa(fit.Rows), strconv.Itoa(len(r.Fitting.Estimated) - len(fit.Held)),
			cell(fit.LogLikelihood, twoDecimals), cell(fit.AIC, twoDecimals), Escape(enumerate(held, maxNamed)),
		}}
	})
	if shared := len(r.Fitting.Fits) - len(r.fits(isOriginal)); shared > 0 {
		r.doc.Paragraph(fmt.Sprintf("%s one of these fits, and %s not shown again.",
			count(shared, "further case or sweep point shares", "further cases or sweep points share"),
			choose(shared == 1, "is", "are")))
	}
}

func (r *report) writePosterior() {
	sampled := r.fits(func(fit *Fit) bool { return isOriginal(fit) && fit.Draws > 0 && len(fit.Estimates) > 0 })
	if len(sampled) == 0 {
		return
	}
	r.doc.Heading(2, "Posterior")
	divergent := spanOf(sampled, func(fit *Fit) float64 { return fit.Divergent }).high
	r.doc.Paragraph(Escape(fmt.Sprintf(
		"The sampler made %d draws. They can be trusted where R-hat is at most 1.01 and 400 or more are effective. "+
			"Of its steps, %s diverged.", sampled[0].Draws,
		choose(divergent == 0, "none", choose(len(sampled) > 1, "up to ", "")+digits.Share(divergent)))))
	header := append(markdown.Labels("Parameter"),
		markdown.Numbers("Median", "95% of the draws", "R-hat", "Effective draws")...)
	r.fitTable(isOriginal, "estimates", header, func(fit *Fit) (rows [][]string) {
		for _, e := range fit.Estimates {
			p, m := r.Fitting.Named(e.Parameter), e.Posterior
			show := func(x float64) string { return cmp.Or(p.date(x), p.within(m.margin(), x)) }
			rows = append(rows, []string{
				markdown.Code(p.Name), Escape(show(m.Median)), Escape(show(m.Q025) + " to " + show(m.Q975)),
				digits.Fixed(m.RHat, 3), digits.Within(m.ESS, m.ESS),
			})
		}
		return rows
	})
	r.writeFigures("posterior")
}
