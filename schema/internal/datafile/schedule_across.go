package datafile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

func isDated(c cell) bool { return isDate(c.value) || isWeek(c.value) }

func isNumbered(c cell) bool { return isNumber(c.value) && !isDated(c) }

func countCells(cells record, test func(cell) bool) (n int) {
	for _, c := range cells {
		if test(c) {
			n++
		}
	}
	return n
}

// findTimeHeadings finds the header of a file with a column for each time, and returns those columns.
func (s *scheduler) findTimeHeadings() (columns []int) {
	// A title may have one date, and any row of data has numbers, so several dates are looked for first.
	attempts := []struct {
		isTime func(cell) bool
		least  int
	}{{isDated, 2}, {isNumbered, 2}, {isDated, 1}}
	var search headerSearch
	for _, attempt := range attempts {
		search = headerSearch{needs: s.selection.needs(), test: func(cells record) bool {
			// A date beside a number is a row of data.
			isMixed := slices.ContainsFunc(cells, isDated) && slices.ContainsFunc(cells, isNumbered)
			return countCells(cells, attempt.isTime) >= attempt.least && !isMixed
		}}
		if s.search(&search) {
			return s.timeColumns(attempt.isTime)
		}
	}
	if len(search.needs) > 0 || search.err != nil {
		s.explainSearch(search)
	}
	if !s.failed() {
		s.failIn(s.Name+" has no header with a column for each time",
			"head the columns with dates, as in 2020-02-24; for a file with a row for each time, give time and column", "across")
	}
	return nil
}

// timeColumns include those that only look like times, so that a slip in a heading is reported.
func (s *scheduler) timeColumns(isTime func(cell) bool) (columns []int) {
	for i, c := range s.header {
		selects := slices.ContainsFunc(s.filters(), func(f *filter) bool { return s.column(f.name) == i })
		isLike := strings.IndexFunc(c.value, unicode.IsDigit) == 0 || isFailedFormula(c.value) || c.kind == uncomputed
		if !selects && (isTime(c) || isLike) {
			columns = append(columns, i)
		}
	}
	if columns == nil {
		s.failIn(s.Name+" has no column for a time beside those that pick rows", "", "across")
	}
	return columns
}

// gatherAcross is like gatherRows. The times are in no column.
func (s *scheduler) gatherAcross() (all [][]entry, _ []int) {
	columns := s.findTimeHeadings()
	if s.failed() {
		return nil, nil
	}
	all = make([][]entry, s.size())
	named := s.namedWidth()
	for row, combination := range s.selected(scan{columns: columns, numeric: columns}) {
		switch entries := all[combination]; {
		case s.isAsideAcross(row, columns):
			continue
		case surplus(row, named) > 0:
			s.failSurplus(row.cell(surplus(row, named)))
			continue
		case entries != nil && !s.Sum:
			s.failAt(row.cell(0), fmt.Sprintf("this row has levels for the same times as line %d", entries[0].level.line()), pickOrSum)
			continue
		case !s.count(row, len(columns)):
			return nil, nil
		}
		for _, column := range columns {
			all[combination] = append(all[combination], entry{time: s.header[column], level: row.cell(column)})
		}
	}
	return all, nil
}

const pickOrSum = `keep one of the rows, pick one with where, or add them up with combine: "sum"`

func (s *scheduler) isAsideAcross(row *row, columns []int) bool {
	if len(s.conditions)+len(s.members) > 0 {
		return s.isAside(row, columns[0])
	}
	hasLevel := slices.ContainsFunc(columns, func(i int) bool { return strings.ContainsFunc(row.value(i), unicode.IsDigit) })
	isSumOfOthers := s.kept > 0 && isTotal(row.value(0))
	return !hasLevel || isComment(row.value(0)) || isSumOfOthers || s.repeatsHeader(row, columns...)
}
