package resolve

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// maxLearnedRows bounds the rows that a planner fits at its last review.
const maxLearnedRows = 100_000

// Reportable lists, without values, the rows of the data and then one for each period up to the horizon.
// Those have the trials of the last.
func (e *Experiment) Reportable(o Observation) []optimize.Row {
	rows := slices.Clone(o.Rows)
	for i := range rows {
		rows[i].Value = 0
	}
	period, count := e.periodsToCome(o)
	for i := 1.0; i <= count; i++ {
		last := o.Rows[len(o.Rows)-1]
		row := optimize.Row{At: min(last.At+float64(i*period), e.Time(e.Grid.Steps)), Trials: last.Trials}
		if o.Integral {
			row.From = max(row.At-period, 0)
		}
		rows = append(rows, row)
	}
	return rows
}

func (e *Experiment) periodsToCome(o Observation) (period, count float64) {
	if len(o.Rows) == 0 {
		return 0, 0
	}
	period = o.Period
	if period <= 0 {
		period = e.Grid.Step
	}
	return period, math.Floor((e.Time(e.Grid.Steps)-o.Rows[len(o.Rows)-1].At)/period + snap)
}

// vetLearning checks that a planner can carry the experiment's fit on.
func (s *scope) vetLearning(strategy string, at path) {
	if s.Fit == nil || s.faulty("past") {
		return
	}
	rows, last := 0.0, 0.0
	for _, o := range s.Fit.Observations {
		_, toCome := s.periodsToCome(o)
		rows += float64(len(o.Rows)) + toCome
		if o.Fitted > 0 {
			last = max(last, o.Rows[o.Fitted-1].At)
		}
	}
	if now := s.Time(s.Now); last > now+float64(snap*s.Grid.Step) {
		s.reportName(at, fmt.Sprintf("the fit takes rows up to %s, which the planner of %q cannot know "+
			"at its first review, at %s", s.showTime(last), strategy, s.showTime(now)),
			"give the experiment a past that lasts as long as the fitted rows, or the fit an earlier until")
	}
	s.vetLearnedDoubt(strategy, at)
	if rows > maxLearnedRows {
		s.reportName(at, fmt.Sprintf("by the horizon the planner of %q would fit %s rows, over the limit of %s",
			strategy, words.Grouped(rows), words.Grouped(maxLearnedRows)), "observe less often, or shorten the horizon")
	}
}

// vetLearnedDoubt refuses a robust goal that would put its own values in place of what the planner has learned.
func (s *scope) vetLearnedDoubt(strategy string, at path) {
	robust := s.Robust()
	if robust == nil {
		return
	}
	for _, name := range words.Sorted(s.Fit.Estimate) {
		if _, ranged := robust.Ranges[name]; ranged || robust.Posterior {
			s.reportName(at, fmt.Sprintf("the planner of %q is to plan on its own estimate of %q, "+
				"but robust would plan on the same draws of that at every review", strategy, name),
				"leave out learn, or keep robust to parameters that are not estimated")
			return
		}
	}
}
