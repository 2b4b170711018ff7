package datafile

import (
	"slices"
	"strings"
)

// A grid is the rows of a file that has no header to go by. All are equally long.
type grid []record

// readGrid leaves out empty rows and columns, and the columns that where names.
func (r *reading) readGrid(keys Keys) (rows grid) {
	if !r.checkSize(keys) || !r.selectBy(Keys{}) {
		return nil
	}
	switch {
	case len(r.Where) == 0:
		r.use(r.likeliestLayout())
	case r.findHeader():
		rows = grid{slices.Clone(r.header)}
	default:
		return nil
	}
	width := len(r.header)
	for row := range r.selected(scan{isData: func(inner *row) bool { return surplus(inner, 1) > 0 }}) {
		if row.countFilled() == 0 {
			continue
		}
		// Short rows are padded, so they count as long ones.
		width = max(width, len(row.fields))
		if !r.count(row, width*(len(rows)+1)-r.kept) {
			return nil
		}
		if i := slices.IndexFunc(row.fields, func(f field) bool { return f.kind == uncomputed }); i >= 0 {
			r.fail(notNumber(row.cell(i), "value"))
		}
		rows = append(rows, row.record())
	}
	if len(rows) == 0 && !r.failed() {
		r.failIn(r.Name+" is empty", "", "file")
	}
	if r.failed() {
		return nil
	}
	for i, cells := range rows {
		rows[i] = cells.padded(width)
	}
	return rows.withoutColumns(func(column int) bool {
		return slices.ContainsFunc(r.conditions, func(f *filter) bool { return f.column == column })
	})
}

// hasHeader reports whether the first row of the grid is known to be one.
func (r *reading) hasHeader() bool { return r.layout.schema || r.header != nil }

// likeliestLayout is the one under which most rows are numbers, apart from a label.
func (r *reading) likeliestLayout() (likeliest layout) {
	// Of two separators that fit equally, the later one here may be part of the numbers.
	const preferred = "\t;|, "
	best := -1
	for layout := range r.table.layouts() {
		if layout.page != nil {
			break // headings are matched in any code page
		}
		top, _ := layout.top() // the reading of all rows meets the error again
		score := len(preferred) - strings.IndexByte(preferred, layout.separator)
		for _, cells := range top {
			values := cells[1:].filled()
			if len(values) > 0 && 2*countNumbers(values) > len(values) && !isGroupedNumber(cells, layout) {
				score += len(preferred)
			}
		}
		if score > best {
			likeliest = layout
			best = score
		}
	}
	return likeliest
}

// isGroupedNumber is for a row that may be one number, such as 2 324 694.
func isGroupedNumber(cells record, layout layout) bool {
	return layout.separator == ' ' && isNumber(cells[0].at.File.Text)
}

func countNumbers(values []string) (n int) {
	for _, value := range values {
		if isNumber(value) {
			n++
		}
	}
	return n
}

// padded adds empty cells, which lie at the end of the last one.
func (r record) padded(width int) record {
	end := r[len(r)-1].at
	end.Offset += end.Length
	end.Length = 0
	for len(r) < width {
		r = append(r, cell{at: end})
	}
	return r
}

func (g grid) column(i int) record {
	cells := make(record, len(g))
	for j, row := range g {
		cells[j] = row[i]
	}
	return cells
}

func (g grid) withoutColumns(drop func(column int) bool) grid {
	if len(g) == 0 {
		return nil
	}
	kept := make(grid, len(g))
	for column := range g[0] {
		if drop(column) {
			continue
		}
		for i, row := range g {
			kept[i] = append(kept[i], row[column])
		}
	}
	return kept
}

func (g grid) withoutEmptyColumns() grid {
	return g.withoutColumns(func(column int) bool { return g.column(column).filled() == nil })
}

func (g grid) transposed() grid {
	columns := make(grid, len(g[0]))
	for i := range columns {
		columns[i] = g.column(i)
	}
	return columns
}
