package runner

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// confident has a report of each shape that a confidence gives.
const confident = `
models: pair: {
	groups: side: ["east", "west"]
	parameters: {"inflow[side]": 2, brim: 6, root: 1}
	states: "x[side]": 0
	controls: u: {min: 0, max: 5}
	derivatives: "x[side]": "inflow[side] * root^0.5 - u"
	metrics: {"left[side]": final: "x[side]", effort: integral: "u^2"}
}
experiments: [_]: {
	model: "pair"
	time: horizon: 4
	optimize: {minimize: "effort", robust: confidence: 0.9}
	simulate: {ample: u: 2.5, scant: u: 0.8}
}
experiments: {
	one: optimize: {limits: "left[east]": max: "brim", robust: ranges: {"inflow[east]": normal: {mean: 2, sd: 0.25}, brim: {min: 5, max: 7}, root: normal: {mean: 1, sd: 0.3}}}
	several: {
		cases: {low: {}, high: brim: 7}
		optimize: limits: {"left[side]": max: "brim", effort: max: 20}
		optimize: robust: ranges: {"inflow[east]": normal: {mean: 2, sd: 0.25}, "inflow[west]": {min: 1, max: 2.5}}
	}
	drawn: {
		past: {until: 2, controls: u: 0}
		fit: observe: level: {value: "x[east]", noise: normal: sd: 0.5, data: [{at: 1, value: 2}, {at: 2, value: 4}]}
		fit: {estimate: "inflow[east]": {min: 0, max: 4}, posterior: seed: SEED}
		optimize: {limits: "left[side]": max: "brim", robust: posterior: true}
		discretize: steady: switches: 0
		perturb: doubt: {ranges: brim: {min: 5, max: 7}, samples: 20}
		perturb: drawn: {posterior: true, samples: 100}
		expect: held: {value: "cordon_coverage", where: strategy: "optimal", min: 0.8}
	}
}
`

func releaseOfConfidence(t *testing.T, cache string, replacements ...string) *release {
	path := filepath.Join(t.TempDir(), "project.cue")
	if err := os.WriteFile(path, []byte(strings.NewReplacer(replacements...).Replace(confident)), 0o666); err != nil {
		t.Fatal(err)
	}
	return computeRelease(t, cache, path).today()
}

func TestGoldenFilesHoldAConfidenceButNotItsDraws(t *testing.T) {
	t.Parallel()
	cache := t.TempDir()
	first := releaseOfConfidence(t, cache, "SEED", "1")
	// Another seed stands in for another processor.
	redrawn := releaseOfConfidence(t, cache, "SEED", "2")
	if redrawn.golden["drawn/report.md"] == first.golden["drawn/report.md"] {
		t.Fatal("another seed gives the same report")
	}
	for name, text := range first.golden {
		if moved := first.moved(name, text) + redrawn.moved(name, text); moved != "" {
			t.Fatalf("%s moves:\n%s", name, moved)
		}
	}
	for name, drawn := range map[string]bool{"one/report.md": false, "several/report.md": false, "drawn/report.md": true} {
		e := first.made[name].Experiment
		optimum, scant := &e.Runs[1], &e.Runs[2]
		nominal := &optimum.Alternatives[len(optimum.Alternatives)-1]
		values := map[string]*float64{
			"the confidence": &e.Goal.Confidence, "the share": &optimum.Coverage.Share, "the objective": &optimum.Objective,
			"the nominal objective": &nominal.Objective, "a given metric": &scant.Metrics[1],
		}
		factor := 0.5
		if !drawn {
			factor = 0.99
			values["the nominal share"], values["a given share"] = &nominal.Coverage.Share, &scant.Coverage.Share
		}
		if len(optimum.Coverage.ByLimit) > 1 {
			values["a limit's share"] = &optimum.Coverage.ByLimit[1].Share
		}
		for what, value := range values {
			was := *value
			*value *= factor
			if first.moved(name, first.golden[name]) == "" {
				t.Errorf("in %s, %s moves unseen", name, what)
			}
			*value = was
		}
	}
}
