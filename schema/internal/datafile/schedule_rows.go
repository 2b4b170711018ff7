package datafile

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// scheduleColumns are indices in the header. year, until and trials are -1 where there are none.
type scheduleColumns struct{ time, year, level, until, trials int }

func (s *scheduler) findColumns() (columns scheduleColumns, ok bool) {
	needs := []need{needOf(s.Time, "time", "week"), needOf(s.Level, "column")}
	if s.Year != "" {
		needs = append(needs, needOf(s.Year, "time", "year"))
	}
	if s.Until != "" {
		needs = append(needs, needOf(s.Until, "until"))
	}
	if s.trials != "" {
		needs = append(needs, needOf(s.trials, "trials"))
	}
	if !s.findHeader(needs...) {
		return columns, false
	}
	optional := func(name string) int {
		if name == "" {
			return -1
		}
		return s.column(name)
	}
	return scheduleColumns{
		time: s.column(s.Time), year: optional(s.Year), level: s.column(s.Level),
		until: optional(s.Until), trials: optional(s.trials),
	}, true
}

func present(columns ...int) []int {
	return slices.DeleteFunc(columns, func(i int) bool { return i < 0 })
}

// gatherRows reads a file with one row for each time, and says in which columns the times are.
func (s *scheduler) gatherRows() (all [][]entry, timeColumns []int) {
	columns, ok := s.findColumns()
	if !ok {
		return nil, nil
	}
	used := present(columns.time, columns.year, columns.level, columns.until, columns.trials)
	unused := s.possibleEnds(used)
	wanted := scan{
		columns: slices.Concat(used, unused),
		numeric: present(columns.level, columns.trials),
		isData: func(inner *row) bool {
			return isNumber(inner.value(columns.level)) && isTime(inner.value(columns.time))
		},
	}
	all = make([][]entry, s.size())
	named := s.namedWidth()
	for row, combination := range s.selected(wanted) {
		e := entry{time: row.cell(columns.time), level: row.cell(columns.level)}
		if columns.year >= 0 {
			e.time = joinWeek(row.cell(columns.year), e.time)
		}
		if s.repeatsHeader(row, columns.time, columns.level) || s.isNotData(row, e) {
			continue
		}
		if !s.count(row, 1) {
			return nil, nil
		}
		if columns.until >= 0 {
			e.until = new(row.cell(columns.until))
		}
		if columns.trials >= 0 {
			e.trials = new(row.cell(columns.trials))
		}
		if slipped := surplus(row, named); slipped > 0 {
			e.slip = new(row.cell(slipped))
		} else {
			s.warnOfSplitNumber(row, columns.level, named)
		}
		all[combination] = append(all[combination], e)
		s.warnOfTotal(row)
		if combination == 0 {
			s.addSample(row, e.time, unused)
		}
	}
	return all, present(columns.time, columns.until)
}

// warnOfTotal is for a row that may be the sum of the others already.
func (s *scheduler) warnOfTotal(row *row) {
	if !s.Sum {
		return
	}
	for i := range row.fields {
		picks := func(f *filter) bool { return f.column == i }
		if isTotal(row.value(i)) && !slices.ContainsFunc(s.filters(), picks) {
			s.warn(faultAt(row.cell(i), "this row looks like a total, and is added to the others",
				"pick the rows to add with where"))
		}
	}
}

// isNotData is for an empty row, a comment, a heading without a level, the units under the header, or a total.
func (s *scheduler) isNotData(row *row, e entry) bool {
	time, level := e.time.value, e.level.value
	if s.observing && isMissing(level) {
		level = ""
		if isMissing(time) {
			time = ""
		}
	}
	first, _ := utf8.DecodeRuneInString(time)
	switch {
	case e.time.kind == uncomputed:
		return false
	case s.kept == 0 && !strings.ContainsFunc(time+level, unicode.IsDigit), isTotal(time), isOneOf(averages, time):
		return true
	case strings.HasPrefix(row.value(0), "#"):
		// In another column, #1 is a label; in ours, #REF! is a spreadsheet's error.
		return !isTime(time) && (!isFailedFormula(row.value(0)) || level == "")
	case time == "" && isTotal(row.value(0)):
		return true
	}
	return level == "" && (time == "" || !unicode.IsDigit(first) && !isTime(time))
}
