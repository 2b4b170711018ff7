package tables

import (
	"iter"

	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
)

// A block is the columns of one kind. Results hold them in natural order, and tables keep that of a group's members.
type block struct {
	// names are in the table's order, and order has the position of each in the results.
	names []string
	order []int
}

func blockOf(e *results.Results, names []string, subscripts map[string][]string) block {
	b := block{order: e.Plan.MemberOrder(names, subscripts)}
	for _, i := range b.order {
		b.names = append(b.names, names[i])
	}
	return b
}

func parametersOf(e *results.Results) block {
	return blockOf(e, e.Plan.Parameters, e.Plan.Spec.Subscripts)
}
func metricsOf(e *results.Results) block { return blockOf(e, e.Plan.Metrics, e.Plan.Spec.Subscripts) }

// traced is the blocks of a trajectory.
type traced struct{ states, controls, outputs block }

func tracedOf(e *results.Results) traced {
	return traced{
		states:   blockOf(e, e.Plan.States, e.Plan.Spec.Subscripts),
		controls: blockOf(e, e.Plan.Controls, e.Plan.Spec.Subscripts),
		outputs:  blockOf(e, e.Plan.Outputs, e.Plan.Spec.OutputSubscripts),
	}
}

// blocks yields each with its values in a trajectory.
func (t traced) blocks(of results.Trajectory) iter.Seq2[block, []float64] {
	return func(yield func(block, []float64) bool) {
		_ = yield(t.states, of.States) && yield(t.controls, of.Controls) && yield(t.outputs, of.Outputs)
	}
}
