package execute

import (
	"context"
	"runtime"
	"sync"

	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A corePool lends the cores of a run to the steps that compute.
type corePool struct {
	mu       sync.Mutex
	returned sync.Cond
	size     int
	// lent may pass size, but only by the cores of brief steps. borrowers never does.
	lent, borrowers int
	// lasting is the part of lent that is with steps which are not brief.
	lasting int
}

func newCorePool(size int) *corePool {
	p := &corePool{size: size}
	p.returned.L = &p.mu
	return p
}

// borrow waits for a free core, and takes up to wanted. A step cannot get more later,
// so it also takes those that brief steps are about to return.
func (p *corePool) borrow(kind *step.Kind, wanted int) (cores int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for !p.admits(kind) {
		p.returned.Wait()
	}
	cores = max(1, min(wanted, p.size-p.lasting))
	p.lent += cores
	p.borrowers++
	if !kind.Brief {
		p.lasting += cores
	}
	return cores
}

// admits lets a brief step run beside one that took every core, which may keep them for hours.
func (p *corePool) admits(kind *step.Kind) bool {
	if kind.Brief {
		return p.borrowers < p.size
	}
	return p.lent < p.size
}

func (p *corePool) giveBack(kind *step.Kind, cores int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.lent -= cores
	p.borrowers--
	if !kind.Brief {
		p.lasting -= cores
	}
	p.returned.Broadcast()
}

// fairShare divides the cores among the parallel steps that remain: steps side by side use them best.
func (e *Engine) fairShare(kind *step.Kind) int {
	if !kind.Parallel {
		return 1
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	remaining := 0
	for other, tally := range e.byKind {
		if other.Parallel {
			remaining += tally.Steps - tally.Cached - tally.Computed - tally.Failed
		}
	}
	return max(1, min(e.Jobs/remaining, runtime.GOMAXPROCS(0)))
}

// produceHere is produce on the cores of this run, with its progress shown.
func (e *Engine) produceHere(ctx context.Context, t *task, text []byte) (*entry, error) {
	kind := t.node.Kind()
	host := step.Host{Cores: e.cores.borrow(kind, e.fairShare(kind))}
	defer e.cores.giveBack(kind, host.Cores)
	if kind.Parallel && e.Progress != nil {
		w := e.watch(t.node)
		defer w.end()
		host.Progress, host.Stage = w.note, w.noteStage
	}
	return produce(step.WithHost(ctx, host), e.Store, t.node.Spec, t.inputs, text)
}
