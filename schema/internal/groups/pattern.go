package groups

import (
	"fmt"
	"iter"
	"slices"
)

// A Pattern is a name that may have subscripts. It stands for one name for each Binding of its indices.
type Pattern struct {
	Family     string
	subscripts []subscript
}

// An Index runs over the positions of its group from first up to end, in which its patterns stay inside.
type Index struct {
	Name       string
	Group      *Group
	first, end int
	// shift is that of the subscript in which it first stands.
	shift int
}

// Members lists those that the subscript in which the index first stands runs through.
func (i Index) Members() []string {
	if i.end <= i.first {
		return nil
	}
	return i.Group.Members[i.first+i.shift : i.end+i.shift]
}

// Passed lists the members of the group that Members leaves out.
func (i Index) Passed() []string {
	if i.end <= i.first {
		return i.Group.Members
	}
	return slices.Concat(i.Group.Members[:i.first+i.shift], i.Group.Members[i.end+i.shift:])
}

// Indices are those of some patterns, in the order in which they appear.
type Indices []Index

// A Binding has the position of a member for each of some Indices.
type Binding []int

// Pattern reads a name, and adds its indices to those so far.
func (s *Scope) Pattern(name string, indices *Indices) (Pattern, *Fault) {
	family, list, grouped := cutSubscripts(name)
	whole := span{0, len(name)}
	if !grouped {
		return Pattern{Family: name}, s.checkPlain(name, whole)
	}
	subscripts, fault := s.subscripts(name, whole, list)
	for i, sub := range subscripts {
		if sub.index == "" {
			continue
		}
		size := len(sub.group.Members)
		if indices.slot(sub.index) < 0 {
			*indices = append(*indices, Index{Name: sub.index, Group: sub.group, end: size, shift: sub.shift})
		}
		subscripts[i].slot = indices.slot(sub.index)
		index := &(*indices)[subscripts[i].slot]
		index.first = max(index.first, -sub.shift)
		index.end = min(index.end, size-sub.shift)
	}
	return Pattern{Family: family, subscripts: subscripts}, fault
}

// checkPlain refuses a grouped name without its subscripts.
func (s *Scope) checkPlain(name string, at span) *Fault {
	groups := s.families[name]
	if groups == nil || s.plain[name] {
		return nil
	}
	return at.fault(fmt.Sprintf("%q is declared for each member of a group, and needs its subscripts", name),
		fmt.Sprintf("write %s, or name a member; sum(%s, ...) adds them up", s.usage(name), groups[0].Name))
}

func (indices Indices) slot(name string) int {
	return slices.IndexFunc(indices, func(index Index) bool { return index.Name == name })
}

// Count is the number of bindings. As a float, it cannot overflow.
func (indices Indices) Count() float64 {
	count := 1.0
	for _, index := range indices {
		count *= float64(len(index.Members()))
	}
	return count
}

// Bindings yields each with its number, the last index running fastest. The caller may keep them.
func (indices Indices) Bindings() iter.Seq2[int, Binding] {
	return func(yield func(int, Binding) bool) {
		for number := range int(indices.Count()) {
			b := make(Binding, len(indices))
			rest := number
			for slot, index := range slices.Backward(indices) {
				b[slot] = index.first + rest%(index.end-index.first)
				rest /= index.end - index.first
			}
			if !yield(number, b) {
				return
			}
		}
	}
}

// Specificity counts the subscripts that name a member.
func (p Pattern) Specificity() (members int) {
	for _, sub := range p.subscripts {
		if sub.index == "" {
			members++
		}
	}
	return members
}

// Equal reports whether two patterns differ at most in their spaces.
func (p Pattern) Equal(other Pattern) bool {
	return p.Family == other.Family && slices.EqualFunc(p.subscripts, other.subscripts, func(a, b subscript) bool {
		return a.index == b.index && a.shift == b.shift && a.position == b.position
	})
}

// A Named is a subscript that names a member.
type Named struct {
	// Place counts the subscripts before it.
	Place         int
	Group, Member string
}

// Named lists the subscripts that are no indices.
func (p Pattern) Named() (named []Named) {
	for place, sub := range p.subscripts {
		if sub.index == "" {
			named = append(named, Named{Place: place, Group: sub.group.Name, Member: sub.group.Members[sub.position]})
		}
	}
	return named
}

// Subscripts counts them.
func (p Pattern) Subscripts() int { return len(p.subscripts) }

// Grouped reports whether there are subscripts.
func (p Pattern) Grouped() bool { return p.subscripts != nil }

// At returns the name that the pattern stands for under one of the bindings of its indices.
func (p Pattern) At(b Binding) string {
	name, _ := p.appendName(nil, b)
	return string(name)
}

// appendName leaves dst as it is if a subscript falls outside its group.
func (p Pattern) appendName(dst []byte, b Binding) (_ []byte, inside bool) {
	name := dst
	name = append(name, p.Family...)
	separator := byte('[')
	for _, sub := range p.subscripts {
		member, inside := sub.member(b)
		if !inside {
			return dst, false
		}
		name = append(append(name, separator), member...)
		separator = ','
	}
	if p.Grouped() {
		name = append(name, ']')
	}
	return name, true
}
