package syntax

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	dateToken
	nameToken
	symbolToken
)

type token struct {
	kind       tokenKind
	text       string
	start, end int
}

// maxNumberLength keeps the cost of matching a number from growing with the text after it.
// It has room for the largest float64, written in full.
const maxNumberLength = 400

var numberPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func continuesName(r rune) bool { return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) }

// bracketLength is that of the part of a name in square brackets, as in S[0-4], with which text begins; or 0.
// Round brackets pair with square ones, as they do in S[[0,5)].
func bracketLength(text string) int {
	if !strings.HasPrefix(text, "[") {
		return 0
	}
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '[', '(':
			depth++
		case ']', ')':
			depth--
		}
		if depth == 0 && text[i] == ']' {
			return i + 1
		} else if depth == 0 {
			break
		}
	}
	return 0
}

// Names gives the start and the end of each name in text, which need not parse. It leaves out functions.
func Names(text string) (spans [][2]int) {
	for next := scan(text, 0); next.kind != endToken; {
		name := next
		next = scan(text, next.end)
		if name.kind == nameToken && next.text != "(" {
			spans = append(spans, [2]int{name.start, name.end})
		}
	}
	return spans
}

// IsName reports whether an expression can refer to text.
func IsName(text string) bool {
	next := scan(text, 0)
	return next.kind == nameToken && next.text == text
}

// scan returns the first token at or after from. Any stray character is a symbol.
func scan(text string, from int) token {
	rest := strings.TrimLeftFunc(text[from:], unicode.IsSpace)
	first, size := utf8.DecodeRuneInString(rest)
	start := len(text) - len(rest)
	kind := symbolToken
	switch {
	case rest == "":
		kind = endToken
	case startsName(first):
		kind = nameToken
		size = len(rest) - len(strings.TrimLeftFunc(rest, continuesName))
		size += bracketLength(rest[size:])
	case first == '.' || '0' <= first && first <= '9':
		if length := dateLength(text, start); length > 0 {
			kind = dateToken
			size = length
		} else if number := numberPattern.FindString(rest[:min(len(rest), maxNumberLength)]); number != "" {
			kind = numberToken
			size = len(number)
		}
	case len(rest) >= 2 && (rest[:2] == "**" || powers[rest[:2]] != 0):
		size = 2
	}
	return token{kind: kind, text: rest[:size], start: start, end: start + size}
}

// strayHints says what to type for characters that papers and other languages use.
var strayHints = map[string]string{
	"−": `type a plain "-"`, "–": `type a plain "-"`,
	"×": `multiply with "*"`, "·": `multiply with "*"`, "⋅": `multiply with "*"`, "÷": `divide with "/"`,
	"²": `write powers as "x^2"`, "³": `write powers as "x^3"`,
	"≤": `write "<="`, "≥": `write ">="`, "≠": `write "!="`,
	"=": `compare with "=="; an expression has no left-hand side`,
	"&": `join conditions with "&&"`, "|": `join conditions with "||", and write abs(x) for a magnitude`,
	"!": `turn the comparison round instead`, "?": `write if(condition, a, b)`,
	"%": `write a percentage as a fraction: 0.05 for 5%`,
	"[": `group with round brackets; square ones directly follow a name, as in S[age]`,
	"{": `group with round brackets`,
	")": `remove it, or add the "(" that it closes`,
}
