package datafile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A period is an entry with an end.
type period struct {
	entry
	end, number float64
}

// periods makes rows of sorted entries that each have an end. An empty one is the next row's time, or never.
func (s *scheduler) periods(entries []entry) (rows []Row) {
	periods := s.readPeriods(entries)
	if s.failed() {
		return nil
	}
	if len(periods) == 0 {
		s.warn(faultAt(entries[0].time, "no row holds between time 0 and the horizon", "compare the times with the experiment's"))
	}
	ending := slices.SortedStableFunc(slices.Values(periods), func(a, b period) int { return cmp.Compare(a.end, b.end) })
	var total exactSum
	var latest period
	holding := 0
	for now := 0.0; !s.isLate(now) && !math.IsInf(now, 1); {
		row := Row{Time: math.Inf(-1)}
		for ; len(periods) > 0 && periods[0].begins <= now; periods = periods[1:] {
			latest = periods[0]
			holding++
			total.add(latest.number)
			row = Row{Time: latest.begins, TimeCell: latest.time.at}
		}
		for ; len(ending) > 0 && ending[0].end <= now; ending = ending[1:] {
			holding--
			total.add(-ending[0].number)
			if row.TimeCell.File == nil {
				row = Row{Time: now, TimeCell: ending[0].until.at}
			}
		}
		if holding > 0 {
			level, fault := total.value(latest.level)
			s.fail(fault)
			rows = append(rows, Row{Time: row.Time, Level: level, TimeCell: row.TimeCell, LevelCell: latest.level.at})
		} else if s.Otherwise {
			rows = append(rows, Row{Time: now, Gap: true, TimeCell: row.TimeCell})
		} else if !s.reachesHorizon(now) || rows == nil {
			s.failGap(now, cmp.Or(row.TimeCell, entries[0].time.at))
		}
		now = nextChange(periods, ending)
	}
	return rows
}

func nextChange(beginning, ending []period) float64 {
	next := math.Inf(1)
	if len(beginning) > 0 {
		next = beginning[0].begins
	}
	if len(ending) > 0 {
		next = min(next, ending[0].end)
	}
	return next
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
			s.failAt(e.time, fmt.Sprintf("this row begins before the one on line %d has ended", periods[last].time.line()),
				`a date in until is the last day of its row; correct one of them, or add the levels up with combine: "sum"`)
		}
	}
	return periods
}

func (s *scheduler) endOf(e entry, later []entry) (float64, *Fault) {
	if e.until.value == "" {
		// Levels that add up do not replace each other.
		for _, next := range later {
			if s.Sum {
				break
			}
			if next.begins > e.begins {
				return next.begins, nil
			}
		}
		return math.Inf(1), nil
	}
	until, fault := s.times.read(*e.until)
	if fault == nil && until.ends <= e.begins {
		fault = new(faultAt(*e.until, "this row ends before it begins, or as it does", "correct the time, or delete the row"))
	}
	return until.ends, fault
}
