package datafile

import (
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// Members returns the distinct values of a column, in order of first appearance. There is at least one, or else a fault.
func Members(source Source, column string) ([]Member, Notes) {
	return read(source, func(r *reading) []Member {
		if !r.selectBy(Keys{}) || !r.findHeader(needOf(column, "column")) {
			return nil
		}
		names := r.distinct(r.column(column))
		r.checkNames(names)
		members := make([]Member, len(names))
		for i, c := range names {
			members[i] = Member{Name: c.value, Cell: c.at}
		}
		return members
	})
}

func (r *reading) distinct(column int) (names []cell) {
	seen := map[string]bool{}
	named := r.namedWidth()
	// full says that every member so far has had something beside it, and parted that an empty row has followed them.
	full, parted := true, false
	for row := range r.selected(scan{columns: []int{column}}) {
		name := row.value(column)
		slipped := r.slippedCell(row, column, named)
		if seen[name] && slipped == 0 {
			continue
		}
		filled := row.countFilled()
		switch isFootnote := filled == 1 && (isNote(name) || len(names) > 0 && full && parted); {
		case filled == 0:
			parted = len(names) > 0
		case isComment(row.value(0)), isTotal(name), r.isHeaderAgain(row, column), names == nil && isBracketed(name):
		case isFootnote && !r.layout.schema, name == "" && (filled == 1 && isNote(row.value(0)) || isTotal(row.value(0))):
		case slipped > 0:
			r.failSurplus(row.cell(slipped))
		case name == "":
			r.failBlankName(row, column, names)
		case !r.count(row, 1):
			return nil
		default:
			c := row.cell(column)
			if !seen[c.value] {
				names = append(names, c)
			}
			seen[c.value] = true
			full = full && filled > 1
			parted = false
		}
	}
	if names == nil && !r.failed() {
		r.failAt(r.header[column], "there are no rows below the header", "")
	}
	if r.keptRows == 1 {
		r.warnOfBlanks()
	}
	return names
}

func (r *reading) isHeaderAgain(row *row, column int) bool {
	return !r.layout.schema && r.repeatsHeader(row, column)
}

// slippedCell is like surplus. In the last column, it also takes text for the rest of a name such as Korea, South.
func (r *reading) slippedCell(row *row, column, named int) int {
	if column == named-1 && row.value(named) != "" {
		return named
	}
	return surplus(row, named)
}

func (r *reading) failBlankName(row *row, column int, above []cell) {
	// A title between two blocks of rows names nothing.
	if row.countFilled() == 1 && above != nil && !slices.ContainsFunc(row.record().filled(), isNumber) {
		return
	}
	r.failAt(row.cell(column), fmt.Sprintf("this row has nothing in the column %s", text.Quote(r.header[column].value)),
		"fill in the member, delete the row, or pick the rows with where")
}

// checkNames refuses what would become a member by accident.
func (r *reading) checkNames(names []cell) {
	readsAsDate := func(c cell) bool { return c.kind == storedDate || looksLikeDate(c.value) }
	allDates := !slices.ContainsFunc(names, func(c cell) bool { return !readsAsDate(c) })
	first := map[string]cell{}
	for _, c := range names {
		other, repeated := first[spelling(c.value)]
		switch {
		case r.hasSaidEnough():
			return
		case c.kind == uncomputed:
			r.fail(notNumber(c, "member"))
		case isFailedFormula(c.value):
			r.failAt(c, text.Quote(c.value)+" is a spreadsheet's error, not a member", "correct the formula")
		case readsAsDate(c) && !allDates:
			r.failAt(c, fmt.Sprintf("the member %s is a date, unlike others: a spreadsheet turns names such as 5-9 into dates",
				text.Quote(c.value)), retypeAsText)
		case repeated:
			r.failAt(c, fmt.Sprintf("%s is nearly the same as %s on line %d", text.Quote(c.value), text.Quote(other.value), other.line()),
				"spell one member in one way, or give two members names that differ more")
		default:
			first[spelling(c.value)] = c
		}
	}
}
