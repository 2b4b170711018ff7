package datafile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// An ObservedRequest asks for reported values over time. It has no Until and no Otherwise.
type ObservedRequest struct {
	ScheduleRequest
	// Trials is the header of a second number in each row, or empty.
	Trials string
	// Ending says that each row's time is taken for the end of a period.
	Ending bool
	// Counts says that the values must be whole.
	Counts bool
}

// An Observed is what a file says of one time.
type Observed struct {
	// Time is never snapped to the grid. Dated says that it is written as a date or a week.
	Time  float64
	Dated bool
	// WeekEnd is the end of the ISO week that begins at Time. IsWeek says whether there is one.
	WeekEnd float64
	IsWeek  bool

	Value, Trials float64
	Missing       bool
	// Fault, if set, is why there is no value. It counts only if the row is used.
	Fault *text.Fault
	// Doubled says that the fault is a second row for this time.
	Doubled bool

	TimeCell, ValueCell, TrialsCell text.Span
}

// Observations returns rows for each combination of members, the last axis fastest, in order of strictly rising time.
func Observations(source Source, request ObservedRequest) ([][]Observed, Notes) {
	return read(source, func(r *reading) [][]Observed {
		s := scheduler{reading: r, ScheduleRequest: request.ScheduleRequest, observing: true, trials: request.Trials}
		s.Calendar.unsnapped = true
		all := s.readEntries()
		if r.failed() {
			return nil
		}
		if request.Ending && s.times.form != weeks {
			s.warnOfPeriodEnds()
		}
		s.numbers.counts = request.Counts && hasBareCount(all)
		series := make([][]Observed, len(all))
		for i, entries := range all {
			series[i] = s.observations(entries)
		}
		return series
	})
}

// hasBareCount tells counts with a mark between thousands from a column of rates with three decimals.
func hasBareCount(all [][]entry) bool {
	for c := range cellsOf(all, func(e *entry) *cell { return &e.level }) {
		if isDigits(c.value) {
			return true
		}
	}
	return false
}

// missingMarks are how R, pandas, spreadsheets and databases write that there is no value. A dash may mean 0.
var missingMarks = []string{"", "NA", "NaN", "N/A", "#N/A", "<NA>", "null"}

func isMissing(s string) bool {
	return slices.ContainsFunc(missingMarks, func(mark string) bool { return strings.EqualFold(mark, s) })
}

func (s *scheduler) observations(entries []entry) (rows []Observed) {
	var inside [][]entry
	for _, run := range byTime(s.inOrder(entries)) {
		first := run[0]
		row := Observed{
			Time: first.begins, Dated: s.times.form != plainNumbers, WeekEnd: first.ends, IsWeek: s.coversWeek(first),
			TimeCell: first.time.at, ValueCell: first.level.at,
		}
		if fault := s.fill(&row, run); fault != nil {
			row.Fault = &fault.Fault
		}
		rows = append(rows, row)
		if s.Sum && first.begins >= 0 && !s.isLate(first.begins) {
			inside = append(inside, run)
			s.warnOfHoleInSum(run)
		}
	}
	s.warnOfPartialSums(inside)
	return rows
}

func (s *scheduler) coversWeek(e entry) bool {
	week, _ := parseWeek(e.time.value)
	return s.times.form == weeks && week.weekday == 0
}

// fill reads the entries of one time. A sum that lacks a part is missing, since the part is not known to be 0.
func (s *scheduler) fill(row *Observed, run []entry) (fault *Fault) {
	if len(run) > 1 && !s.Sum {
		row.Doubled = true
		return s.doubled(run)
	}
	var values, trials []cell
	for _, e := range run {
		if e.slip != nil {
			return surplusFault(*e.slip)
		}
		values = append(values, e.level)
		if e.trials != nil {
			trials = append(trials, *e.trials)
		}
	}
	row.Missing = slices.ContainsFunc(run, lacksValue)
	if row.Missing {
		return nil
	}
	row.Value, fault = s.total(values, "value")
	if fault == nil && trials != nil {
		row.TrialsCell = trials[0].at
		row.Trials, fault = s.total(trials, "number of trials")
	}
	return fault
}

func lacksValue(e entry) bool {
	lacks := func(c cell) bool { return c.kind != uncomputed && isMissing(c.value) }
	return lacks(e.level) || e.trials != nil && lacks(*e.trials)
}

func (s *scheduler) doubled(run []entry) *Fault {
	if s.Across {
		return new(faultAt(run[1].time, "another column has this time too", "keep one of them"))
	}
	lower := slices.MaxFunc(run[:2], func(a, b entry) int { return cmp.Compare(a.time.line(), b.time.line()) })
	upper := min(run[0].time.line(), run[1].time.line())
	return new(faultAt(lower.time, fmt.Sprintf("this time is on line %d too", upper), pickOrSum))
}

func (s *scheduler) total(cells []cell, what string) (float64, *Fault) {
	var sum exactSum
	for _, c := range cells {
		x, fault := s.numbers.read(c, what)
		if fault != nil && c.kind == written && !isNumber(c.value) {
			fault.Hint = "write a number, or leave the cell empty or write NA where there is none"
		}
		if fault != nil || len(cells) == 1 {
			return x, fault
		}
		sum.add(x)
	}
	return sum.value(cells[0])
}

func (s *scheduler) warnOfHoleInSum(run []entry) {
	hasValue := func(e entry) bool { return !lacksValue(e) }
	if hole := slices.IndexFunc(run, lacksValue); hole >= 0 && slices.ContainsFunc(run, hasValue) {
		s.warn(faultAt(run[hole].level, "this row has no value, so the sum for its time is left out as missing",
			"if it means 0, write 0; or leave such rows out with where"))
	}
}

// warnOfPeriodEnds is for a file whose times may be the starts of its periods.
func (s *scheduler) warnOfPeriodEnds() {
	if name, found := s.endDates(); found {
		const message = " looks like end dates, but each row's period is taken to end at its time"
		s.warn(faultAt(name, "the column "+text.Quote(name.value)+message,
			`if the times are the starts of the periods, add dated: "start"`))
	}
}
