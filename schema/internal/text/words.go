package text

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/hbollon/go-edlib"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Fold maps names that differ only in case, or in how accents are encoded, to one string.
func Fold(s string) string {
	if IsASCII(s) {
		return strings.ToLower(s) // the same, many times faster
	}
	return norm.NFC.String(cases.Fold().String(norm.NFD.String(s)))
}

// IsASCII reports whether s reads the same in every code page.
func IsASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}

// Number writes x in the shortest form that reads back as x.
func Number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// Quote quotes the user's text for a message, and clips it if it is long.
func Quote(s string) string {
	const most = 60
	if clipped := fmt.Sprintf("%.*s", most, s); len(clipped) < len(s) {
		s = clipped + "..."
	}
	return strconv.Quote(s)
}

// Join words a list as "a, b or c".
func Join(items []string, conjunction string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

// JoinQuoted is Join with each item quoted, and a long list cut short.
func JoinQuoted(items []string, conjunction string) string {
	const most = 20
	var quoted []string
	for _, item := range items[:min(len(items), most)] {
		quoted = append(quoted, Quote(item))
	}
	if len(items) > most {
		quoted = append(quoted, fmt.Sprintf("%d more", len(items)-most))
	}
	return Join(quoted, conjunction)
}

// Nearest returns the first of the candidates that name is most likely a slip for.
func Nearest(name string, candidates []string) (nearest string, ok bool) {
	const (
		// More letters for each slip make fewer wild guesses, and miss more misspellings.
		lettersPerSlip = 3
		// The distance takes quadratic time.
		maxLength = 100
	)
	typed := strings.ToLower(name)
	length := utf8.RuneCountInString(typed)
	toBeat := length
	for _, candidate := range candidates {
		other := strings.ToLower(candidate)
		longer := max(length, utf8.RuneCountInString(other))
		if longer > maxLength {
			continue
		}
		distance := edlib.OSADamerauLevenshteinDistance(typed, other)
		if distance < toBeat && distance <= max(1, longer/lettersPerSlip) {
			nearest, ok = candidate, true
			toBeat = distance
		}
	}
	return nearest, ok
}
