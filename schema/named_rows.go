package schema

import (
	"cmp"
	"slices"

	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// The reader of data files matches rows to indices. A subscript that names a member must pick rows too,
// or "N[age, north]" would take whatever region its file has.

// ofNamedMembers returns the file n as if its where picked the members that the declaration names.
// A file without a column for such a subscript is all about that member, and a where on the column wins.
func (d decoder) ofNamedMembers(n *tree.Node) *tree.Node {
	named := d.name.Named()
	isMatrix := n.Get("column") == nil && !n.Get("across").True()
	if named == nil || isMatrix || !isSound(n) {
		return n
	}
	keys := n.Get("key").Leaves()
	keysAll := len(keys) == d.name.Subscripts()
	file := *n
	where := copyField(&file, "where")
	for _, subscript := range slices.Backward(named) {
		column := subscript.Group
		if keysAll {
			column = keys[subscript.Place].Text()
			keys = slices.Delete(keys, subscript.Place, subscript.Place+1)
		}
		if where.Get(column) == nil && (keysAll || !d.isKey(keys, column) && d.hasColumn(n, column)) {
			member := &tree.Node{Parent: where, Name: column, Kind: tree.String, String: subscript.Member}
			where.Children = append(where.Children, member)
		}
	}
	if where.Children == nil {
		return n
	}
	if keysAll {
		copyField(&file, "key").Children = keys
	}
	if len(keys) == 0 {
		file.Children = slices.DeleteFunc(file.Children, func(field *tree.Node) bool { return field.Name == "key" })
	}
	return &file
}

// copyField gives the struct n a field of this name that no other node shares, and returns it.
func copyField(n *tree.Node, name string) *tree.Node {
	field := *cmp.Or(n.Get(name), &tree.Node{Parent: n, Name: name, Kind: tree.Struct})
	field.Children = slices.Clone(field.Children)
	others := slices.DeleteFunc(slices.Clone(n.Children), func(other *tree.Node) bool { return other.Name == name })
	n.Children = slices.Concat(others, []*tree.Node{&field})
	return &field
}

// isKey reports whether an index is matched by this column.
func (d decoder) isKey(keys []*tree.Node, column string) bool {
	if keys != nil {
		return slices.ContainsFunc(keys, func(key *tree.Node) bool { return key.Text() == column })
	}
	return slices.ContainsFunc(d.axes(), func(axis datafile.Axis) bool { return axis.Group == column })
}

// hasColumn leaves what is wrong inside the file n to the reading that follows.
func (l *loader) hasColumn(n *tree.Node, column string) bool {
	found, _ := readData(l, n, &l.columns, column, func(source datafile.Source, column string) (bool, datafile.Notes) {
		source.Where = nil
		_, notes := datafile.Members(source, column)
		isAboutHeader := func(fault datafile.Fault) bool { return fault.Field != nil }
		return !slices.ContainsFunc(notes.Faults, isAboutHeader), datafile.Notes{}
	})
	return found
}
