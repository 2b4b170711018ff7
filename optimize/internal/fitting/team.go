package fitting

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/cordon-sim/cordon/optimize/internal/parallel"
)

// A team shares out tasks.
type team struct {
	space
	ctx     context.Context
	workers []*worker
	// progress is never nil, and is called under mutex.
	progress func(stage string, share float64)
	mutex    sync.Mutex
}

func newTeam(ctx context.Context, p Problem, settings Settings) (*team, error) {
	t := &team{space: newSpace(p.Unknowns), ctx: ctx, progress: settings.Progress}
	if t.progress == nil {
		t.progress = func(string, float64) {}
	}
	for range max(settings.Workers, 1) {
		l, err := newLikelihood(p)
		if err == nil {
			l.Observer, err = p.Observer.Clone()
		}
		if err != nil {
			t.close()
			return nil, err
		}
		count := len(p.Unknowns)
		t.workers = append(t.workers,
			&worker{likelihood: l, space: t.space, ctx: ctx, x: make([]float64, count), slopes: make([]float64, count)})
	}
	return t, nil
}

func (t *team) close() {
	for _, w := range t.workers {
		w.Observer.Close()
	}
}

// lead is the worker for what is not shared out.
func (t *team) lead() *worker { return t.workers[0] }

func (t *team) report(stage string, share float64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.progress(stage, share)
}

// each returns the result of every task. Unless stage is empty, it reports the share that is done.
func each[Result fix | profile | texture | chain | float64](
	t *team, stage string, count int, task func(*worker, int) Result,
) []Result {
	results := make([]Result, count)
	var done atomic.Int64
	parallel.Share(len(t.workers), count, func(worker, i int) {
		results[i] = task(t.workers[worker], i)
		if finished := done.Add(1); stage != "" {
			t.report(stage, float64(finished)/float64(count))
		}
	})
	return results
}
