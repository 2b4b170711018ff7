package execute

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// hopeful's last step is 10 times its one optional input that does not fail, which it is offered twice.
func hopeful() (*sums, *Node) {
	g := &sums{}
	optional := func(source Source) Source {
		source.Optional = true
		return source
	}
	failed := g.add(sum{Fail: "no"})
	stopped := g.add(sum{Constant: 1}, from("x", failed))
	crashed := g.add(sum{Panic: "a bug"}, from("x", g.add(sum{Constant: 2})))
	sound := g.add(sum{Constant: 3})
	return g, g.add(sum{Weights: map[string]float64{"x": 10}},
		optional(from("x", failed)), optional(from("x", stopped)), optional(from("x", sound)),
		optional(from("x", crashed)), optional(Source{Name: "x", Given: number(3)}))
}

func TestAStepGoesOnWithoutOptionalInputsThatFail(t *testing.T) {
	plain := &sums{}
	same := plain.add(sum{Weights: map[string]float64{"x": 10}}, Source{Name: "x", Given: number(3)})
	key := plain.run(t, t.TempDir(), 1).Outcome(same).Key
	for _, jobs := range []int{1, 4} {
		g, last := hopeful()
		dir := t.TempDir()
		engine := g.run(t, dir, jobs)
		if got := valueOf(t, engine, last); got != 30 || engine.Outcome(last).Key != key {
			t.Errorf("got %v under the key %s, want 30 under %s", got, engine.Outcome(last).Key, key)
		}
		if err := os.RemoveAll(dir); err != nil {
			t.Fatal(err)
		}
		if got := must(engine.Load(t.Context(), last)).(*total).Bulk[0]; got != 30 {
			t.Errorf("computed again, it gives %v", got)
		}
		must(read(engine.Store, sumKind, key, false))
	}
}

func TestOptionalInputsReachAWorker(t *testing.T) {
	g, last := hopeful()
	engine, scratch := g.engine(t.TempDir(), 2), t.TempDir()
	plan, list := filepath.Join(scratch, "plan"), filepath.Join(scratch, "items")
	for tasks := must(engine.begin(t.Context(), false)); len(tasks) > 0; {
		items := must(freeze(plan, "build", engine.Store.Dir(), tasks))
		if err := os.WriteFile(list, []byte("cordon-items 1\n"+strings.Join(items, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := Work(t.Context(), engine.Kinds, "build", plan, list); err != nil {
			engine.giveUp(&tasks[0], err.Error())
		}
		clear(engine.flights)
		tasks = must(engine.walk(t.Context(), tasks, false))
	}
	if got := valueOf(t, engine, last); got != 30 {
		t.Errorf("got %v, want 30", got)
	}
}
