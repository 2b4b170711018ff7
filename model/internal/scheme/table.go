package scheme

import "github.com/cordon-sim/cordon/model/internal/syntax"

// A Table is a given function of time. The equations see only the straight piece of it that is in force,
// in cells that come before the modes of the time switches and change with them.
type Table struct {
	// Name is one that no expression can spell.
	Name string
	// Times rise. Before the first and after the last, the nearest value holds.
	Times, Values []float64
	Linear        bool
}

// The cells of one Table: a row's value, its time, and the slope from there on.
const (
	TableValue = iota
	TableTime
	TableSlope
	CellsPerTable
)

func (t Table) cellName(cell int) string { return t.Name + [...]string{"", " time", " slope"}[cell] }

// From returns the table on a clock that starts at some time.
func (t Table) From(origin float64) Table {
	times := make([]float64, len(t.Times))
	for row, time := range t.Times {
		times[row] = time - origin
	}
	t.Times = times
	return t
}

// Tree is the table's value at the present time.
func (t Table) Tree() *syntax.Node {
	cell := func(cell int) *syntax.Node { return syntax.Reference(t.cellName(cell)) }
	if !t.Linear {
		return cell(TableValue)
	}
	elapsed := syntax.Join(syntax.Reference(Time), "-", cell(TableTime))
	return syntax.Join(cell(TableValue), "+", syntax.Join(cell(TableSlope), "*", elapsed))
}

// TableCells counts those of all the tables.
func (sys *System) TableCells() int { return CellsPerTable * len(sys.Tables) }

// TableCellNames returns the name by which a tree reads each of those.
func (sys *System) TableCellNames() (names []string) {
	for _, table := range sys.Tables {
		for cell := range CellsPerTable {
			names = append(names, table.cellName(cell))
		}
	}
	return names
}
