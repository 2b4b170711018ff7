// Package adequacy finds what should make a reader doubt a fit.
//
// estimates.go reads what the fit says of its own estimates and chains, and scatter.go and pattern.go test the rows
// in series.go against the noise. doubts.go says each thing once, however many series and fits it is true of.
package adequacy

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// A doubt is one sentence about one fit. Those with one topic differ only in their figures.
type doubt struct{ topic, text string }

// Doubts returns the warnings about an experiment's fits, in the order of how much each matters.
func Doubts(t *rows.Table) (warnings []string) {
	fitting := t.Report.Fitting
	var topics []string
	texts, fits := map[string]string{}, map[string][]*reports.Fit{}
	distinct := 0
	for i := range fitting.Fits {
		fit := &fitting.Fits[i]
		if fit.Original != fit.Number {
			continue
		}
		distinct++
		for _, d := range append(ofEstimates(fitting, fit), ofSeries(seriesOf(t.Results, fit))...) {
			if fits[d.topic] == nil {
				topics = append(topics, d.topic)
				texts[d.topic] = d.text
			}
			fits[d.topic] = append(fits[d.topic], fit)
		}
	}
	for _, topic := range topics {
		switch first, others := t.FitName(fits[topic][0]), len(fits[topic])-1; {
		case distinct == 1:
			warnings = append(warnings, texts[topic])
		case others == 0:
			warnings = append(warnings, fmt.Sprintf("in %s, %s", first, texts[topic]))
		default:
			warnings = append(warnings, fmt.Sprintf("in %s, and likewise in %s, %s",
				first, words.Count(others, "other", "others"), texts[topic]))
		}
	}
	return warnings
}

// mostNamed is how many series or parameters a doubt names, unless they trade off.
const mostNamed = 4

// some reads like "a, b, c, d and 3 more".
func some(names []string) string {
	if more := len(names) - mostNamed; more > 1 {
		return strings.Join(names[:mostNamed], ", ") + " and " + strconv.Itoa(more) + " more"
	}
	return all(names)
}

// all reads like "a, b and c".
func all(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
