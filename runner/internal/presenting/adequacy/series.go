package adequacy

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/schema"
)

// falseAlarms is how often each test may doubt a fit to data that are drawn from its own model.
const falseAlarms = 0.001

// A series is the fitted rows of one observation.
type series struct {
	name  string
	noise optimize.Noise
	rows  []row
	time  schema.Time
	// used is the share of the rows' freedom that the unknowns take up.
	used float64
	// level is the p-value below which a test fails: falseAlarms, shared among all the series.
	level float64
}

// A row is one reported value, set against the best fit.
type row struct {
	reports.Prediction
	// deviance is twice the logarithm of how much likelier the value would be if the fit went through it.
	deviance float64
	// events is the expected count, or that of the rarer outcome of trials. It is infinite for what is no count.
	events float64
}

func seriesOf(e *results.Results, fit *reports.Fit) (all []series) {
	for i, compared := range fit.Series {
		o := e.Plan.Fit.Observations[i]
		s := series{
			name: o.Name, noise: o.Noise, time: e.Plan.Spec.Time,
			used:  float64(len(fit.Estimates)) / float64(fit.Rows),
			level: falseAlarms / float64(len(fit.Series)),
		}
		size := math.NaN()
		if formula, err := e.Plan.Formula(o.Spread); err == nil {
			size = formula.Eval(e.RunOf(fit).Parameters)
		}
		for k, p := range compared.Rows[:o.Fitted] {
			if r := newRow(p, o.Noise, size, o.Rows[k].Trials); model.Finite(r.Residual) && !math.IsNaN(r.deviance) {
				s.rows = append(s.rows, r)
			}
		}
		all = append(all, s)
	}
	return all
}

func newRow(p reports.Prediction, noise optimize.Noise, size, trials float64) row {
	y, m := p.Observed, max(p.Expected, 0)
	switch noise {
	case optimize.Poisson:
		return row{p, 2 * (logRatio(y, m) - (y - m)), m}
	case optimize.NegativeBinomial:
		return row{p, 2 * (logRatio(y, m) - (y+size)*math.Log1p((y-m)/(m+size))), m}
	case optimize.Binomial:
		return row{p, 2 * (logRatio(y, m) + logRatio(trials-y, trials-m)), min(m, trials-m)}
	}
	return row{p, p.Residual * p.Residual, math.Inf(1)}
}

// logRatio is y·log(y/m), which is 0 at y = 0.
func logRatio(y, m float64) float64 {
	if y == 0 {
		return 0
	}
	return y * math.Log(y/m)
}

// expecting keeps the rows with so many events. The residuals of rarer ones are nothing like normal.
func (s series) expecting(events float64) []row {
	return slices.DeleteFunc(slices.Clone(s.rows), func(r row) bool { return r.events < events })
}

// A finding is a test that a series fails.
type finding struct {
	series
	// size orders the findings of one test, and detail is what the doubt says of the largest.
	size   float64
	detail string
}

// A test looks at one series. Its doubt is worded from the names of all that fail, and the worst of those.
type test struct {
	topic string
	run   func(series) (finding, bool)
	word  func(names string, worst finding) string
}

var tests = []test{
	{"runs", longRuns, wordRuns},
	{"too little noise", overdispersion, wordOverdispersion},
	{"weekdays", weeklyPattern, wordWeeklyPattern},
	{"outliers", outliers, wordOutliers},
	{"too much noise", underdispersion, wordUnderdispersion},
}

func ofSeries(all []series) (doubts []doubt) {
	for _, t := range tests {
		var names []string
		var worst finding
		for _, s := range all {
			found, fails := t.run(s)
			if !fails {
				continue
			}
			if names == nil || found.size > worst.size {
				worst = found
			}
			names = append(names, s.name)
		}
		if len(names) > 1 {
			worst.detail = "in " + worst.name + ", " + worst.detail
		}
		if names != nil {
			doubts = append(doubts, doubt{t.topic, t.word(some(names), worst)})
		}
	}
	return doubts
}
