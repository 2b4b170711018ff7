package model

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

// An inspector works out expressions, and their parts, at one moment.
type inspector struct {
	run
	at    moment
	g     *graph.Graph
	scope *scheme.Scope
}

func (r run) inspector(at moment) inspector {
	g := graph.New()
	known := map[string]graph.ID{scheme.Time: g.Constant(at.time)}
	declare := func(names []string, values []float64) {
		for i, name := range names {
			known[name] = g.Constant(values[i])
		}
	}
	declare(r.system.Parameters, r.parameters)
	declare(r.system.States, at.states)
	declare(r.system.Controls, at.levels)
	pieces := make([]float64, r.system.TableCells())
	timeline.LookUp(pieces, r.system.Tables, at.time, r.grid.Step)
	declare(r.system.TableCellNames(), pieces)
	return inspector{run: r, at: at, g: g, scope: scheme.NewScope(g, known, r.system.Terms, graph.None)}
}

// value relies on the graph folding constants.
func (in inspector) value(tree *syntax.Node) float64 { return in.g.Node(in.scope.Lower(tree)).Value() }

// indicator is 1 where a condition holds, and else 0.
func indicator(condition *syntax.Node) *syntax.Node {
	return syntax.Apply("if", condition, syntax.Literal(1), syntax.Literal(0))
}

// where reads like ", where S = 0 and N = 0".
func (in inspector) where(tree *syntax.Node) string {
	const mostShown = 6
	var values []string
	tree.Names(func(n *syntax.Node) {
		text := fmt.Sprintf("%s = %.6g", n.Brief(), in.value(n)+0)
		if n.Text != scheme.Time && !slices.Contains(values, text) {
			values = append(values, text)
		}
	})
	if len(values) == 0 {
		return ""
	}
	return ", where " + strings.Join(values[:min(len(values), mostShown)], ", ")
}

// largestDrain returns the flow or the derivative that takes most out of a state, and how much.
func (in inspector) largestDrain(state int) (tree *syntax.Node, outflow float64) {
	outflow = math.Inf(-1)
	consider := func(trees []*syntax.Node, sign float64) {
		for _, candidate := range trees {
			if value := sign * in.value(candidate); tree == nil || value > outflow {
				tree, outflow = candidate, value
			}
		}
	}
	consider(in.system.Losses[state], 1)
	consider(in.system.Gains[state], -1)
	return tree, outflow
}

// undefined explains the first of the trees that has no finite value, or returns nil.
func (in inspector) undefined(trees ...*syntax.Node) error {
	for _, tree := range trees {
		if !Finite(in.value(tree)) {
			return in.explain(in.culprit(tree))
		}
	}
	return nil
}

// culprit returns the innermost part of an undefined tree that makes it so.
func (in inspector) culprit(n *syntax.Node) *syntax.Node {
	parts := n.Args
	switch {
	case n.Kind == syntax.Name && in.system.Terms[n.Text] != nil:
		parts = []*syntax.Node{in.system.Terms[n.Text]}
	case n.Kind == syntax.Call && n.Text == "if":
		return in.culpritOfChoice(n)
	}
	for _, part := range parts {
		if !Finite(in.value(part)) {
			return in.culprit(part)
		}
	}
	return n
}

func (in inspector) culpritOfChoice(n *syntax.Node) *syntax.Node {
	condition := n.Args[0]
	switch in.value(indicator(condition)) {
	case 1:
		return in.culprit(n.Args[1])
	case 0:
		return in.culprit(n.Args[2])
	}
	for !condition.IsComparison() {
		if math.IsNaN(in.value(indicator(condition.Args[0]))) {
			condition = condition.Args[0]
		} else {
			condition = condition.Args[1]
		}
	}
	return in.culprit(syntax.Join(condition.Args[0], "-", condition.Args[1]))
}

// explain words what is wrong with an operation whose operands have values.
func (in inspector) explain(n *syntax.Node) error {
	fault, remedy := "overflows", "look for growth that nothing limits"
	zero := syntax.Literal(0)
	guarded := func(operand *syntax.Node) string {
		return "write " + syntax.Apply("if", syntax.Join(operand, ">", zero), n, zero).Brief()
	}
	switch n.Text {
	case "/", "mod":
		if in.value(n.Args[1]) == 0 {
			fault = fmt.Sprintf("is %.6g/0", in.value(n.Args[0])+0)
			remedy = guarded(n.Args[1])
		}
	case "log":
		fault = fmt.Sprintf("is the log of %.6g", in.value(n.Args[0])+0)
		remedy = guarded(n.Args[0])
	case "sqrt", "^", "pow":
		if base := in.value(n.Args[0]); base < 0 && math.IsNaN(in.value(n)) {
			fault = "is a root of a negative number"
			clipped := *n
			clipped.Args = slices.Concat([]*syntax.Node{syntax.Apply("max", n.Args[0], zero)}, n.Args[1:])
			remedy = "if that only reaches 0, write " + clipped.Brief()
		} else if base == 0 {
			fault = "is a negative power of 0"
			remedy = guarded(n.Args[0])
		}
	}
	return fmt.Errorf("%s %s%s%s: %s", in.system.quote(n), fault, when(in.at.time), in.where(n), remedy)
}
