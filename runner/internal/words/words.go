// Package words orders names and prints inputs the same way in every part of the runner.
package words

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/model"
)

// Sorted returns a map's keys in natural order.
func Sorted[V any](byName map[string]V) []string {
	names := make([]string, 0, len(byName))
	for name := range byName {
		names = append(names, name)
	}
	model.SortNames(names)
	return names
}

// Number prints an input with the digits that a user is likely to have written.
func Number(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }

// Roughly prints two significant digits.
func Roughly(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 1, 64), 64) // FormatFloat wrote it
	if rounded >= 1e4 && rounded < 1e12 {
		return Grouped(rounded)
	}
	return Number(rounded)
}

// Count prints a number of things: "1 step", "1,000 steps".
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Grouped(float64(n)) + " " + many
}

// Grouped prints a whole number in groups of three digits.
func Grouped(n float64) string {
	const tooLong = 1e15
	if n >= tooLong {
		return strconv.FormatFloat(n, 'g', 3, 64)
	}
	text := strconv.FormatFloat(n, 'f', 0, 64)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Suggest is the hint for an unknown name of some kind: the nearest of those that exist, or else a list of them.
func Suggest(name, kind string, among []string) string {
	if near := model.Suggest(name, among); near != "" {
		return fmt.Sprintf("did you mean the %s %q?", kind, near)
	}
	if len(among) == 0 {
		return fmt.Sprintf("no %s is declared", kind)
	}
	// One member stands for its family, or a matrix would crowd all else out.
	sameFamily := func(a, b string) bool {
		family, _, grouped := strings.Cut(a, "[")
		return grouped && strings.HasPrefix(b, family+"[")
	}
	return "choose from " + Some(slices.CompactFunc(slices.Clone(among), sameFamily))
}

// Some lists names, and cuts a long list short.
func Some(names []string) string {
	const mostListed = 12
	if len(names) > mostListed {
		return strings.Join(names[:mostListed], ", ") + " and others"
	}
	return strings.Join(names, ", ")
}
