package datafile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A period is an entry with an end.
type period struct {
	entry
	end, number float64
}

// A sweep passes through periods in order of time.
type sweep struct {
	// beginning and ending are those that have yet to, each in that order.
	beginning, ending []period
	latest            period
	// holding counts those that hold, and total adds them up.
	holding int
	total   exactSum
}

// advance returns the time and the cell of the last change up to now.
func (w *sweep) advance(now float64) (change Row) {
	change.Time = now
	for ; len(w.ending) > 0 && w.ending[0].end <= now; w.ending = w.ending[1:] {
		w.holding--
		w.total.add(-w.ending[0].number)
		change.TimeCell = w.ending[0].until.at
	}
	for ; len(w.beginning) > 0 && w.beginning[0].begins <= now; w.beginning = w.beginning[1:] {
		w.latest = w.beginning[0]
		w.holding++
		w.total.add(w.latest.number)
		change = Row{Time: w.latest.begins, TimeCell: w.latest.time.at}
	}
	return change
}

func (w *sweep) nextChange() float64 {
	next := math.Inf(1)
	if len(w.beginning) > 0 {
		next = w.beginning[0].begins
	}
	if len(w.ending) > 0 {
		next = min(next, w.ending[0].end)
	}
	return next
}

// periods makes rows of sorted entries that each have an end.
func (s *scheduler) periods(entries []entry) (rows []Row) {
	w := sweep{beginning: s.readPeriods(entries)}
	if s.failed() {
		return nil
	}
	if w.beginning == nil {
		const message = "no row holds between time 0 and the horizon"
		s.warn(faultAt(entries[0].time, message, "compare the times with the experiment's"))
	}
	w.ending = slices.Clone(w.beginning)
	slices.SortStableFunc(w.ending, func(a, b period) int { return cmp.Compare(a.end, b.end) })
	for now := 0.0; !s.isLate(now) && !math.IsInf(now, 1); now = w.nextChange() {
		row := w.advance(now)
		switch {
		case w.holding > 0:
			var fault *Fault
			row.Level, fault = w.total.value(w.latest.level)
			row.LevelCell = w.latest.level.at
			s.fail(fault)
			rows = append(rows, row)
		case s.Otherwise:
			row.Gap = true
			rows = append(rows, row)
		case !s.reachesHorizon(now) || rows == nil:
			s.failGap(now, cmp.Or(row.TimeCell, entries[0].time.at))
		}
	}
	return rows
}

func (s *scheduler) failGap(from float64, at text.Span) {
	when := "time " + text.Number(from)
	if s.times.form != plainNumbers {
		when = dateText(s.Calendar.Date(from))
	}
	s.failAt(cell{at: at}, "no row holds from "+when, "give the level between the rows, as in otherwise: 0")
}

// readPeriods returns those that hold at some time from 0 to the horizon.
func (s *scheduler) readPeriods(entries []entry) (periods []period) {
	for i, e := range entries {
		if s.isLate(e.begins) || s.hasSaidEnough() {
			break
		}
		end, fault := s.endOf(e, entries[i+1:])
		if fault != nil || end <= 0 {
			s.fail(fault)
			continue
		}
		number, fault := s.levelOf(e)
		if fault != nil {
			s.fail(fault)
			continue
		}
		p := period{entry: e, end: end, number: number}
		last := len(periods) - 1
		switch {
		case s.Sum || last < 0 || periods[last].end <= p.begins:
			periods = append(periods, p)
		case periods[last].begins != p.begins || periods[last].end != p.end || periods[last].number != p.number:
			message := fmt.Sprintf("this row begins before the one on line %d has ended", periods[last].time.line())
			const hint = `a date in until is the last day of its row; correct one, or add them up with combine: "sum"`
			s.failAt(e.time, message, hint)
		}
	}
	return periods
}

// endOf takes an empty end for the next row's time or, where levels add up and so replace nothing, for never.
func (s *scheduler) endOf(e entry, later []entry) (float64, *Fault) {
	if e.until.value == "" {
		next := sort.Search(len(later), func(i int) bool { return later[i].begins > e.begins })
		if s.Sum || next == len(later) {
			return math.Inf(1), nil
		}
		return later[next].begins, nil
	}
	until, fault := s.ends.read(*e.until)
	if fault == nil && until.ends <= e.begins {
		const message = "this row ends before it begins, or as it does"
		fault = new(faultAt(*e.until, message, "correct the time, or delete the row"))
	}
	return until.ends, fault
}
