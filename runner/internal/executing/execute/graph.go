// Package execute runs a graph of steps through the cache, on this machine or on a cluster.
// It knows keys and bytes, and no kind of step by name.
//
// The graph is walked depth first: a result is used while it is still in memory, and then left to the cache.
package execute

import (
	"crypto/sha256"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A Node is a step, and where its inputs come from.
type Node struct {
	step.Spec
	// Sources are in the order of their names.
	Sources []Source

	id int
	// text is the key text without the inputs.
	text []byte
	// children lists each node that takes an input from this one, once.
	children []*Node
}

// A Source is where the input of some Name comes from: an Output of a Parent, or else a Given.
type Source struct {
	Name   string
	Parent *Node
	Output *step.Output
	Given  step.Given
	// Optional lets the step go without this input if the Parent fails. Several sources may then share a Name.
	Optional bool
	// Refusal, in place of a Parent or a Given, says why there is no such input. The step is then stopped.
	Refusal string
}

func (n *Node) refusal() string {
	for _, source := range n.Sources {
		if source.Refusal != "" {
			return source.Refusal
		}
	}
	return ""
}

func (n *Node) isRoot() bool {
	return !slices.ContainsFunc(n.Sources, func(source Source) bool { return source.Parent != nil })
}

// Parents yields the steps that this one takes inputs from.
func (n *Node) Parents() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for _, source := range n.Sources {
			if source.Parent != nil && !yield(source.Parent) {
				return
			}
		}
	}
}

// Needs yields the parents that the step cannot do without.
func (n *Node) Needs() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for _, source := range n.Sources {
			if source.Parent != nil && !source.Optional && !yield(source.Parent) {
				return
			}
		}
	}
}

func (n *Node) needs(parent *Node) bool {
	needed := func(source Source) bool { return source.Parent == parent && !source.Optional }
	return slices.ContainsFunc(n.Sources, needed)
}

// A Graph is a set of steps. A parent is added before its children, so it has no cycle. The zero Graph is empty.
type Graph struct {
	nodes []*Node
	// known finds a node by a hash of its text and its sources.
	known map[cache.Hash]*Node
}

// Add returns the node of a step, which is an earlier one if that is plainly equal.
// Steps that prove equal only once their inputs are known are merged as they run.
func (g *Graph) Add(spec step.Spec, sources ...Source) (*Node, error) {
	text, err := spec.Text()
	if err != nil {
		return nil, err
	}
	node := &Node{Spec: spec, Sources: slices.Clone(sources), id: len(g.nodes), text: text}
	slices.SortStableFunc(node.Sources, func(a, b Source) int { return strings.Compare(a.Name, b.Name) })
	identity := node.identity()
	if earlier := g.known[identity]; earlier != nil {
		return earlier, nil
	}
	if g.known == nil {
		g.known = map[cache.Hash]*Node{}
	}
	g.known[identity] = node
	g.nodes = append(g.nodes, node)
	for parent := range node.Parents() {
		if last := len(parent.children) - 1; last < 0 || parent.children[last] != node {
			parent.children = append(parent.children, node)
		}
	}
	return node, nil
}

// identity holds addresses, and so means nothing outside this process.
func (n *Node) identity() cache.Hash {
	text := slices.Clip(n.text)
	for _, source := range n.Sources {
		switch {
		case source.Parent != nil:
			text = fmt.Appendf(text, "%s from %d %p %t\n",
				source.Name, source.Parent.id, source.Output, source.Optional)
		case source.Refusal != "":
			text = fmt.Appendf(text, "refused %q\n", source.Refusal)
		default:
			text = fmt.Appendf(text, "%s given %s\n", source.Name, source.Given.Identity())
		}
	}
	return sha256.Sum256(text)
}
