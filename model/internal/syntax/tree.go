// Package syntax parses and prints expressions in ordinary maths notation.
package syntax

import (
	"slices"
	"strconv"
	"strings"
)

// Kind says which fields of a Node matter.
type Kind uint8

// The kinds of Node.
const (
	Number Kind = iota // Value
	Name               // Text
	Call               // Text is the function
	Negate             // one argument
	Binary             // Text is the operator
)

// A Node is an expression. Start and End are its byte offsets in the text.
type Node struct {
	Kind       Kind
	Text       string
	Value      float64
	Args       []*Node
	Start, End int
}

// An Error is a mistake in the bytes from Start to End.
type Error struct {
	Start, End    int
	Message, Hint string
}

func (e *Error) Error() string { return e.Message }

// Binding powers, loosest first.
const (
	powerOr = iota + 1
	powerAnd
	powerCompare
	powerSum
	powerProduct
	powerSign
	powerExponent
	powerAtom
)

var powers = map[string]int{
	"||": powerOr, "&&": powerAnd,
	"<": powerCompare, "<=": powerCompare, "==": powerCompare,
	">": powerCompare, ">=": powerCompare, "!=": powerCompare,
	"+": powerSum, "-": powerSum, "*": powerProduct, "/": powerProduct, "^": powerExponent,
}

func (n *Node) power() int {
	switch n.Kind {
	case Binary:
		return powers[n.Text]
	case Negate:
		return powerSign
	default:
		return powerAtom
	}
}

// IsComparison reports whether n is one of < <= > >= == !=.
func (n *Node) IsComparison() bool { return n.power() == powerCompare }

func (n *Node) isCondition() bool { return n.power() <= powerCompare }

// Names calls visit for each name in n, from left to right. A nil n has none.
func (n *Node) Names(visit func(*Node)) {
	if n == nil {
		return
	}
	if n.Kind == Name {
		visit(n)
	}
	for _, arg := range n.Args {
		arg.Names(visit)
	}
}

// String is the same for all spellings of one tree, and parses back to it. A nil n is "".
func (n *Node) String() string {
	if n == nil {
		return ""
	}
	var text strings.Builder
	n.print(&text, 0)
	return text.String()
}

// print puts brackets round n if it binds less tightly than least.
func (n *Node) print(text *strings.Builder, least int) {
	power := n.power()
	if power < least {
		text.WriteByte('(')
		defer text.WriteByte(')')
	}
	switch n.Kind {
	case Number:
		text.WriteString(strconv.FormatFloat(n.Value, 'g', -1, 64))
	case Name:
		text.WriteString(n.Text)
	case Negate:
		text.WriteByte('-')
		n.Args[0].print(text, powerSign)
	case Binary:
		left := power
		right := power + 1
		if n.Text == "^" {
			left, right = powerAtom, powerSign
		}
		n.Args[0].print(text, left)
		text.WriteString(" " + n.Text + " ")
		n.Args[1].print(text, right)
	case Call:
		text.WriteString(n.Text + "(")
		for i, arg := range n.Args {
			if i > 0 {
				text.WriteString(", ")
			}
			arg.print(text, 0)
		}
		text.WriteByte(')')
	}
}

// Join returns the tree of left and right under a binary operator.
func Join(left *Node, operator string, right *Node) *Node {
	return &Node{Kind: Binary, Text: operator, Args: []*Node{left, right}}
}

// Apply returns the tree of a call.
func Apply(function string, args ...*Node) *Node {
	return &Node{Kind: Call, Text: function, Args: args}
}

// Literal returns the tree of a number.
func Literal(value float64) *Node { return &Node{Kind: Number, Value: value} }

// Reference returns the tree of a name.
func Reference(name string) *Node { return &Node{Kind: Name, Text: name} }

// Number returns the value of a tree that is a number, with or without a sign.
func (n *Node) Number() (value float64, ok bool) {
	if n.Kind == Negate {
		value, ok = n.Args[0].Number()
		return -value, ok
	}
	return n.Value, n.Kind == Number
}

// Contains reports whether part is n, or lies within it.
func (n *Node) Contains(part *Node) bool {
	return n == part || slices.ContainsFunc(n.Args, func(arg *Node) bool { return arg.Contains(part) })
}
