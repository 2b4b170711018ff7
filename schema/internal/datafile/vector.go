package datafile

import (
	"fmt"
	"slices"
)

// vectorCells reads one column of numbers, or one row.
func (r *reading) vectorCells(rows grid, along side) (cells []cell) {
	rows = slices.DeleteFunc(rows, func(row record) bool {
		values := row.filled()
		return values == nil || !along.has(row[0]) && (isComment(values[0]) || len(values) == 1 && isNote(values[0]))
	})
	m := r.vectorOf(rows, along, r.hasHeader())
	if across, ok := r.asRow(rows, along); ok {
		if m.labels != nil && along.isAllIn(m.labels) && across.labels != nil {
			r.failAt(rows[0][0], fmt.Sprintf("the members of %s could head the rows or the columns", along.Group),
				"add a header, and name the column of values")
		}
		m = across
		along.line = "column"
	}
	if !r.checkBody(m.body) {
		return nil
	}
	if len(m.body[0]) > 1 {
		message := fmt.Sprintf("one value is needed for each member of %s, but this is a second one", along.Group)
		r.failAt(m.body[0][1], message, "name the column of values; with decimal commas, put the numbers in quotes")
		return nil
	}
	for _, row := range r.place(along, m.labels, m.body.column(0)) {
		cells = append(cells, m.body[row][0])
	}
	return cells
}

// vectorOf drops the text above a column of values, and takes its labels.
func (r *reading) vectorOf(rows grid, along side, hasHeader bool) (m matrix) {
	if hasHeader && len(rows) > 0 {
		rows = rows[1:]
	}
	for len(rows) > 0 && countNumbers(rows[0].filled()) == 0 && along.countMembers(rows[0]) == 0 {
		rows = rows[1:]
	}
	m.body = rows.withoutEmptyColumns()
	// A header may have a number, as in: age,2020.
	if len(m.body) > len(along.Members) && len(m.body[0]) == 2 && !along.has(m.body[0][0]) {
		if corner := key(m.body[0][0].value); corner == "" || corner == key(along.Group) {
			m.body = m.body[1:]
		}
	}
	if len(m.body) == 0 || len(m.body[0]) == 1 {
		return m
	}
	first, last := m.body.column(0), m.body.column(len(m.body[0])-1)
	switch {
	case along.areLabels(first), along.isAllIn(first):
		m.takeLabels(0)
	case r.layout.schema && along.areLabels(last): // pandas stores its index last
		m.takeLabels(len(m.body[0]) - 1)
	}
	return m
}

// asRow reads the last row as the values, if no other has any.
func (r *reading) asRow(rows grid, along side) (_ matrix, ok bool) {
	last := len(rows) - 1
	if last < 0 || countNumbers(rows[last].filled()) < 2 {
		return matrix{}, false
	}
	first := last
	if last > 0 && len(rows[last-1].filled()) > 1 {
		first--
	}
	hasValues := func(row record) bool { return countNumbers(row.filled()) > 0 }
	isHeaded := first == last || !hasValues(rows[first]) || along.isAllIn(rows[first])
	if !isHeaded || slices.ContainsFunc(rows[:first], hasValues) {
		return matrix{}, false
	}
	m := r.vectorOf(rows[first:].transposed(), along, false)
	// One member in a row of its own, as in 1,500, is no row of two.
	return m, len(along.Members) > 1 || along.isAllIn(m.labels)
}
