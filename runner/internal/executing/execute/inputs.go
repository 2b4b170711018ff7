package execute

import (
	"context"

	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A delivery is the inputs of a node that have arrived so far.
type delivery struct {
	inputs step.Inputs
	// awaited counts the inputs that parents still owe.
	awaited int
}

func newDelivery(node *Node) *delivery {
	d := &delivery{}
	for range node.Parents() {
		d.awaited++
	}
	return d
}

// handOn gives a usable result to the node's children, and returns those that now have all their parents' inputs.
func (e *Engine) handOn(node *Node, result step.Result) []task {
	values := outputsOf(node, result)
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.deliver(node, values)
}

// deliver must be called once for a node, with the lock held. One that failed has no values.
func (e *Engine) deliver(node *Node, values map[*step.Output]step.Value) (ready []task) {
	for _, child := range node.children {
		if e.outcomes[child.id].State == Stopped {
			continue
		}
		d := e.deliveries[child]
		if d == nil {
			d = newDelivery(child)
		}
		for _, source := range child.Sources {
			if source.Parent != node {
				continue
			}
			d.awaited--
			if value, ok := values[source.Output]; ok {
				d.inputs = append(d.inputs, step.Input{Name: source.Name, Value: value})
			}
		}
		if d.awaited > 0 {
			e.deliveries[child] = d
			continue
		}
		delete(e.deliveries, child)
		ready = append(ready, task{node: child, inputs: d.inputs})
	}
	return ready
}

// outputsOf takes each output that the node's children ask for once, however many share it.
func outputsOf(node *Node, result step.Result) map[*step.Output]step.Value {
	values := map[*step.Output]step.Value{}
	for _, child := range node.children {
		for _, source := range child.Sources {
			if _, taken := values[source.Output]; source.Parent == node && !taken {
				values[source.Output] = source.Output.Of(node.Spec, result)
			}
		}
	}
	return values
}

// withGiven completes the inputs that parents delivered, and orders them. To do it twice changes nothing.
func (n *Node) withGiven(inputs step.Inputs) step.Inputs {
	for _, source := range n.Sources {
		if source.Parent == nil {
			inputs = append(inputs, step.Input{Name: source.Name, Value: source.Given.Value()})
		}
	}
	return inputs.Canonical()
}

// reloadInputs gathers a node's inputs anew, after the walk.
func (e *Engine) reloadInputs(ctx context.Context, node *Node) (step.Inputs, error) {
	var inputs step.Inputs
	for _, source := range node.Sources {
		if source.Parent == nil || !e.Outcome(source.Parent).Usable() {
			continue
		}
		result, err := e.Load(ctx, source.Parent)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, step.Input{Name: source.Name, Value: source.Output.Of(source.Parent.Spec, result)})
	}
	return node.withGiven(inputs), nil
}
