package model

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hbollon/go-edlib"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// CompareNames orders names naturally: S2 comes before S10.
func CompareNames(a, b string) int {
	x, y := a, b
	for x != "" && y != "" {
		lengthX, lengthY := leadingDigits(x), leadingDigits(y)
		order := cmp.Compare(x[0], y[0])
		if lengthX > 0 && lengthY > 0 {
			order = compareNumerals(x[:lengthX], y[:lengthY])
		} else {
			lengthX, lengthY = 1, 1
		}
		if order != 0 {
			return order
		}
		x, y = x[lengthX:], y[lengthY:]
	}
	// The spelling settles a tie, as between S1 and S01.
	return cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(a, b))
}

func leadingDigits(s string) (count int) {
	for count < len(s) && '0' <= s[count] && s[count] <= '9' {
		count++
	}
	return count
}

// compareNumerals compares whole numbers of any length.
func compareNumerals(a, b string) int {
	a, b = strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b))
}

// SortNames sorts by CompareNames.
func SortNames(names []string) { slices.SortFunc(names, CompareNames) }

func sortedKeys[V string | Control | Metric | Series | Output | role | graph.ID](m map[string]V) []string {
	return slices.SortedFunc(maps.Keys(m), CompareNames)
}

// FindNames returns the start and the end, in bytes, of each name in an expression, even one that does not parse.
// It is not meant for callers.
func FindNames(expression string) [][2]int { return syntax.Names(expression) }

// Suggest returns the name that was most likely meant, or "" if none is close.
// It is not meant for callers.
func Suggest(name string, among []string) string {
	const (
		// More letters for each slip make fewer wild guesses, and miss more misspellings.
		lettersPerSlip = 3
		// The distance takes quadratic time.
		maxLength = 100
	)
	typed := strings.ToLower(name)
	length := utf8.RuneCountInString(typed)
	best := ""
	toBeat := (length+1)/lettersPerSlip + 1
	for _, candidate := range among {
		other := strings.ToLower(candidate)
		otherLength := utf8.RuneCountInString(other)
		lowerBound := max(otherLength-length, length-otherLength)
		if candidate == name || lowerBound >= toBeat || otherLength > maxLength {
			continue
		}
		if distance := edlib.OSADamerauLevenshteinDistance(typed, other); distance < toBeat {
			best, toBeat = candidate, distance
		}
	}
	return best
}
