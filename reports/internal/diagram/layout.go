package diagram

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot/vg"
)

// A node takes room in a layer: a box, a loose end, or a point that an arrow passes.
// Boxes lie in even layers, and labels in the odd ones between them.
type node struct {
	box *Box
	// lines is the note of a box, or the label of an arrow.
	lines []string
	layer int
	// The node takes length along the layers, and above and below across them, from its position.
	length, above, below vg.Length
	position             vg.Length
	earlier, later       []*node
}

// A route is the nodes of an arrow, in the order of their layers.
type route struct {
	Arrow
	nodes    []*node
	backward bool
}

// A layout runs from left to right or, if that would be too wide, downwards.
type layout struct {
	downward bool
	layers   [][]*node
	routes   []route
	// starts holds where each layer begins, and then where the last ends.
	starts []vg.Length
	size   vg.Point
}

const (
	layerGap, nodeGap = 28, 14
	// settlingRounds is how often each layer moves towards its neighbours, in each direction.
	settlingRounds = 30
	// boxTextWidth and labelWidth are where the texts of boxes and of arrows wrap.
	boxTextWidth, labelWidth = 190, 140
	remarkWidth              = 260
)

func newLayout(g Graph) *layout {
	const widest = 1150
	l := &layout{}
	l.connect(g)
	l.untangle()
	l.place()
	if l.size.X > widest {
		l.downward = true
		l.place()
	}
	return l
}

// connect puts the nodes in layers, so that all arrows point forward but those that close a cycle.
func (l *layout) connect(g Graph) {
	boxes := make([]*node, len(g.Boxes))
	for i, rank := range ranks(g) {
		boxes[i] = &node{box: &g.Boxes[i], layer: 2 * rank, lines: noteStyle.Wrap(g.Boxes[i].Note, boxTextWidth, 4)}
		boxes[i].lines = append(boxes[i].lines, wrapRemarks(g.Boxes[i].Remarks, remarkWidth)...)
		l.add(boxes[i])
	}
	for _, a := range g.Arrows {
		var from, to *node
		switch {
		case a.From == a.To:
			continue
		case a.From == Outside:
			to = boxes[a.To]
			from = l.add(&node{layer: to.layer - 1})
		case a.To == Outside:
			from = boxes[a.From]
			to = l.add(&node{layer: from.layer + 1})
		default:
			from, to = boxes[a.From], boxes[a.To]
		}
		r := route{Arrow: a, backward: from.layer > to.layer}
		if r.backward {
			from, to = to, from
		}
		r.nodes = []*node{from}
		for layer := from.layer + 1; layer < to.layer; layer++ {
			r.nodes = append(r.nodes, l.add(&node{layer: layer}))
		}
		r.nodes = append(r.nodes, to)
		for i, n := range r.nodes[1:] {
			n.earlier = append(n.earlier, r.nodes[i])
			r.nodes[i].later = append(r.nodes[i].later, n)
		}
		// The label goes on the odd layer nearest to the middle.
		middle := (from.layer+to.layer)/2 | 1
		r.nodes[min(middle, to.layer)-from.layer].lines = append(wrapRemarks(a.Remarks, labelWidth),
			rateStyle.Wrap(a.Label, labelWidth, g.labelLines())...)
		l.routes = append(l.routes, r)
	}
}

// labelLines is how many a label may take. Subscripts make rates longer.
func (g Graph) labelLines() int {
	const plain, subscripted = 3, 6
	if slices.ContainsFunc(g.Boxes, Box.hasSubscripts) {
		return subscripted
	}
	return plain
}

func wrapRemarks(remarks []string, width vg.Length) (lines []string) {
	const mostRemarks, mostLines = 8, 4
	for _, remark := range remarks[:min(len(remarks), mostRemarks)] {
		lines = append(lines, noteStyle.Wrap(remark, width, mostLines)...)
	}
	if len(remarks) > mostRemarks {
		lines = append(lines, "…")
	}
	return lines
}

func (l *layout) add(n *node) *node {
	for len(l.layers) <= n.layer {
		l.layers = append(l.layers, nil)
	}
	l.layers[n.layer] = append(l.layers[n.layer], n)
	return n
}

// ranks numbers the boxes from 1 by their longest path, leaving out the arrows that close cycles.
func ranks(g Graph) []int {
	next, entered := make([][]int, len(g.Boxes)), make([]int, len(g.Boxes))
	for _, a := range g.Arrows {
		if a.From != Outside && a.To != Outside && a.From != a.To {
			next[a.From] = append(next[a.From], a.To)
			entered[a.To] = 1
		}
	}
	roots := make([]int, len(g.Boxes))
	for i := range roots {
		roots[i] = i
	}
	slices.SortStableFunc(roots, func(a, b int) int {
		return cmp.Or(cmp.Compare(g.Boxes[b].Weight, g.Boxes[a].Weight), cmp.Compare(entered[a], entered[b]))
	})
	// A depth-first search finishes each box after all that follow it, cycles aside.
	var finished []int
	seen, finishedAt := make([]bool, len(g.Boxes)), make([]int, len(g.Boxes))
	var visit func(int)
	visit = func(box int) {
		if !seen[box] {
			seen[box] = true
			for _, to := range next[box] {
				visit(to)
			}
			finishedAt[box] = len(finished)
			finished = append(finished, box)
		}
	}
	for _, root := range roots {
		visit(root)
	}
	rank := slices.Repeat([]int{1}, len(g.Boxes))
	for _, box := range slices.Backward(finished) {
		for _, to := range next[box] {
			if finishedAt[to] < finishedAt[box] {
				rank[to] = max(rank[to], rank[box]+1)
			}
		}
	}
	return rank
}

// drawnTo is the mean position of some neighbours. Two points of one arrow pull hardest, which keeps it straight.
func (n *node) drawnTo(neighbours []*node) vg.Length {
	if len(neighbours) == 0 {
		return n.position
	}
	var sum, weights vg.Length
	for _, other := range neighbours {
		weight := vg.Length(1)
		if n.box == nil && other.box == nil {
			weight = 8
		}
		sum += weight * other.position
		weights += weight
	}
	return sum / weights
}

// place measures the nodes, and moves each towards its neighbours so that arrows run straight.
func (l *layout) place() {
	l.starts = []vg.Length{0}
	for _, layer := range l.layers {
		var length vg.Length
		for _, n := range layer {
			n.measure(l.downward)
			n.position = 0
			length = max(length, n.length+layerGap)
		}
		l.starts = append(l.starts, l.starts[len(l.starts)-1]+length)
	}
	for range settlingRounds {
		for _, layer := range l.layers {
			settle(layer)
		}
		for _, layer := range slices.Backward(l.layers) {
			settle(layer)
		}
	}
	all := slices.Concat(l.layers...)
	low, high := all[0].position, all[0].position
	for _, n := range all {
		low, high = min(low, n.position-n.above), max(high, n.position+n.below)
	}
	for _, n := range all {
		n.position -= low
	}
	l.size = vg.Point{X: l.starts[len(l.layers)] - layerGap, Y: high - low}
	if l.downward {
		l.size.X, l.size.Y = l.size.Y, l.size.X
	}
}

// settle puts a layer's nodes as near to their neighbours as their order and sizes
// allow. That is isotonic regression, solved by pooling adjacent violators.
func settle(layer []*node) {
	type pool struct{ sum, count vg.Length }
	var pools []pool
	offsets := make([]vg.Length, len(layer))
	for i, n := range layer {
		if i > 0 {
			offsets[i] = offsets[i-1] + layer[i-1].below + nodeGap + n.above
		}
		p := pool{n.drawnTo(slices.Concat(n.earlier, n.later)) - offsets[i], 1}
		for last := len(pools) - 1; last >= 0 && pools[last].sum/pools[last].count > p.sum/p.count; last-- {
			p = pool{p.sum + pools[last].sum, p.count + pools[last].count}
			pools = pools[:last]
		}
		pools = append(pools, p)
	}
	i := 0
	for _, p := range pools {
		for range int(p.count) {
			layer[i].position = p.sum/p.count + offsets[i]
			i++
		}
	}
}
