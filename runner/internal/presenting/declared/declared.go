// Package declared leads from the members that a project is spelled out for back to what the user wrote.
//
// declared.go finds the declaration of each member, pattern.go reads a name with subscripts, and family.go
// gathers the members that differ only in theirs.
package declared

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// Names reads the names of one experiment.
type Names struct {
	experiment *resolve.Experiment
	subscripts map[string][]string
}

// In reads the names of all but the outputs.
func In(e *resolve.Experiment) Names { return Names{e, e.Spec.Subscripts} }

// OutputsIn reads the names of the outputs.
func OutputsIn(e *resolve.Experiment) Names { return Names{e, e.Spec.OutputSubscripts} }

// An Entry is a declaration, with the members for which it holds.
type Entry[T any] struct {
	// Name is as it was written.
	Name  string
	Value T
	// Members are spelled out, and in the order of their groups.
	Members []string
}

// Entries gives each of members, which are in natural order, to its declaration in written. Of one family,
// the declarations that name fewer members come first. Those that hold for no member are left out.
func Entries[T any](n Names, written map[string]T, members []string) (entries []Entry[T]) {
	patterns := map[string][]pattern{}
	for _, name := range words.Sorted(written) {
		family := resolve.FamilyOf(name)
		patterns[family] = append(patterns[family], n.pattern(name))
	}
	held := map[string][]string{}
	for _, ofFamily := range patterns {
		slices.SortStableFunc(ofFamily, func(a, b pattern) int {
			return cmp.Or(cmp.Compare(a.specificity(), b.specificity()), slices.Compare(a.positions(), b.positions()))
		})
	}
	for _, i := range n.experiment.MemberOrder(members, n.subscripts) {
		at := n.experiment.Positions(members[i], n.subscripts)
		for _, p := range slices.Backward(patterns[resolve.FamilyOf(members[i])]) {
			if p.covers(at) {
				held[p.name] = append(held[p.name], members[i])
				break
			}
		}
	}
	for _, family := range words.Sorted(patterns) {
		for _, p := range patterns[family] {
			if held[p.name] != nil {
				entries = append(entries, Entry[T]{Name: p.name, Value: written[p.name], Members: held[p.name]})
			}
		}
	}
	return entries
}

var overGroups = regexp.MustCompile(`\b(sum|spectral_radius)\s*\(`)

// Shown is an expression for a reader: with its members' names as columns spell them, but with no sum spelled out.
func Shown(written, spelled string) string {
	if overGroups.MatchString(written) {
		return written
	}
	return spelled
}
