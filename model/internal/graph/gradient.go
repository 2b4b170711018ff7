package graph

// Reverse-mode automatic differentiation, from graph to graph. One sweep visits the nodes from the highest
// ID down. It sums the contributions to a node's adjoint, and passes that on to the operands by the chain rule.
//
// Invariants:
//   - Operands have lower IDs, so every contribution to a node has arrived before the sweep reaches it.
//   - The nodes that the sweep adds lie above where it began. A second sweep can differentiate them in turn.
//   - A branch that is not taken contributes exactly 0, even where its own derivative is NaN.

// A Partial is a node and the factor by which it enters something else.
type Partial struct{ Of, Factor ID }

// Define gives the partial derivatives of id, in place of those that its operands imply.
func (g *Graph) Define(id ID, partials ...Partial) {
	if !g.nodes[id].Invariant() {
		g.partials[id] = partials
	}
}

// Gradient differentiates the weighted sum of seeds by each cell in by, in reverse mode.
// The weights count as constants.
func (g *Graph) Gradient(seeds []Partial, by []ID) []ID {
	size := len(g.nodes)
	r := g.newReversal(by)
	for _, seed := range seeds {
		r.accumulate(seed.Of, seed.Factor, false)
	}
	for id := ID(size - 1); id > None; id-- {
		if len(r.parts[id]) > 0 && !g.nodes[id].IsLeaf() {
			r.propagate(id, g.Sum(r.parts[id]))
		}
	}
	gradient := make([]ID, len(by))
	for i, id := range by {
		gradient[i] = g.Sum(r.parts[id])
	}
	return gradient
}

// A reversal is one reverse sweep. Its slices are by ID.
type reversal struct {
	g *Graph
	// active marks the nodes that depend on an independent variable.
	active []bool
	// gated marks nodes under a branch, whose adjoint is 0 when it is not taken.
	gated []bool
	// parts holds the contributions to each adjoint.
	parts [][]ID
}

func (g *Graph) newReversal(by []ID) *reversal {
	size := len(g.nodes)
	r := &reversal{g: g, active: make([]bool, size), gated: make([]bool, size), parts: make([][]ID, size)}
	for _, id := range by {
		r.active[id] = true
	}
	for id, n := range g.nodes {
		r.active[id] = r.active[id] || r.active[n.Args[0]] || r.active[n.Args[1]] || r.active[n.Args[2]]
	}
	return r
}

// accumulate adds to the adjoint of a node.
func (r *reversal) accumulate(to, adjoint ID, gated bool) {
	if r.active[to] && !r.g.Is(adjoint, 0) {
		r.parts[to] = append(r.parts[to], adjoint)
		r.gated[to] = r.gated[to] || gated
	}
}

// propagate hands the adjoint of id on to its operands.
func (r *reversal) propagate(id, adjoint ID) {
	g := r.g
	n := g.nodes[id]
	gated := r.gated[id]
	a, b, c := n.Args[0], n.Args[1], n.Args[2]
	zero, one := g.Constant(0), g.Constant(1)
	scale := func(to ID, op Op, factor ID) {
		product := g.Apply(op, adjoint, factor)
		if gated && (op == Div || !g.nodes[factor].IsLeaf()) {
			// A branch that is not taken may hold NaN, and 0 × NaN must be 0.
			product = g.Apply(If, g.Apply(Unequal, adjoint, zero), product, zero)
		}
		r.accumulate(to, product, gated)
	}
	choose := func(condition, then, otherwise ID) {
		r.accumulate(then, g.Apply(If, condition, adjoint, zero), true)
		r.accumulate(otherwise, g.Apply(If, condition, zero, adjoint), true)
	}
	if partials, defined := g.partials[id]; defined {
		for _, partial := range partials {
			scale(partial.Of, Mul, partial.Factor)
			r.gated[partial.Of] = true
		}
		return
	}
	switch n.Op {
	case Add:
		r.accumulate(a, adjoint, gated)
		r.accumulate(b, adjoint, gated)
	case Sub:
		r.accumulate(a, adjoint, gated)
		r.accumulate(b, g.Apply(Neg, adjoint), gated)
	case Neg:
		r.accumulate(a, g.Apply(Neg, adjoint), gated)
	case Mul:
		if a == b {
			adjoint = r.twice(adjoint)
		} else {
			scale(a, Mul, b)
		}
		scale(b, Mul, a)
	case Div:
		scale(a, Div, b)
		scale(b, Mul, g.Apply(Neg, g.Apply(Div, id, b)))
	case Abs:
		scale(a, Mul, g.Apply(If, g.Apply(Less, a, zero), g.Constant(-1), one))
	case Sqrt:
		scale(a, Mul, g.Apply(If, g.Apply(Equal, a, zero), r.slopeAtZero(a), g.Apply(Div, g.Constant(0.5), id)))
	case Exp:
		scale(a, Mul, id)
	case Log:
		scale(a, Div, a)
	case Pow:
		atZero := g.Apply(Equal, a, zero)
		isRoot := g.Apply(Less, b, one)
		edge := g.Apply(If, isRoot, r.slopeAtZero(a), g.Apply(If, g.Apply(Equal, b, one), one, zero))
		scale(a, Mul, g.Apply(If, atZero, edge, g.Apply(Div, g.Apply(Mul, b, id), a)))
		scale(b, Mul, g.Apply(If, atZero, zero, g.Apply(Mul, id, g.Apply(Log, a))))
	case Sin:
		scale(a, Mul, g.Apply(Cos, a))
	case Cos:
		scale(a, Mul, g.Apply(Neg, g.Apply(Sin, a)))
	case Tanh:
		scale(a, Mul, g.Apply(Sub, one, g.Apply(Mul, id, id)))
	case Min:
		choose(g.Apply(AtMost, a, b), a, b)
	case Max:
		choose(g.Apply(AtMost, b, a), a, b)
	case If:
		choose(a, b, c)
	case Radius:
		for i, entry := range entriesOf(g.nodes, id) {
			scale(entry, Mul, g.Apply(RadiusSlope, id, g.Constant(float64(i))))
		}
	default: // Neither a condition nor a floor has a slope.
	}
}

// twice doubles x for free where it has a constant factor, as under the half in u^2 / 2.
func (r *reversal) twice(x ID) ID {
	g := r.g
	n := g.nodes[x]
	if n.Op == Mul && g.nodes[n.Args[1]].Op == Constant {
		return g.Apply(Mul, n.Args[0], g.Apply(Add, n.Args[1], n.Args[1]))
	}
	return g.Apply(Add, x, x)
}

// slopeAtZero stands in for the infinite slope of a root at 0. An empty compartment
// does not respond to anything, but a control at 0 must feel the pull away from it.
func (r *reversal) slopeAtZero(base ID) ID {
	if r.g.nodes[base].Varies&ByState != 0 {
		return r.g.Constant(0)
	}
	// Steep enough to outweigh ordinary slopes, yet not so steep as to wreck a solver's scaling.
	const steepSlope = 1e3
	return r.g.Constant(steepSlope)
}
