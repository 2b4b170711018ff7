package adequacy

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// Beyond these, chains are not to be trusted (Vehtari et al., Bayesian Analysis 2021;16:667).
const (
	highestRHat = 1.01
	leastESS    = 400
)

func ofEstimates(fitting *reports.Fitting, fit *reports.Fit) []doubt {
	if len(fit.Estimates) == 0 {
		return nil
	}
	return slices.Concat(fewRows(fit), tradeOffs(fit), openEnds(fit), closedByBounds(fit), rivals(fitting, fit),
		chains(fit))
}

func fewRows(fit *reports.Fit) []doubt {
	if fit.Rows > len(fit.Estimates) {
		return nil
	}
	return []doubt{{"few rows", fmt.Sprintf(
		"the fit has %s for %s, so a close match proves nothing: add data, or estimate fewer parameters",
		words.Count(fit.Rows, "row", "rows"), words.Count(len(fit.Estimates), "unknown", "unknowns"))}}
}

func tradeOffs(fit *reports.Fit) (doubts []doubt) {
	for _, set := range fit.Confounded() {
		text := "the data cannot tell " + all(set) + " apart: other values of them together fit about as well, " +
			"so none of these estimates means much alone; hold one of them at a known value, or give it a prior"
		doubts = append(doubts, doubt{text, text})
	}
	return doubts
}

// openEnds leaves out the end that an estimate lies on, which is an ordinary result.
func openEnds(fit *reports.Fit) (doubts []doubt) {
	var texts []string
	names := map[string][]string{}
	for _, e := range fit.Estimates {
		low, high := e.Open()
		var text string
		switch {
		case low && high:
			text = "every value in the range fits about as well"
		case low:
			text = "values down to the low end of the range fit about as well"
		case high:
			text = "values up to the high end of the range fit about as well"
		default:
			continue
		}
		if partners := fit.TradesOff(e.Parameter); partners != nil {
			text += ", in a trade-off with " + some(partners)
		}
		if names[text] == nil {
			texts = append(texts, text)
		}
		names[text] = append(names[text], e.Parameter)
	}
	for _, text := range texts {
		text = "the data do not settle " + some(names[text]) + ": " + text
		doubts = append(doubts, doubt{text, text})
	}
	return doubts
}

func closedByBounds(fit *reports.Fit) (doubts []doubt) {
	var holders []string
	held := map[string][]string{}
	for _, e := range fit.Estimates {
		if len(e.HeldBy) == 0 {
			continue
		}
		by := some(e.HeldBy)
		if held[by] == nil {
			holders = append(holders, by)
		}
		held[by] = append(held[by], e.Parameter)
	}
	for _, by := range holders {
		text := fmt.Sprintf("the interval of %s ends where it does because of the range given for %s, "+
			"and not by the data alone: a wider range would widen it", some(held[by]), by)
		doubts = append(doubts, doubt{text, text})
	}
	return doubts
}

// rivals describes the best of them by the parameter in which it lies farthest off, relatively.
func rivals(fitting *reports.Fitting, fit *reports.Fit) []doubt {
	if len(fit.Rivals) == 0 {
		return nil
	}
	rival := slices.MinFunc(fit.Rivals, func(a, b reports.Rival) int { return cmp.Compare(a.Drop, b.Drop) })
	farthest, most := 0, 0.0
	for i, e := range fit.Estimates {
		x := rival.Values[i]
		if distance := math.Abs(x-e.Value) / (math.Abs(x) + math.Abs(e.Value)); distance > most {
			farthest, most = i, distance
		}
	}
	e := fit.Estimates[farthest]
	parameter := fitting.Named(e.Parameter)
	return []doubt{{"rival", fmt.Sprintf(
		"another fit is nearly as good as the best, with %s = %s in place of %s: "+
			"the intervals take it in, but all else uses only the best",
		e.Parameter, parameter.Show(e, rival.Values[farthest]), parameter.Show(e, e.Value))}}
}

// chains gives no measured figure, since each processor has other draws. The table of the posterior has them.
func chains(fit *reports.Fit) (doubts []doubt) {
	if fit.Draws == 0 {
		return nil
	}
	var split, thin []string
	for _, e := range fit.Estimates {
		if !(e.Posterior.RHat <= highestRHat) {
			split = append(split, e.Parameter)
		} else if !(e.Posterior.ESS >= leastESS) {
			thin = append(thin, e.Parameter)
		}
	}
	if split != nil {
		doubts = append(doubts, doubt{"chains", "the sampler's chains disagree on " + some(split) +
			", so the posterior is not to be trusted: ask for more draws, or narrow the priors"})
	}
	if thin != nil {
		doubts = append(doubts, doubt{"draws", "too few of the draws of " + some(thin) +
			" are independent to place the posterior's quantiles: ask for more draws"})
	}
	if fit.Divergent > 0 {
		doubts = append(doubts, doubt{"divergences", "some of the sampler's steps diverged, so it may have missed " +
			"a narrow part of the posterior: narrow the priors, or estimate fewer parameters"})
	}
	return doubts
}
