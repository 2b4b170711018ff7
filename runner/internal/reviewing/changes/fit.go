package changes

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/presenting/record"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// walkFit names the fields of a fit as the user's files do. The rows are compared apart.
func (l leaves) walkFit(at place, fit schema.Fit) {
	if fit.Draws > 0 {
		l.set(at.to("posterior.draws"), fmt.Sprint(fit.Draws))
		l.set(at.to("posterior.seed"), fmt.Sprint(fit.Seed))
	}
	fit.Draws, fit.Seed = 0, 0
	type plain schema.Fit
	l.walk(at, reflect.ValueOf(plain(fit)))
}

func (l leaves) walkObservation(at place, o schema.Observation) {
	measure := "value"
	if o.Integral {
		measure = "integral"
		l.set(at.to("period"), fmt.Sprint(o.Period))
	}
	l.set(at.to(measure), o.Of)
	l.set(at.to("noise"), describeNoise(o))
	if o.Cumulative {
		l.set(at.to("cumulative"), "true")
	}
	at.presentation = true
	l.walk(at, reflect.ValueOf(o.About))
	l.set(at.to("label"), o.Label)
	l.set(at.to("data.file"), o.File)
	if left := o.Missing + o.Outside + o.Falls; left > 0 {
		l.set(at.to("data left out"), words.Count(left, "row", "rows"))
	}
}

func describeNoise(o schema.Observation) string {
	switch {
	case o.Spread == "":
		return o.Noise
	case o.Noise == "negative_binomial":
		return o.Noise + " with size " + o.Spread
	}
	return o.Noise + " with sd " + o.Spread
}

// changedRows has one input for each observation whose rows differ.
func changedRows(before, after map[string]record.Rows) (inputs []Input) {
	both := map[string]record.Rows{}
	maps.Copy(both, before)
	maps.Copy(both, after)
	for _, name := range words.Sorted(both) {
		if before[name] == after[name] {
			continue
		}
		old, current := before[name].ByTime(), after[name].ByTime()
		news := tellRows(old, current)
		input := Input{
			Name: "fit.observe." + name + ".data", Old: countRows(old), New: countRows(current),
			Told: name + ": " + news,
		}
		if input.Old != "" && input.New != "" {
			input.New += " (" + news + ")"
		}
		inputs = append(inputs, input)
	}
	return inputs
}

func countRows(byTime map[string][]string) string {
	count := 0
	for _, rows := range byTime {
		count += len(rows)
	}
	if count == 0 {
		return ""
	}
	return words.Count(count, "row", "rows")
}

// tellRows reads like "7 new rows, 2 revised". A revised row says something else of the same time.
func tellRows(old, current map[string][]string) string {
	var added, revised, removed int
	for time, rows := range current {
		paired := min(len(rows), len(old[time]))
		added += len(rows) - paired
		if !slices.Equal(rows[:paired], old[time][:paired]) {
			revised++
		}
	}
	for time, rows := range old {
		removed += max(0, len(rows)-len(current[time]))
	}
	var parts []string
	tell := func(count int, how string) {
		switch {
		case count == 0:
		case parts == nil:
			parts = append(parts, words.Count(count, how+" row", how+" rows"))
		default:
			parts = append(parts, fmt.Sprint(count, " ", how))
		}
	}
	tell(added, "new")
	tell(revised, "revised")
	tell(removed, "removed")
	return strings.Join(parts, ", ")
}
