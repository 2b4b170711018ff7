package datafile

import (
	"fmt"
	"slices"
	"strings"
)

// A matrix is numbers, and the headings of their rows and columns where it has them.
type matrix struct {
	body             grid
	labels, headings record
}

// gridCells returns the cell of each combination of members, in a file that no column is named of.
func (r *reading) gridCells(keys Keys) []cell {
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
	rows := r.readGrid(keys)
	switch {
	case r.failed():
		return nil
	case len(keys.Axes) == 1:
		return r.vectorCells(rows, sideOf(keys.Axes[0], "row"))
	}
	return r.matrixCells(rows, sideOf(keys.Axes[0], "row"), sideOf(keys.Axes[1], "column"))
}

func (r *reading) matrixCells(rows grid, down, across side) (cells []cell) {
	m := r.withHeadings(rows, down, across)
	if len(m.body) > 0 {
		m.takeLabels(labelColumn(m, down, across))
	}
	if !r.checkBody(m.body) {
		return nil
	}
	rowOf := r.place(down, m.labels, m.body.column(0))
	columnOf := r.place(across, m.headings, m.body[0])
	if !r.failed() {
		r.checkOneOrder(m, down, across, rowOf, columnOf)
	}
	if r.failed() {
		return nil
	}
	for _, row := range rowOf {
		for _, column := range columnOf {
			cells = append(cells, m.body[row][column])
		}
	}
	return cells
}

// checkBody also learns the decimal mark, from the lines that are left out too.
func (r *reading) checkBody(body grid) bool {
	if len(body) == 0 || len(body[0]) == 0 {
		r.failIn(r.Name+" has no rows of numbers", "", "file")
	}
	for _, row := range body {
		for _, c := range row {
			r.numbers.learn(c.value, c.kind)
		}
	}
	return !r.failed()
}

// withHeadings drops titles and notes, and parts the headings of the columns from the rows below.
func (r *reading) withHeadings(rows grid, down, across side) (m matrix) {
	for _, row := range rows {
		row = uncommented(row, across)
		if !isCaption(row, down, across) {
			m.body = append(m.body, row)
		}
	}
	m.body = m.body.withoutEmptyColumns()
	heading := headingRow(m.body, down, across)
	if r.hasHeader() && len(m.body) > 0 {
		heading = 0
	}
	if heading < 0 || heading == len(m.body)-1 {
		return matrix{body: m.body[heading+1:]}
	}
	m.body = m.body[heading:]
	// Text under the headings is their units.
	if len(m.body) > 2 && countNumbers(m.body[1].filled()) == 0 && down.countMembers(m.body[1]) == 0 {
		m.body = slices.Delete(m.body, 1, 2)
	}
	m.body[0] = aligned(m.body[0], m.body[1], down, across)
	m.body = m.body.withoutEmptyColumns()
	return matrix{headings: m.body[0], body: m.body[1:]}
}

// uncommented takes the # off headings, as NumPy writes them.
func uncommented(row record, across side) record {
	first, marked := strings.CutPrefix(row[0].value, "#")
	if !marked || across.has(row[0]) {
		return row
	}
	bare := slices.Clone(row)
	bare[0].value = strings.TrimSpace(first)
	if across.isAllIn(bare) {
		return bare
	}
	return row
}

// isCaption is for a comment, and for text that names no member and is too short for a row of the matrix.
func isCaption(row record, down, across side) bool {
	values := row.filled()
	if values == nil || isComment(values[0]) && !down.has(row[0]) && !across.has(row[0]) {
		return true
	}
	first := slices.IndexFunc(row, func(c cell) bool { return c.value != "" })
	isText := !isNumber(values[0]) && !down.has(row[first]) && !across.has(row[first])
	return isText && len(values) < max(len(across.Members), 2)
}

// headingRow returns the index of the row that heads the columns, or -1.
func headingRow(rows grid, down, across side) int {
	heading, mostMembers := -1, 0
	for i, row := range rows[:min(len(rows), maxPreamble+1)] {
		members := across.countMembers(row)
		namesRow := down.has(row[0]) && !across.has(row[0])
		if values := row.filled(); 2*countNumbers(values) < len(values) && !namesRow {
			// Text above the columns must be headings, even if it names no member.
			if members >= mostMembers {
				heading = i
				mostMembers = members
			}
			continue
		}
		// Numbers are headings only if they are the members, and cannot be a row of the matrix.
		hasCorner := !isNumber(row[0].value) && !namesRow
		isSpare := len(rows)-i > len(down.Members) && !namesRow
		if members > mostMembers && members == len(across.Members) && (hasCorner || isSpare) {
			return i
		}
		break
	}
	return heading
}

// aligned moves headings that have no corner, as R writes them, over their columns.
func aligned(headings, below record, down, across side) record {
	last := len(headings) - 1
	isShort := across.has(headings[0]) && headings[last].value == "" && below[last].value != ""
	if !isShort || !down.has(below[0]) && isNumber(below[0].value) {
		return headings
	}
	return slices.Concat(headings[last:], headings[:last])
}

// labelColumn returns the index of the column that names the rows, or -1.
func labelColumn(m matrix, down, across side) int {
	// Under headings they may stand anywhere: pandas stores its index last.
	for column, heading := range m.headings {
		if !across.has(heading) && down.isAllIn(m.body.column(column)) {
			return column
		}
	}
	first := m.body.column(0)
	isSpare := len(m.body[0]) == len(across.Members)+1
	if m.headings != nil {
		isSpare = !across.has(m.headings[0])
	}
	hasCorner := m.headings != nil && m.headings[0].value == ""
	if down.areLabels(first) || hasCorner || isSpare && down.isAllIn(first) {
		return 0
	}
	return -1
}

func (m *matrix) takeLabels(column int) {
	if column < 0 {
		return
	}
	m.labels = m.body.column(column)
	m.body = m.body.withoutColumns(func(i int) bool { return i == column })
	if m.headings != nil {
		m.headings = slices.Delete(m.headings, column, column+1)
	}
}

// checkOneOrder is for a group by itself. With headings on one side only, the other may follow them, or the group.
func (r *reading) checkOneOrder(m matrix, down, across side, rowOf, columnOf []int) {
	inOrder := slices.IsSorted(rowOf) && slices.IsSorted(columnOf)
	if down.Group != across.Group || (m.labels == nil) == (m.headings == nil) || inOrder {
		return
	}
	headed, bare := "columns", "rows"
	if m.headings == nil {
		headed, bare = bare, headed
	}
	message := fmt.Sprintf("the %s are not in the order of the group %s, and the %s could be in either order",
		headed, down.Group, bare)
	r.failAt(slices.Concat(m.labels, m.headings)[0], message, fmt.Sprintf("give the %s headings too", bare))
}
