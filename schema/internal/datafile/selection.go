package datafile

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A Condition keeps the rows that have one of some values in a column.
type Condition struct {
	Column string
	AnyOf  []Wanted
}

// A filter is a column that selects rows.
type filter struct {
	need
	*matcher
	column int
	// stranger is the first cell that names no member, and strangers are some of those names.
	stranger  cell
	strangers []string
}

// A selection keeps the rows that meet the conditions and are for a combination of members.
type selection struct {
	keys                Keys
	conditions, members []*filter
	keptRows, leftOut   int
	// blank is an empty cell that left out the row below one that was kept.
	blank *cell
}

func (s *selection) filters() []*filter { return slices.Concat(s.conditions, s.members) }

func (s *selection) filtersRows() bool { return len(s.conditions)+len(s.members) > 0 }

func (s *selection) needs() (needs []need) {
	for _, f := range s.filters() {
		needs = append(needs, f.need)
	}
	return needs
}

// selectBy comes before the search for the header.
func (r *reading) selectBy(keys Keys) bool {
	r.keys = keys
	for _, condition := range r.Where {
		need := needOf(condition.Column, "where", condition.Column)
		r.conditions = append(r.conditions, &filter{need: need, matcher: newMatcher(condition.AnyOf)})
	}
	if keys.Columns != nil && len(keys.Columns) != len(keys.Axes) {
		r.failIn(fmt.Sprintf("key names %s, but the declaration has %s",
			counted(len(keys.Columns), "column"), counted(len(keys.Axes), "index")),
			"name one column for each index, in order; where picks rows by other columns", "key")
		return false
	}
	for i, axis := range keys.Axes {
		need := needOf(axis.Group, "key", strconv.Itoa(i))
		if keys.Columns != nil {
			need.name = keys.Columns[i]
		}
		if slices.ContainsFunc(r.members, func(f *filter) bool { return f.name == need.name }) {
			r.failIn(fmt.Sprintf("two subscripts cannot both be read from the column %s", text.Quote(need.name)),
				`name a column for each, as in key: ["from", "to"]`, "key")
		}
		r.members = append(r.members, &filter{need: need, matcher: memberMatcher(axis)})
	}
	return r.checkSize(keys)
}

func (r *reading) checkSize(keys Keys) bool {
	if keys.size() > maxKept {
		message := fmt.Sprintf("the subscripts ask for more than the limit of %d values", maxKept)
		r.failIn(message, "use smaller groups", "file")
	}
	return !r.failed()
}

func counted(n int, noun string) string {
	switch {
	case n == 1:
		return "1 " + noun
	case noun == "index":
		return fmt.Sprintf("%d indices", n)
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// A scan says what a reading wants of the rows.
type scan struct {
	// columns are those to read, beside the filters'. Nil is all of them.
	columns []int
	// numeric are those that hold numbers.
	numeric []int
	// isData tells a row of data from a line of a long note. The default asks for a cell under each heading.
	isData func(*row) bool
}

// body yields the rows below the header.
func (r *reading) body(columns []int) iter.Seq[*row] {
	return func(yield func(*row) bool) {
		seen := 0
		for row, err := range r.layout.rows(columns) {
			if err != nil {
				r.failToRead(err)
				return
			}
			seen++
			if seen > r.skip && !yield(row) {
				return
			}
		}
	}
}

// selected yields the rows that are kept, each with its combination of members.
func (r *reading) selected(s scan) iter.Seq2[*row, int] {
	filters := r.filters()
	for _, f := range filters {
		f.column = r.column(f.name)
		if s.columns != nil {
			s.columns = append(slices.Clip(s.columns), f.column)
		}
	}
	r.numbers.askOtherRows = func(marks *decimalMarks) { r.revisit(s.numeric, marks.learn) }
	return func(yield func(*row, int) bool) {
		belowKept := false
		for row := range r.body(s.columns) {
			r.checkQuotes(row, s.isData)
			combination := r.combinationOf(row, s.numeric)
			if combination == noMatch {
				r.leaveOut(row, filters, belowKept)
			} else {
				r.keptRows++
			}
			belowKept = combination != noMatch
			if r.hasSaidEnough() || belowKept && !yield(row, combination) {
				return
			}
		}
		if !r.failed() {
			r.checkFilters()
		}
	}
}

// revisit shows the whole of some columns to learn, if rows were left out: they may settle how the others are spelled.
func (r *reading) revisit(columns []int, learn func(value string, kind cellKind)) {
	if r.leftOut == 0 || len(columns) == 0 {
		return
	}
	named := r.namedWidth()
	for row := range r.body(columns) {
		if surplus(row, named) > 0 {
			continue // its cells may have slipped
		}
		for _, column := range columns {
			learn(row.value(column), row.field(column).kind)
		}
	}
}

func (r *reading) combinationOf(row *row, numeric []int) (combination int) {
	// Every condition sees every row, so that it can say what its column holds.
	for _, f := range r.conditions {
		if f.match(row.field(f.column)) == noMatch {
			combination = noMatch
		}
	}
	if combination == noMatch {
		return noMatch
	}
	for i, f := range r.members {
		member := f.match(row.field(f.column))
		if member == noMatch {
			f.noteStranger(row, numeric, r.keys.Axes[i])
			return noMatch
		}
		combination = combination*len(f.wanted) + member
	}
	return combination
}

func (f *filter) noteStranger(row *row, numeric []int, axis Axis) {
	name := row.value(f.column)
	if len(f.strangers) > shownStrangers || slices.Contains(f.strangers, name) {
		return
	}
	isData := slices.ContainsFunc(numeric, func(column int) bool { return isNumber(row.value(column)) })
	if !isData || isTotal(name) || axis.passes(name) || strings.HasPrefix(row.value(0), "#") {
		return
	}
	c := row.cell(f.column)
	if f.strangers == nil {
		f.stranger = c
	}
	if !slices.Contains(f.strangers, c.value) {
		f.strangers = append(f.strangers, c.value)
	}
}

// checkSlip is for a row that is left out. A stray separator moves the cells after it, and may have hidden a match.
func (r *reading) checkSlip(row *row, filters []*filter) {
	named := r.namedWidth()
	slip := overhang(row, named)
	if slip == 0 {
		return
	}
	for _, f := range filters {
		moved := row.value(f.column + slip)
		if f.find(row.value(f.column)) == noMatch && (moved == "" || f.find(moved) == noMatch) {
			return
		}
	}
	r.failSurplus(row.cell(named))
}

func (r *reading) leaveOut(row *row, filters []*filter, belowKept bool) {
	r.leftOut++
	r.checkSlip(row, filters)
	for _, f := range filters {
		if row.field(f.column).kind == uncomputed {
			r.fail(notNumber(row.cell(f.column), "name"))
		}
	}
	if !belowKept || r.blank != nil || row.countFilled() == 0 || isNote(row.value(0)) {
		return
	}
	isBlank := func(f *filter) bool { return row.value(f.column) == "" && f.find("") == noMatch }
	differs := func(f *filter) bool { return !isBlank(f) && f.match(row.field(f.column)) == noMatch }
	if i := slices.IndexFunc(filters, isBlank); i >= 0 && !slices.ContainsFunc(filters, differs) {
		r.blank = new(row.cell(filters[i].column))
	}
}

// warnOfBlanks is for a reading that has kept one row where it expects several.
func (r *reading) warnOfBlanks() {
	if r.blank != nil {
		r.warn(faultAt(*r.blank, "this row is left out, since this cell is empty",
			"if the name above holds here too, as in merged cells, repeat it in each row"))
	}
}

func (r *reading) checkFilters() {
	for _, f := range r.conditions {
		for i, wanted := range f.wanted {
			if !f.isFound(i) && !r.hasSaidEnough() {
				message := fmt.Sprintf("no row of %s has %s in the column %s",
					r.Name, text.Quote(wanted.Text), text.Quote(f.name))
				r.failIn(message, f.hint(i), "where", f.name, strconv.Itoa(i))
			}
		}
	}
	if !r.failed() && r.keptRows == 0 && len(r.conditions) > 1 && len(r.members) == 0 {
		r.failIn("no row of "+r.Name+" meets all of where", "each value is there, but never in one row", "where")
	}
	for _, f := range r.filters() {
		if f.twin != "" {
			message := fmt.Sprintf("the column %s of %s has both %s, which may or may not be one code",
				text.Quote(f.name), r.Name, f.twin)
			r.failIn(message, "spell each code in one way; in where, a number matches both", f.field...)
		}
	}
	for i, f := range r.members {
		if f.strangers != nil {
			hint := fmt.Sprintf("if that is meant, list the rows to keep, as in where: %s: [...]", text.Quote(f.name))
			r.warn(strangerWarning(f.stranger, f.strangers, r.keys.Axes[i], hint))
		}
	}
}

// shownStrangers is how many names a warning gives of those that are no members.
const shownStrangers = 3

func strangerWarning(first cell, names []string, axis Axis, hint string) Fault {
	list := text.JoinQuoted(names[:min(len(names), shownStrangers)], "or")
	if len(names) > shownStrangers {
		list += ", among others"
	}
	message := fmt.Sprintf("some values are left out, since the group %s has no member %s", axis.Group, list)
	return faultAt(first, message, hint)
}

// failMissing is for a combination of members that has no row.
func (r *reading) failMissing(combination int) {
	if r.hasSaidEnough() {
		return
	}
	if len(r.members) == 0 {
		r.failAt(r.header[0], "there are no rows below the header", "")
		return
	}
	hint := "add the row; a missing one is never taken for 0"
	for i, member := range r.keys.indices(combination) {
		if f := r.members[i]; !f.isFound(member) && f.hint(member) != "" {
			hint = fmt.Sprintf("in the column %s, %s", text.Quote(f.name), f.hint(member))
			break
		}
	}
	subject := r.Name + " has"
	if len(r.conditions) > 0 {
		subject = "where keeps of " + r.Name
	}
	r.failIn(fmt.Sprintf("%s no row for %s", subject, r.keys.describe(combination)), hint, "file")
}
