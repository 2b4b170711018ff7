package datafile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A matrix is numbers, and the headings of their rows and columns where it has them.
type matrix struct {
	body             grid
	labels, headings record
}

// A side is an axis that runs along the rows or the columns of a matrix.
type side struct {
	Axis
	*matcher
	// line is "row" or "column".
	line string
}

func sideOf(axis Axis, line string) side {
	return side{Axis: axis, matcher: memberMatcher(axis), line: line}
}

// memberIn matches a heading, which was read in the first code page if it was not UTF-8.
func (s side) memberIn(c cell) int {
	member := s.find(c.value)
	if raw, err := charmap.Windows1252.NewEncoder().String(c.value); member == noMatch && err == nil && raw != c.value {
		_, member = s.findInCodePages(raw)
	}
	return member
}

// countMembers counts the distinct members among cells.
func (s side) countMembers(cells record) int {
	found := map[int]bool{}
	for _, c := range cells {
		found[s.memberIn(c)] = true
	}
	delete(found, noMatch)
	return len(found)
}

// matrixCells returns the cell of each combination of members.
func (r *reading) matrixCells(keys Keys) []cell {
	switch {
	case keys.Columns != nil:
		r.failIn("key applies only with column", "name the column of values, or leave key out to read a matrix", "key")
	case len(keys.Axes) == 0 || len(keys.Axes) > 2:
		r.failIn(fmt.Sprintf("without column, %s is read as a matrix, but the declaration has %s",
			r.Name, counted(len(keys.Axes), "index")), "name the column of values", "file")
	}
	if r.failed() {
		return nil
	}
	rows := r.readGrid()
	if r.failed() {
		return nil
	}
	if len(keys.Axes) == 1 {
		return r.vectorCells(rows, keys.Axes[0])
	}
	down, across := sideOf(keys.Axes[0], "row"), sideOf(keys.Axes[1], "column")
	m := r.dissect(rows, down, across)
	if r.failed() {
		return nil
	}
	rowOf := r.place(down, m.labels, m.body.column(0))
	columnOf := r.place(across, m.headings, m.body[0])
	if r.failed() {
		return nil
	}
	r.checkOneOrder(m, down, across, rowOf, columnOf)
	r.learnMarks(m.body)
	var cells []cell
	for _, row := range rowOf {
		for _, column := range columnOf {
			cells = append(cells, m.body[row][column])
		}
	}
	return cells
}

func (r *reading) learnMarks(body grid) {
	for _, row := range body {
		for _, c := range row {
			r.numbers.learn(c.value, c.kind)
		}
	}
}

// vectorCells reads one column of numbers, or one row.
func (r *reading) vectorCells(rows grid, axis Axis) (cells []cell) {
	along := sideOf(axis, "row")
	m := r.dissect(rows, along, sideOf(Axis{}, "column"))
	isRow := len(axis.Members) > 1 && slices.ContainsFunc(rows[:min(len(rows), maxPreamble+1)], func(row record) bool {
		return along.countMembers(row) == len(axis.Members) && len(m.body) <= 2 && along.countMembers(m.labels) < len(axis.Members)
	})
	if !r.failed() && (isRow || len(m.body) == 1 && len(m.body[0]) > 1) {
		along.line = "column"
		m = r.dissect(rows, sideOf(Axis{}, "row"), along)
		if !r.failed() {
			m = matrix{body: m.body.transposed(), labels: m.headings}
		}
	}
	if r.failed() {
		return nil
	}
	if len(m.body[0]) > 1 {
		r.failAt(m.body[0][1], fmt.Sprintf("one value is needed for each member of %s, but this is a second one", axis.Group),
			"name the column of values; with decimal commas, put the numbers in quotes")
		return nil
	}
	r.learnMarks(m.body)
	for _, row := range r.place(along, m.labels, m.body.column(0)) {
		cells = append(cells, m.body[row][0])
	}
	return cells
}

// dissect parts a grid into headings and numbers, and drops titles and notes. A side without members is one line wide.
func (r *reading) dissect(rows grid, down, across side) (m matrix) {
	heading := r.headingRow(rows, down, across)
	for _, row := range rows[heading+1:] {
		values := row.filled()
		isText := countNumbers(values) == 0 && down.countMembers(row) == 0
		isAside := isText && (len(values) == 1 && len(across.Members) > 1 || m.body == nil || isNote(values[0]))
		if values != nil && !isComment(values[0]) && !isAside {
			m.body = append(m.body, row)
		}
	}
	if m.body == nil {
		r.failIn(r.Name+" has no rows of numbers", "", "file")
		return m
	}
	if heading >= 0 {
		both := append(grid{alignHeadings(rows[heading], m.body, across)}, m.body...).withoutEmptyColumns()
		m.headings = both[0]
		m.body = both[1:]
	} else {
		m.body = m.body.withoutEmptyColumns()
	}
	if label := r.labelColumn(m, down, across); label >= 0 {
		m.labels = m.body.column(label)
		m.body = m.body.withoutColumns(func(column int) bool { return column == label })
		if m.headings != nil {
			m.headings = slices.Delete(m.headings, label, label+1)
		}
	}
	if len(m.body[0]) == 0 {
		r.failIn(r.Name+" has no rows of numbers", "", "file")
	}
	return m
}

// headingRow returns the index of the row that heads the columns, or -1.
func (r *reading) headingRow(rows grid, down, across side) int {
	if r.layout.schema || r.header != nil {
		return 0
	}
	heading, mostMembers := -1, 0
	for i, row := range rows[:min(len(rows), maxPreamble+1)] {
		values := row.filled()
		members := across.countMembers(row)
		if countNumbers(values) > 0 && !isComment(values[0]) && (countNumbers(values) > 1 || len(values) <= 2) {
			// Numbers are headings only if they are the members, and the rows below are enough without them.
			isCornered := !isNumber(row[0].value) && down.memberIn(row[0]) == noMatch
			isEnough := len(rows)-i > max(len(down.Members), 1) || isCornered
			if members > mostMembers && members == len(across.Members) && isEnough {
				return i
			}
			break
		}
		// Text above every column must be headings, even if it names no member.
		isWide := len(across.Members) > 1 && len(values) >= len(across.Members) && !isComment(values[0])
		if members > mostMembers || isWide && mostMembers == 0 {
			heading = i
			mostMembers = members
		}
	}
	return heading
}

// alignHeadings moves headings that have no corner, as R writes them, over their columns.
func alignHeadings(headings record, body grid, across side) record {
	last := len(headings) - 1
	corner := headings[0]
	corner.value = ""
	if first, marked := strings.CutPrefix(headings[0].value, "#"); marked && across.memberIn(headings[0]) == noMatch {
		headings = slices.Clone(headings)
		headings[0].value = strings.TrimSpace(first) // as NumPy writes a header
	}
	if across.memberIn(headings[0]) != noMatch && headings[last].value == "" && len(body[0].filled()) == len(headings.filled())+1 &&
		body[0][len(headings.filled())].value != "" && (!isNumber(body[0][0].value) || across.memberIn(body[0][0]) != noMatch) {
		return append(record{corner}, headings[:last]...)
	}
	return headings
}

// labelColumn returns the index of the column that names the rows, or -1.
func (r *reading) labelColumn(m matrix, down, across side) int {
	isText := func(column int) bool {
		values := m.body.column(column).filled()
		return 2*countNumbers(values) < len(values) || 2*down.countMembers(m.body.column(column)) > len(m.body) && countNumbers(values) < len(values)
	}
	if r.layout.schema { // pandas stores its index last
		for column := range m.body[0] {
			if isText(column) {
				return column
			}
		}
	}
	switch {
	case isText(0):
		return 0
	case m.headings != nil && across.Members != nil:
		if across.memberIn(m.headings[0]) == noMatch && (m.headings[0].value == "" || down.countMembers(m.body.column(0)) == len(down.Members)) && down.Members != nil {
			return 0
		}
	case down.Members != nil && len(m.body[0]) == max(len(across.Members), 1)+1 && down.countMembers(m.body.column(0)) == len(down.Members):
		return 0
	}
	return -1
}

// place returns the line of each member. Without headings, firsts has a cell of each line.
func (r *reading) place(s side, headings, firsts record) []int {
	lines := make([]int, len(s.Members))
	if headings == nil {
		if len(firsts) != len(s.Members) {
			r.failAt(firsts[min(len(firsts)-1, len(s.Members))], fmt.Sprintf("there are numbers in %s, but the group %s has %s",
				counted(len(firsts), s.line), s.Group, counted(len(s.Members), "member")),
				fmt.Sprintf("give each member one %s, in the group's order or with the member as its heading", s.line))
			return nil
		}
		for i := range lines {
			lines[i] = i
		}
		return lines
	}
	found := map[int]int{}
	var strangers record
	for line, c := range headings {
		member := s.memberIn(c)
		_, doubled := found[member]
		switch {
		case doubled:
			r.failAt(c, fmt.Sprintf("two %ss are headed %s", s.line, text.Quote(s.Members[member])), "keep one of them")
		case member != noMatch:
			found[member] = line
		case c.value == "":
			r.failAt(c, fmt.Sprintf("this %s has no heading", s.line),
				"give it one; with decimal commas, part the cells by semicolons or put the numbers in quotes")
		case !isTotal(c.value):
			strangers = append(strangers, c)
		}
	}
	s.others = strangers.filled()
	for member, name := range s.Members {
		line, ok := found[member]
		if !ok {
			r.failAt(append(strangers, headings[0])[0], fmt.Sprintf("no %s is headed %s, a member of %s", s.line, text.Quote(name), s.Group),
				cmp.Or(s.hint(member), "add it; a missing one is never taken for 0"))
			return nil
		}
		lines[member] = line
	}
	if strangers != nil {
		r.warn(strangerWarning(strangers[0], s.others, s.Axis, "if that is not meant, add the members to the group"))
	}
	return lines
}

// checkOneOrder is for a group by itself. With headings on one side only, the other may follow them, or the group.
func (r *reading) checkOneOrder(m matrix, down, across side, rowOf, columnOf []int) {
	if down.Group != across.Group || (m.labels == nil) == (m.headings == nil) || slices.IsSorted(rowOf) && slices.IsSorted(columnOf) {
		return
	}
	headed, bare := "columns", "rows"
	if m.headings == nil {
		headed, bare = bare, headed
	}
	r.failAt(slices.Concat(m.labels, m.headings)[0],
		fmt.Sprintf("the %s are not in the order of the group %s, and the %s could be in either order", headed, down.Group, bare),
		fmt.Sprintf("give the %s headings too", bare))
}
