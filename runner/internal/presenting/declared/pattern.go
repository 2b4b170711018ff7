package declared

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
)

// A pattern is a name as it was written. Loading has checked it, so its subscripts fit its family's groups.
type pattern struct {
	name       string
	subscripts []subscript
}

// A subscript is an index with a shift, or else the member at a position.
type subscript struct {
	index                 string
	shift, position, size int
}

func (n Names) pattern(name string) pattern {
	_, list, grouped := strings.Cut(name, "[")
	if !grouped {
		return pattern{name: name}
	}
	items := strings.Split(strings.TrimSuffix(list, "]"), ",")
	return pattern{name, n.read(items, n.subscripts[resolve.FamilyOf(name)])}
}

// read takes, for each group, as many items as make a subscript: a member may hold commas. It is nil if none fit.
func (n Names) read(items, groups []string) []subscript {
	if len(groups) == 0 && len(items) == 0 {
		return []subscript{}
	}
	for count := 1; len(groups) > 0 && count <= len(items); count++ {
		first, ok := n.subscript(strings.TrimSpace(strings.Join(items[:count], ",")), groups[0])
		if !ok {
			continue
		}
		if rest := n.read(items[count:], groups[1:]); rest != nil {
			return append([]subscript{first}, rest...)
		}
	}
	return nil
}

func (n Names) subscript(text, group string) (_ subscript, ok bool) {
	members := n.experiment.Model.Groups[group]
	if position := slices.Index(members, text); position >= 0 {
		return subscript{position: position}, true
	}
	rest, ok := strings.CutPrefix(text, group)
	rest = strings.TrimLeft(rest, "'")
	s := subscript{index: strings.TrimSuffix(text, rest), size: len(members)}
	if !ok || rest == "" {
		return s, ok
	}
	shift, err := strconv.Atoi(strings.Join(strings.Fields(rest), ""))
	s.shift = shift
	return s, err == nil
}

// specificity counts the subscripts that name a member.
func (p pattern) specificity() (members int) {
	for _, s := range p.subscripts {
		if s.index == "" {
			members++
		}
	}
	return members
}

func (p pattern) positions() []int {
	positions := make([]int, len(p.subscripts))
	for i, s := range p.subscripts {
		positions[i] = s.position
	}
	return positions
}

// covers reports whether the pattern stands for the member at these positions of its family's groups.
func (p pattern) covers(at []int) bool {
	if len(at) != len(p.subscripts) {
		return false
	}
	for i, s := range p.subscripts {
		if s.index == "" {
			if at[i] != s.position {
				return false
			}
			continue
		}
		bound := at[i] - s.shift
		// An index that stands twice, as in C[age, age], is the same member both times.
		first := slices.IndexFunc(p.subscripts, func(other subscript) bool { return other.index == s.index })
		if bound < 0 || bound >= s.size || bound != at[first]-p.subscripts[first].shift {
			return false
		}
	}
	return true
}
