package groups

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A member may hold commas, as "Korea, South" does. So the text between the brackets is cut at every comma
// into items, and a subscript is as many of those as make an index or a member of its group.

const (
	prime = "'"
	// maxCommas in one member bounds that search.
	maxCommas = 8
)

// A subscript is an index with a shift, or else the member at a position of its group.
type subscript struct {
	span
	group    *Group
	index    string
	shift    int
	position int
	// slot is where a Binding has the position of the index.
	slot int
}

// of returns the text of a span, without spaces at its ends.
func (s span) of(written string) string { return strings.TrimSpace(written[s.start:s.end]) }

func (s span) trimmed(written string) span {
	s.start = s.end - len(strings.TrimLeftFunc(written[s.start:s.end], unicode.IsSpace))
	s.end = s.start + len(s.of(written))
	return s
}

// items cuts a span at every comma, and outerItems at those outside brackets.
func (s span) items(written string) []span      { return s.cut(written, func(byte) int { return 0 }) }
func (s span) outerItems(written string) []span { return s.cut(written, nesting) }

func (s span) cut(written string, nesting func(byte) int) (items []span) {
	start, depth := s.start, 0
	for i := s.start; i < s.end; i++ {
		depth += nesting(written[i])
		if written[i] == ',' && depth == 0 {
			items = append(items, span{start, i}.trimmed(written))
			start = i + 1
		}
	}
	return append(items, span{start, s.end}.trimmed(written))
}

// cutSubscripts parts a whole name such as S[age]. Any other text is not grouped, and is its own family.
func cutSubscripts(name string) (family string, list span, grouped bool) {
	length := nameLength(name)
	rest := name[length:]
	if length == 0 || !strings.HasPrefix(rest, "[") || closedBy(']', rest) != len(rest) {
		return name, span{}, false
	}
	return name[:length], span{length + 1, len(name) - 1}, true
}

// parseIndex reads age, age' or stage+1. The index is empty for anything else.
func parseIndex(written string) (index string, shift int, shifted bool) {
	rest := strings.TrimLeft(written[nameLength(written):], prime)
	index = written[:len(written)-len(rest)]
	rest = strings.TrimSpace(rest)
	if rest == "" {
		return index, 0, false
	}
	distance, err := strconv.ParseUint(strings.TrimSpace(rest[1:]), 10, 30)
	switch {
	case err == nil && rest[0] == '+':
		return index, int(distance), true
	case err == nil && rest[0] == '-':
		return index, -int(distance), true
	}
	return "", 0, false
}

func groupOf(index string) string { return strings.TrimRight(index, prime) }

// read returns a subscript for each group, or nil if the items do not make those.
func read(written string, items []span, groups []*Group) []subscript {
	if len(groups) == 0 && len(items) == 0 {
		return []subscript{}
	}
	for count := 1; len(groups) > 0 && count <= min(len(items), maxCommas+1); count++ {
		first, ok := groups[0].subscript(written, span{items[0].start, items[count-1].end})
		if !ok {
			continue
		}
		if rest := read(written, items[count:], groups[1:]); rest != nil {
			return append([]subscript{first}, rest...)
		}
	}
	return nil
}

func (g *Group) subscript(written string, at span) (_ subscript, ok bool) {
	if position, member := g.positions[at.of(written)]; member {
		return subscript{span: at, group: g, position: position}, true
	}
	index, shift, _ := parseIndex(at.of(written))
	return subscript{span: at, group: g, index: index, shift: shift}, groupOf(index) == g.Name
}

// subscripts reads those of a name, which spans whole, and has them in list.
func (s *Scope) subscripts(written string, whole, list span) ([]subscript, *Fault) {
	name := span{whole.start, list.start - 1}
	family := name.of(written)
	groups := s.families[family]
	if groups == nil {
		return nil, s.explainUngrouped(family, name)
	}
	if subscripts := read(written, list.items(written), groups); subscripts != nil {
		return subscripts, nil
	}
	if subscripts := read(written, list.items(written), s.hidden[family]); subscripts != nil {
		return subscripts, nil
	}
	items := list.outerItems(written)
	for i := 0; i < len(items) && len(items) == len(groups); i++ {
		if _, ok := groups[i].subscript(written, items[i]); !ok {
			return nil, s.explainSubscript(family, groups[i], items[i], items[i].of(written))
		}
	}
	return nil, whole.fault(fmt.Sprintf("%s has the wrong number of subscripts", text.Quote(whole.of(written))),
		"write "+s.usage(family))
}

func (s *Scope) explainUngrouped(family string, at span) *Fault {
	if s.plain[family] {
		hint := "remove the subscripts, or declare it with them; to multiply, write * and round brackets"
		return at.fault(fmt.Sprintf("%q is declared without subscripts", family), hint)
	}
	hint := "declare it with subscripts; " + s.listGroups()
	if nearest, ok := text.Nearest(family, slices.Sorted(maps.Keys(s.families))); ok {
		hint = "did you mean " + s.usage(nearest) + "?"
	}
	return at.fault(fmt.Sprintf("unknown name %q", family), hint)
}

func (s *Scope) explainSubscript(family string, group *Group, at span, subscript string) *Fault {
	if others := s.claimants(subscript); others != nil {
		message := fmt.Sprintf("%s belongs to the group %s, but this subscript of %s is over %s",
			text.Quote(subscript), others[0].Name, family, group.Name)
		return at.fault(message, "write "+s.usage(family))
	}
	hint := "its members are " + text.JoinQuoted(group.Members, "and")
	if nearest, ok := text.Nearest(subscript, append([]string{group.Name}, group.Members...)); ok {
		hint = fmt.Sprintf("did you mean %s?", text.Quote(nearest))
	}
	return at.fault(fmt.Sprintf("%s is not a member of the group %s", text.Quote(subscript), group.Name), hint)
}

// member returns the one that a subscript stands for, unless that is outside the group.
func (s subscript) member(b Binding) (_ string, inside bool) {
	position := s.position
	if s.index != "" {
		position = b[s.slot] + s.shift
	}
	if position < 0 || position >= len(s.group.Members) {
		return "", false
	}
	return s.group.Members[position], true
}
