package reports

import (
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/reports/internal/digits"
)

// beatenInWords keeps the optimum from passing for the best of all, where a strategy that keeps the limits does better.
func (r *report) beatenInWords() string {
	beats := func(run *Run) bool { return r.gap(run) < 0 && !digits.Negligible(r.gap(run)) }
	if !slices.ContainsFunc(r.good, beats) {
		return ""
	}
	where := choose(len(r.Runs) > len(r.strategies), " in some runs", "")
	return "Another strategy does better" + where + ": see below."
}

// standInWords says what a solver makes of a time that never comes, since a mean then mixes that in.
func (r *report) standInWords() string {
	mixes := r.Goal.Robust == "mean" && r.objective().Never
	return choose(mixes, "Where it never happens, that mean counts a time beyond the metric's window.", "")
}

// missedPeaksInWords says which limits are kept only at the grid's times.
func (r *report) missedPeaksInWords() string {
	var sentences []string
	for _, peak := range head(r.MissedPeaks, maxNamed) {
		metric := r.variable(peak.Metric)
		sentences = append(sentences, fmt.Sprintf(
			"A limit rests on %s, which looks only at grid times: "+
				"under %s it is %s there, but reaches %s between them.",
			metric.label(), r.label(r.byNumber[peak.Run]), metric.amount(peak.OnGrid), metric.amount(peak.Highest)))
	}
	return join(" ", sentences...)
}

// wavesInWords says how many of some runs leave a wave growing at the horizon, and describes the largest.
func (r *report) wavesInWords(subject string, runs []*Run) string {
	growing := filter(runs, func(run *Run) bool { return r.Waves[run.Number] != nil })
	if len(growing) == 0 {
		return ""
	}
	largest := spanOf(growing, func(run *Run) float64 { return r.Waves[run.Number].Value }).highest
	wave := r.Waves[largest.Number]
	state := Variable{Name: wave.State}
	if i := indexOf(r.Model.States, state.Name); i >= 0 {
		state = r.Model.States[i]
	}
	state.Title = titled(wave.Total, state.Title)
	text := subject + " leaves a wave growing at the horizon"
	if len(runs) > 1 {
		text += fmt.Sprintf(" in %d of %d runs", len(growing), len(runs))
	}
	text += ": "
	if len(r.Runs) > 1 {
		text += "under " + r.label(largest) + ", "
	}
	return text + fmt.Sprintf("%s ends at %s and rises by %s a %s. What follows is not counted.",
		state.label(), state.amount(wave.Value), digits.Change(wave.Rate), r.Time.unit())
}
