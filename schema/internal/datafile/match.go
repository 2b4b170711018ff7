package datafile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// Wanted is a value that cells are compared with.
type Wanted struct {
	Text     string
	IsNumber bool
}

const noMatch = -1

// A matcher finds which of several values a cell holds. One that is spelled exactly so wins over one that is nearly.
type matcher struct {
	wanted  []Wanted
	exact   map[string]int
	loose   map[string]int
	numbers map[float64]int
	// longest is the length of the longest value, and foreign says that one is not ASCII.
	longest int
	foreign bool
	// known saves the work on each repeat of a cell.
	known map[string]int
	// spellings has the first cell that matched each value, and others some cells that matched none.
	spellings map[int]string
	others    []string
	// twin is a code that differs only in its leading zeros from another cell that matched the same text.
	twin string
}

func newMatcher(wanted []Wanted) *matcher {
	m := &matcher{
		wanted: wanted, exact: map[string]int{}, loose: map[string]int{}, numbers: map[float64]int{},
		known: map[string]int{}, spellings: map[int]string{},
	}
	for i, w := range slices.Backward(wanted) {
		m.exact[w.Text] = i
		m.longest = max(m.longest, len(w.Text))
		m.foreign = m.foreign || !text.IsASCII(w.Text)
		if x, err := strconv.ParseFloat(w.Text, 64); w.IsNumber && err == nil {
			m.numbers[x] = i
		}
		loose := spelling(w.Text)
		other, taken := m.loose[loose]
		m.loose[loose] = i
		if taken && (other == noMatch || wanted[other].Text != w.Text) {
			m.loose[loose] = noMatch
		}
	}
	return m
}

func memberMatcher(axis Axis) *matcher {
	wanted := make([]Wanted, len(axis.Members))
	for i, member := range axis.Members {
		wanted[i].Text = member
	}
	return newMatcher(wanted)
}

// spelling ignores case, the kind of dash, spacing, and how a whole number or a midnight is padded.
func spelling(s string) string {
	s = strings.TrimSuffix(strings.TrimSuffix(s, " 00:00:00"), "T00:00:00")
	whole, fraction, _ := strings.Cut(strings.Replace(s, ",", ".", 1), ".")
	// Three zeros may be thousands.
	if isDigits(whole) && strings.Trim(fraction, "0") == "" && fraction != "000" {
		return "0" + strings.TrimLeft(whole, "0")
	}
	s = strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Pd, r) || r == '\u2212':
			return '-'
		case r == '\u2019':
			return '\''
		case unicode.Is(unicode.Cf, r):
			return -1
		}
		return r
	}, text.Fold(width.Fold.String(s)))
	return spacedSigns.Replace(strings.Join(strings.Fields(s), " "))
}

var spacedSigns = strings.NewReplacer(" - ", "-", " -", "-", "- ", "-", " +", "+")

// match returns the index of the wanted value, or noMatch, and takes note of the cell.
func (m *matcher) match(f field) int {
	i, known := m.known[f.raw]
	if known {
		return i
	}
	value := f.value()
	i = m.find(value)
	if !utf8.ValidString(value) {
		value, i = m.findInCodePages(value)
	}
	if i != noMatch {
		m.noteSpelling(i, value)
	}
	if len(m.known) < maxRemembered && len(f.raw) <= maxRememberedBytes {
		m.known[strings.Clone(f.raw)] = i
		if i == noMatch {
			m.others = append(m.others, strings.Clone(value))
		}
	}
	return i
}

func (m *matcher) find(value string) int {
	if i, ok := m.exact[value]; ok {
		return i
	}
	if !couldSpell(value, m.longest) {
		return noMatch
	}
	if i, ok := m.loose[spelling(value)]; ok {
		return i
	}
	if len(m.numbers) == 0 {
		return noMatch
	}
	for _, mark := range []byte(".,") {
		if x, isNumber := parseNumber(value, mark); isNumber {
			if i, ok := m.numbers[x]; ok {
				return i
			}
			break
		}
	}
	return noMatch
}

func (m *matcher) findInCodePages(value string) (decoded string, i int) {
	pages := codePages
	if !m.foreign || !couldSpell(value, m.longest) {
		pages = pages[:1]
	}
	for _, page := range pages {
		decoded = trim(decode(value, page))
		i = m.find(decoded)
		if i != noMatch {
			return decoded, i
		}
	}
	return decode(value, codePages[0]), noMatch
}

func (m *matcher) noteSpelling(i int, value string) {
	first, seen := m.spellings[i]
	switch {
	case !seen:
		m.spellings[i] = strings.Clone(value)
	case first != value && isDigits(first) && isDigits(value) && !m.wanted[i].IsNumber:
		m.twin = fmt.Sprintf("%s and %s", text.Quote(first), text.Quote(value))
	}
}

// isFound reports whether some cell has matched the value, or another that is the same.
func (m *matcher) isFound(i int) bool {
	_, found := m.spellings[m.exact[m.wanted[i].Text]]
	return found
}

// hint says what the cells hold in place of a value that none has matched.
func (m *matcher) hint(i int) string {
	name := m.wanted[i].Text
	others := slices.DeleteFunc(slices.Clone(m.others), func(s string) bool { return s == "" })
	if date := slices.IndexFunc(others, looksLikeDate); date >= 0 && couldBecomeDate().MatchString(name) {
		return "a spreadsheet may have turned it into a date such as " + text.Quote(others[date]) + "; " + retypeAsText
	}
	if nearest, ok := text.Nearest(name, others); ok && !isNumber(name) {
		return fmt.Sprintf("the nearest there is %s", text.Quote(nearest))
	}
	if len(others) == 0 {
		return ""
	}
	return "it has " + text.JoinQuoted(others, "and")
}

const retypeAsText = "format the cells as text, and type the names again"

var (
	couldBecomeDate = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\d\d?[-/]\d\d?$`) })
	// A spreadsheet shows 5-9 as 05-Sep or 09. Mai, and 10-14 as Oct-14.
	shortDate = sync.OnceValue(func() *regexp.Regexp {
		const month = `(?:jan|ene|gen|f[eé][bv]|m[aä]r|mrz|a[pbv]r|ma[yig]|ju[nli]|giu|lug|` +
			`aug|ago|ao[uû]|se[pt]|o[ckut]t|nov|d[eéi][cz])[tsnl]?\.?`
		return regexp.MustCompile(`(?i)^(?:\d\d?[-./ ]+` + month + `|` + month + `[-./ ]+\d\d)$`)
	})
)

func looksLikeDate(s string) bool { return shortDate().MatchString(s) || !isDigits(s) && isDate(s) }
