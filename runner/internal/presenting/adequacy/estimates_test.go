package adequacy

import (
	"math"
	"strings"
	"testing"

	"github.com/cordon-sim/cordon/reports"
)

func TestDoubtsAboutEstimates(t *testing.T) {
	open := math.NaN()
	for want, alter := range map[string]func(*reports.Fit){
		"":                                   func(f *reports.Fit) { f.Estimates[0].OnBound, f.Estimates[0].Low = true, open },
		"the fit has 3 rows for 3 unknowns":  func(f *reports.Fit) { f.Rows = 3 },
		"the data cannot tell a and c apart": func(f *reports.Fit) { f.TradeOffs = [][]string{{"a", "c"}} },
		"the data do not settle b: values up to the high end": func(f *reports.Fit) { f.Estimates[1].High = open },
		"the data do not settle a: values up to the high end": func(f *reports.Fit) {
			f.Estimates[0].OnBound, f.Estimates[0].Low, f.Estimates[0].High = true, open, open
		},
		"the data do not settle c: values up to the high end of the range fit about as well, in a trade-off with a": func(f *reports.Fit) {
			f.TradeOffs, f.Estimates[2].High = [][]string{{"a", "c"}}, open
		},
		"the interval of a ends where it does because of the range given for b": func(f *reports.Fit) {
			f.Estimates[0].HeldBy = []string{"b"}
		},
		"another fit is nearly as good as the best, with b = 2.90 in place of 2.00": func(f *reports.Fit) {
			f.Rivals = []reports.Rival{{Values: []float64{9, 2, 2}, Drop: 1.5}, {Values: []float64{2.1, 2.9, 2}, Drop: 1}}
		},
		"the sampler's chains disagree on c,":  func(f *reports.Fit) { f.Estimates[2].Posterior.RHat = 1.02 },
		"too few of the draws of b are":        func(f *reports.Fit) { f.Estimates[1].Posterior.ESS = 399 },
		"some of the sampler's steps diverged": func(f *reports.Fit) { f.Divergent = 0.001 },
	} {
		fit := &reports.Fit{Rows: 10, Draws: 4000}
		for _, name := range []string{"a", "b", "c"} {
			fit.Estimates = append(fit.Estimates, reports.Estimate{
				Parameter: name, Value: 2, Low: 1.5, High: 3, Posterior: reports.Marginal{RHat: 1, ESS: 2000},
			})
		}
		alter(fit)
		doubts := ofEstimates(&reports.Fitting{}, fit)
		if len(doubts) != min(len(want), 1) || want != "" && !strings.HasPrefix(doubts[0].text, want) {
			t.Errorf("in place of %q, the doubts are %v", want, doubts)
		}
	}
}
