package schema

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/groups"
	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// A memberValue is an item of a list, or else a number from the cell of a file.
type memberValue struct {
	item   *tree.Node
	number float64
	cell   text.Span
}

func decodeQuantity(d decoder, n *tree.Node) Quantity {
	value := cmp.Or(n.Get("value"), n)
	return Quantity{
		About: decodeAbout(n),
		Value: decodeValue(d, n),
		Min:   d.expression(n.Get("min")),
		Max:   d.expression(n.Get("max")),
		File:  fileName(value),
	}
}

// fileName leaves out the folders, which may be those of one machine.
func fileName(n *tree.Node) string {
	if name := n.Get("file").Text(); name != "" {
		return path.Base(strings.ReplaceAll(name, `\`, "/"))
	}
	return ""
}

// decodeValue reads an expression, or a member's part of a list or a file, each in the short or the long form.
func decodeValue(d decoder, entry *tree.Node) Expression {
	n := cmp.Or(entry.Get("value"), entry)
	if !n.Is(tree.List) && n.Get("file") == nil {
		return d.expression(n)
	}
	if d.scope == nil {
		return ""
	}
	if !d.read {
		d.read = true
		d.values = d.readValues(n)
	}
	if d.values == nil {
		return "0"
	}
	value := d.values[d.number]
	d.remember(entry).value = value
	if value.item != nil {
		return d.expression(value.item)
	}
	return text.Number(value.number)
}

// readValues returns one for each member of the declaration, or nil if n is at fault.
func (d decoder) readValues(n *tree.Node) (values []memberValue) {
	if d.isFaulty(n) {
		return nil
	}
	if n.Is(tree.List) {
		if !d.fits(n, d.indices) {
			return nil
		}
		for _, item := range n.Leaves() {
			values = append(values, memberValue{item: item})
		}
		return values
	}
	cells, _ := d.fileValues(d.ofNamedMembers(n), d.axes())
	for _, cell := range cells {
		values = append(values, memberValue{number: cell.Number, cell: cell.Cell})
	}
	return values
}

// axes are those of the declaration, as a file is matched to them.
func (d decoder) axes() (axes []datafile.Axis) {
	for _, index := range d.indices {
		axes = append(axes, datafile.Axis{Group: index.Group.Name, Members: index.Members(), Passed: index.Passed()})
	}
	return axes
}

// fits checks that n is a list with an item for each member of the first index, and so on within each item.
func (d decoder) fits(n *tree.Node, indices groups.Indices) bool {
	var message, hint string
	switch {
	case len(indices) == 0 && !n.Is(tree.List):
		return true
	case len(indices) == 0:
		message = n.Place() + " is a list, where one value is taken"
		hint = `a list goes with an index in the name, as in "N[age]": [10, 20], and a list of lists with two`
	case !n.Is(tree.List):
		message = fmt.Sprintf("%s must be a list over %s, not %s", n.Place(), indices[0].Name, n.Describe())
		hint = "give a list of lists: one row for each member of the first index"
	case len(n.Children) != len(indices[0].Members()):
		message = fmt.Sprintf("%s has a length of %d, but %s runs over %d members",
			n.Place(), len(n.Children), indices[0].Name, len(indices[0].Members()))
		hint = "give one for each of " + text.JoinQuoted(indices[0].Members(), "and")
	default:
		return !slices.ContainsFunc(n.Children, func(item *tree.Node) bool { return !d.fits(item, indices[1:]) })
	}
	d.found.Value(n, message, hint)
	return false
}
