package execute

import (
	"context"
	"errors"
	"fmt"

	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// mostHeldBytes trades memory for reading results from the cache more than once.
const mostHeldBytes = 48 << 20

// An entry is a result, and the hash of its payload. The hash is zero if nothing is stored.
type entry struct {
	result step.Result
	hash   cache.Hash
	// slim is the result without its bulk.
	slim step.Result
}

func unstored(kind *step.Kind, reason string) *entry {
	failure := kind.Failure(reason)
	return &entry{result: failure, slim: failure}
}

// obtain gets a task's result from the cache, or else computes it if it may.
// The result has its bulk if any other step needs that.
func (e *Engine) obtain(ctx context.Context, t *task, text []byte, compute bool) (Outcome, step.Result, error) {
	found, err := e.fetch(t.node.Kind(), t.key, len(t.node.children) > 0)
	state := Computed
	switch {
	case err != nil:
	case found != nil && !e.Recompute:
		if !t.remote {
			state = Cached
		}
	case t.lost != "":
		found = unstored(t.node.Kind(), t.lost)
	case !compute:
		return Outcome{State: Pending}, nil, nil
	default:
		found, err = e.computeTask(ctx, t, text, found)
	}
	if err != nil {
		return Outcome{}, nil, err
	}
	verdict := *found.slim.Ending()
	if !verdict.Usable() {
		state = Failed
	}
	return Outcome{State: state, Key: t.key, Hash: found.hash, Verdict: verdict, Result: found.slim}, found.result, nil
}

// computeTask also notes whether the result differs from a cached one, which may be nil.
func (e *Engine) computeTask(ctx context.Context, t *task, text []byte, cached *entry) (*entry, error) {
	// A cache that takes no entries should say so before a long solve, not after.
	if err := e.writable(); err != nil {
		return nil, err
	}
	fresh, err := e.produceHere(ctx, t, text)
	if err != nil {
		return nil, err
	}
	e.hold(t.node, t.key, fresh.result)
	if cached != nil && cached.hash != fresh.hash {
		e.mu.Lock()
		defer e.mu.Unlock()
		e.stale = append(e.stale, t.node)
	}
	return fresh, nil
}

// hold keeps the first of the results that will be read again in memory.
// The very first is kept however large, as each of its readers would otherwise have a copy.
func (e *Engine) hold(node *Node, key cache.Key, result step.Result) {
	if !node.Kind().Reread {
		return
	}
	size := result.Arrays().Size()
	e.mu.Lock()
	defer e.mu.Unlock()
	fits := e.heldBytes == 0 || e.heldBytes+size <= mostHeldBytes
	if fits && e.held[key] == nil {
		e.held[key] = result
		e.heldBytes += size
	}
}

// fetch returns nil where the cache has no sound entry.
func (e *Engine) fetch(kind *step.Kind, key cache.Key, withBulk bool) (*entry, error) {
	found, err := read(e.Store, kind, key, withBulk)
	switch {
	case errors.Is(err, cache.ErrMissing):
		return nil, nil
	case errors.Is(err, cache.ErrDamaged):
		e.mu.Lock()
		defer e.mu.Unlock()
		e.damaged[key] = err
		return nil, nil
	}
	return found, err
}

func read(store *cache.Store, kind *step.Kind, key cache.Key, withBulk bool) (*entry, error) {
	payload, hash, err := store.Get(key)
	if err != nil {
		return nil, err
	}
	slim, err := kind.Decode(payload, false)
	result := slim
	if err == nil && withBulk {
		result, err = kind.Decode(payload, true)
	}
	if err != nil {
		return nil, fmt.Errorf("%w %s: %w", cache.ErrDamaged, key, err)
	}
	return &entry{result: result, hash: hash, slim: slim}, nil
}

// produce computes a step and stores its result. A crash is a failure that is not stored.
func produce(ctx context.Context, store *cache.Store, spec step.Spec, inputs step.Inputs, text []byte) (*entry, error) {
	result, err := spec.Compute(ctx, inputs)
	if crash, ok := errors.AsType[step.Crash](err); ok {
		return unstored(spec.Kind(), crash.Error()), nil
	} else if err != nil {
		return nil, err
	}
	payload, err := step.Encode(result)
	var slim step.Result
	if err == nil {
		// What is remembered comes from the payload, so that a cached run says what a fresh one does.
		slim, err = spec.Kind().Decode(payload, false)
	}
	if err != nil {
		return unstored(spec.Kind(), step.Crash(err.Error()).Error()), nil
	}
	hash, err := store.Put(text, payload)
	return &entry{result: result, hash: hash, slim: slim}, err
}

// Load returns a usable step's whole result, which must not be changed. If its entry has gone
// since, as it may beside a collection, it is computed again. Load is safe for concurrent use.
func (e *Engine) Load(ctx context.Context, node *Node) (step.Result, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	key := e.outcomes[node.id].Key
	e.mu.Lock()
	held := e.held[key]
	e.mu.Unlock()
	if held != nil {
		return held, nil
	}
	found, err := e.fetch(node.Kind(), key, true)
	if err != nil {
		return nil, err
	}
	if found == nil {
		return e.restore(ctx, node)
	}
	e.hold(node, key, found.result)
	return found.result, nil
}

func (e *Engine) restore(ctx context.Context, node *Node) (step.Result, error) {
	inputs, err := e.reloadInputs(ctx, node)
	if err != nil {
		return nil, err
	}
	fresh, err := produce(ctx, e.Store, node.Spec, inputs, step.KeyText(node.text, inputs))
	if err != nil {
		return nil, err
	}
	if verdict := fresh.result.Ending(); !verdict.Usable() {
		return nil, fmt.Errorf("a %s step left the cache during the run, and then failed: %s",
			node.Kind().Name, verdict.Reason)
	}
	return fresh.result, nil
}
