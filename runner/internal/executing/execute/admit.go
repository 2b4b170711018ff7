package execute

import (
	"context"
	"slices"
)

// admit takes on the nodes that the graph has gained since it last ran, and returns those that are ready.
func (e *Engine) admit(ctx context.Context) ([]task, error) {
	first := len(e.outcomes)
	earlier, fresh := e.Graph.nodes[:first], e.Graph.nodes[first:]
	e.Graph.known = nil
	e.outcomes = append(e.outcomes, make([]Outcome, len(fresh))...)
	e.total.Steps += len(fresh)
	for _, node := range fresh {
		e.byKind[node.Kind()].Steps++
	}
	var ready []task
	for _, node := range fresh {
		switch {
		case e.outcomes[node.id].State == Stopped:
		case node.refusal() != "":
			ready = append(ready, e.settle(node, Outcome{State: Stopped, Verdict: e.firstFailure(node)}, false)...)
		case node.isRoot():
			ready = append(ready, task{node: node})
		}
	}
	for _, node := range earlier {
		node.children = slices.DeleteFunc(node.children, func(child *Node) bool { return child.id < first })
		next, err := e.serveLateChildren(ctx, node)
		if err != nil {
			return nil, err
		}
		ready = append(ready, next...)
	}
	return ready, nil
}

// serveLateChildren passes on the outcome of a step to those that were added after it ran.
func (e *Engine) serveLateChildren(ctx context.Context, node *Node) ([]task, error) {
	switch outcome := e.outcomes[node.id]; {
	case len(node.children) == 0 || outcome.State == Pending:
		return nil, nil
	case !outcome.Usable():
		e.mu.Lock()
		defer e.mu.Unlock()
		return e.goWithout(node), nil
	}
	result, err := e.Load(ctx, node)
	if err != nil {
		return nil, err
	}
	return e.handOn(node, result), nil
}
