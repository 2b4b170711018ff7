package reading

import (
	"slices"
	"strings"
)

// A table is facts that format 1 holds in rows and columns.
type table struct {
	subject string
	columns []column
	// rows may be shorter than columns.
	rows [][]cell
	// keys is how many of the first columns tell the rows apart. With none, their order does.
	keys int
	// remarks is true where further columns hold the user's own words.
	remarks bool
	// literal is true where the headings are the user's names, which no rewording changes.
	literal bool
	// fits, unless nil, says where the table may stand.
	fits func(place) bool
}

// A column has the headings by which it is known, today's first.
type column []string

func columns(headings ...string) (made []column) {
	for _, heading := range headings {
		made = append(made, column{oneLine(heading)})
	}
	return made
}

// A cell is a fact of a table.
type cell struct {
	// text is the fact as today's results have it.
	text string
	// holds says which other texts have the fact too. If nil, only those that differ in a last digit.
	holds func(text string) bool
}

func exactly(texts ...string) (made []cell) {
	for _, text := range texts {
		made = append(made, cell{text: oneLine(text)})
	}
	return made
}

func sameText(a, b string) bool { return a == b || slices.EqualFunc(tokenize(a), tokenize(b), alike) }

// anyOf is a cell with several forms, today's first.
func anyOf(forms []string) cell {
	return cell{forms[0], func(text string) bool {
		return slices.ContainsFunc(forms, func(form string) bool { return sameText(form, text) })
	}}
}

// inAnyOrder is a cell that lists parts, with commas between them.
func inAnyOrder(parts []string) cell {
	return cell{oneLine(commas(parts...)), func(text string) bool {
		others := strings.Split(text, ", ")
		same := func(i, j int) bool { return sameText(parts[i], others[j]) }
		return len(others) == len(parts) && len(unpaired(len(parts), len(others), same)) == 0
	}}
}

// worded is a cell that holds a sentence.
func worded(said facts) cell { return remark(said.String(), said) }

// remark is a text that Cordon words, of which only some facts count.
func remark(text string, said facts) cell {
	return cell{oneLine(text), func(text string) bool { return said.heldBy(tokenize(text)) }}
}

func (c cell) heldBy(text string) bool {
	switch {
	case c.text == text:
		return true
	case c.text == "" || text == "":
		return false
	case c.holds != nil:
		return c.holds(text)
	}
	return sameText(c.text, text)
}

func (t *table) add(parts ...[]cell) { t.rows = append(t.rows, slices.Concat(parts...)) }

func (t *table) cell(row, column int) cell {
	if column < len(t.rows[row]) {
		return t.rows[row][column]
	}
	return cell{}
}

// filled is false for a column that format 1 leaves out, since it is empty.
func (t *table) filled(column int) bool {
	return slices.ContainsFunc(t.rows, func(row []cell) bool { return column < len(row) && row[column].text != "" })
}

// absent stands for a row or column that one side lacks.
const absent = -1

// An alignment lays a table over a grid.
type alignment struct {
	*table
	grid grid
	// found has, for each column of the table, that of the grid.
	found []int
	// extra lists the columns of the grid that the table lacks.
	extra []int
	// named counts the columns that were found by their headings.
	named int
}

// align finds columns by their headings. Those whose headings were reworded, it finds by their order.
func (t *table) align(g grid) alignment {
	a := alignment{table: t, grid: g, found: slices.Repeat([]int{absent}, len(t.columns))}
	var reworded []int
	for at, heading := range g.header {
		known := func(c column) bool { return slices.Contains(c, heading) }
		if i := a.firstFree(func(i int) bool { return known(t.columns[i]) && t.filled(i) }); i != absent {
			a.found[i] = at
			a.named++
		} else if slices.ContainsFunc(t.columns, known) {
			a.extra = append(a.extra, at)
		} else if !t.isRemark(heading) {
			reworded = append(reworded, at)
		}
	}
	for _, at := range reworded {
		i := a.firstFree(t.filled)
		if i != absent && !t.literal && t.columns[i].mayBe(g.header[at]) {
			a.found[i] = at
		} else if !t.remarks {
			a.extra = append(a.extra, at)
		}
	}
	return a
}

func (t *table) isRemark(heading string) bool {
	return t.remarks && (heading == meaningColumn || heading == sourceColumn)
}

func (a alignment) firstFree(suits func(column int) bool) int {
	for i, at := range a.found {
		if at == absent && suits(i) {
			return i
		}
	}
	return absent
}

// mayBe reports whether a heading can be this column's in other words. One that is a figure, as "95%", cannot change.
func (c column) mayBe(heading string) bool {
	tokens := tokenize(c[0])
	return len(tokens) != 1 || !tokens[0].figure || figuresOf(c[0]).heldBy(tokenize(heading))
}

// text is what a row of the grid holds in a column of the table.
func (a alignment) text(row, column int) string {
	if a.found[column] == absent {
		return ""
	}
	return a.grid.rows[row][a.found[column]]
}

// agree compares the first n columns of a row of the table with a row of the grid.
func (a alignment) agree(row, gridRow, n int) bool {
	for column := range n {
		if !a.cell(row, column).heldBy(a.text(gridRow, column)) {
			return false
		}
	}
	return true
}

func (a alignment) same(row, gridRow int) bool {
	holdsMore := slices.ContainsFunc(a.extra, func(at int) bool { return a.grid.rows[gridRow][at] != "" })
	return !holdsMore && (a.keys > 0 || row == gridRow) && a.agree(row, gridRow, len(a.columns))
}

func (t *table) heldBy(g grid) bool {
	if len(g.rows) != len(t.rows) || t.fits != nil && !t.fits(g.place) {
		return false
	}
	return len(unpaired(len(t.rows), len(g.rows), t.align(g).same)) == 0
}

// moves describes how the rows of a table differ from those of a grid.
func (a alignment) moves() (moves []move) {
	partners := pair(len(a.rows), len(a.grid.rows), a.same)
	left := missingFrom(partners, len(a.grid.rows))
	for row, partner := range partners {
		if partner != absent {
			continue
		}
		i := slices.IndexFunc(left, func(gridRow int) bool { return a.agree(row, gridRow, a.keys) })
		if i < 0 {
			moves = append(moves, move{line: a.grid.line, subject: a.subject, now: a.describeRow(row, len(a.columns))})
			continue
		}
		moves = append(moves, a.moveOfRow(row, left[i]))
		left = slices.Delete(left, i, i+1)
	}
	for _, gridRow := range left {
		moves = append(moves, move{line: a.grid.lineOf(gridRow), subject: a.subject, was: a.grid.describeRow(gridRow)})
	}
	return moves
}

// moveOfRow shows only the cells that differ.
func (a alignment) moveOfRow(row, gridRow int) move {
	var was, now []string
	for i, c := range a.columns {
		if text := a.text(gridRow, i); !a.cell(row, i).heldBy(text) {
			was = appendCell(was, c[0], text)
			now = appendCell(now, c[0], a.cell(row, i).text)
		}
	}
	for _, at := range a.extra {
		was = appendCell(was, a.grid.header[at], a.grid.rows[gridRow][at])
	}
	subject := a.subject
	if key := a.describeRow(row, a.keys); key != "" {
		subject += " (" + key + ")"
	}
	return move{a.grid.lineOf(gridRow), subject, strings.Join(was, "; "), strings.Join(now, "; ")}
}

func appendCell(texts []string, heading, text string) []string {
	if text == "" {
		return texts
	}
	return append(texts, heading+": "+text)
}

// describeRow shows the first n columns of a row.
func (t *table) describeRow(row, n int) string {
	var texts []string
	for i, c := range t.columns[:n] {
		texts = appendCell(texts, c[0], t.cell(row, i).text)
	}
	return strings.Join(texts, "; ")
}

func (g grid) describeRow(row int) string {
	var texts []string
	for i, text := range g.rows[row] {
		texts = appendCell(texts, g.header[i], text)
	}
	return strings.Join(texts, "; ")
}
