package datafile

import (
	"slices"
	"strings"
)

// An Outline is what a table seems to hold, for one who does not know its headers.
type Outline struct {
	// Across says that each time has a column. Those are not among Columns.
	Across  bool
	Columns []Column
}

// A Column counts the cells under a header that have a value.
type Column struct {
	Name string
	// Dates include weeks. A cell such as 20200224 is both a date and a number.
	Filled, Dates, Numbers, Whole int
	// Examples are its first distinct values.
	Examples []string
}

const (
	maxExamples = 4
	// leastDatesAcross is more than a row of data has, with a start and an end.
	leastDatesAcross = 3
)

// InFlags words a fault's hint for one who has no CUE file yet, and gives the fields as flags.
func InFlags(hint string) string {
	return strings.NewReplacer(
		`combine: "sum"`, "--sum", "with where", "with --where", "weeks: true", "--weeks",
		"sheet: ", "--sheet ", "leave sheet", "leave --sheet",
	).Replace(hint)
}

// Survey finds the header by its looks, and sorts the cells below it.
func Survey(source Source) (Outline, Notes) {
	return read(source, func(r *reading) Outline {
		if !r.selectBy(Keys{}) || !r.guessHeader() {
			return Outline{}
		}
		return r.outline()
	})
}

// guessHeader takes the layout that gives the widest header.
func (r *reading) guessHeader() bool {
	var unreadable error
	for layout := range r.table.layouts() {
		if layout.page != nil || layout.separator == ' ' && r.header != nil {
			break
		}
		top, err := layout.top()
		if unreadable == nil {
			unreadable = err
		}
		if i := likelyHeader(top, layout); i >= 0 && len(top[i].filled()) > len(r.header.filled()) {
			r.use(layout)
			r.header = top[i]
			r.skip = i + 1
		}
	}
	switch {
	case r.header == nil && unreadable != nil:
		r.failToRead(unreadable)
	case r.header == nil:
		r.failIn(r.Name+" has no header above rows of times and numbers",
			"name the columns in the first row, as in date,cases", "file")
	default:
		r.checkSelectors()
	}
	return !r.failed()
}

func (r *reading) checkSelectors() {
	r.checkUnique(r.needs())
	r.explainSearch(headerSearch{needs: r.needs(), likeliest: r.header, hasText: true})
}

func isTimesAcross(cells record) bool {
	return timeHeadings{isTime: isDated, least: leastDatesAcross}.fit(cells)
}

// likelyHeader returns the index of the row with the most names above the first row of data, or -1.
func likelyHeader(top []record, layout layout) int {
	if layout.schema {
		return len(top) - 1
	}
	isFigure := func(c cell) bool { return isTime(c.value) }
	isName := func(c cell) bool { return !isFigure(c) && !isMissing(c.value) && !isUnit(c.value) }
	header, most := -1, 1
	for i, row := range top {
		names := countCells(row, isName)
		switch {
		case new(headerSearch).isComment(row):
		case isTimesAcross(row):
			return i
		case header >= 0 && countCells(row, isFigure) > 1:
			return header
		case names >= most && len(row.filled()) > 1 && !slices.ContainsFunc(row, isDated):
			header, most = i, names
		}
	}
	return -1
}

func (r *reading) outline() Outline {
	outline := Outline{Across: isTimesAcross(r.header)}
	var named []int
	for i, c := range r.header {
		if c.value != "" && (!outline.Across || !isDated(c)) {
			named = append(named, i)
			outline.Columns = append(outline.Columns, Column{Name: c.value})
		}
	}
	hasTime := func(f field) bool { return isTime(f.value()) }
	for row := range r.selected(scan{isData: func(*row) bool { return false }}) {
		if isComment(row.value(0)) || isTotal(row.value(0)) || !slices.ContainsFunc(row.fields, hasTime) {
			continue
		}
		if !r.count(row, 1) {
			break
		}
		for i, column := range named {
			outline.Columns[i].add(row.cell(column).value)
		}
	}
	return outline
}

func (c *Column) add(value string) {
	if isMissing(value) {
		return
	}
	c.Filled++
	if len(c.Examples) < maxExamples && !slices.Contains(c.Examples, value) {
		c.Examples = append(c.Examples, value)
	}
	// Most cells are short counts, and the patterns of dates are slow.
	const shortestDate = len("2020W1")
	if len(value) >= shortestDate && (isWeek(value) || isDate(value)) {
		c.Dates++
	}
	if isNumber(value) {
		c.Numbers++
	}
	if isWhole(value, '.') || isWhole(value, ',') {
		c.Whole++
	}
}

func isWhole(value string, decimal byte) bool {
	x, ok := parseNumber(value, decimal)
	return ok && x == float64(int64(x))
}
