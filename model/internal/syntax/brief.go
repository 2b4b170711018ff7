package syntax

import (
	"regexp"
	"slices"
	"strings"
)

// A sum over a group arrives spelled out for each member, or as a term that is named after it. Messages undo both.

// mostMembers is how many members of a sum or a matrix a message has in full.
const mostMembers = 4

// sharedSum matches the name of a term that holds a sum over an index.
var sharedSum = regexp.MustCompile(`^sum\[([^,\]]+, .*)\]$`)

// Shown is a name for a message. It stays as it is, unless it stands for a sum.
func Shown(name string) (text string, isSum bool) {
	text = sharedSum.ReplaceAllString(name, "sum($1)")
	return text, text != name
}

// Brief is String for a message: of the many members in a sum or a matrix, it has the first and the last.
func (n *Node) Brief() string { return n.abridged().String() }

func (n *Node) abridged() *Node {
	short := *n
	switch {
	case n.Kind == Name:
		short.Text, _ = Shown(n.Text)
	case n.Kind == Binary && n.Text == "+":
		terms := abridge(n.terms())
		total := terms[0]
		for _, term := range terms[1:] {
			total = Join(total, "+", term)
		}
		return total
	default:
		short.Args = abridge(n.Args)
	}
	return &short
}

// terms lists what a chain of + adds up.
func (n *Node) terms() (terms []*Node) {
	for n.Kind == Binary && n.Text == "+" {
		terms = append(terms, n.Args[1])
		n = n.Args[0]
	}
	terms = append(terms, n)
	slices.Reverse(terms)
	return terms
}

// abridge puts an ellipsis for the middle of each long run of trees that differ only in their subscripts.
func abridge(trees []*Node) (kept []*Node) {
	for len(trees) > 0 {
		run := trees[:1]
		for len(run) < len(trees) && isLike(trees[0], trees[len(run)]) {
			run = trees[:len(run)+1]
		}
		trees = trees[len(run):]
		if len(run) > mostMembers && run[0].hasSubscripts() {
			run = []*Node{run[0], Reference("…"), run[len(run)-1]}
		}
		for _, tree := range run {
			kept = append(kept, tree.abridged())
		}
	}
	return kept
}

func isLike(a, b *Node) bool {
	familyA, _, _ := strings.Cut(a.Text, "[")
	familyB, _, _ := strings.Cut(b.Text, "[")
	return a.Kind == b.Kind && familyA == familyB && a.Value == b.Value && slices.EqualFunc(a.Args, b.Args, isLike)
}

func (n *Node) hasSubscripts() bool {
	return strings.Contains(n.Text, "[") || slices.ContainsFunc(n.Args, (*Node).hasSubscripts)
}
