package reading

import (
	"slices"
	"strconv"
	"strings"
)

// A statement is facts that format 1 holds in one sentence, in their order there.
type statement struct {
	subject string
	facts   facts
	// fits, unless nil, says where the sentence may stand.
	fits func(place) bool
	// optional is true of what a golden file may say, and need not.
	optional bool
	// bare is true of counts alone, which a doc or a caption may hold by chance. Neither can stand in for them.
	bare bool
}

func bareCounts(subject string, numbers ...int) statement {
	return statement{subject: subject, facts: counts(numbers...), bare: true}
}

// facts is what a sentence or a cell must hold, in order. Words between them are wording. Figures between them are not.
type facts []fact

// A fact is a figure, a name or a verdict.
type fact struct {
	kind kind
	// text is the fact as today's results have it.
	text string
	// forms are the ways to write it.
	forms [][]token
	// rivals are the words that say otherwise.
	rivals []string
	// accepts says which figures an approximate fact may be, and second which the next one may be, if not nil.
	accepts, second func(token) bool
}

type kind int

const (
	// needed must be there, in one of its forms.
	needed kind = iota
	// allowed is a figure that may be there.
	allowed
	// verdict is a word such as "worse". Another word may stand for it, but none of its rivals.
	verdict
	// next must be there, with no word before it.
	next
	// unsaid must not come before the next figure.
	unsaid
	// approximate must be the next figure, give or take.
	approximate
	// nothingMore ends the sentence.
	nothingMore
	// anythingMore leaves the rest of the sentence to the user.
	anythingMore
)

var (
	end       = facts{{kind: nothingMore}}
	usersText = facts{{kind: anythingMore}}
)

// say makes a fact of each text that is not empty.
func say(texts ...string) (said facts) {
	for _, text := range texts {
		said = append(said, oneOf(text)...)
	}
	return said
}

// oneOf is one fact with several forms, today's first.
func oneOf(texts ...string) facts {
	if texts[0] == "" {
		return nil
	}
	f := fact{kind: needed, text: texts[0]}
	for i, text := range texts {
		if slices.Index(texts, text) == i {
			f.forms = append(f.forms, tokenize(text))
		}
	}
	return facts{f}
}

// start is a text that begins a cell.
func start(text string) facts {
	return facts{{kind: next, text: text, forms: [][]token{tokenize(text)}}}
}

// without rules out a phrase that qualifies the figure before it.
func without(phrase string) facts { return facts{{kind: unsaid, forms: [][]token{tokenize(phrase)}}} }

func counts(numbers ...int) (said facts) {
	for _, n := range numbers {
		said = append(said, say(strconv.Itoa(n))...)
	}
	return said
}

// word is a verdict, of a choice that lists it or not. The empty word only rules the others out.
func word(own string, choice ...string) facts {
	return facts{{kind: verdict, text: own, rivals: choice}}
}

// gloss tells the reader of a message what a figure counts. A golden file need not have the word.
func gloss(text string) facts { return word(text) }

// figuresOf keeps only the figures of a text that Cordon words, such as a reason.
func figuresOf(text string) (said facts) {
	for _, t := range tokenize(text) {
		if t.figure {
			said = append(said, fact{kind: needed, text: t.text, forms: [][]token{{t}}})
		}
	}
	return said
}

// perhaps lets each figure be missing.
func perhaps(figures facts) facts {
	for i := range figures {
		figures[i].kind = allowed
	}
	return figures
}

func all(parts ...facts) facts { return slices.Concat(parts...) }

// heldBy reports whether tokens hold all the facts, and no other figure.
func (said facts) heldBy(tokens []token) bool {
	reach := nextFigure(tokens)
	if len(said) == 0 {
		return reach == len(tokens)
	}
	f, rest := said[0], said[1:]
	switch f.kind {
	case nothingMore:
		return len(tokens) == 0
	case anythingMore:
		return true
	case verdict:
		return !f.deniedBy(tokens[:reach]) && rest.heldBy(tokens)
	case next:
		return beginsWith(tokens, f.forms[0]) && rest.heldBy(tokens[len(f.forms[0]):])
	case unsaid:
		return !f.occursIn(tokens[:reach]) && rest.heldBy(tokens)
	case approximate:
		return f.approximatedBy(tokens[reach:], rest)
	case allowed:
		if beginsWith(tokens[reach:], f.forms[0]) {
			return rest.heldBy(tokens[reach+1:])
		}
		return rest.heldBy(tokens)
	}
	return slices.ContainsFunc(f.forms, func(form []token) bool {
		for i := range reach + 1 {
			if beginsWith(tokens[i:], form) {
				return rest.heldBy(tokens[i+len(form):])
			}
		}
		return false
	})
}

// deniedBy reports whether a rival comes before the verdict's own word. Case and a final s do not count.
func (f fact) deniedBy(words []token) bool {
	for _, t := range words {
		is := func(word string) bool { return strings.TrimSuffix(strings.ToLower(t.text), "s") == word }
		if f.text != "" && is(f.text) {
			return false
		}
		if slices.ContainsFunc(f.rivals, is) {
			return true
		}
	}
	return false
}

// mayStandAs reports whether a sentence is in a place for the statement.
func (s statement) mayStandAs(other sentence) bool {
	if s.bare && other.aside {
		return false
	}
	return s.fits == nil || s.fits(other.place)
}

func (s statement) madeBy(other sentence) bool {
	return s.mayStandAs(other) && s.facts.heldBy(other.tokens)
}

// String shows the facts, with dots for the words between them.
func (said facts) String() string {
	var texts []string
	for _, f := range said {
		if f.text != "" {
			texts = append(texts, f.text)
		}
	}
	return strings.Join(texts, " … ")
}

// overlap counts the facts that tokens hold anywhere.
func (said facts) overlap(tokens []token) (n int) {
	for _, f := range said {
		if f.occursIn(tokens) {
			n++
		}
	}
	return n
}

func (f fact) occursIn(tokens []token) bool {
	for i, t := range tokens {
		begins := func(form []token) bool { return beginsWith(tokens[i:], form) }
		if t.text == f.text || slices.ContainsFunc(f.forms, begins) {
			return true
		}
	}
	return false
}
