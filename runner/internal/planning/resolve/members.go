package resolve

import (
	"cmp"
	"slices"
	"strings"
)

// FamilyOf returns a name without its subscripts.
func FamilyOf(name string) string {
	family, _, _ := strings.Cut(name, "[")
	return family
}

// Positions returns where each subscript of a name stands in its group. They are nil for a name without any.
// Subscripts is Spec.Subscripts, or Spec.OutputSubscripts.
func (e *Experiment) Positions(name string, subscripts map[string][]string) []int {
	family, list, grouped := strings.Cut(name, "[")
	if !grouped {
		return nil
	}
	return e.positionsIn(strings.TrimSuffix(list, "]")+",", subscripts[family])
}

// positionsIn reads members that are each followed by a comma, and may hold some. It is nil if they do not fit.
func (e *Experiment) positionsIn(list string, groups []string) []int {
	if len(groups) == 0 && list == "" {
		return []int{}
	}
	for end := range len(list) {
		if list[end] != ',' || len(groups) == 0 {
			continue
		}
		position, member := e.memberPositions[groups[0]][list[:end]]
		if !member {
			continue
		}
		if rest := e.positionsIn(list[end+1:], groups[1:]); rest != nil {
			return append([]int{position}, rest...)
		}
	}
	return nil
}

// MemberOrder returns the indices of names, which are in natural order, with each family in the order of its members.
func (e *Experiment) MemberOrder(names []string, subscripts map[string][]string) []int {
	order := make([]int, len(names))
	starts := make([]int, len(names))
	positions := make([][]int, len(names))
	for i, name := range names {
		order[i], starts[i] = i, i
		positions[i] = e.Positions(name, subscripts)
		if i > 0 && positions[i] != nil && FamilyOf(name) == FamilyOf(names[i-1]) {
			starts[i] = starts[i-1]
		}
	}
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(starts[i], starts[j]), slices.Compare(positions[i], positions[j]))
	})
	return order
}

func indexMembers(groups map[string][]string) map[string]map[string]int {
	positions := map[string]map[string]int{}
	for group, members := range groups {
		positions[group] = map[string]int{}
		for i, member := range members {
			positions[group][member] = i
		}
	}
	return positions
}
