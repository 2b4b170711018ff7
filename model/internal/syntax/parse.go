package syntax

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A parser by precedence climbing (Pratt's method), with one token of lookahead. The binding powers are in tree.go.
// Operators associate to the left, except ^, which goes to the right, and comparisons, which cannot be chained.
//
// Invariants:
//   - Types are checked as the tree is built: a condition stands only in && and ||, and as the first argument of if.
//   - Only the first error is kept. After it the parser sees the end of the text, so every loop stops.
//   - No method returns a nil Node, even after an error.

// Limits on one expression. One over members of groups is spelled out by a program, and may hold a whole matrix.
const (
	maxLength     = 500_000
	maxSpelledOut = 16_000_000
	maxNesting    = 200
)

// arities gives each function's number of arguments; variadic is two or more, and square a square number.
var arities = map[string]int{
	"exp": 1, "log": 1, "sqrt": 1, "abs": 1, "sin": 1, "cos": 1, "tanh": 1, "floor": 1,
	"pow": 2, "mod": 2, "if": 3, "min": variadic, "max": variadic, SpectralRadius: square,
}

const (
	variadic = -1
	square   = -2
)

// SpectralRadius is the function that takes the entries of a matrix, row by row.
const SpectralRadius = "spectral_radius"

// Parse returns the tree of a numeric expression, or its first mistake.
func Parse(text string) (*Node, *Error) { return parse(text, (*parser).numeric) }

// ParseCondition is like Parse, for a comparison or several.
func ParseCondition(text string) (*Node, *Error) { return parse(text, (*parser).condition) }

func parse(text string, check func(*parser, *Node) *Node) (*Node, *Error) {
	if limit := lengthLimit(text); len(text) > limit {
		message := fmt.Sprintf("an expression is over the limit of %d bytes", limit)
		return nil, &Error{Message: message, Hint: "split it into terms"}
	}
	p := parser{text: text, next: scan(text, 0)}
	tree := check(&p, p.expression(powerOr))
	if p.next.kind != endToken {
		p.unexpected()
	}
	if p.err != nil {
		return nil, p.err
	}
	return tree, nil
}

func lengthLimit(text string) int {
	if strings.Contains(text, "[") {
		return maxSpelledOut
	}
	return maxLength
}

type parser struct {
	text       string
	last, next token
	depth      int
	err        *Error
}

func (p *parser) advance() token {
	p.last = p.next
	p.next = scan(p.text, p.next.end)
	return p.last
}

func (p *parser) fail(start, end int, message, hint string) *Node {
	if p.err == nil {
		p.err = &Error{Start: start, End: end, Message: message, Hint: hint}
	}
	p.next = scan(p.text, len(p.text))
	return &Node{}
}

// expression parses operators that bind at least as tightly as least.
func (p *parser) expression(least int) *Node {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > maxNesting {
		message := fmt.Sprintf("an expression is nested deeper than the limit of %d", maxNesting)
		return p.fail(p.next.start, p.next.end, message, "name its inner parts as terms")
	}
	left := p.operand()
	for {
		operator := strings.Replace(p.next.text, "**", "^", 1)
		power := powers[operator]
		if power < least {
			return left
		}
		if power == powerCompare && left.IsComparison() {
			return p.fail(left.Start, p.next.end, "comparisons cannot be chained", `write "a < b && b < c"`)
		}
		p.advance()
		tighter := power + 1
		if power == powerExponent {
			tighter = powerExponent
		}
		check := p.numeric
		if power < powerCompare {
			check = p.condition
		}
		args := []*Node{check(left), check(p.expression(tighter))}
		left = &Node{Kind: Binary, Text: operator, Args: args, Start: left.Start, End: p.last.end}
	}
}

func (p *parser) operand() *Node {
	first := p.next
	switch {
	case first.kind == numberToken:
		p.advance()
		value, err := strconv.ParseFloat(first.text, 64)
		if err != nil {
			message := "the number " + first.text + " is too large"
			return p.fail(first.start, first.end, message, "numbers go up to about 1e308")
		}
		return &Node{Kind: Number, Value: value, Start: first.start, End: first.end}
	case first.kind == dateToken:
		return p.refuseDate()
	case first.kind == nameToken:
		p.advance()
		if p.next.text == "(" {
			return p.call(first)
		}
		return &Node{Kind: Name, Text: first.text, Start: first.start, End: first.end}
	case first.text == "-" || first.text == "+":
		p.advance()
		inner := p.numeric(p.expression(powerSign))
		if first.text == "+" {
			return inner
		}
		return &Node{Kind: Negate, Args: []*Node{inner}, Start: first.start, End: p.last.end}
	case first.text == "(":
		p.advance()
		inner := p.expression(powerOr)
		p.close(first)
		if inner.Kind != Name {
			inner.Start, inner.End = first.start, p.last.end
		}
		return inner
	case first.kind == endToken && p.last.text == "":
		return p.fail(0, 0, "the expression is empty", "give a number or a formula")
	case first.kind == endToken:
		return p.fail(p.last.start, p.last.end, fmt.Sprintf("nothing follows %q", p.last.text), "finish the expression")
	}
	hint := strayHints[first.text]
	if hint == "" || first.text == ")" {
		hint = `a number, a name or "(" belongs here`
	}
	return p.fail(first.start, first.end, fmt.Sprintf("unexpected %q", first.text), hint)
}

func (p *parser) call(name token) *Node {
	arity, known := arities[name.text]
	if !known {
		// A sum over a group is spelled out before it gets here.
		functions := strings.Join(append(slices.Sorted(maps.Keys(arities)), "sum"), ", ")
		return p.fail(name.start, name.end, fmt.Sprintf("unknown function %q", name.text),
			fmt.Sprintf(`to multiply, write "%s * (...)"; the functions are %s`, name.text, functions))
	}
	open := p.advance()
	args, comma := p.arguments(name.text)
	p.close(open)
	call := &Node{Kind: Call, Text: name.text, Args: args, Start: name.start, End: p.last.end}
	switch side := int(math.Sqrt(float64(len(args)))); {
	case arity == square && side*side == len(args):
	case arity == square:
		return p.fail(call.Start, call.End, name.text+" needs a square matrix", "give its entries row by row")
	case comma != nil && len(args) != arity && (arity != variadic || len(args) > 2):
		hint := comma.Hint + ", or put a space after the comma if these are two numbers"
		return p.fail(comma.Start, comma.End, comma.Message, hint)
	case arity == variadic && len(args) < 2:
		return p.fail(call.Start, call.End, name.text+" needs two or more arguments", "write "+name.text+"(a, b)")
	case arity != variadic && len(args) != arity:
		usage := []string{1: "(x)", 2: "(base, exponent)", 3: "(condition, a, b)"}[arity]
		if name.text == "mod" {
			usage = "(x, period)"
		}
		return p.fail(call.Start, call.End, "wrong number of arguments to "+name.text, "write "+name.text+usage)
	}
	return call
}

// arguments also returns the last comma that may have been meant as a decimal mark.
func (p *parser) arguments(function string) (args []*Node, comma *Error) {
	for {
		check := p.numeric
		if function == "if" && len(args) == 0 {
			check = p.condition
		}
		args = append(args, check(p.expression(powerOr)))
		if p.next.text != "," {
			return args, comma
		}
		if found := p.decimalComma(); found != nil {
			comma = found
		}
		p.advance()
	}
}

func (p *parser) close(open token) {
	switch {
	case p.next.text == ")":
		p.advance()
	case p.next.kind == endToken:
		p.fail(open.start, open.end, `"(" is never closed`, `add the missing ")"`)
	default:
		p.unexpected()
	}
}

// decimalComma recognises the next token as the comma of "0,5".
func (p *parser) decimalComma() *Error {
	before := p.last
	after := scan(p.text, p.next.end)
	if p.next.text != "," || before.kind != numberToken || after.kind != numberToken || before.end+1 != after.start {
		return nil
	}
	return &Error{
		Start:   before.start,
		End:     after.end,
		Message: fmt.Sprintf("a comma inside the number %q", p.text[before.start:after.end]),
		Hint: fmt.Sprintf("write decimals with a point, as %s.%s, and thousands without separators",
			before.text, after.text),
	}
}

// unexpected explains a token that stands where an operator should.
func (p *parser) unexpected() {
	if comma := p.decimalComma(); comma != nil {
		p.fail(comma.Start, comma.End, comma.Message, comma.Hint)
		return
	}
	found := p.next
	message := fmt.Sprintf("unexpected %q", found.text)
	switch {
	case found.text == "and" || found.text == "or":
		p.fail(found.start, found.end, message, `join conditions with "&&" and "||"`)
	case found.kind != symbolToken || found.text == "(":
		p.fail(p.last.start, found.end, fmt.Sprintf("no operator between %q and %q", p.last.text, found.text),
			fmt.Sprintf(`to multiply, write "%s * %s"`, p.last.text, found.text))
	case strayHints[found.text] != "":
		p.fail(found.start, found.end, message, strayHints[found.text])
	default:
		p.fail(found.start, found.end, message, "the operators are + - * / ^")
	}
}

func (p *parser) numeric(n *Node) *Node {
	if n.isCondition() {
		return p.fail(n.Start, n.End, "a condition stands where a number should",
			"write if(condition, 1, 0) to use it as a number")
	}
	return n
}

func (p *parser) condition(n *Node) *Node {
	if !n.isCondition() {
		return p.fail(n.Start, n.End, "a number stands where a condition should",
			`compare it with something, as in "x > 0"`)
	}
	return n
}
