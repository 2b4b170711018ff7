package schema

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// plain prints a number as a table would have it, without what rounding has added.
func plain(x float64) string { return strconv.FormatFloat(x, 'g', significant, 64) }

// significant is how many digits of a difference of times can be trusted.
const significant = 12

// snapDates moves dates to the grid as elsewhere, unless they are so close that a day would distort their spacing.
func (b *observer) snapDates() {
	const shortestMonth = 28
	if spacings := b.spacings(); spacings != nil && slices.Min(spacings) < b.calendar.Days(shortestMonth) {
		return
	}
	for i, r := range b.reports {
		switch {
		case !r.Dated || r.IsWeek:
		case r.Time < 0:
			b.reports[i].Time = 0 - b.calendar.Snap(-r.Time) // its spacing to the next row counts
		default:
			b.reports[i].Time = b.calendar.Snap(r.Time)
		}
	}
}

// window is the rows from the last before time 0 up to the horizon, so that those further out change nothing.
// If that is a single one, it has the next too.
func (b *observer) window() []report {
	begin := slices.IndexFunc(b.reports, func(r report) bool { return r.Time > b.slack() })
	if begin < 0 {
		begin = len(b.reports) - 1
	}
	begin = max(begin-1, 0)
	end := min(begin+2, len(b.reports))
	for end < len(b.reports) && b.isInside(b.reports[end].Time) {
		end++
	}
	return b.reports[begin:end]
}

// spacings has the time from each row of the window to the next, with a value or without.
func (b *observer) spacings() (spacings []float64) {
	window := b.window()
	for i := 1; i < len(window); i++ {
		spacings = append(spacings, b.tidy(window[i].Time-window[i-1].Time))
	}
	return spacings
}

// tidy takes the rounding out of a sum of times, so that the same rows always make the same key.
func (b *observer) tidy(time float64) float64 {
	if days := b.calendar.Days(math.Round(time / b.calendar.Days(1))); math.Abs(time-days) <= b.slack() {
		return days
	}
	rounded, _ := strconv.ParseFloat(plain(time), 64)
	return rounded
}

// settlePeriod is false if the rows need one that they do not show.
func (b *observer) settlePeriod() bool {
	const daysInWeek = 7
	given, spacings := b.node.Get("period"), b.spacings()
	week := b.calendar.Days(daysInWeek)
	isWeekly := b.Integral && !slices.ContainsFunc(b.reports, func(r report) bool { return !r.IsWeek })
	switch {
	case isWeekly && given != nil && math.Abs(b.Period/week-1) > evenness:
		b.found.Value(given, fmt.Sprintf("%s is %s, but a row of an ISO week covers that week, which is %s",
			given.Place(), given.Describe(), plain(week)), "leave period out")
		return false
	case isWeekly:
		b.Period = week
	case given != nil && b.Cumulative && !b.isDatedAtStart():
		b.warn(b.source.files.Name(given.Path()),
			"period changes no row of a cumulative count: each rise covers the time since the last row", "leave it out")
	case given != nil:
	case spacings != nil:
		b.Period = slices.Min(spacings)
		b.warnOfUnevenRows(spacings)
	case b.Integral && !b.Cumulative:
		b.found.Name(b.node, fmt.Sprintf("%q has a single row, which does not show how much time it covers",
			b.memberName()), "add period: LENGTH, in the experiment's unit of time")
		return false
	}
	return true
}

func (b *observer) isDatedAtStart() bool { return b.node.Get("dated").Text() == "start" }

// covered returns the ends of a row's period. Of a running total, only the end counts.
func (b *observer) covered(r report) (from, at float64) {
	switch {
	case !b.Integral:
		return r.Time, r.Time
	case r.IsWeek:
		return r.Time, r.WeekEnd
	case b.isDatedAtStart():
		return r.Time, b.tidy(r.Time + b.Period)
	}
	return b.tidy(r.Time - b.Period), r.Time
}

// evenness is the share by which periods may differ and count as alike, as years of 365 and 366 days do.
const evenness = 0.01

// warnOfUnevenRows is for rows that seem to cover more than the smallest spacing: months, or weeks among days.
func (b *observer) warnOfUnevenRows(spacings []float64) {
	const suspectGaps = 3 // in a row
	if !b.Integral || b.Cumulative {
		return
	}
	gaps := 0
	for i, spacing := range spacings {
		periods := math.Round(spacing / b.Period)
		gaps++
		if periods == 1 {
			gaps = 0
		}
		if gaps < suspectGaps && math.Abs(spacing/b.Period/periods-1) <= evenness {
			continue
		}
		message := fmt.Sprintf("this row of %q comes %s after the last, but is taken to cover only %s, "+
			"the smallest spacing of the rows", b.memberName(), b.showLength(spacing), b.showLength(b.Period))
		b.warn(b.spanOf(b.window()[i+1], "at"), message,
			"if that is right, say so with period; if each row covers all the time since the last, "+
				"give running totals with cumulative: true")
		return
	}
}

// joinPrevious returns the start of a row's period: the very end of the last, if they differ only by rounding.
func (b *observer) joinPrevious(r report, from float64) float64 {
	if len(b.Rows) == 0 {
		return from
	}
	end := b.Rows[len(b.Rows)-1].At
	if math.Abs(from-end) <= b.slack() {
		return end
	}
	if !b.overlaps && end-from > evenness*b.Period {
		b.overlaps = true
		message := fmt.Sprintf("the period of this row of %q overlaps that of the last by %s, so the fit counts "+
			"that time twice, and its intervals come out too narrow", b.memberName(), b.showLength(b.tidy(end-from)))
		b.warn(b.spanOf(r, "at"), message, "correct period or, of a moving sum, keep one row for each period")
	}
	return from
}

func (b *observer) showLength(time float64) string {
	if time == 1 {
		return "1 " + b.calendar.Unit
	}
	return plain(time) + " " + b.calendar.Unit + "s"
}
