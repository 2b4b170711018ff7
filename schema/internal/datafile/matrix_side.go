package datafile

import (
	"cmp"
	"fmt"
	"slices"

	"golang.org/x/text/encoding/charmap"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A side is an axis that runs along the rows or the columns of a matrix.
type side struct {
	Axis
	*matcher
	// line is "row" or "column".
	line string
}

func sideOf(axis Axis, line string) side {
	return side{Axis: axis, matcher: memberMatcher(axis), line: line}
}

// memberIn matches a heading, which was read in the first code page if it was not UTF-8.
func (s side) memberIn(c cell) int {
	member, known := s.known[c.value]
	if known {
		return member
	}
	member = s.find(c.value)
	if member == noMatch && s.foreign && !text.IsASCII(c.value) {
		if raw, err := charmap.Windows1252.NewEncoder().String(c.value); err == nil {
			_, member = s.findInCodePages(raw)
		}
	}
	if len(s.known) < maxRemembered {
		s.known[c.value] = member
	}
	return member
}

// countMembers counts the distinct members among cells.
func (s side) countMembers(cells record) int {
	found := map[int]bool{}
	for _, c := range cells {
		found[s.memberIn(c)] = true
	}
	delete(found, noMatch)
	return len(found)
}

func (s side) has(c cell) bool { return s.memberIn(c) != noMatch }

func (s side) isAllIn(cells record) bool { return s.countMembers(cells) == len(s.Members) }

// areLabels tells the names of rows from values, of which a few may be faulty.
func (s side) areLabels(cells record) bool {
	values := cells.filled()
	numbers := countNumbers(values)
	isName := func(c cell) bool { return s.has(c) && !isNumber(c.value) }
	return 2*numbers < len(values) || slices.ContainsFunc(cells, isName)
}

// placeInOrder is like place, for lines without headings. firsts has a cell of each.
func (r *reading) placeInOrder(s side, firsts record) []int {
	if len(firsts) != len(s.Members) {
		message := fmt.Sprintf("there are numbers in %s, but the group %s has %s",
			counted(len(firsts), s.line), s.Group, counted(len(s.Members), "member"))
		hint := fmt.Sprintf("give each member one %s, in the group's order or with the member as its heading", s.line)
		r.failAt(firsts[min(len(firsts)-1, len(s.Members))], message, hint)
		return nil
	}
	lines := make([]int, len(firsts))
	for i := range lines {
		lines[i] = i
	}
	return lines
}

// place returns the line of each member. Without headings, firsts has a cell of each line.
func (r *reading) place(s side, headings, firsts record) []int {
	if headings == nil {
		return r.placeInOrder(s, firsts)
	}
	lines := make([]int, len(s.Members))
	found := map[int]int{}
	var strangers record
	for line, c := range headings {
		member := s.memberIn(c)
		_, doubled := found[member]
		switch {
		case doubled:
			r.failAt(c, fmt.Sprintf("two %ss are headed %s", s.line, text.Quote(s.Members[member])), "keep one of them")
		case member != noMatch:
			found[member] = line
		case c.value == "":
			r.failAt(c, fmt.Sprintf("this %s has no heading", s.line),
				"give it one; with decimal commas, part the cells by semicolons or put the numbers in quotes")
		case !isTotal(c.value):
			strangers = append(strangers, c)
		}
	}
	s.others = strangers.filled()
	for member, name := range s.Members {
		line, ok := found[member]
		if !ok {
			message := fmt.Sprintf("no %s is headed %s, a member of %s", s.line, text.Quote(name), s.Group)
			hint := cmp.Or(s.hint(member), "add it; a missing one is never taken for 0")
			r.failAt(slices.Concat(strangers, headings)[0], message, hint)
			return nil
		}
		lines[member] = line
	}
	strangers = slices.DeleteFunc(strangers, func(c cell) bool { return s.passes(c.value) })
	if len(strangers) > 0 {
		const hint = "if that is not meant, add the members to the group"
		r.warn(strangerWarning(strangers[0], strangers.filled(), s.Axis, hint))
	}
	return lines
}
