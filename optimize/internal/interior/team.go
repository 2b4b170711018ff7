package interior

import (
	"sync"
	"sync/atomic"

	"github.com/cordon-sim/cordon/optimize/internal/shooting"
)

// Stages are independent, and each writes only what is its own. So no result depends on who takes which.

const (
	// minSharedWork is the size of all the stages' matrices below which waking a goroutine costs more than it saves.
	minSharedWork = 50_000
	// batchWork is about how much of that a worker takes at a time.
	batchWork = 10_000
)

type worker struct {
	*shooting.Worker
	// states and rows take values that nobody reads.
	states, rows []float64
}

type team struct {
	workers []*worker
	batch   int
}

func newTeam(p *shooting.Problem, workers int) (*team, error) {
	work := p.Width * p.Width
	if work*len(p.Stages) < minSharedWork {
		workers = 1
	}
	t := &team{batch: max(1, batchWork/work)}
	for range max(1, min(workers, len(p.Stages)/t.batch)) {
		w, err := p.NewWorker()
		if err != nil {
			t.close()
			return nil, err
		}
		t.workers = append(t.workers, &worker{w, make([]float64, p.States), make([]float64, len(p.Rows))})
	}
	return t, nil
}

func (t *team) close() {
	for _, w := range t.workers {
		w.Close()
	}
}

func (t *team) first() *shooting.Worker { return t.workers[0].Worker }

func (t *team) setRounding(width float64) {
	for _, w := range t.workers {
		w.SetRounding(width)
	}
}

// each does some work for each stage.
func (t *team) each(stages int, work func(*shooting.Worker, int)) {
	t.backwards(stages, func(w *worker, k int) { work(w.Worker, k) }, func(int) {})
}

// backwards does some work for each stage, and calls then for each in turn, from the last, once its work is done.
func (t *team) backwards(stages int, work func(*worker, int), then func(int)) {
	batches := (stages + t.batch - 1) / t.batch
	each := func(batch int, do func(int)) {
		for k := stages - 1 - batch*t.batch; k >= max(stages-(batch+1)*t.batch, 0); k-- {
			do(k)
		}
	}
	var taken atomic.Int64
	finished := make(chan int, batches)
	takeOne := func(w *worker) bool {
		batch := int(taken.Add(1)) - 1
		if batch < batches {
			each(batch, func(k int) { work(w, k) })
			finished <- batch
		}
		return batch < batches
	}
	var helpers sync.WaitGroup
	for _, w := range t.workers[1:] {
		helpers.Go(func() {
			for takeOne(w) { //nolint:revive // The condition does the work.
			}
		})
	}
	done := make([]bool, batches)
	for batch := range batches {
		for !done[batch] {
			if len(finished) == 0 {
				takeOne(t.workers[0])
			}
			done[<-finished] = true
		}
		each(batch, then)
	}
	helpers.Wait()
}
