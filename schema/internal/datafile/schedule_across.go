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

// timeHeadings is a way to know the header of a file with a column for each time.
type timeHeadings struct {
	isTime func(cell) bool
	least  int
	// first says that no row of several cells may stand above it, unless it names a column.
	first bool
}

// A title may have one date, and any row of data has numbers, so several dates are looked for first.
var timeHeadingsByTrust = []timeHeadings{{isDated, 2, false}, {isNumbered, 2, true}, {isDated, 1, true}}

func (h timeHeadings) fit(cells record) bool {
	// A date beside a number is a row of data.
	isMixed := slices.ContainsFunc(cells, isDated) && slices.ContainsFunc(cells, isNumbered)
	return countCells(cells, h.isTime) >= h.least && !isMixed
}

// findTimeHeadings finds the header, and returns the columns of times.
func (s *scheduler) findTimeHeadings() (columns []int) {
	var search headerSearch
	for _, headings := range timeHeadingsByTrust {
		search = headerSearch{needs: s.needs(), test: headings.fit, first: headings.first && !s.filtersRows()}
		if s.search(&search) {
			return s.timeColumns(headings.isTime)
		}
	}
	if s.filtersRows() || search.err != nil {
		s.explainSearch(search)
	}
	if !s.failed() {
		const hint = "head the columns with dates, as in 2020-02-24; if each time has a row, give time and column"
		s.failIn(s.Name+" has no header with a column for each time", hint, "across")
	}
	return nil
}

// timeColumns include those that may have been meant for times, so that a slip in a heading is reported.
func (s *scheduler) timeColumns(isTime func(cell) bool) (columns []int) {
	headings := slices.Clone(s.header)
	for _, f := range s.filters() {
		headings[s.column(f.name)] = cell{value: "picks rows"}
	}
	first := slices.IndexFunc(headings, isTime)
	last := first
	for i, c := range headings {
		if isTime(c) {
			last = i
		}
	}
	for i, c := range headings {
		digit := strings.IndexFunc(c.value, unicode.IsDigit)
		isAmong := first < i && i < last && (c.value == "" || digit >= 0 && !isTotal(strings.Fields(c.value)[0]))
		if isTime(c) || isAmong || digit == 0 || isFailedFormula(c.value) || c.kind == uncomputed {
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
			message := fmt.Sprintf("this row has %ss for the same times as line %d", s.noun(), entries[0].level.line())
			s.failAt(row.cell(0), message, pickOrSum)
			continue
		case !s.count(row, len(columns)):
			return nil, nil
		}
		for _, column := range columns {
			if s.header[column].value != "" || row.value(column) != "" {
				all[combination] = append(all[combination], entry{time: s.header[column], level: row.cell(column)})
			}
		}
		s.warnOfTotal(row)
	}
	return all, nil
}

const pickOrSum = `keep one of the rows, pick one with where, or add them up with combine: "sum"`

func (s *scheduler) isAsideAcross(row *row, columns []int) bool {
	if s.filtersRows() {
		return s.isAside(row, columns[0])
	}
	hasDigit := func(i int) bool { return strings.ContainsFunc(row.value(i), unicode.IsDigit) }
	hasLevel := slices.ContainsFunc(columns, hasDigit)
	isSumOfOthers := s.kept > 0 && isTotal(row.value(0))
	return !hasLevel || isComment(row.value(0)) || isSumOfOthers || s.repeatsHeader(row, columns...)
}
