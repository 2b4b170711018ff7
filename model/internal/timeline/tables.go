package timeline

import (
	"math"
	"sort"

	"github.com/cordon-sim/cordon/model/internal/scheme"
)

// LookUp writes the cells of the tables at a time, on a grid with this step. It returns the time of the next row.
func LookUp(cells []float64, tables []scheme.Table, time, step float64) (next float64) {
	next = math.Inf(1)
	for i, table := range tables {
		following := sort.Search(len(table.Times), func(row int) bool { return table.Times[row] > time+Snap*step })
		row := max(following-1, 0)
		piece := cells[i*scheme.CellsPerTable:]
		piece[scheme.TableValue] = table.Values[row]
		piece[scheme.TableTime] = Snapped(table.Times[row], step)
		piece[scheme.TableSlope] = 0
		if following == len(table.Times) {
			continue
		}
		next = min(next, table.Times[following])
		if table.Linear && following > row {
			rise := table.Values[following] - table.Values[row]
			piece[scheme.TableSlope] = rise / (table.Times[following] - table.Times[row])
		}
	}
	return next
}

// nextRow sets the cells of the tables at start, and returns when they next change.
// Euler's method sees a row only once a step starts.
func (b *builder) nextRow(start float64) float64 {
	next := LookUp(b.modes, b.System.Tables, start, b.Step)
	if b.Euler {
		return math.Ceil(next/b.Step-Snap) * b.Step
	}
	return next
}
