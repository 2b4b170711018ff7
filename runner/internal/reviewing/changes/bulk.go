package changes

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/words"
)

// A new data file may change every member of a matrix, or every row of a series. That is told as one change.

// mostApart is how many changes to one declaration are still listed one by one.
const mostApart = 12

var (
	subscripts = regexp.MustCompile(`\[.*\]`)
	rowTime    = regexp.MustCompile(` from [-+.e\d]+$`)
)

// declarationOf names all that an input is declared together with.
func declarationOf(input Input) string {
	return subscripts.ReplaceAllLiteralString(rowTime.ReplaceAllLiteralString(input.Name, ""), "[…]")
}

// condense puts one input in place of the many of a declaration, where the first of those stood.
func condense(inputs []Input) (condensed []Input) {
	together := map[string][]Input{}
	for _, input := range inputs {
		together[declarationOf(input)] = append(together[declarationOf(input)], input)
	}
	for _, input := range inputs {
		switch all := together[declarationOf(input)]; {
		case len(all) <= mostApart:
			condensed = append(condensed, input)
		case input == all[0]:
			condensed = append(condensed, summarize(all))
		}
	}
	return condensed
}

// summarize counts the changes, and shows the largest.
func summarize(all []Input) Input {
	var counts []string
	count := func(how string, is func(Input) bool) {
		if n := len(all) - len(slices.DeleteFunc(slices.Clone(all), is)); n > 0 {
			counts = append(counts, fmt.Sprint(n, " ", how))
		}
	}
	count("new", func(in Input) bool { return in.Old == "" })
	count("revised", func(in Input) bool { return in.Old != "" && in.New != "" })
	count("removed", func(in Input) bool { return in.New == "" })
	shown, which := all[0], "first"
	for _, input := range all {
		if relativeChange(input) > relativeChange(shown) {
			shown = input
		}
	}
	if relativeChange(shown) > 0 {
		which = "most"
	}
	shown.Name = fmt.Sprintf("%s (%s; %s, %s)", declarationOf(shown), strings.Join(counts, ", "), which, shown.Name)
	if shown.Told != "" {
		shown.Told += ", and changes to " + words.Count(len(all)-1, "other member", "other members")
	}
	return shown
}

// relativeChange is 0 unless both sides are numbers.
func relativeChange(input Input) float64 {
	old, errOld := strconv.ParseFloat(input.Old, 64)
	current, errNew := strconv.ParseFloat(input.New, 64)
	if errOld != nil || errNew != nil || old == current {
		return 0
	}
	return math.Abs(current-old) / max(math.Abs(old), math.Abs(current))
}
