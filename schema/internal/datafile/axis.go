package datafile

import (
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// An Axis is one subscript of a declaration.
type Axis struct {
	Group   string
	Members []string
	// Passed has the group's other members, which a shifted index does not reach. A file may have those too.
	Passed []string
}

// passes reports whether a cell names one of the members that are passed over.
func (a Axis) passes(name string) bool {
	return slices.ContainsFunc(a.Passed, func(member string) bool { return spelling(member) == spelling(name) })
}

// Keys say which combination of members a row is for.
type Keys struct {
	Axes []Axis
	// Columns has one header for each axis, or is nil for the names of the groups.
	Columns []string
}

// A Member is a name as a file spells it, and where it first does.
type Member struct {
	Name string
	Cell text.Span
}

// A Value is a number, and where it is written.
type Value struct {
	Number float64
	Cell   text.Span
}

// size counts the combinations, up to one past the limit.
func (k Keys) size() int {
	size := int64(1)
	for _, axis := range k.Axes {
		size = min(size*int64(len(axis.Members)), maxKept+1)
	}
	return int(size)
}

// indices returns the index on each axis of a combination, in which the last axis runs fastest.
func (k Keys) indices(combination int) []int {
	indices := make([]int, len(k.Axes))
	for i, axis := range slices.Backward(k.Axes) {
		indices[i] = combination % len(axis.Members)
		combination /= len(axis.Members)
	}
	return indices
}

// describe words a combination, as in: age "0-4" and region "North".
func (k Keys) describe(combination int) string {
	var parts []string
	for i, member := range k.indices(combination) {
		parts = append(parts, k.Axes[i].Group+" "+text.Quote(k.Axes[i].Members[member]))
	}
	return strings.Join(parts, " and ")
}
