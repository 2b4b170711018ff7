package reading

import (
	"math"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/reports"
)

// A coverage counts scored rows: those inside their band, and the least and the most that other draws may put there.
type coverage struct{ rows, inside, least, most int }

// add counts the reported rows of a series that were fitted, or else the later ones.
func (c *coverage) add(series reports.Comparison, fitted, sampled bool) {
	score := choose(fitted, series.Fitted, series.Later)
	c.rows += score.Rows
	c.inside += score.Inside
	if !sampled {
		c.least, c.most = c.inside, c.inside
		return
	}
	for _, p := range series.Rows {
		if p.Fitted != fitted || math.IsNaN(p.Observed) || !model.Finite(p.Expected) {
			continue
		}
		below, above := edgeSlack(p, p.Low), edgeSlack(p, p.High)
		c.least += choose(p.Low+below <= p.Observed && p.Observed <= p.High-above, 1, 0)
		c.most += choose(p.Low-below <= p.Observed && p.Observed <= p.High+above, 1, 0)
	}
}

// edgeSlack is how far other draws may move an edge of a band. That of a count moves by whole steps.
func edgeSlack(p reports.Prediction, edge float64) float64 {
	const shareOfReach = 0.25
	return shareOfReach*math.Abs(edge-p.Expected) + choose(edge == math.Round(edge), 1.0, 0)
}

func (c coverage) share() float64 { return float64(c.inside) / float64(c.rows) }

// facts is the share in whole percent, of which a few rows make at least 1, and all but a few at most 99.
func (c coverage) facts() facts {
	percent := func(n int) float64 {
		whole := math.Round(100 * float64(n) / float64(c.rows))
		return choose(n > 0 && n < c.rows, min(max(whole, 1), 99), whole)
	}
	const hair = 1e-9
	return within(percent(c.inside)/100, percent(c.least)/100-hair, percent(c.most)/100+hair, true)
}

// forecast scores the later rows of all observations together.
func (r *results) forecast() facts {
	var scored []coverage
	for _, f := range r.fits(func(f *fit) bool { return predictsAnew(f) && f.Status == statusOK }) {
		var later coverage
		for _, series := range f.Series {
			later.add(series, false, r.Fitting.Sampled)
		}
		if later.rows > 0 {
			scored = append(scored, later)
		}
	}
	if scored == nil {
		return nil
	}
	s := spanOf(scored, coverage.share)
	low, high := s.lowest, s.highest
	for _, c := range scored {
		low.least, high.most = min(low.least, c.least), max(high.most, c.most)
	}
	return all(counts(scored[0].rows), r.moment(r.Fitting.Until), say("95%"), oneOrTwo(low.facts(), high.facts()))
}

func (r *results) listScores() {
	t := r.table("the scores", 3,
		"Fit", "Observation", "Rows", "Scored", "Inside the 95% band", "Typical error", "Log score")
	r.addFits(t, predictsAnew, func(f *fit) (rows [][]cell) {
		for i, series := range f.Series {
			name := r.Fitting.Observations[i].Name
			for _, fitted := range []bool{true, false} {
				score := choose(fitted, series.Fitted, series.Later)
				if score.Rows == 0 {
					continue
				}
				var c coverage
				c.add(series, fitted, r.Fitting.Sampled)
				rows = append(rows, slices.Concat(
					exactly(name, choose(fitted, "fitted", "later"), strconv.Itoa(score.Rows)),
					[]cell{worded(c.facts()), worded(typicalError(score.Error)), worded(r.logScore(score, fitted))}))
			}
		}
		return rows
	})
}

func typicalError(x float64) facts {
	const least = 1e-6
	return choose(x < least, say("< 1e-6"), rounded(x, x, 0, false))
}

// logScore allows for a row far from the forecast, whose probability rests on the few draws that come nearest.
func (r *results) logScore(score reports.Score, fitted bool) facts {
	const leastSlack, ofFitted, ofLater = 0.1, 0.02, 0.5
	size := math.Abs(score.LogScore)
	slack := leastSlack + choose(fitted, ofFitted, ofLater)*size
	return rounded(score.LogScore, size, choose(r.Fitting.Sampled, slack, 0), false)
}
