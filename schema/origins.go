package schema

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/groups"
	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// An origin is where a part of the Project was written, and how its expressions were spelled out.
type origin struct {
	node    *tree.Node
	scope   *groups.Scope
	indices groups.Indices
	binding groups.Binding
	sharing bool
	// sum is set for a term that holds a shared sum, which lies within node.
	sum *groups.Sum
	// value is where a member's value stands in a list or in a file.
	value memberValue
	// rows have the cells of the levels that a file gives.
	rows []datafile.Row
}

func pathKey(path []string) string { return strings.Join(path, "\x00") }

// remember notes that the part which is being read was written at n.
func (d decoder) remember(n *tree.Node) *origin {
	o := &origin{node: n, scope: d.scope, binding: d.binding, sharing: d.shared != nil}
	if d.declaration != nil {
		o.indices = d.indices
	}
	d.source.origins[pathKey(d.path)] = o
	return o
}

// originOf returns that of the smallest part in which path lies, and the rest of path. It may be nil.
func (s *source) originOf(path []string) (o *origin, rest []string) {
	for length := len(path); length > 0; length-- {
		if o := s.origins[pathKey(path[:length])]; o != nil {
			return o, path[length:]
		}
	}
	return nil, path
}

// Written returns the path at which a value of the Project is written. All members of a declaration have the same.
// It is not meant for callers.
func (p *Project) Written(path []string) []string {
	if p.source == nil {
		return path
	}
	o, rest := p.source.originOf(path)
	if o == nil {
		return path
	}
	return slices.Concat(o.node.Path(), rest)
}

// cell finds the cell of a data file that gave the value at path.
func (s *source) cell(path []string) (_ text.Span, found bool) {
	o, rest := s.originOf(path)
	if o == nil {
		return text.Span{}, false
	}
	if o.value.cell.File != nil && isValue(rest) {
		return o.value.cell, true
	}
	if len(rest) == 0 {
		return text.Span{}, false
	}
	row, err := strconv.Atoi(rest[0])
	if err != nil || row < 0 || row >= len(o.rows) {
		return text.Span{}, false
	}
	cell := o.rows[row].TimeCell
	if rest[len(rest)-1] == "level" {
		cell = o.rows[row].LevelCell
	}
	return cell, cell.File != nil
}

func isValue(rest []string) bool { return len(rest) == 0 || len(rest) == 1 && rest[0] == "value" }

// unspell takes some bytes of an expression of the Project back to where they were written.
func (s *source) unspell(path []string, offset, length int) (written []string, _, _ int) {
	o, rest := s.originOf(path)
	if o == nil {
		return path, offset, length
	}
	n := o.node
	if o.value.item != nil && isValue(rest) {
		n, rest = o.value.item, nil
	}
	written = slices.Concat(n.Path(), rest)
	for _, name := range rest {
		n = cmp.Or(n.Get(name), n)
	}
	if length <= 0 || !n.Is(tree.String) || o.scope == nil || !o.scope.MayChange(n.String) {
		return written, offset, length
	}
	if o.sum != nil {
		offset, length = o.sum.Written(offset, length)
	} else if parsed, fault := o.scope.Parse(n, o.indices); fault == nil {
		offset, length = parsed.Written(o.binding, o.sharing, offset, length)
	}
	return written, offset, length
}
