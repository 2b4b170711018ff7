package runner

import (
	"testing"
	"testing/fstest"

	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/schema"
)

func TestAStandingNamesItsRun(t *testing.T) {
	loaded, err := schema.LoadFS(fstest.MapFS{"p.cue": {Data: []byte(`
models: m: {parameters: {k: 1, w: 1}, states: x: 1, controls: u: {min: 0, max: 1}, derivatives: x: "-k * u * x", metrics: left: final: "x"}
experiments: [_]: {model: "m", time: horizon: 5}
experiments: again: simulate: best: strategy: {experiment: "free", name: "optimal"}
experiments: free: optimize: minimize: "left"
experiments: held: {sweep: w: [1, 2], optimize: {minimize: "w * left", limits: left: min: 0.5, robust: ranges: k: {min: 1, max: 2}}}
experiments: learned: {
	sweep: w: [1, 2], past: {until: 5, controls: u: 1}
	fit: {observe: x: {value: "w * x", data: [{at: 1, value: 1}], noise: "poisson"}, estimate: k: {min: 0, max: 2}}
}
`)}}, "p.cue")
	project, err := vet(loaded, err, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	engine, planned, err := Options{Cache: t.TempDir()}.prepare(project)
	if err == nil {
		err = inPhases(engine, planned, func() error { return engine.Survey(t.Context()) })
	}
	if err != nil {
		t.Fatal(err)
	}
	plans := planned[0]
	c, free, held := commentator{plans: plans}, plans[1].Runs[0], plans[2].Runs[1]
	for want, standing := range map[string]execute.Standing{
		"profiles 40% (learned: fit, w = 2)": {Node: plans[3].Fits[1].Fit, Stage: "profiles", Share: 0.4},
		"":                                   {},
		"best 2376.55 (free: optimal)":       {Node: free.Solve, Objective: 2376.5512},
		"best -1, no breach (held: optimal, w = 2)":                  {Node: held.Solve, Objective: -1, Breach: 1e-9},
		"best 3, worst breach 0.0012% (held: optimal, w = 2)":        {Node: held.Solve, Objective: 3, Breach: 1.23e-5},
		"best 3, worst breach 250% (held: nominally optimal, w = 2)": {Node: held.NominalSolve, Objective: 3, Breach: 2.5},
	} {
		if got := c.describe(standing); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
