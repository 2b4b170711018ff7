package groups

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// The parser finds grouped names, sums and spectral radii. All between them is kept as it is written,
// for package model to parse and to find fault with.

// The functions that take indices.
const (
	sum    = "sum"
	radius = "spectral_radius"
)

// maxIndices, declared and summed together, is what a slotSet holds.
const maxIndices = 32

// A slotSet has a bit for each slot of a Binding.
type slotSet uint32

// A piece is a part of an expression: a literal, a reference, a summation or a matrix.
type piece struct {
	span
	// free has the indices that it reads and does not bind.
	free slotSet

	// literal is text to copy. It has the length of the span, unless the parser has put it in.
	literal   string
	reference *Pattern
	// function is sum or radius. Its indices have the slots from slot on. A summation has one.
	function string
	indices  Indices
	slot     int
	body     []piece
	// repeats is how often the same summation would be spelled out.
	repeats float64
}

func freeIn(pieces []piece) (free slotSet) {
	for _, p := range pieces {
		free |= p.free
	}
	return free
}

// An Expression can be spelled out under each binding of the indices that it was parsed with.
type Expression struct {
	source *tree.Node
	pieces []piece
}

type parser struct {
	*Scope
	text  string
	bound Indices
	// fault is the first, after which nothing more is read.
	fault *Fault
}

// MayChange is a quick test. Where it fails, an expression has nothing to spell out, and no fault of groups.
func (s *Scope) MayChange(expression string) bool {
	return len(s.groups) > 0 || strings.Contains(expression, "[") ||
		strings.Contains(expression, sum) || strings.Contains(expression, radius)
}

// Parse reads the string of an expression, in which some indices are declared.
func (s *Scope) Parse(n *tree.Node, declared Indices) (*Expression, *Fault) {
	p := &parser{Scope: s, text: n.String, bound: slices.Clip(declared)}
	pieces := p.sequence(span{0, len(n.String)})
	return &Expression{source: n, pieces: pieces}, p.fault
}

func (p *parser) sequence(within span) (pieces []piece) {
	done := within.start
	// previous is where the last name begins.
	previous := within.start
	flush := func(end int) {
		if done < end {
			pieces = append(pieces, piece{span: span{done, end}, literal: p.text[done:end]})
		}
	}
	for at := within.start; at < within.end && p.fault == nil; {
		rest := p.text[at:within.end]
		if nameLength(rest) == 0 {
			at += tokenLength(rest)
			continue
		}
		name := span{at, at + nameLength(rest)}
		found, end := p.afterName(name, within.end)
		if found != nil {
			p.checkOperator(span{previous, at}, span{at, end})
			flush(at)
			pieces = append(pieces, found...)
			done = end
		}
		previous = at
		at = end
	}
	flush(within.end)
	return pieces
}

// checkOperator refuses a name right before a piece. The piece's brackets would else make "exp sum(...)" a call.
func (p *parser) checkOperator(before, piece span) {
	name := strings.TrimSpace(before.of(p.text))
	if p.fault != nil || name == "" || nameLength(name) < len(name) {
		return
	}
	next := piece.of(p.text)
	p.fault = span{before.start, piece.end}.fault(fmt.Sprintf("no operator between %q and %q", name, next),
		fmt.Sprintf(`to multiply, write "%[1]s * %[2]s"; a function needs brackets, as in %[1]s(%[2]s)`, name, next))
}

// tokenLength is that of the number with which s begins, exponent and all, or else of its first character.
func tokenLength(s string) int {
	const digits = "0123456789"
	rest := strings.TrimLeft(s, digits+".")
	if rest == s {
		_, size := utf8.DecodeRuneInString(s)
		return size
	}
	if len(rest) > 1 && strings.ContainsRune("eE", rune(rest[0])) {
		exponent := strings.TrimPrefix(strings.TrimPrefix(rest[1:], "-"), "+")
		if after := strings.TrimLeft(exponent, digits); after != exponent {
			rest = after
		}
	}
	return len(s) - len(rest)
}

// afterName returns what a name begins, or nil if it is plain, and where that ends.
func (p *parser) afterName(name span, limit int) (_ []piece, end int) {
	written := name.of(p.text)
	open := limit - len(strings.TrimLeftFunc(p.text[name.end:limit], unicode.IsSpace))
	switch rest := p.text[open:limit]; {
	case strings.HasPrefix(rest, "["):
		length := closedBy(']', rest)
		if length == 0 {
			p.fault = span{open, open + 1}.fault(`"[" is never closed`, `add the missing "]"`)
			return nil, limit
		}
		whole := span{name.start, open + length}
		return []piece{p.reference(whole, span{open + 1, whole.end - 1})}, whole.end
	case strings.HasPrefix(rest, "(") && (written == sum || written == radius):
		length := closedBy(')', rest)
		if length == 0 {
			p.fault = span{open, open + 1}.fault(`"(" is never closed`, `add the missing ")"`)
			return nil, limit
		}
		whole := span{name.start, open + length}
		return p.call(written, whole, span{open + 1, whole.end - 1}.outerItems(p.text)), whole.end
	case !strings.HasPrefix(rest, "("):
		p.checkName(written, name)
	}
	return nil, name.end
}

func (p *parser) checkName(name string, at span) {
	p.fault = p.checkPlain(name, at)
	if p.fault == nil && p.groups[name] != nil && !p.plain[name] {
		p.fault = at.fault(fmt.Sprintf("%q is an index, and no number", name),
			fmt.Sprintf(`give each member its number in a parameter, as in "x[%s]": [1, 2, 3]`, name))
	}
}

func (p *parser) reference(whole, list span) piece {
	subscripts, fault := p.subscripts(p.text, whole, list)
	p.fault = fault
	family := span{whole.start, list.start - 1}.of(p.text)
	found := piece{span: whole, reference: &Pattern{Family: family, subscripts: subscripts}}
	for i, sub := range subscripts {
		if sub.index == "" {
			continue
		}
		subscripts[i].slot = p.bound.slot(sub.index)
		if subscripts[i].slot < 0 {
			p.fault = sub.fault(fmt.Sprintf("the index %s is neither declared nor summed here", sub.index),
				fmt.Sprintf("write sum(%s, ...), name a member, or declare this for each member too", sub.index))
			break
		}
		found.free |= 1 << subscripts[i].slot
	}
	return found
}

// call reads sum(INDEX, ..., expression) or spectral_radius(INDEX, INDEX', expression).
func (p *parser) call(function string, whole span, arguments []span) []piece {
	last := arguments[len(arguments)-1]
	if len(arguments) == 1 || last.start == last.end || function == radius && len(arguments) != 3 {
		usage := map[string]string{sum: "sum(age, I[age])", radius: "spectral_radius(age, age', C[age, age'])"}
		p.fault = whole.fault("wrong number of arguments to "+function,
			"give the indices, and then an expression, as in "+usage[function])
		return nil
	}
	outer := p.bound
	defer func() { p.bound = outer }()
	for _, argument := range arguments[:len(arguments)-1] {
		if !p.bind(function, argument) {
			return nil
		}
	}
	own := p.bound[len(outer):]
	body := p.sequence(last)
	if function == sum {
		return p.summation(whole, len(outer), body)
	}
	if own[0].Group != own[1].Group {
		p.fault = arguments[1].fault("both indices of "+radius+" must be over one group",
			fmt.Sprintf("write %s(%s, %[2]s', ...)", radius, own[0].Name))
	}
	free := freeIn(body) & (1<<len(outer) - 1)
	return []piece{{span: whole, free: free, function: radius, indices: own, slot: len(outer), body: body}}
}

// bind adds an index of a function to those that are bound.
func (p *parser) bind(function string, at span) bool {
	written := at.of(p.text)
	index, _, shifted := parseIndex(written)
	group := p.groups[groupOf(index)]
	switch {
	case group == nil || shifted:
		hint := p.listGroups()
		if nearest, ok := text.Nearest(written, slices.Sorted(maps.Keys(p.groups))); ok {
			hint = fmt.Sprintf("did you mean %q?", nearest)
		}
		p.fault = at.fault(fmt.Sprintf("%s is not an index, which %s takes before its expression",
			text.Quote(written), function), hint)
	case p.bound.slot(index) >= 0:
		for p.bound.slot(index) >= 0 {
			index += prime
		}
		p.fault = at.fault(fmt.Sprintf("the index %s is in use here already", written),
			fmt.Sprintf("give %s another over the same group: %s", function, index))
	case len(p.bound) == maxIndices:
		p.fault = at.fault(fmt.Sprintf("an expression is over the limit of %d indices at once", maxIndices), "")
	default:
		p.bound = append(slices.Clip(p.bound), Index{Name: index, Group: group, end: len(group.Members)})
	}
	return p.fault == nil
}
