package execute

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

var (
	searchKind = &step.Kind{Name: "search", NewResult: sumKind.NewResult, Parallel: true}
	choreKind  = &step.Kind{Name: "chore", NewResult: sumKind.NewResult}
	errandKind = &step.Kind{Name: "errand", NewResult: sumKind.NewResult, Brief: true}
)

// A nap is a step that holds its cores for a while, on the clock of a synctest bubble.
type nap struct {
	Number int
	kind   *step.Kind
	length time.Duration
	office *office
}

// An office runs naps, and counts the cores that they hold.
type office struct {
	Graph
	mu   sync.Mutex
	busy int
	// searches has the cores of each parallel step, and loads those of all steps in the middle of each.
	searches, loads []int
}

func (n *nap) Kind() *step.Kind { return n.kind }

func (n *nap) Compute(ctx context.Context, _ *step.System, _ step.Inputs) (step.Result, error) {
	host, o := step.HostOf(ctx), n.office
	locked := func(do func()) {
		o.mu.Lock()
		defer o.mu.Unlock()
		do()
	}
	locked(func() { o.busy += host.Cores })
	defer locked(func() { o.busy -= host.Cores })
	for half := range 2 {
		if host.Progress != nil {
			host.Progress(float64(10*n.Number+half), 0.5)
		}
		time.Sleep(n.length / 2)
		if n.kind.Parallel && half == 0 {
			locked(func() { o.searches, o.loads = append(o.searches, host.Cores), append(o.loads, o.busy) })
		}
	}
	return &total{Verdict: step.Verdict{Status: step.OK}}, nil
}

func (o *office) add(count int, kind *step.Kind, length time.Duration) {
	for range count {
		must(o.Add(step.Spec{Settings: &nap{len(o.nodes), kind, length, o}, System: must(step.NewSystem(model.Definition{}))}))
	}
}

func (o *office) run(t *testing.T, jobs int, progress func(Tally, Standing, string)) {
	synctest.Test(t, func(t *testing.T) {
		kinds := []*step.Kind{searchKind, choreKind, errandKind}
		engine := New(&o.Graph, Options{Kinds: kinds, Store: must(cache.Open(t.TempDir())), Jobs: jobs, Progress: progress})
		if err := engine.Run(t.Context()); err != nil {
			t.Fatal(err)
		}
	})
}

func TestParallelStepsShareTheJobs(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for _, c := range []struct {
		name                                     string
		jobs, errands, chores, searches, theMost int
	}{
		{"alone", 4, 0, 0, 1, 4},
		{"one job", 1, 2, 0, 1, 1},
		{"more jobs than cores", 9, 0, 0, 1, 4},
		{"among brief steps", 4, 9, 0, 1, 4},
		{"beside a long step", 4, 9, 1, 1, 3},
		{"two of them", 4, 0, 0, 2, 2},
	} {
		var o office
		o.add(c.chores, choreKind, time.Hour)
		o.add(c.errands, errandKind, time.Millisecond)
		o.add(c.searches, searchKind, time.Minute)
		o.add(c.errands, errandKind, time.Millisecond)
		o.run(t, c.jobs, nil)
		if slices.Max(o.searches) != c.theMost || slices.Max(o.loads) > c.jobs {
			t.Errorf("%s: the searches have %v cores, of %v in use", c.name, o.searches, o.loads)
		}
	}
}

func TestManyParallelStepsRunSideBySide(t *testing.T) {
	var o office
	o.add(9, searchKind, time.Minute)
	o.run(t, 2, nil)
	if slices.Max(o.searches[:8]) != 1 || slices.Min(o.loads[:8]) != 2 || slices.Max(o.loads) != 2 {
		t.Errorf("the searches have %v cores, of %v in use", o.searches, o.loads)
	}
}

func TestOnlyLongStepsShowTheirProgress(t *testing.T) {
	var o office
	o.add(1, searchKind, longStep/2)
	o.add(1, searchKind, 4*longStep)
	var objectives []float64
	var last Standing
	o.run(t, 1, func(_ Tally, standing Standing, _ string) {
		if standing.Node != nil {
			objectives = append(objectives, standing.Objective)
		}
		last = standing
	})
	if !slices.Equal(objectives, []float64{10, 11}) || last.Node != nil {
		t.Errorf("the objectives shown are %v, and in the end %v", objectives, last)
	}
}

func TestABriefStepDoesNotWaitForASolveThatTookEveryCore(t *testing.T) {
	pool, brief := newCorePool(2), &step.Kind{Brief: true}
	if cores := pool.borrow(searchKind, 2); cores != 2 || !pool.admits(brief) || pool.admits(searchKind) {
		t.Fatalf("a solve with %d cores leaves %+v", cores, pool)
	}
	if cores := pool.borrow(brief, 1); cores != 1 || pool.admits(brief) {
		t.Errorf("a brief step with %d cores leaves %+v", cores, pool)
	}
}
