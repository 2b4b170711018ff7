// Package groups spells out names and expressions that have subscripts, such as S[age] and sum(age, I[age]),
// into one for each member. What it writes is ordinary text for package model, which knows no groups.
//
// In reading order: group.go, scope.go (which name is over which groups), subscript.go and pattern.go (names),
// parse.go, factor.go and spell.go (expressions).
package groups

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// MaxMembers bounds one group.
const MaxMembers = 10_000

// A Fault is a mistake in Length bytes from Offset of a name or an expression.
type Fault struct {
	Offset, Length int
	Message, Hint  string
}

// A span is the bytes of written text from start up to end.
type span struct{ start, end int }

func (s span) fault(message, hint string) *Fault {
	return &Fault{Offset: s.start, Length: s.end - s.start, Message: message, Hint: hint}
}

// A Group is an ordered set of members.
type Group struct {
	Name    string
	Members []string

	positions map[string]int
}

// New returns a group without members.
func New(name string) (*Group, *Fault) {
	if nameLength(name) != len(name) {
		return nil, &Fault{
			Message: text.Quote(name) + " cannot be the name of a group",
			Hint:    "use letters, digits and _, and do not start with a digit",
		}
	}
	return &Group{Name: name, positions: map[string]int{}}, nil
}

// Count adds the members 1 to count.
func (g *Group) Count(count int) *Fault {
	for number := 1; number <= count; number++ {
		if fault := g.Add(strconv.Itoa(number)); fault != nil {
			return fault
		}
	}
	return nil
}

// Add appends a member.
func (g *Group) Add(member string) *Fault {
	refuse := func(why, hint string) *Fault {
		message := fmt.Sprintf("%s cannot be a member of the group %s: %s", text.Quote(member), g.Name, why)
		return &Fault{Message: message, Hint: hint}
	}
	_, twice := g.positions[member]
	switch index, _, _ := parseIndex(member); {
	case len(g.Members) == MaxMembers:
		return &Fault{Message: fmt.Sprintf("the group %s is over the limit of %d members", g.Name, MaxMembers),
			Hint: "merge members, or keep some of a file's rows with where"}
	case twice:
		return refuse("it is listed already", "list each member once")
	case member != strings.TrimSpace(member) || strings.ContainsFunc(member, unicode.IsControl):
		return refuse("it has a line break, or a space at one end", "remove that")
	case closedBy(']', "["+member+"]") != len(member)+2:
		return refuse("its brackets do not pair up", "add the missing one, or remove the other")
	case groupOf(index) == g.Name:
		return refuse("it reads like an index over the group", "rename the member, or the group")
	}
	g.positions[member] = len(g.Members)
	g.Members = append(g.Members, member)
	return nil
}

// nameLength is that of the name with which s begins, or 0. Package model reads names by the same rule.
func nameLength(s string) int {
	for i, r := range s {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r) && !unicode.IsMark(r)) {
			return i
		}
	}
	return len(s)
}

// closedBy returns the length of the brackets with which s begins, or 0 unless they are closed by this one.
// Round brackets pair with square ones, as they do in S[[0,5)].
func closedBy(bracket byte, s string) int {
	depth := 0
	for i := range len(s) {
		depth += nesting(s[i])
		if depth == 0 && s[i] == bracket {
			return i + 1
		} else if depth <= 0 {
			break
		}
	}
	return 0
}

func nesting(c byte) int {
	switch c {
	case '[', '(':
		return 1
	case ']', ')':
		return -1
	}
	return 0
}
