package schema

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// mapOf decodes each field of a struct. It is nil for none.
func mapOf[T any](n *tree.Node, decode func(*tree.Node) T) map[string]T {
	if len(n.All()) == 0 {
		return nil
	}
	values := make(map[string]T, len(n.All()))
	for _, child := range n.All() {
		values[child.Name] = decode(child)
	}
	return values
}

func listOf[T any](n *tree.Node, decode func(*tree.Node) T) (values []T) {
	for _, child := range n.All() {
		values = append(values, decode(child))
	}
	return values
}

func optional[T any](n *tree.Node, decode func(*tree.Node) T) *T {
	if n == nil {
		return nil
	}
	return new(decode(n))
}

var (
	str   = (*tree.Node).Text
	float = (*tree.Node).Float
)

// whole caps a number well inside the range of an int.
func whole(n *tree.Node) int { return int(min(n.Float(), 1<<(strconv.IntSize-2))) }

func expression(n *tree.Node) Expression {
	if n.Is(tree.Number) {
		return text.Number(n.Number)
	}
	return n.Text()
}

// valueOf reads both `x: 1` and `x: {value: 1}`.
func valueOf(n *tree.Node) Expression { return expression(cmp.Or(n.Get("value"), n)) }

// distinct keeps the first of equal items.
func distinct[S ~[]T, T comparable](items S) S {
	met := map[T]bool{}
	return slices.DeleteFunc(items, func(item T) bool {
		again := met[item]
		met[item] = true
		return again
	})
}
