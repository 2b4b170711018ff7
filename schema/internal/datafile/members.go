package datafile

import (
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// Members returns the distinct values of a column, in order of first appearance: at least one, or a fault.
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

// A memberList is the distinct names so far.
type memberList struct {
	names []cell
	seen  map[string]bool
	// sparse says that some member has been alone in its row, and parted that an empty row has followed the last.
	sparse, parted bool
}

func (r *reading) distinct(column int) []cell {
	list := memberList{seen: map[string]bool{}, sparse: len(r.header.filled()) == 1 || r.layout.schema}
	named := r.namedWidth()
	for row := range r.selected(scan{columns: []int{column}}) {
		name := row.value(column)
		slipped := slippedCell(row, column, named)
		switch {
		case list.seen[name] && slipped == 0:
		case row.countFilled() == 0:
			list.parted = list.names != nil
		case !r.layout.schema && r.namesNoMember(row, name, &list), isTotal(name):
		case slipped > 0:
			r.failSurplus(row.cell(slipped))
		case name == "":
			message := "this row has nothing in the column " + text.Quote(r.header[column].value)
			r.failAt(row.cell(column), message, "fill in the member, delete the row, or pick the rows with where")
		case r.count(row, 1):
			r.addMember(&list, row, column)
		default:
			return nil
		}
	}
	if list.names == nil && !r.failed() {
		r.failAt(r.header[column], "there are no rows below the header", "")
	}
	if r.keptRows == 1 {
		r.warnOfBlanks()
	}
	return list.names
}

// namesNoMember is for a comment, the header again, the units under it, a total, or a note.
func (r *reading) namesNoMember(row *row, name string, list *memberList) bool {
	hasNumber := slices.ContainsFunc(row.fields, func(f field) bool { return isNumber(f.value()) })
	switch {
	case isComment(row.value(0)), name == "" && isTotal(row.value(0)), r.isHeaderAgain(row):
		return true
	case list.names == nil && !hasNumber && (name == "" || isUnit(name)):
		return true
	case row.countFilled() > 1:
		return false
	case name == "":
		return !hasNumber
	}
	return isFootnote(name) || !list.sparse && (isNote(name) || list.parted)
}

func (r *reading) addMember(list *memberList, row *row, column int) {
	c := row.cell(column)
	if list.seen[c.value] {
		return
	}
	isAlone := row.countFilled() == 1
	if isAlone && !list.sparse && list.names != nil {
		const message = " is taken for a member, though unlike those above it is alone in its row"
		r.warn(faultAt(c, text.Quote(c.value)+message, "if it is a note, begin it with #"))
	}
	list.names = append(list.names, c)
	list.seen[c.value] = true
	list.sparse = list.sparse || isAlone
	list.parted = false
}

func (r *reading) isHeaderAgain(row *row) bool {
	for i, c := range r.header {
		if row.value(i) != c.value {
			return false
		}
	}
	return true
}

// slippedCell is like surplus. In the last column, it also takes text for the rest of a name such as Korea, South.
func slippedCell(row *row, column, named int) int {
	if column == named-1 && row.value(named) != "" {
		return named
	}
	return surplus(row, named)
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
			const message = " is a date, unlike others: a spreadsheet turns names such as 5-9 into dates"
			r.failAt(c, "the member "+text.Quote(c.value)+message, retypeAsText)
		case repeated:
			message := fmt.Sprintf("%s is nearly the same as %s on line %d",
				text.Quote(c.value), text.Quote(other.value), other.line())
			r.failAt(c, message, "spell a member in one way, or give two members clearer names")
		default:
			first[spelling(c.value)] = c
		}
	}
}
