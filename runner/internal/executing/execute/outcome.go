package execute

import (
	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// State is what became of a step.
type State int

// The states of a step.
const (
	// Pending steps are not in the cache, or wait for one that is not.
	Pending State = iota
	Cached
	Computed
	// Failed steps have no usable result, cached or not.
	Failed
	// Stopped steps depend on one that failed, or were refused an input.
	Stopped
)

// An Outcome is what is remembered of a step.
type Outcome struct {
	State State
	// Key is zero where the step's inputs are not known, and Hash where nothing is stored.
	Key  cache.Key
	Hash cache.Hash
	// Verdict, for a stopped step, is that of the failure which stopped it.
	Verdict step.Verdict
	// Result is nil for a pending or a stopped step. It lacks its bulk: see Engine.Load.
	Result step.Result
}

// Usable reports whether the step has a result to build on.
func (o Outcome) Usable() bool { return o.State == Cached || o.State == Computed }

// Tally counts distinct steps. Failed includes those that were stopped.
type Tally struct{ Steps, Cached, Computed, Failed int }

func (t *Tally) count(state State) {
	switch state {
	case Cached:
		t.Cached++
	case Computed:
		t.Computed++
	case Failed, Stopped:
		t.Failed++
	}
}

// settle records a step's outcome. A duplicate is one that another node has counted.
// After a failure, it returns the tasks that waited for nothing else, and go on without it.
func (e *Engine) settle(node *Node, outcome Outcome, duplicate bool) (ready []task) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.outcomes[node.id] = outcome
	if duplicate {
		e.total.Steps--
		e.byKind[node.Kind()].Steps--
	} else {
		e.count(node, outcome.State)
	}
	if !outcome.Usable() {
		ready = e.goWithout(node)
	}
	e.progress("")
	return ready
}

// goWithout stops all that needs a node, and returns the tasks that waited for nothing else. The lock must be held.
func (e *Engine) goWithout(node *Node) (ready []task) {
	for _, barren := range e.stopChildren(node, []*Node{node}) {
		ready = append(ready, e.deliver(barren, nil)...)
	}
	return ready
}

func (e *Engine) count(node *Node, state State) {
	e.total.count(state)
	e.byKind[node.Kind()].count(state)
}

// stopChildren stops all that needs a node, and appends to stopped those that were not so before.
func (e *Engine) stopChildren(node *Node, stopped []*Node) []*Node {
	for _, child := range node.children {
		if !child.needs(node) {
			continue
		}
		before := e.outcomes[child.id]
		cause := e.firstFailure(child)
		if before.State != Stopped {
			e.count(child, Stopped)
			delete(e.deliveries, child)
			stopped = append(stopped, child)
		} else if before.Verdict == cause {
			continue
		}
		e.outcomes[child.id] = Outcome{State: Stopped, Verdict: cause}
		stopped = e.stopChildren(child, stopped)
	}
	return stopped
}

// firstFailure goes by the order of the inputs, so that it does not matter which parent failed sooner.
func (e *Engine) firstFailure(node *Node) step.Verdict {
	if refusal := node.refusal(); refusal != "" {
		return step.Verdict{Status: step.Failed, Reason: refusal}
	}
	for parent := range node.Needs() {
		if outcome := e.outcomes[parent.id]; outcome.State == Failed || outcome.State == Stopped {
			return outcome.Verdict
		}
	}
	return step.Verdict{}
}
