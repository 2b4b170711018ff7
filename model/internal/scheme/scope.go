package scheme

import (
	"math"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// A Scope lowers expressions: it turns checked syntax trees into nodes.
type Scope struct {
	g *graph.Graph
	// known holds the names that have a node, and terms those that get one on first use.
	known map[string]graph.ID
	terms map[string]*syntax.Node
	outer *Scope
	// early and late are the times at which a comparison of time alone is made: see compareTime.
	early, late graph.ID
	// shifted says that time is one of those already.
	shifted bool
	// modes, unless nil, decide the switches in place of their operands.
	modes freezer
	// rounding, unless None, is the relative width over which kinks are rounded.
	rounding graph.ID
	// analytic rounds them by a hyperbola, which has every derivative, and reaches beyond the width.
	analytic bool
	// spans gives the range of each control's node.
	spans map[graph.ID]graph.ID
}

// NewScope returns a scope with the given names and terms. Rounding may be graph.None.
func NewScope(g *graph.Graph, known map[string]graph.ID, terms map[string]*syntax.Node, rounding graph.ID) *Scope {
	return &Scope{g: g, known: known, terms: terms, rounding: rounding}
}

// with returns a scope in which some names differ, and every term is worked out afresh.
func (s *Scope) with(known map[string]graph.ID) *Scope {
	return &Scope{
		g: s.g, known: known, terms: s.terms, outer: s, rounding: s.rounding, analytic: s.analytic, spans: s.spans,
	}
}

// Define gives a name another node. It must come before any lowering.
func (s *Scope) Define(name string, id graph.ID) { s.known[name] = id }

// Name returns the node of a name.
func (s *Scope) Name(name string) graph.ID {
	if id, found := s.known[name]; found {
		return id
	}
	if term, found := s.terms[name]; found {
		s.known[name] = s.Lower(term)
		return s.known[name]
	}
	if s.outer != nil {
		return s.outer.Name(name)
	}
	// Checking leaves only one name without a definition.
	return s.g.Constant(math.Pi)
}

var operations = map[string]graph.Op{
	"+": graph.Add, "-": graph.Sub, "*": graph.Mul, "/": graph.Div, "^": graph.Pow, "pow": graph.Pow,
	"exp": graph.Exp, "log": graph.Log, "sqrt": graph.Sqrt, "abs": graph.Abs,
	"sin": graph.Sin, "cos": graph.Cos, "tanh": graph.Tanh, "min": graph.Min, "max": graph.Max,
}

// Lower returns the node of a numeric expression.
func (s *Scope) Lower(n *syntax.Node) graph.ID {
	switch {
	case n.Kind == syntax.Number:
		return s.g.Constant(n.Value)
	case n.Kind == syntax.Name:
		return s.Name(n.Text)
	case n.Kind == syntax.Negate:
		return s.g.Apply(graph.Neg, s.Lower(n.Args[0]))
	case n.Text == "if":
		return s.choice(n)
	case n.Text == syntax.SpectralRadius:
		return s.g.SpectralRadius(s.LowerAll(n.Args))
	case n.Text == "floor":
		return s.floor(n, n.Args[0])
	case n.Text == "mod":
		x, period := s.Lower(n.Args[0]), s.Lower(n.Args[1])
		turns := s.floor(n, syntax.Join(n.Args[0], "/", n.Args[1]))
		return s.g.Apply(graph.Sub, x, s.g.Apply(graph.Mul, period, turns))
	}
	op := operations[n.Text]
	result := s.Lower(n.Args[0])
	if len(n.Args) == 1 {
		return s.apply(n, 0, op, result, graph.None)
	}
	for i := 1; i < len(n.Args); i++ {
		result = s.apply(n, i, op, result, s.Lower(n.Args[i]))
	}
	return result
}

// LowerAll lowers each tree.
func (s *Scope) LowerAll(trees []*syntax.Node) []graph.ID {
	ids := make([]graph.ID, len(trees))
	for i, tree := range trees {
		ids[i] = s.Lower(tree)
	}
	return ids
}

// apply takes argument i into the call or operation n. It holds or rounds the kink of abs, max or min,
// if the scope asks for that.
func (s *Scope) apply(n *syntax.Node, i int, op graph.Op, a, b graph.ID) graph.ID {
	if held := s.heldKink(n, i, op, a, b); held != graph.None {
		return held
	}
	switch {
	case op == graph.Abs && s.rounds(a):
		return s.roundedMax(a, s.g.Apply(graph.Neg, a))
	case op == graph.Max && s.rounds(a, b):
		return s.roundedMax(a, b)
	case op == graph.Min && s.rounds(a, b):
		return s.g.Apply(graph.Neg, s.roundedMax(s.g.Apply(graph.Neg, a), s.g.Apply(graph.Neg, b)))
	}
	return s.g.Apply(op, a, b)
}
