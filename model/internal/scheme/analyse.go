package scheme

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// The analysis lowers the equations once, and as their freezer meets each switch, inner ones first.
//
// Invariants:
//   - What depends on parameters and controls alone is no switch: it keeps one value throughout a part.
//   - A kink of the states is a switch only within a surface or a Watch. Elsewhere it merely lowers the order,
//     which a finer mesh mends, and solvers round it.

type analysis struct {
	*System
	g     *graph.Graph
	scope *Scope
	time  graph.ID
	// cells counts those given out. Tables and time modes follow the time, and all else lies beyond otherCells.
	cells    int
	surfaces map[[2]graph.ID]use
	// timeSurfaces are those of the TimeSwitches.
	timeSurfaces []graph.ID
	// watched marks the trees that are, or lie within, a surface or a Watch.
	watched   map[*syntax.Node]bool
	degrees   map[graph.ID]int
	partial   map[*syntax.Node]bool
	roundable map[*syntax.Node]bool
}

const otherCells = 1 << 30

// Analyse sets the system's Roughness. With locateKinks, every kink is a switch.
func (sys *System) Analyse(locateKinks bool) {
	sys.Roughness = &Roughness{uses: map[site]use{}, guarded: map[*syntax.Node]bool{}}
	a := &analysis{
		System: sys, g: graph.New(), cells: otherCells, surfaces: map[[2]graph.ID]use{},
		watched: map[*syntax.Node]bool{}, degrees: map[graph.ID]int{}, partial: map[*syntax.Node]bool{},
		roundable: map[*syntax.Node]bool{},
	}
	a.declare()
	rates := slices.Concat(slices.Concat(sys.Gains...), slices.Concat(sys.Losses...))
	var integrands []*syntax.Node
	kinked := map[*syntax.Node]bool{}
	for _, metric := range sys.Integrals {
		metric.gated = gate(metric)
		metric.Kinked = a.holds(metric.Of, isKink, kinked)
		integrands = append(integrands, metric.gated)
	}
	a.markWatched(slices.Concat(rates, integrands), locateKinks)
	roots := a.scope.LowerAll(rates)
	inRates := len(sys.StateSwitches)
	roots = append(roots, a.scope.LowerAll(integrands)...)
	for _, metric := range sys.Summits {
		roots = append(roots, a.scope.Lower(metric.Of))
		metric.Watch = a.watch(metric.Of, true)
	}
	for _, metric := range sys.Spells {
		metric.Condition = a.condition(metric.Of, &roots)
	}
	for _, metric := range sys.Extrema {
		metric.Watch = a.watch(metric.Of, false)
		metric.Jumps = a.holds(metric.Of, jumps, map[*syntax.Node]bool{})
	}
	for _, s := range sys.StateSwitches {
		roots = append(roots, a.scope.Lower(sys.Watches[s.Watch].Of))
	}
	a.findSoft(inRates)
	a.findForcing(roots)
}

// findSoft marks the state switches, from the first that no rate has, of which every site can be rounded.
func (a *analysis) findSoft(first int) {
	for i := first; i < len(a.StateSwitches); i++ {
		a.StateSwitches[i].Soft = true
	}
	for at, u := range a.uses {
		if !u.ofTime && (at.kink || !a.roundable[at.node] || a.watched[at.node]) {
			a.StateSwitches[u.index].Soft = false
		}
	}
}

// softens implements freezer.
func (a *analysis) softens(test *syntax.Node, hasThreshold bool) bool {
	a.roundable[test] = hasThreshold && test.Text != "==" && test.Text != "!="
	return false
}

func (a *analysis) declare() {
	known := map[string]graph.ID{}
	for i, name := range a.Parameters {
		known[name] = a.g.Cell(i, graph.ByParameter)
	}
	a.time = a.g.Cell(len(a.Parameters), graph.ByTime)
	known[Time] = a.time
	for i, name := range a.TableCellNames() {
		known[name] = a.g.Cell(len(a.Parameters)+1+i, graph.ByTime)
	}
	for _, name := range a.States {
		known[name] = a.newCell(graph.ByState)
	}
	for _, name := range a.Controls {
		known[name] = a.newCell(graph.ByControl)
	}
	a.scope = NewScope(a.g, known, a.Terms, graph.None)
	a.scope.modes = a
}

func (a *analysis) newCell(varies graph.Varies) graph.ID {
	a.cells++
	return a.g.Cell(a.cells, varies)
}

// gate makes an integrand 0 outside its window, whose ends then break the mesh like any others.
func gate(metric *Metric) *syntax.Node {
	time := syntax.Reference(Time)
	gated := metric.Of
	if metric.From != nil {
		gated = syntax.Apply("if", syntax.Join(time, ">=", metric.From), gated, syntax.Literal(0))
	}
	if metric.Until != nil {
		gated = syntax.Apply("if", syntax.Join(time, "<=", metric.Until), gated, syntax.Literal(0))
	}
	return gated
}

func jumps(n *syntax.Node) bool {
	return n.IsComparison() || n.Kind == syntax.Call && (n.Text == "floor" || n.Text == "mod")
}

func isKink(n *syntax.Node) bool {
	return n.Kind == syntax.Call && (n.Text == "min" || n.Text == "max" || n.Text == "abs")
}

// parts returns a node's arguments, or the definition of a term.
func (a *analysis) parts(n *syntax.Node) []*syntax.Node {
	if n.Kind == syntax.Name && a.Terms[n.Text] != nil {
		return []*syntax.Node{a.Terms[n.Text]}
	}
	return n.Args
}

// holds reports whether n, or anything within it, passes a test. It remembers its answers in known.
func (a *analysis) holds(n *syntax.Node, test func(*syntax.Node) bool, known map[*syntax.Node]bool) bool {
	if _, found := known[n]; !found {
		within := func(part *syntax.Node) bool { return a.holds(part, test, known) }
		known[n] = test(n) || slices.ContainsFunc(a.parts(n), within)
	}
	return known[n]
}

func (a *analysis) markWatched(equations []*syntax.Node, all bool) {
	seen := map[*syntax.Node]bool{}
	var visit func(n *syntax.Node, watched, inRate bool)
	visit = func(n *syntax.Node, watched, inRate bool) {
		if a.watched[n] || seen[n] && !watched {
			return
		}
		if watched {
			a.watched[n] = true
		} else if n.Kind != syntax.Number && (n.Kind != syntax.Name || a.Terms[n.Text] != nil) {
			seen[n] = true
		}
		// In sqrt(max(x, 0)) the kink is a guard. Held, it would let a stage of a part past it.
		guarded := inRate && isRoot(n)
		for _, part := range a.parts(n) {
			visit(part, watched && !guarded || jumps(n), inRate && !jumps(n))
		}
		for _, rate := range a.ratesOffZero(n) {
			visit(rate, true, true)
		}
	}
	for _, tree := range equations {
		visit(tree, all, true)
	}
	for _, metric := range slices.Concat(a.Summits, a.Spells) {
		visit(metric.Of, true, false)
	}
}

// ratesOffZero returns the rates of a state that n compares with 0. Such a state may lie at exactly 0
// until a kink in its rates sets it off, and only that kink says when.
func (a *analysis) ratesOffZero(n *syntax.Node) []*syntax.Node {
	if !n.IsComparison() {
		return nil
	}
	for i, side := range n.Args {
		other := n.Args[1-i]
		if state := slices.Index(a.States, side.Text); state >= 0 && other.Kind == syntax.Number && other.Value == 0 {
			return slices.Concat(a.Gains[state], a.Losses[state])
		}
	}
	return nil
}

// isRoot reports whether an operation has no value for a negative operand.
func isRoot(n *syntax.Node) bool {
	if n.Kind != syntax.Call && n.Kind != syntax.Binary {
		return false
	}
	switch last := n.Args[len(n.Args)-1]; n.Text {
	case "sqrt", "log":
		return true
	case "^", "pow":
		return last.Kind != syntax.Number || last.Value != math.Trunc(last.Value)
	}
	return false
}

// isPartial reports whether an operation has no value for some operands that vary.
func (a *analysis) isPartial(n *syntax.Node) bool {
	divides := n.Kind == syntax.Binary && n.Text == "/" || n.Kind == syntax.Call && n.Text == "mod"
	return isRoot(n) || divides && !a.g.Node(a.scope.Lower(n.Args[1])).Invariant()
}

func (a *analysis) watch(of *syntax.Node, held bool) int {
	partial := !held || a.holds(of, a.isPartial, a.partial)
	a.Watches = append(a.Watches, Watch{Of: of, held: held, partial: partial})
	return len(a.Watches) - 1
}

// condition gives each comparison of a Spell a watch, and adds its node to roots.
func (a *analysis) condition(n *syntax.Node, roots *[]graph.ID) *Condition {
	if !n.IsComparison() {
		left := a.condition(n.Args[0], roots)
		return &Condition{Operator: n.Text, Left: left, Right: a.condition(n.Args[1], roots)}
	}
	*roots = append(*roots, a.scope.Lower(difference(n)))
	return &Condition{Operator: n.Text, Watch: a.watch(difference(n), true)}
}

// guards implements freezer. The analysis itself needs no guard.
func (a *analysis) guards(n *syntax.Node) bool {
	a.guarded[n] = a.holds(n.Args[1], a.isPartial, a.partial) || a.holds(n.Args[2], a.isPartial, a.partial)
	return false
}

// mode implements freezer.
func (a *analysis) mode(at site, left, right graph.ID, surface func() *syntax.Node) graph.ID {
	varies := (a.g.Node(left).Varies | a.g.Node(right).Varies) &^ graph.ByParameter
	ofTime := varies == graph.ByTime
	if varies&(graph.ByTime|graph.ByState) == 0 {
		return graph.None
	}
	if at.kink && !ofTime && !a.watched[at.node] {
		a.LooseKinks = true
		return graph.None
	}
	u, found := a.surfaces[[2]graph.ID{left, right}]
	if !found {
		u = a.newSwitch(at, ofTime, left, right, surface())
		a.surfaces[[2]graph.ID{right, left}] = use{ofTime: ofTime, index: u.index, reversed: true}
		a.surfaces[[2]graph.ID{left, right}] = u
	}
	_, met := a.uses[at]
	a.uses[at] = u
	if !ofTime {
		a.StateSwitches[u.index].Jumps = a.StateSwitches[u.index].Jumps || !at.kink
		return u.oriented(a.g, a.g.Cell(2*otherCells+u.index, u.varies()))
	}
	isEquality := !at.kink && (at.node.Text == "==" || at.node.Text == "!=")
	if isEquality && !met && a.degree(a.timeSurfaces[u.index]) > constant {
		a.Instants = append(a.Instants, at.node)
	}
	return u.oriented(a.g, a.g.Cell(len(a.Parameters)+1+a.TableCells()+u.index, u.varies()))
}

func (a *analysis) newSwitch(at site, ofTime bool, left, right graph.ID, surface *syntax.Node) use {
	floor := right == graph.None
	if !ofTime {
		watch := a.watch(surface, true)
		a.StateSwitches = append(a.StateSwitches, StateSwitch{Site: at.node, Floor: floor, Watch: watch})
		return use{index: len(a.StateSwitches) - 1}
	}
	node := left
	if !floor {
		node = a.g.Apply(graph.Sub, left, right)
	}
	a.timeSurfaces = append(a.timeSurfaces, node)
	a.TimeSwitches = append(a.TimeSwitches, TimeSwitch{Site: at.node, Floor: floor, Linear: a.degree(node) <= linear})
	return use{ofTime: true, index: len(a.TimeSwitches) - 1}
}
