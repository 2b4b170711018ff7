// Package graph holds expressions as one acyclic graph in which equal
// subexpressions are one node. It evaluates and differentiates them.
//
// Nodes are numbered as they are first asked for, and Gradient adds up in the order of those
// numbers. So the order in which a caller builds nodes decides the last bits of a gradient.
package graph

import "math"

// An ID names a node. A node's operands have lower IDs than it has.
type ID int32

// None is no node.
const None ID = 0

// Op is what a node computes.
type Op uint8

// The operations. A condition is 0 or 1 in a Program, and a bit mask in a kernel.
const (
	Constant Op = iota
	Cell
	Add
	Sub
	Mul
	Div
	Neg
	Abs
	Sqrt
	Min
	Max
	Exp
	Log
	Pow
	Sin
	Cos
	Tanh
	Floor
	Less
	AtMost
	Equal
	Unequal
	And
	Or
	If
	// Bump adds the parabola that rounds a kink: it is a + b × c × b where b is positive, which is seldom,
	// and otherwise a. A kernel branches on its first lane, so the CPU need not wait for b.
	// Its partials must be defined.
	Bump
	// Entry links a value to the entries of a matrix before it, and Radius is the spectral radius of such a chain.
	// RadiusSlope is the derivative of a Radius by the entry whose index is its second operand.
	Entry
	Radius
	RadiusSlope
	// These work on bits, and only kernels use them.
	Nearest
	ShiftToExponent
	ShiftFromExponent
)

// Varies is a set of the things that a node depends on.
type Varies uint8

// The members of Varies.
const (
	ByParameter Varies = 1 << iota
	ByTime
	ByControl
	ByState
)

// A Node is an operation on earlier nodes, a constant, or the content of a cell.
type Node struct {
	Op     Op
	Varies Varies
	Args   [3]ID
	// payload is a constant's bits or a cell's number.
	payload uint64
}

// Value returns the number of a Constant.
func (n Node) Value() float64 { return math.Float64frombits(n.payload) }

// Cell returns the index of a Cell.
func (n Node) Cell() int { return int(n.payload) }

// Invariant reports whether the node keeps one value along a trajectory.
func (n Node) Invariant() bool { return n.Varies&^ByParameter == 0 }

// IsLeaf reports whether the node has no operands.
func (n Node) IsLeaf() bool { return n.Op <= Cell }

// A Graph grows as nodes are asked for. It is not safe for concurrent use.
type Graph struct {
	nodes []Node
	// delays holds the delay of each node, by which Sum orders its terms.
	delays   []int32
	ids      index
	partials map[ID][]Partial
}

// New returns an empty graph.
func New() *Graph {
	const capacity = 32 // enough for a short formula
	return &Graph{
		nodes:    make([]Node, 1, capacity),
		delays:   make([]int32, 1, capacity),
		ids:      indexOf(nil),
		partials: map[ID][]Partial{},
	}
}

// Len is one more than the highest ID.
func (g *Graph) Len() int { return len(g.nodes) }

// Node returns the node with this ID.
func (g *Graph) Node(id ID) Node { return g.nodes[id] }

func (g *Graph) intern(n Node) ID {
	slot := g.ids.slot(g.nodes, n)
	if *slot != None {
		return *slot
	}
	id := ID(len(g.nodes))
	*slot = id
	g.nodes = append(g.nodes, n)
	g.delays = append(g.delays, g.delay(n))
	if 2*len(g.nodes) > len(g.ids) {
		g.ids = indexOf(g.nodes)
	}
	return id
}

// Constant returns the node of a number.
func (g *Graph) Constant(value float64) ID {
	return g.intern(Node{Op: Constant, payload: math.Float64bits(value)})
}

// Cell returns the node that reads a cell.
func (g *Graph) Cell(index int, varies Varies) ID {
	return g.intern(Node{Op: Cell, Varies: varies, payload: uint64(index)})
}

// Is reports whether id is this constant.
func (g *Graph) Is(id ID, value float64) bool {
	return id != None && g.nodes[id].Op == Constant && g.nodes[id].Value() == value
}

// Apply returns a node with the value of op on args. It simplifies only where
// no bit of the result changes, the sign of a zero aside.
func (g *Graph) Apply(op Op, args ...ID) ID {
	n := Node{Op: op}
	for i, arg := range args {
		n.Args[i] = arg
		n.Varies |= g.nodes[arg].Varies
	}
	a, b, c := n.Args[0], n.Args[1], n.Args[2]
	if op.ofMatrix() {
		n.Varies |= ByParameter // or it would pass for a number
	}
	if n.Varies == 0 {
		return g.Constant(Evaluate(op, g.nodes[a].Value(), g.nodes[b].Value(), g.nodes[c].Value()))
	}
	if simpler := g.simplify(op, a, b, c); simpler != None {
		return simpler
	}
	return g.intern(n)
}

// Bits returns op on the bits of its operands, with no simplification.
func (g *Graph) Bits(op Op, a, b ID) ID {
	return g.intern(Node{Op: op, Args: [3]ID{a, b}, Varies: g.nodes[a].Varies | g.nodes[b].Varies})
}

// Needed returns the roots and all beneath them, operands first and each close to
// its first use. It does not look beneath a node for which stop, if not nil, is true.
func (g *Graph) Needed(roots []ID, stop func(Node) bool) []ID {
	seen := make([]bool, len(g.nodes))
	var order []ID
	var visit func(ID)
	visit = func(id ID) {
		if id == None || seen[id] {
			return
		}
		seen[id] = true
		if n := g.nodes[id]; stop == nil || !stop(n) {
			for _, arg := range n.Args {
				visit(arg)
			}
		}
		order = append(order, id)
	}
	for _, root := range roots {
		visit(root)
	}
	return order
}

// Substitute returns the roots with some leaves replaced. Partials that were defined are lost.
func (g *Graph) Substitute(roots []ID, leaves map[ID]ID) []ID {
	replaced := make([]ID, len(g.nodes))
	for _, id := range g.Needed(roots, Node.Invariant) {
		n := g.nodes[id]
		switch {
		case leaves[id] != None:
			replaced[id] = leaves[id]
		case n.IsLeaf() || n.Invariant():
			replaced[id] = id
		default:
			replaced[id] = g.Apply(n.Op, replaced[n.Args[0]], replaced[n.Args[1]], replaced[n.Args[2]])
		}
	}
	results := make([]ID, len(roots))
	for i, root := range roots {
		results[i] = replaced[root]
	}
	return results
}
