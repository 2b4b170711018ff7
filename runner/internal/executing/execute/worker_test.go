package execute

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

func TestWorkerRunsAFrozenPlan(t *testing.T) {
	g, last := diamond(0.125, 2, 4)
	engine, scratch := g.engine(t.TempDir(), 2), t.TempDir()
	plan, list := filepath.Join(scratch, "plan"), filepath.Join(scratch, "items")
	work := func(build, item string) error {
		if err := os.WriteFile(list, []byte("cordon-items 1\n"+item+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		return Work(t.Context(), engine.Kinds, build, plan, list)
	}
	refused := func(build, item, want string) {
		t.Helper()
		if err := work(build, item); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", item, err, want)
		}
	}
	tasks := must(engine.begin(t.Context(), false))
	for wave, size := range []int{1, 2, 1} {
		items := must(freeze(plan, "this build", engine.Store.Dir(), tasks))
		if len(items) != size {
			t.Fatalf("wave %d has the items %q", wave, items)
		}
		refused("other", items[0], "another build")
		refused("this build", strings.Replace(items[0], `"sum"`, `"product"`, 1), "cannot be read")
		refused("this build", strings.Replace(items[0], `"constant":`, `"constant":-`, 1), "does not match its key")
		if wave > 0 {
			refused("this build", strings.Replace(items[0], `"value":"`, `"value":"MTEx`, 1), "does not match its key")
		}
		for _, item := range items {
			if err := work("this build", item); err != nil {
				t.Fatal(err)
			}
		}
		clear(engine.flights)
		for i := range tasks {
			tasks[i].remote = true
		}
		tasks = must(engine.walk(t.Context(), tasks, false))
	}
	if got := valueOf(t, engine, last); len(tasks) > 0 || got != 137.75 {
		t.Errorf("got %v, with %d tasks left", got, len(tasks))
	}
	if tally, _ := engine.Tallies(); tally != (Tally{Steps: 4, Computed: 4}) {
		t.Errorf("what the workers computed counts as %+v", tally)
	}
}

func TestACrashFailsTheWorker(t *testing.T) {
	g := &sums{}
	g.add(sum{Panic: "oops"})
	engine := g.engine(t.TempDir(), 1)
	tasks := must(engine.begin(t.Context(), false))
	items := must(freeze(filepath.Join(t.TempDir(), "plan"), "", engine.Store.Dir(), tasks))
	system := tasks[0].node.System
	w := worker{kinds: engine.Kinds, store: engine.Store, systems: map[cache.Hash]*step.System{system.Hash: system}}
	if err := w.work(t.Context(), items[0]); err == nil || !strings.Contains(err.Error(), "oops") {
		t.Errorf("got %v", err)
	}
}
