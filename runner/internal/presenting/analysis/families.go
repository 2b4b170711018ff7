package analysis

import (
	"fmt"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// familyName is the same for the variables that share a warning.
func familyName(v reports.Variable) string {
	if v.Family != nil {
		return v.Family.Name
	}
	return v.Name
}

// subject names one of so many members of a family that a warning is about: "x[old] (like 2 more members of x[age])".
func subject(v reports.Variable, members int) string {
	if members == 1 {
		return v.Name
	}
	others := words.Count(members-1, "more member", "more members")
	return fmt.Sprintf("%s (like %s of %s)", v.Name, others, v.Family.Name)
}

// byFamily lists the positions of the metrics that a warning applies to, those of one family together.
func byFamily(metrics []reports.Variable, applies func(metric int) bool) (sets [][]int) {
	for i, v := range metrics {
		members := []reports.Member{{Index: i}}
		if v.Family != nil {
			members = v.Family.Members
		}
		if members[0].Index != i {
			continue
		}
		var set []int
		for _, m := range members {
			if applies(m.Index) {
				set = append(set, m.Index)
			}
		}
		if set != nil {
			sets = append(sets, set)
		}
	}
	return sets
}
