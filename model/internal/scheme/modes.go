package scheme

import (
	"cmp"
	"math"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// A switch is a place where the equations jump or kink: a comparison, a floor, or a min, max or abs.
// Its surface is the operand of the floor, or the difference of what is compared. Its mode is the floor
// of that, or its sign. A Runge-Kutta step keeps its order only on smooth equations, so within
// a part each mode is held, and parts end where a mode changes.

// ModeOf returns the mode that goes with a value of a surface. That of NaN is NaN.
func ModeOf(surface float64, floor bool) float64 {
	switch {
	case floor:
		return math.Floor(surface)
	case surface > 0:
		return 1
	case surface < 0:
		return -1
	}
	return surface
}

// A site is where a switch is written. That of a kink is the argument which it takes in.
type site struct {
	node *syntax.Node
	kink bool
}

// A freezer knows the modes.
type freezer interface {
	// mode returns the mode of the switch at a site, or None where the operands are to decide.
	// The surface is left - right or, where right is None, the operand left of a floor.
	mode(at site, left, right graph.ID, surface func() *syntax.Node) graph.ID
	// guards reports whether a branch of an if may have no value on the other side of its condition.
	guards(n *syntax.Node) bool
	// softens reports whether a comparison that is all the condition of an if belongs to a Soft switch.
	softens(test *syntax.Node, hasThreshold bool) bool
}

func (s *Scope) modeOf(at site, left, right graph.ID, surface func() *syntax.Node) graph.ID {
	if s.modes == nil {
		return graph.None
	}
	return s.modes.mode(at, left, right, surface)
}

// heldKink returns the branch of abs, min or max that the mode selects, or None if this is no such switch.
func (s *Scope) heldKink(n *syntax.Node, i int, op graph.Op, a, b graph.ID) graph.ID {
	if s.modes == nil || op != graph.Abs && op != graph.Min && op != graph.Max {
		return graph.None
	}
	g := s.g
	surface := func() *syntax.Node {
		switch i {
		case 0:
			return n.Args[0]
		case 1:
			return difference(n)
		}
		return syntax.Join(syntax.Apply(n.Text, n.Args[:i]...), "-", n.Args[i])
	}
	mode := s.modeOf(site{node: n.Args[i], kink: true}, a, cmp.Or(b, g.Constant(0)), surface)
	if mode == graph.None {
		return graph.None
	}
	below := g.Apply(graph.Less, mode, g.Constant(0))
	switch op {
	case graph.Abs:
		return g.Apply(graph.If, below, g.Apply(graph.Neg, a), a)
	case graph.Min:
		return g.Apply(graph.If, below, a, b)
	}
	return g.Apply(graph.If, below, b, a)
}

// A use says which switch decides a site. Sites with one surface share one, whichever way round they are written.
type use struct {
	ofTime   bool
	index    int
	reversed bool
}

// varies makes the mode of a state switch count as a control: both keep one value throughout a part.
func (u use) varies() graph.Varies {
	if u.ofTime {
		return graph.ByTime
	}
	return graph.ByControl
}

func (u use) oriented(g *graph.Graph, mode graph.ID) graph.ID {
	if u.reversed {
		return g.Apply(graph.Neg, mode)
	}
	return mode
}

// heldModes reads the modes from their cells, but for the state switches that are forced.
type heldModes struct {
	*builder
	forced map[int]float64
}

func (h heldModes) mode(at site, _, _ graph.ID, _ func() *syntax.Node) graph.ID {
	u, found := h.uses[at]
	if !found {
		return graph.None
	}
	if u.ofTime {
		return u.oriented(h.g, h.g.Cell(h.cell.TimeModes+h.TableCells()+u.index, u.varies()))
	}
	if mode, forced := h.forced[u.index]; forced {
		return u.oriented(h.g, h.g.Constant(mode))
	}
	return u.oriented(h.g, h.g.Cell(h.cell.StateModes+u.index, u.varies()))
}

func (h heldModes) guards(n *syntax.Node) bool { return h.guarded[n] }

func (h heldModes) softens(test *syntax.Node, _ bool) bool {
	u := h.uses[site{node: test}]
	return !u.ofTime && h.StateSwitches[u.index].Soft && !h.ByParameters
}
