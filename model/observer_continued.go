package model

import "slices"

// Continued returns an Observer with the same machine code, for a planner who has acted since the past ended.
// It has so many of the first rows of each quantity, which end by the step seen. From the end of the past
// up to then, it follows levels, which have a row for each step with a level for each of some controls.
func (o *Observer) Continued(rows []int, seen int, controls []string, levels []float64) (*Observer, error) {
	b := *o.observatory
	b.grid.Steps = max(1, min(seen, b.grid.Steps))
	b.rows, b.stops, b.shares = 0, nil, nil
	quantities := slices.Clone(b.quantities)
	for i := range quantities {
		quantities[i].At = quantities[i].At[:rows[i]]
	}
	b.layOutShares(quantities)

	own := b.twin.system.Controls
	b.pastRows = slices.Clone(b.pastRows[:b.grid.Steps*len(own)])
	b.applied = make([]float64, len(b.pastRows))
	for control, name := range own {
		column := slices.Index(controls, name)
		for step := b.now; step < b.grid.Steps && column >= 0; step++ {
			b.pastRows[step*len(own)+control] = -1
			b.applied[step*len(own)+control] = levels[step*len(controls)+column]
		}
	}
	return b.newObserver()
}
