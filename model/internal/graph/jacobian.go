package graph

import "slices"

// An Element is an entry of a sparse matrix.
type Element struct {
	Row, Column int
	Value       ID
}

// Jacobian differentiates each root by each cell in by. It lists the entries that are not always 0, row by row.
// Each sweep visits only what lies beneath its root, so a sparse matrix is cheap.
func (g *Graph) Jacobian(roots, by []ID) (elements []Element) {
	r := g.newReversal(by)
	one := g.Constant(1)
	for row, root := range roots {
		beneath := g.Needed([]ID{root}, Node.Invariant)
		slices.Sort(beneath)
		r.accumulate(root, one, false)
		for _, id := range slices.Backward(beneath) {
			if len(r.parts[id]) > 0 && !g.nodes[id].IsLeaf() {
				r.propagate(id, g.Sum(r.parts[id]))
			}
		}
		for column, id := range by {
			if len(r.parts[id]) > 0 {
				elements = append(elements, Element{Row: row, Column: column, Value: g.Sum(r.parts[id])})
			}
		}
		for _, id := range beneath {
			r.parts[id], r.gated[id] = r.parts[id][:0], false
		}
	}
	return slices.DeleteFunc(elements, func(e Element) bool { return g.Is(e.Value, 0) })
}
