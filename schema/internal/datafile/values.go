package datafile

import (
	"fmt"
	"slices"
)

// A ValueRequest asks for a number for each combination of members.
type ValueRequest struct {
	// Column is empty for a matrix.
	Column string
	Keys
}

// Values returns a number for each combination of members, the last axis fastest.
func Values(source Source, request ValueRequest) ([]Value, Notes) {
	return read(source, func(r *reading) []Value {
		if request.Column == "" {
			return r.readValues(r.gridCells(request.Keys))
		}
		return r.readValues(r.columnCells(request))
	})
}

func (r *reading) columnCells(request ValueRequest) []cell {
	if !r.selectBy(request.Keys) || !r.findHeader(needOf(request.Column, "column")) {
		return nil
	}
	column := r.column(request.Column)
	named := r.namedWidth()
	cells := make([]cell, request.size())
	for row, combination := range r.selected(scan{columns: []int{column}, numeric: []int{column}}) {
		switch first := cells[combination]; {
		case r.isAside(row, column):
		case surplus(row, named) > 0:
			r.failSurplus(row.cell(surplus(row, named)))
		case first.at.File != nil:
			r.failDoubled(row.cell(column), first, combination)
		case !r.count(row, 1):
			return nil
		default:
			cells[combination] = row.cell(column)
			r.warnOfSplitNumber(row, column, named)
		}
	}
	if r.failed() {
		return nil
	}
	for combination, c := range cells {
		if c.at.File == nil {
			r.failMissing(combination)
		}
	}
	return cells
}

// isAside is for a row that is selected. One that a filter has matched is data, unless it is commented out.
func (r *reading) isAside(row *row, column int) bool {
	if r.layout.schema {
		return false
	}
	if r.filtersRows() {
		isFirst := func(f *filter) bool { return f.column == 0 }
		return isComment(row.value(0)) && !slices.ContainsFunc(r.filters(), isFirst)
	}
	filled := row.countFilled()
	return filled == 0 || isComment(row.value(0)) || isUnit(row.value(column)) || filled == 1 && isNote(row.value(0))
}

func (r *reading) failDoubled(second, first cell, combination int) {
	if len(r.members) == 0 {
		r.failAt(second, fmt.Sprintf("one value is needed, but this row has one, and so has line %d", first.line()),
			"pick one row with where, or declare the name with a subscript")
		return
	}
	r.failAt(second, fmt.Sprintf("%s is on line %d too", r.keys.describe(combination), first.line()),
		"keep one of the rows, or pick among them with where")
}

func (r *reading) readValues(cells []cell) []Value {
	if r.failed() {
		return nil
	}
	for _, c := range cells {
		r.numbers.learn(c.value, c.kind)
	}
	values := make([]Value, len(cells))
	for i, c := range cells {
		number, fault := r.numbers.read(c, "value")
		switch {
		case r.hasSaidEnough():
			return nil
		case c.value == "":
			r.failAt(c, "this cell is empty", "fill it in; an empty cell is never taken for 0")
		case fault != nil && c.kind == written && !isNumber(c.value):
			r.failAt(c, fault.Message, "write a number such as 0.5 or 50%")
		default:
			r.fail(fault)
		}
		values[i] = Value{Number: number, Cell: c.at}
	}
	return values
}
