package adequacy

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cordon-sim/cordon/runner/internal/words"
)

const (
	// leastCorrelation between neighbouring residuals is worth a doubt. It widens intervals by about a third.
	leastCorrelation = 0.3
	// Residuals are cut off at widest, so that no pattern rests on a few rows.
	widest = 3
	week   = 7
	// leastWeeks of daily rows can show a weekly pattern.
	leastWeeks = 3
)

// clipped gives the residuals on the scale of their own scatter, where that is wider than the noise.
func clipped(rows []row) []float64 {
	residuals := make([]float64, len(rows))
	squares := 0.0
	for i, r := range rows {
		residuals[i] = r.Residual
		squares += r.Residual * r.Residual
	}
	limit := widest * max(1, math.Sqrt(squares/float64(len(rows))))
	for i, x := range residuals {
		residuals[i] = max(-limit, min(limit, x))
	}
	return residuals
}

// longRuns tests the correlation of each residual with the next. It is not centred, so that a fit that is
// too high or too low throughout fails too.
func longRuns(s series) (finding, bool) {
	rows := s.expecting(someEvents)
	residuals := clipped(rows)
	if effects, weekly := s.weekdayEffects(); weekly {
		for i, r := range rows {
			residuals[i] -= effects[s.day(r)%week]
		}
	}
	var products, squares float64
	for i, x := range residuals {
		squares += x * x
		if i > 0 {
			products += x * residuals[i-1]
		}
	}
	correlation := products / squares
	// Where the data have no noise, the pattern is that of rounding.
	const faint = 0.01
	if !(correlation > leastCorrelation) || squares < faint*float64(len(rows)) {
		return finding{}, false
	}
	// Twice the usual margin in the level, since skewed residuals have longer tails than the normal limit.
	fails := distuv.UnitNormal.Survival(correlation*math.Sqrt(float64(len(rows)))) < s.level/2
	return finding{s, correlation, "neighbouring residuals correlate by " + words.Roughly(correlation)}, fails
}

func wordRuns(names string, worst finding) string {
	return fmt.Sprintf("the fit runs above or below %s for long stretches (%s): "+
		"the model misses something in the data, and the intervals are too narrow", names, worst.detail)
}

// day counts from time 0. It is -1 for a row that is not on a whole day.
func (s series) day(r row) int {
	const rounding = 1e-6
	days := r.Time
	switch s.time.Unit {
	case "week":
		days *= week
	case "year":
		days *= 365.25
	}
	if math.Abs(days-math.Round(days)) > rounding {
		return -1
	}
	return int(math.Round(days))
}

// weekdayEffects has the mean residual of each day, counted from time 0, about the means of their weeks.
// It reports whether they differ by more than chance and enough to matter, by a two-way analysis of variance.
func (s series) weekdayEffects() (effects [week]float64, weekly bool) {
	rows := s.expecting(someEvents)
	if slices.ContainsFunc(rows, func(r row) bool { return s.day(r) < 0 }) {
		return effects, false
	}
	var byDay [week][]float64
	residuals, weeks := clipped(rows), 0
	for from, to := 0, 0; from < len(rows); from = to {
		for to < len(rows) && s.day(rows[to])/week == s.day(rows[from])/week {
			to++
		}
		if to-from == 1 {
			continue
		}
		weeks++
		mean := stat.Mean(residuals[from:to], nil)
		for i := from; i < to; i++ {
			day := s.day(rows[i]) % week
			byDay[day] = append(byDay[day], residuals[i]-mean)
		}
	}
	var between, within, count, days float64
	for day, values := range byDay {
		if len(values) == 0 {
			continue
		}
		days++
		effects[day] = stat.Mean(values, nil)
		for _, x := range values {
			count++
			between += effects[day] * effects[day]
			within += (x - effects[day]) * (x - effects[day])
		}
	}
	// Of the noise's variance, a pattern must amount to leastShare.
	const leastShare = 0.1
	freedom := count - float64(weeks) - (days - 1)
	if weeks < leastWeeks || freedom < 1 || between < leastShare*count {
		return effects, false
	}
	ratio := between / (days - 1) / (within / freedom)
	return effects, math.IsInf(ratio, 1) || distuv.F{D1: days - 1, D2: freedom}.Survival(ratio) < s.level
}

func weeklyPattern(s series) (finding, bool) {
	effects, weekly := s.weekdayEffects()
	low, high := slices.Min(effects[:]), slices.Max(effects[:])
	name := func(effect float64) string {
		day := slices.Index(effects[:], effect)
		if start, err := time.Parse(time.DateOnly, s.time.Start); err == nil {
			return start.AddDate(0, 0, day).Weekday().String() + "s"
		}
		return fmt.Sprintf("day %d of each seven", day)
	}
	return finding{s, high - low, "lowest on " + name(low) + ", and highest on " + name(high)}, weekly
}

func wordWeeklyPattern(names string, worst finding) string {
	return fmt.Sprintf("the rows of %s have a weekly pattern that the model lacks (%s): "+
		"fit weekly totals, or multiply what is observed by a series for the day of the week", names, worst.detail)
}
