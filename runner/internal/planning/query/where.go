package query

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// figureColumns may be picked by, and split by, in figures only.
var figureColumns = []string{Run, Method, Point, AllowedPolicies, AllowedSwitches}

var methods = []string{"auto", "forward-backward", "local-search", "simulate"}

// source returns the experiment that where picks from, or nil if that cannot be checked.
func (v *vetter) source(home *experiment, at path, where schema.Where) *experiment {
	match, named := where[Experiment]
	switch {
	case !named:
		return home
	case len(match.Names) != 1:
		v.report(at.to(Experiment), "rows come from one experiment only",
			"replay a strategy to bring it into this experiment, or use several panels")
	case v.known(at.to(Experiment), "experiment", match.Names[0], words.Sorted(v.project.Experiments)):
		return v.experiment(match.Names[0])
	}
	return nil
}

// where checks the columns and names of a `where`, which may use the extra columns too.
func (v *vetter) where(e *experiment, at path, where schema.Where, extra []string) {
	for _, column := range words.Sorted(where) {
		match := where[column]
		switch {
		case column == Experiment:
		case slices.Contains(e.outline.Metrics, column) || OverTime(e.outline, column):
			v.report(at.to(column), fmt.Sprintf("rows cannot be picked by %q, which is a result", column),
				"pick them by case, strategy, study or a parameter")
		case !v.known(at.to(column), "column", column,
			slices.Concat([]string{Case, Strategy, Study}, e.outline.Parameters, extra)):
		case !v.ofKind(at.to(column), column, match, IsText(column)):
		case column != Point:
			for i, name := range match.Names {
				v.known(item(at.to(column), i, len(match.Names)), kindOf(column), name, e.names(column))
			}
		}
	}
}

// ofKind reports whether match has only names for a column of text, or else only numbers.
func (v *vetter) ofKind(at path, column string, match schema.Match, text bool) bool {
	switch {
	case !text && match.Names != nil:
		v.report(at, fmt.Sprintf("%s takes a number, not the text %q", column, match.Names[0]),
			numberHint(match.Names[0]))
	case text && match.Numbers != nil:
		v.report(at, column+" takes a name, not a number", "write the name in quotes")
	default:
		return true
	}
	return false
}

// numberHint is for text where a column takes a number. Any date that is well written has become one by now.
func numberHint(text string) string {
	if _, err := strconv.ParseFloat(text, 64); err != nil && strings.ContainsAny(text, "-/.") {
		return `write a number without quotes, or a date of the calendar as year-month-day: "2020-03-09"`
	}
	return "write the number without quotes"
}

func item(at path, i, count int) path {
	if count == 1 {
		return at
	}
	return at.to(fmt.Sprint(i))
}

func kindOf(column string) string {
	if column == Method {
		return "method"
	}
	return column
}

// names lists what a text column may hold.
func (e *experiment) names(column string) []string {
	switch column {
	case Case:
		return words.Sorted(e.Cases)
	case Study:
		return words.Sorted(e.Perturb)
	case Method:
		return methods
	}
	return e.outline.Strategies
}

// relativeTo checks the relative_to of an axis, and returns the experiment that it picks from, or nil.
func (v *vetter) relativeTo(e *experiment, at path, where schema.Where) *experiment {
	if where == nil || !v.withoutSamples(at, where) {
		return nil
	}
	other := v.source(e, at, where)
	if other != nil {
		v.where(other, at, where, figureColumns)
	}
	return other
}

// withoutSamples checks that a relative_to names no study.
func (v *vetter) withoutSamples(at path, where schema.Where) bool {
	_, named := where[Study]
	if named {
		v.report(at.to(Study), "relative_to picks one run, and not the samples of a study",
			"leave out study to compare with the nominal run")
	}
	return !named
}
