package execute

import (
	"context"
	"slices"
	"sync"

	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A task is a node whose parents have delivered their inputs. Given ones are added when its turn comes.
type task struct {
	node   *Node
	inputs step.Inputs
	key    cache.Key
	// remote means that a cluster was asked for it, and lost why that came to nothing.
	remote bool
	lost   string
}

// A flight is the one visit to a key that does the work. Others wait until done is closed.
type flight struct {
	done    chan struct{}
	outcome Outcome
}

// begin walks the nodes that have not run yet.
func (e *Engine) begin(ctx context.Context, compute bool) (missing []task, err error) {
	tasks, err := e.admit(ctx)
	if err != nil {
		return nil, err
	}
	return e.walk(ctx, tasks, compute)
}

// walk visits tasks and all that follows from them, on Jobs goroutines.
// Unless it may compute, it returns those that the cache lacks, in the graph's order.
func (e *Engine) walk(ctx context.Context, tasks []task, compute bool) (missing []task, err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	todo := newAgenda(tasks)
	work := func() {
		for {
			t, ok := todo.take(ctx)
			if !ok {
				return
			}
			next, found, err := e.visit(ctx, &t, compute)
			if err != nil {
				cancel(err)
			} else if !found {
				todo.miss(t)
			}
			todo.finish(next)
		}
	}
	var workers sync.WaitGroup
	for range min(e.Jobs, len(e.Graph.nodes)) {
		workers.Go(work)
	}
	workers.Wait()
	slices.SortFunc(todo.missing, func(a, b task) int { return a.node.id - b.node.id })
	return todo.missing, context.Cause(ctx)
}

// visit settles one task, if it can, and returns the tasks that this makes ready.
func (e *Engine) visit(ctx context.Context, t *task, compute bool) (next []task, found bool, err error) {
	node := t.node
	t.inputs = node.withGiven(t.inputs)
	text := step.KeyText(node.text, t.inputs)
	t.key = cache.KeyOf(text)

	f, duplicate := e.joinFlight(t.key)
	var result step.Result
	if !duplicate {
		f.outcome, result, err = e.obtain(ctx, t, text, compute)
		close(f.done)
	}
	<-f.done
	if err != nil || f.outcome.State == Pending {
		e.mu.Lock()
		defer e.mu.Unlock()
		e.outcomes[node.id].Key = t.key
		return nil, false, err
	}
	next = e.settle(node, f.outcome, duplicate)
	if !f.outcome.Usable() || len(node.children) == 0 {
		return next, true, nil
	}
	if duplicate {
		result, err = e.Load(ctx, node)
		if err != nil {
			return nil, false, err
		}
	}
	return e.handOn(node, result), true, nil
}

// joinFlight returns the flight of a key, and whether another visit began it.
func (e *Engine) joinFlight(key cache.Key) (f *flight, duplicate bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	f, duplicate = e.flights[key]
	if !duplicate {
		f = &flight{done: make(chan struct{})}
		e.flights[key] = f
	}
	return f, duplicate
}

// An agenda is the stack of tasks that the workers of a walk share.
type agenda struct {
	mu      sync.Mutex
	changed sync.Cond
	stack   []task
	// busy counts the tasks that were taken and may yet add others.
	busy    int
	missing []task
}

func newAgenda(tasks []task) *agenda {
	a := &agenda{stack: slices.Clone(tasks)}
	a.changed.L = &a.mu
	slices.Reverse(a.stack)
	return a
}

// take waits for a task. There is none once all are finished, or ctx has ended.
func (a *agenda) take(ctx context.Context) (t task, ok bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for len(a.stack) == 0 && a.busy > 0 {
		a.changed.Wait()
	}
	if len(a.stack) == 0 || ctx.Err() != nil {
		return task{}, false
	}
	last := len(a.stack) - 1
	t = a.stack[last]
	a.stack = slices.Delete(a.stack, last, last+1) // which lets go of its inputs
	a.busy++
	return t, true
}

func (a *agenda) miss(t task) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.missing = append(a.missing, t)
}

// finish ends a task that was taken, and puts those that follow from it on top.
func (a *agenda) finish(next []task) {
	a.mu.Lock()
	defer a.mu.Unlock()
	slices.Reverse(next)
	a.stack = append(a.stack, next...)
	a.busy--
	a.changed.Broadcast()
}
