package groups

import "strings"

// A sum over several indices is one sum inside another, and a factor that the inner index does not touch is taken
// out of it. Thus sum(a', r', C[a, a'] * M[r, r'] * I[a', r']) becomes
// sum(a', C[a, a'] * sum(r', M[r, r'] * I[a', r'])),
// whose inner sum is the same for every a. With 16 ages and 20 regions, that leaves a ninth of the terms.

// A factor multiplies a product, or divides it.
type factor struct {
	pieces  []piece
	divides bool
}

// summation nests a sum for each bound index from a slot on.
func (p *parser) summation(whole span, first int, body []piece) []piece {
	for slot := len(p.bound) - 1; slot >= first; slot-- {
		outside, inside := separate(factorsOf(body), slot)
		if outside != nil {
			body = product(inside, whole)
		}
		free := freeIn(body) &^ (1 << slot)
		repeats := 1.0
		for outer, index := range p.bound[:slot] {
			if free&(1<<outer) == 0 {
				repeats *= float64(len(index.Members()))
			}
		}
		total := piece{
			span: whole, free: free, function: sum, indices: p.bound[slot : slot+1], slot: slot, body: body,
			repeats: repeats,
		}
		body = product(append([]factor{{pieces: []piece{total}}}, outside...), whole)
	}
	if len(body) == 1 {
		return body
	}
	// A piece without a function only brackets its body.
	return []piece{{span: whole, free: freeIn(body), body: body}}
}

// separate takes out the factors that have indices, but not the one of a slot.
func separate(factors []factor, slot int) (outside, inside []factor) {
	for _, f := range factors {
		if free := freeIn(f.pieces); free != 0 && free&(1<<slot) == 0 {
			outside = append(outside, f)
		} else {
			inside = append(inside, f)
		}
	}
	return outside, inside
}

func product(factors []factor, at span) (pieces []piece) {
	put := func(literal string) { pieces = append(pieces, piece{span: span{at.start, at.start}, literal: literal}) }
	if len(factors) == 0 || factors[0].divides {
		put("1")
	}
	for _, f := range factors {
		if f.divides {
			put(" / ")
		} else if pieces != nil {
			put(" * ")
		}
		pieces = append(pieces, f.pieces...)
	}
	return pieces
}

// factorsOf returns nil unless the pieces are a well-formed product.
func factorsOf(pieces []piece) []factor {
	s := splitter{factors: []factor{{}}}
	for _, p := range pieces {
		if p.literal == "" {
			s.add(p)
		} else if !s.split(p) {
			return nil
		}
	}
	for _, f := range s.factors {
		if f.pieces == nil {
			return nil
		}
	}
	return s.factors
}

type splitter struct {
	factors []factor
	depth   int
}

func (s *splitter) add(p piece) {
	last := &s.factors[len(s.factors)-1]
	last.pieces = append(last.pieces, p)
}

// split cuts a literal at each * and / outside brackets. It is not ok if a looser operator stands there.
func (s *splitter) split(p piece) (ok bool) {
	text, done := p.literal, 0
	flush := func(end int) {
		if strings.TrimSpace(text[done:end]) != "" {
			s.add(piece{span: span{min(p.start+done, p.end), min(p.start+end, p.end)}, literal: text[done:end]})
		}
	}
	for at := 0; at < len(text); {
		s.depth += nesting(text[at])
		length := max(nameLength(text[at:]), tokenLength(text[at:]))
		switch {
		case s.depth > 0:
		case strings.HasPrefix(text[at:], "**"):
			length = len("**")
		case text[at] == '*' || text[at] == '/':
			flush(at)
			s.factors = append(s.factors, factor{divides: text[at] == '/'})
			done = at + 1
		case strings.ContainsRune("+-<>=!&|", rune(text[at])):
			return false
		}
		at += length
	}
	flush(len(text))
	return true
}
