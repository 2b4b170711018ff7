package scheme

import "github.com/cordon-sim/cordon/model/internal/graph"

// Optima ride along kinks such as max(a - capacity, 0), where quasi-Newton steps stall.
// So solvers see kinks and jumps rounded over a width that they shrink towards 0.
//
// Invariants:
//   - Further from a kink than the width, the rounded value is the exact one.
//   - A rounded max has a continuous first derivative, and exceeds the exact one by at most a quarter of the width.
//   - The hyperbola of the second-order solver is the exception to both: it exceeds it everywhere, by up to half.
//   - Only what depends on a state or a control is rounded.

const (
	// magnitudeDepth is how far into a difference its terms are sought. More finds a threshold
	// in a longer sum, and adds more nodes to each kink.
	magnitudeDepth = 6
	// minWidth keeps the inverse of a width finite, and maxMagnitude its square.
	minWidth     = 1e-300
	maxMagnitude = 1e150
	// maxBlend is where a blend of two branches counts as having overflowed.
	maxBlend = 1e300
)

// rounds reports whether a kink between these nodes is to be rounded.
func (s *Scope) rounds(ids ...graph.ID) bool {
	for _, id := range ids {
		if s.rounding != graph.None && s.g.Node(id).Varies&(graph.ByState|graph.ByControl) != 0 {
			return true
		}
	}
	return false
}

// width is the distance from 0 within which a difference counts as on its kink.
// It is measured against the fixed part of the difference, or failing that the
// moving part, in which a control counts with its whole range.
func (s *Scope) width(difference graph.ID) graph.ID {
	g := s.g
	size, moving := s.magnitudes(difference, magnitudeDepth)
	if g.Is(size, 0) {
		size = g.Apply(graph.Min, moving, g.Constant(maxMagnitude))
	}
	return g.Apply(graph.Max, g.Apply(graph.Mul, s.rounding, size), g.Constant(minWidth))
}

// threshold is the size of the fixed part of a difference, or 0 if that changes with time or there is none.
func (s *Scope) threshold(difference graph.ID) graph.ID {
	if size, _ := s.magnitudes(difference, magnitudeDepth); s.g.Node(size).Invariant() {
		return size
	}
	return s.g.Constant(0)
}

// magnitudes sums the sizes of the fixed and of the moving terms of id, down to some depth.
func (s *Scope) magnitudes(id graph.ID, depth int) (fixed, moving graph.ID) {
	g := s.g
	n := g.Node(id)
	a, b := n.Args[0], n.Args[1]
	if n.Op == graph.Mul && g.Node(a).Invariant() {
		a, b = b, a
	}
	switch {
	case n.Varies&(graph.ByState|graph.ByControl) == 0:
		return g.Apply(graph.Abs, id), g.Constant(0)
	case s.spans[id] != graph.None:
		return g.Constant(0), s.spans[id]
	case depth == 0:
	case n.Op == graph.Neg:
		return s.magnitudes(a, depth)
	case n.Op == graph.Add || n.Op == graph.Sub:
		fixedA, movingA := s.magnitudes(a, depth-1)
		fixedB, movingB := s.magnitudes(b, depth-1)
		return g.Apply(graph.Add, fixedA, fixedB), g.Apply(graph.Add, movingA, movingB)
	case (n.Op == graph.Mul || n.Op == graph.Div) && g.Node(b).Invariant():
		fixed, moving = s.magnitudes(a, depth-1)
		if !g.Is(fixed, 0) {
			fixed = g.Apply(n.Op, fixed, g.Apply(graph.Abs, b))
		}
		return fixed, g.Apply(n.Op, moving, g.Apply(graph.Abs, b))
	}
	return g.Constant(0), g.Apply(graph.Abs, id)
}

// roundedMax joins the two sides of max(a, b) with a parabola, or else a hyperbola.
func (s *Scope) roundedMax(a, b graph.ID) graph.ID {
	g := s.g
	difference := g.Apply(graph.Sub, a, b)
	width := s.width(difference)
	if s.analytic {
		square := g.Apply(graph.Add, g.Apply(graph.Mul, difference, difference), g.Apply(graph.Mul, width, width))
		twice := g.Apply(graph.Add, g.Apply(graph.Add, a, b), g.Apply(graph.Sqrt, square))
		return g.Apply(graph.Mul, twice, g.Constant(0.5))
	}
	inverse := g.Apply(graph.Div, g.Constant(0.25), width)
	exact := g.Apply(graph.Max, a, b)
	depth := g.Apply(graph.Sub, width, g.Apply(graph.Abs, difference))
	result := g.Apply(graph.Bump, exact, depth, inverse)

	slope := s.ramp(g.Apply(graph.Mul, difference, g.Apply(graph.Add, inverse, inverse)))
	rest := g.Apply(graph.Sub, g.Constant(1), slope)
	g.Define(result, graph.Partial{Of: a, Factor: slope}, graph.Partial{Of: b, Factor: rest},
		graph.Partial{Of: width, Factor: g.Apply(graph.Mul, slope, rest)})
	return result
}

// ramp rises from 0 to 1 as x goes from -0.5 to 0.5.
func (s *Scope) ramp(x graph.ID) graph.ID {
	g := s.g
	shifted := g.Apply(graph.Add, x, g.Constant(0.5))
	return g.Apply(graph.Min, g.Apply(graph.Max, shifted, g.Constant(0)), g.Constant(1))
}

// roundedJump blends the branches of an if near its threshold, where both have a value.
// Without that, a gradient could not see what crossing the threshold costs.
func (s *Scope) roundedJump(relation string, left, right, then, otherwise, exact graph.ID) graph.ID {
	if !s.rounds(left, right) || relation == "==" || relation == "!=" {
		return exact
	}
	g := s.g
	if relation[0] == '<' {
		left, right = right, left
	}
	difference := g.Apply(graph.Sub, left, right)
	width := s.width(difference)
	x := s.ramp(g.Apply(graph.Mul, difference, g.Apply(graph.Div, g.Constant(0.5), width)))
	// The smoothstep, x² (3 - 2x).
	square := g.Apply(graph.Mul, x, x)
	share := g.Apply(graph.Mul, square, g.Apply(graph.Sub, g.Constant(3), g.Apply(graph.Add, x, x)))
	blend := g.Apply(graph.Add, otherwise, g.Apply(graph.Mul, share, g.Apply(graph.Sub, then, otherwise)))

	// With minWidth added, no distance is inside the width that a rounding of 0 leaves.
	distance := g.Apply(graph.Add, g.Apply(graph.Abs, difference), g.Constant(minWidth))
	finite := g.Apply(graph.Less, g.Apply(graph.Abs, blend), g.Constant(maxBlend))
	return g.Apply(graph.If, g.Apply(graph.And, g.Apply(graph.Less, distance, width), finite), blend, exact)
}
