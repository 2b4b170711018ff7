// A search integrates at a fixed subdivision, without checks. The checked simulations here
// choose that subdivision, confirm it at the answer, and say what is wrong where there is no answer.

package goal

import (
	"cmp"
	"fmt"
	"slices"
)

// roughAccuracy is enough to tell good strategies from bad. A finer one slows every start, though only one wins.
const roughAccuracy = 1e-3

// A Mesh is a subdivision of the steps, as in a model.Strategy.
type Mesh struct {
	Substeps int
	Parts    []int
}

// Equal reports whether both cut each step alike.
func (m Mesh) Equal(other Mesh) bool {
	return m.Substeps == other.Substeps && slices.Equal(m.Parts, other.Parts)
}

// total counts the parts of all the steps.
func (m Mesh) total(steps int) (parts int) {
	if m.Parts == nil {
		return steps * m.Substeps
	}
	for _, count := range m.Parts {
		parts += count
	}
	return parts
}

// filled raises each step to the coarser of the finest before it and the finest after it.
// The hard days of two strategies then take in the days between, where those of a third may fall.
func (m Mesh) filled() Mesh {
	if m.Parts == nil {
		return m
	}
	parts := slices.Clone(m.Parts)
	top := slices.Index(parts, m.Substeps)
	for step := 1; step < top; step++ {
		parts[step] = max(parts[step], parts[step-1])
	}
	for step := len(parts) - 2; step > top; step-- {
		parts[step] = max(parts[step], parts[step+1])
	}
	return Mesh{Substeps: m.Substeps, Parts: parts}
}

// roughMesh reaches roughAccuracy with the controls at their middles and at both bounds.
func (g *Goal) roughMesh() Mesh {
	mesh := Mesh{Substeps: 1}
	if g.Grid.Method == "euler" {
		return mesh
	}
	grid := g.Grid
	grid.Accuracy = max(grid.Accuracy, roughAccuracy)
	var first Mesh
	for _, share := range []float64{0.5, 0, 1} {
		trajectory, err := g.Model.Simulate(g.ctx, grid, g.Parameters, g.Strategy(mesh, g.Constant(share)))
		// A strategy that cannot be integrated is one for the search to avoid, and no error.
		if err == nil {
			mesh = Mesh{Substeps: trajectory.Substeps, Parts: trajectory.Parts}
		}
		if first.Substeps == 0 {
			first = mesh
		}
	}
	// Where all three need the same, the hard days belong to the calendar, and stay where they are.
	if mesh.Equal(first) {
		return mesh
	}
	return mesh.filled()
}

// AccurateMesh returns the subdivision, no coarser than the present one, at which levels
// meet the grid's accuracy with the nominal parameters and in every scenario of s.
func (g *Goal) AccurateMesh(s *State, levels []float64) (Mesh, error) {
	realizations := []*realization{g.nominal()}
	for _, sc := range s.scenarios {
		if sc.point != nil {
			realizations = append(realizations, sc.realization)
		}
	}
	// A draw at which the model fails is one in which the limits do not hold.
	optional := len(realizations)
	if g.Uncertain() {
		for _, m := range g.chance.members[1:] {
			realizations = append(realizations, m.realization)
			if m.weight == 0 {
				optional++
			}
		}
	}
	mesh := g.Mesh
	for i, r := range realizations {
		trajectory, err := g.Model.Simulate(g.ctx, g.Grid, r.parameters, g.Strategy(mesh, levels))
		if err != nil && (i < optional || g.Err() != nil) {
			return Mesh{}, cmp.Or(g.Err(), r.blame(err))
		}
		if err == nil {
			mesh = Mesh{Substeps: trajectory.Substeps, Parts: trajectory.Parts}
		}
	}
	return mesh, nil
}

// Diagnose says why the Score of levels is Undefined.
func (g *Goal) Diagnose(s *State, levels []float64) error {
	_, err := g.AccurateMesh(s, levels)
	if err != nil || g.Err() != nil {
		return cmp.Or(g.Err(), err)
	}
	return fmt.Errorf("the objective %s, or a limit, is not a finite number for any strategy tried: "+
		"look for a division by 0, or the log of 0", g.Objective)
}
