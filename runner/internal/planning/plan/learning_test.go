package plan_test

import (
	"errors"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps"
	"github.com/cordon-sim/cordon/runner/internal/steps/replan"
	"github.com/cordon-sim/cordon/schema"
)

const learner = `
models: m: {
	parameters: {inflow: 1, half: 0.5, gauge: "2 * half", price: 1}
	states: x: 0
	controls: u: {min: 0, max: 2}
	derivatives: x: "inflow - u"
	terms: reading: "gauge * x"
	metrics: cost: integral: "price * u^2 + x^2"
}
experiments: e: {
	model: "m"
	time: horizon: 9
	past: {until: 4, controls: u: 0}
	fit: {
		observe: sum: {integral: "reading", noise: "poisson", data: [{at: 2, value: 2}, {at: 4, value: 6}, {at: 6, value: 9}]}
		estimate: inflow: {min: 0, max: 3}
		posterior: {}
	}
	optimize: minimize: "cost"
	replan: learner: {every: 2, learn: true}
	perturb: [_]: {samples: 2, seed: 7}
	perturb: {
		drawn: posterior: true
		drawn_and_priced: {posterior: true, ranges: price: {min: 1, max: 2}}
		drawn_and_misread: {posterior: true, ranges: half: {min: 0.4, max: 0.6}}
		other_inflow: ranges: inflow: {min: 0, max: 2}
		priced: ranges: price: {min: 1, max: 2}
	}
}`

func TestAPlannerKeepsTheRealRowsOnlyInAWorldThatWasFitted(t *testing.T) {
	project, err := schema.LoadFS(fstest.MapFS{"a.cue": {Data: []byte(learner)}}, "a.cue")
	if err != nil {
		t.Fatal(err)
	}
	resolved, problems := resolve.Resolve(project, nil, nil)
	if problems != nil {
		t.Fatal(problems)
	}
	var graph execute.Graph
	plans, err := plan.Begin(&graph, resolved.Experiments)
	store, errStore := cache.Open(t.TempDir())
	if err := errors.Join(err, errStore); err != nil {
		t.Fatal(err)
	}
	engine := execute.New(&graph, execute.Options{Kinds: steps.Kinds, Store: store, Jobs: 1})
	if err := errors.Join(engine.Survey(t.Context()), plan.Complete(engine, plans)); err != nil {
		t.Fatal(err)
	}
	run := plans[0].Runs[0]
	nominal := run.Solve.Settings.(*replan.Settings).Learn
	schedule := []optimize.Row{{At: 2}, {From: 2, At: 4}, {From: 4, At: 6}, {From: 6, At: 8}}
	if !nominal.KeepsRows || len(nominal.Fit.Observations[0].Rows) != 2 || !slices.Equal(nominal.Schedule[0], schedule) {
		t.Errorf("the nominal planner has %+v", nominal)
	}
	keeps := map[string]bool{"drawn": true, "drawn_and_priced": true, "priced": true}
	for _, study := range run.Studies {
		learn := study.Review.Planners[0].Settings.(*replan.Settings).Learn
		if learn.KeepsRows != keeps[study.Name] || learn.Seed != 7 {
			t.Errorf("in %s the planner keeps the rows: %t, with the seed %d", study.Name, learn.KeepsRows, learn.Seed)
		}
	}
}
