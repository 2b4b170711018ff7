package groups

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/tree"
)

const (
	// maxSpelledOut bounds the bytes that a project's expressions come to, and so the memory of parsing them.
	maxSpelledOut = 64 << 20
	// leastSaving is how many terms a sum must save to be shared.
	// A small model then has only the terms that it declares.
	leastSaving = 256
)

// A Speller spells expressions out, within one budget.
type Speller struct {
	spent int
}

// Shared holds the sums that many members have in common, each as a term that is named after what it sums.
type Shared map[string]Sum

// A Sum is a shared one, spelled out. Source is the expression in which it was first met.
type Sum struct {
	Text   string
	Source *tree.Node

	piece   piece
	binding Binding
}

// Spell writes an expression under a binding. Unless shared is nil, it may add terms to that.
func (s *Speller) Spell(e *Expression, b Binding, shared Shared) (string, *Fault) {
	if !slices.ContainsFunc(e.pieces, func(p piece) bool { return p.literal == "" }) {
		return e.source.String, nil
	}
	spelled := s.spell(e.source, e.pieces, b, shared)
	if s.Exhausted() {
		return "", &Fault{
			Message: fmt.Sprintf("spelled out for each member, the expressions are over the limit of %d MiB",
				maxSpelledOut>>20),
			Hint: "declare a sum that many members have in common by itself, or use fewer members",
		}
	}
	return spelled, nil
}

// Exhausted reports whether the budget is spent.
func (s *Speller) Exhausted() bool { return s.spent > maxSpelledOut }

func (s *Speller) spell(source *tree.Node, pieces []piece, b Binding, shared Shared) string {
	w := writer{Speller: s, source: source, shared: shared, sharing: shared != nil}
	copy(w.binding[:], b)
	w.sequence(pieces)
	s.spent += len(w.text)
	return string(w.text)
}

// Assign spells out a name and its value, for each member that the name stands for.
func (s *Scope) Assign(name, value string) (map[string]string, *Fault) {
	var indices Indices
	pattern, fault := s.Pattern(name, &indices)
	if fault != nil {
		return nil, fault
	}
	e, fault := s.Parse(&tree.Node{Kind: tree.String, String: value}, indices)
	values := map[string]string{}
	var speller Speller
	for _, b := range indices.Bindings() {
		if fault != nil {
			break
		}
		values[pattern.At(b)], fault = speller.Spell(e, b, nil)
	}
	return values, fault
}

// Written returns the bytes of the expression that some bytes of its spelling stand for.
func (e *Expression) Written(b Binding, sharing bool, offset, length int) (writtenOffset, writtenLength int) {
	whole := span{0, len(e.source.String)}
	w := writer{Speller: &Speller{}, sharing: sharing, sought: span{offset, offset + length}}
	w.found = span{whole.end, whole.start}
	copy(w.binding[:], b)
	w.sequence(e.pieces)
	if w.found.end <= w.found.start {
		w.found = whole
	}
	return w.found.start, w.found.end - w.found.start
}

// Written returns the bytes of Source that some bytes of Text stand for.
func (s Sum) Written(offset, length int) (writtenOffset, writtenLength int) {
	return (&Expression{source: s.Source, pieces: []piece{s.piece}}).Written(s.binding, true, offset, length)
}

type writer struct {
	*Speller
	source  *tree.Node
	text    []byte
	binding [maxIndices]int
	// shared is nil where sums are only named.
	shared  Shared
	sharing bool
	// found grows to all that was written for the bytes that are sought.
	sought, found span
}

func (w *writer) put(text string) { w.text = append(w.text, text...) }

func (w *writer) hasRoom() bool { return w.spent+len(w.text) <= maxSpelledOut }

func (w *writer) sequence(pieces []piece) {
	for i := range pieces {
		p := &pieces[i]
		start := len(w.text)
		w.piece(p)
		if start < w.sought.end && w.sought.start < len(w.text) {
			w.trace(p, span{start, len(w.text)})
		}
	}
}

// trace notes a piece whose spelling, at these bytes, overlaps what is sought.
func (w *writer) trace(p *piece, spelled span) {
	written := p.span
	switch {
	case p.start == p.end:
		return
	case p.literal != "":
		written.start += max(w.sought.start-spelled.start, 0)
		written.end -= max(spelled.end-w.sought.end, 0)
	case p.body != nil && spelled.start < w.sought.start && w.sought.end < spelled.end && w.found.start < w.found.end:
		return // its body has it
	}
	w.found = span{min(w.found.start, written.start), max(w.found.end, written.end)}
}

func (w *writer) piece(p *piece) {
	switch {
	case p.literal != "":
		w.put(p.literal)
	case p.reference != nil:
		var inside bool
		w.text, inside = p.reference.appendName(w.text, w.binding[:])
		if !inside {
			w.put("(0)")
		}
	case p.function == radius:
		w.matrix(p)
	case p.function != sum:
		w.bracketed(p.body)
	case w.sharing && (p.repeats-1)*p.indices.Count() >= leastSaving:
		w.share(p)
	default:
		w.summation(p)
	}
}

func (w *writer) bracketed(pieces []piece) {
	w.put("(")
	w.sequence(pieces)
	w.put(")")
}

func (w *writer) summation(p *piece) {
	w.put("(")
	for position := 0; position < p.indices[0].end && w.hasRoom(); position++ {
		if position > 0 {
			w.put(" + ")
		}
		w.binding[p.slot] = position
		w.bracketed(p.body)
	}
	w.put(")")
}

func (w *writer) matrix(p *piece) {
	// A matrix takes no terms.
	sharing := w.sharing
	w.sharing = false
	size := p.indices[0].end
	w.put(radius + "(")
	for entry := 0; entry < size*size && w.hasRoom(); entry++ {
		if entry > 0 {
			w.put(", ")
		}
		w.binding[p.slot] = entry / size
		w.binding[p.slot+1] = entry % size
		w.sequence(p.body)
	}
	w.put(")")
	w.sharing = sharing
}

// share writes the name of a sum, and makes that a term.
func (w *writer) share(p *piece) {
	start := len(w.text)
	w.put(sum + "[" + p.indices[0].Name + ", ")
	w.describe(p.body, p.slot)
	w.put("]")
	if _, known := w.shared[string(w.text[start:])]; known || w.shared == nil {
		return
	}
	term := Sum{Source: w.source, piece: *p, binding: slices.Clone(w.binding[:p.slot])}
	term.piece.repeats = 1
	term.Text = w.spell(w.source, []piece{term.piece}, term.binding, w.shared)
	w.shared[string(w.text[start:])] = term
}

// describe writes pieces without spaces, and with members only for the indices before a slot.
func (w *writer) describe(pieces []piece, slot int) {
	for _, p := range pieces {
		switch {
		case p.literal != "":
			w.put(strings.Join(strings.Fields(p.literal), ""))
		case p.reference != nil:
			w.describeReference(p.reference, slot)
		default:
			w.put(p.function + "(")
			for _, index := range p.indices {
				w.put(index.Name + ",")
			}
			w.describe(p.body, slot)
			w.put(")")
		}
	}
}

func (w *writer) describeReference(p *Pattern, slot int) {
	w.put(p.Family)
	separator := "["
	for _, sub := range p.subscripts {
		w.put(separator)
		separator = ","
		switch {
		case sub.index == "" || sub.slot < slot:
			member, _ := sub.member(w.binding[:])
			w.put(member)
		case sub.shift != 0:
			w.put(fmt.Sprintf("%s%+d", sub.index, sub.shift))
		default:
			w.put(sub.index)
		}
	}
	w.put("]")
}
