package groups

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A Scope knows the groups, and which names are over which of them.
type Scope struct {
	groups map[string]*Group
	// families has the group of each subscript, by the name before the brackets.
	families map[string][]*Group
	// hidden has the groups of a family whose name another in families has too.
	hidden map[string][]*Group
	// plain marks the names that are declared without subscripts.
	plain map[string]bool
}

// NewScope returns a scope in which nothing is declared yet.
func NewScope(all []*Group) *Scope {
	s := &Scope{groups: map[string]*Group{}, families: map[string][]*Group{}, plain: map[string]bool{}}
	for _, group := range all {
		s.groups[group.Name] = group
	}
	return s
}

// Families returns the names of the groups that each grouped name is over.
func (s *Scope) Families() map[string][]string {
	if len(s.families) == 0 {
		return nil
	}
	families := map[string][]string{}
	for name, groups := range s.families {
		families[name] = groupNames(groups)
	}
	return families
}

func groupNames(groups []*Group) (names []string) {
	for _, group := range groups {
		names = append(names, group.Name)
	}
	return names
}

// With returns a scope that has the names of both. Those of other come first.
func (s *Scope) With(other *Scope) *Scope {
	both := &Scope{groups: s.groups, families: maps.Clone(s.families), plain: maps.Clone(s.plain)}
	both.hidden = s.families
	maps.Copy(both.families, other.families)
	maps.Copy(both.plain, other.plain)
	return both
}

// WithPlain returns a scope in which these names may stand without subscripts, whatever else they are.
func (s *Scope) WithPlain(names ...string) *Scope {
	wider := *s
	wider.plain = maps.Clone(s.plain)
	for _, name := range names {
		wider.plain[name] = true
	}
	return &wider
}

// Declare returns a scope with more names, as they are written, and the faults among those by position.
// The groups of a new name are the only ones that fit all its declarations.
func (s *Scope) Declare(written []string) (*Scope, map[int]*Fault) {
	inner := s.With(s)
	byFamily := map[string][]int{}
	faults := map[int]*Fault{}
	for i, name := range written {
		switch family, _, grouped := cutSubscripts(name); {
		case grouped:
			byFamily[family] = append(byFamily[family], i)
		case len(s.groups) > 0 && strings.ContainsAny(name, "[]"):
			// Else each use of the name would be reported as unknown.
			faults[i] = &Fault{
				Message: text.Quote(name) + " is not a name with subscripts",
				Hint:    "put one pair of square brackets directly after the name, as in C[age, age']",
			}
		default:
			inner.plain[name] = true
		}
	}
	for family, positions := range byFamily {
		if inner.families[family] == nil {
			inner.infer(family, written, positions, faults)
		}
	}
	for i, name := range written {
		family, _, grouped := cutSubscripts(name)
		newcomer := grouped == (s.families[family] == nil)
		if inner.plain[family] && inner.families[family] != nil && newcomer && (!grouped || byFamily[family][0] == i) {
			hint := fmt.Sprintf("write %s for all its members, or give this one another name", inner.usage(family))
			faults[i] = &Fault{
				Message: fmt.Sprintf("%q is declared both with subscripts and without", family), Hint: hint,
			}
		}
	}
	return inner, faults
}

// infer finds the groups of a family from its declarations, which are at these positions of written.
func (s *Scope) infer(family string, written []string, positions []int, faults map[int]*Fault) {
	// Those with an index say the most, so a slip is laid at one of the others.
	indices := func(i int) (count int) {
		_, list, _ := cutSubscripts(written[i])
		for _, item := range list.items(written[i]) {
			if index, _, _ := parseIndex(item.of(written[i])); s.groups[groupOf(index)] != nil {
				count++
			}
		}
		return count
	}
	slices.SortStableFunc(positions, func(i, j int) int { return cmp.Compare(indices(j), indices(i)) })
	var fitting [][]*Group
	for _, i := range positions {
		_, list, _ := cutSubscripts(written[i])
		if fitting == nil {
			fitting = s.signatures(written[i], list.items(written[i]), 0)
		}
		if fitting == nil {
			faults[i] = s.explainUnknown(written[i], list)
			return
		}
		narrowed := slices.DeleteFunc(slices.Clone(fitting), func(groups []*Group) bool {
			return read(written[i], list.items(written[i]), groups) == nil
		})
		if len(narrowed) > 0 {
			fitting = narrowed
		}
	}
	fitting = withMostIndices(fitting, written[positions[0]])
	if len(fitting) > 1 {
		first, second := groupNames(fitting[0]), groupNames(fitting[1])
		faults[positions[0]] = &Fault{
			Message: fmt.Sprintf("%s could be over %s or over %s", text.Quote(written[positions[0]]),
				text.Join(first, "and"), text.Join(second, "and")),
			Hint: fmt.Sprintf("declare it for all members too, as %s[%s]", family, strings.Join(first, ", ")),
		}
		return
	}
	s.families[family] = fitting[0]
}

// withMostIndices keeps those signatures by which the most subscripts of a name are indices, and not members.
func withMostIndices(signatures [][]*Group, name string) (kept [][]*Group) {
	_, list, _ := cutSubscripts(name)
	fewest := maxSubscripts
	for _, groups := range signatures {
		members := Pattern{subscripts: read(name, list.items(name), groups)}.Specificity()
		if members < fewest {
			fewest = members
			kept = nil
		}
		if members == fewest {
			kept = append(kept, groups)
		}
	}
	return kept
}

// A name has at most maxSubscripts. The search for groups that fit it keeps maxSignatures of them.
const (
	maxSubscripts = 8
	maxSignatures = 1000
)

// signatures lists each sequence of groups that some items can be read by, after so many subscripts.
func (s *Scope) signatures(name string, items []span, taken int) (found [][]*Group) {
	if len(items) == 0 {
		return [][]*Group{nil}
	}
	for count := 1; count <= min(len(items), maxCommas+1) && taken < maxSubscripts; count++ {
		claimants := s.claimants(span{items[0].start, items[count-1].end}.of(name))
		if claimants == nil {
			continue
		}
		for _, rest := range s.signatures(name, items[count:], taken+1) {
			for _, group := range claimants {
				found = append(found, append([]*Group{group}, rest...))
			}
		}
	}
	return found[:min(len(found), maxSignatures):min(len(found), maxSignatures)]
}

// claimants returns the group that a subscript is an index over, and then all those that have it as a member.
func (s *Scope) claimants(subscript string) (groups []*Group) {
	if index, _, _ := parseIndex(subscript); s.groups[groupOf(index)] != nil {
		groups = append(groups, s.groups[groupOf(index)])
	}
	for _, name := range slices.Sorted(maps.Keys(s.groups)) {
		if _, member := s.groups[name].positions[subscript]; member {
			groups = append(groups, s.groups[name])
		}
	}
	return groups
}

// explainUnknown words the fault of subscripts that no groups fit.
func (s *Scope) explainUnknown(name string, list span) *Fault {
	known := slices.Sorted(maps.Keys(s.groups))
	hint := s.listGroups()
	for _, group := range slices.Clone(known) {
		known = append(known, s.groups[group].Members...)
	}
	for _, item := range list.outerItems(name) {
		if s.claimants(item.of(name)) != nil {
			continue
		}
		if nearest, ok := text.Nearest(item.of(name), known); ok {
			hint = fmt.Sprintf("did you mean %s?", text.Quote(nearest))
		}
		return item.fault(fmt.Sprintf("%s in %s is neither a group nor a member of one",
			text.Quote(item.of(name)), text.Quote(name)), hint)
	}
	return list.fault(fmt.Sprintf("%s is over the limit of %d subscripts", text.Quote(name), maxSubscripts), "")
}

func (s *Scope) listGroups() string {
	if len(s.groups) == 0 {
		return `the model has no groups; declare one, as in groups: age: ["young", "old"]`
	}
	return "the groups are " + text.JoinQuoted(slices.Sorted(maps.Keys(s.groups)), "and")
}

// usage reads like C[age, age'].
func (s *Scope) usage(family string) string {
	var indices []string
	for _, group := range s.families[family] {
		index := group.Name
		for slices.Contains(indices, index) {
			index += prime
		}
		indices = append(indices, index)
	}
	return family + "[" + strings.Join(indices, ", ") + "]"
}
