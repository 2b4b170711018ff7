package runner

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// fitted has a fit of each shape that a report knows.
const fitted = `
models: m: {
	groups: age: ["young", "65+"]
	parameters: {"start[age]": {value: 10, title: "At first"}, slope: {value: 1, unit: "per day"}, share: {value: 0.5, percent: true}, turn: "2024-01-04"}
	states: "x[age]": "start[age]"
	controls: u: {min: 0, max: 1}
	derivatives: "x[age]": "slope * share * (1 + tanh(t - turn)) - u"
	metrics: {end: final: "x[young]", cost: integral: "u^2 + x[young] / 10"}
}
_rows: [10, 11, 10, 13, 17, 19, 24, 26, 31, 33, 38, 50]
experiments: [_]: {
	model: "m"
	time: {start: "2024-01-01", horizon: 14}
	past: {until: 9, controls: u: 0}
	fit: observe: {
		low: {value: "x[young]", noise: normal: sd: 1, data: [for t, y in _rows {at: t, value: y}]}
		high: {value: "x[65+]", noise: "poisson", data: [for t, y in _rows {at: t, value: y + 20}]}
	}
	fit: estimate: {"start[age]": {min: 1, max: 50}, slope: {min: 0.1, max: 9}}
}
experiments: {
	drawn: {
		fit: {estimate: turn: {min: "2024-01-02", max: "2024-01-08"}, posterior: {draws: 2000, seed: SEED}}
		perturb: doubt: {posterior: true, samples: 500}
		expect: mean: {table: "posterior", value: "slope", over: "mean", min: 3, max: 4}
	}
	cases: {cases: {free: {}, held: slope: 3}, sweep: share: [0.5, 0.6]}
	ridge: fit: estimate: share: {min: 0.3, max: 1}
	planned: {fit: estimate: turn: {min: 1, max: 3}, optimize: minimize: "cost"}
}
`

func releaseOfFits(t *testing.T, cache string, replacements ...string) *release {
	path := filepath.Join(t.TempDir(), "project.cue")
	if err := os.WriteFile(path, []byte(strings.NewReplacer(replacements...).Replace(fitted)), 0o666); err != nil {
		t.Fatal(err)
	}
	return computeRelease(t, cache, path).today()
}

func TestGoldenFilesHoldAFitButNotItsDraws(t *testing.T) {
	t.Parallel()
	cache := t.TempDir()
	first := releaseOfFits(t, cache, "SEED", "1")
	for name, text := range first.golden {
		if moved := first.moved(name, text); moved != "" {
			t.Errorf("%s differs from its own results:\n%s", name, moved)
		}
	}

	// Another seed stands in for another processor.
	redrawn := releaseOfFits(t, cache, "SEED", "2")
	if redrawn.golden["drawn/report.md"] == first.golden["drawn/report.md"] {
		t.Fatal("another seed gives the same report")
	}
	for name, text := range first.golden {
		if moved := redrawn.moved(name, text); moved != "" {
			t.Errorf("other draws move %s:\n%s", name, moved)
		}
	}

	revised := releaseOfFits(t, cache, "SEED", "1", "26, 31, 33", "26, 31, 35")
	for name, text := range first.golden {
		if moved := revised.moved(name, text); moved == "" {
			t.Errorf("a revised row does not move %s", name)
		}
	}
}

func TestEachResultOfAFitIsRead(t *testing.T) {
	t.Parallel()
	r := releaseOfFits(t, t.TempDir(), "SEED", "1")
	e := r.made["drawn/report.md"].Experiment
	fit, spread := &e.Fitting.Fits[0], &e.Studies[0].Outcomes[0].Spreads[1]
	slope, turn, low := &fit.Estimates[0], &fit.Estimates[3], &fit.Series[0]
	width := slope.High - slope.Low
	for name, c := range map[string]struct {
		value  *float64
		change float64
	}{
		"an estimate": {&slope.Value, width / 20}, "its low end": {&slope.Low, width / 20}, "its high end": {&slope.High, width / 20},
		"a date": {&turn.Value, 1}, "the end of a date's interval": {&turn.High, 1},
		"the log-likelihood": {&fit.LogLikelihood, 0.02}, "the AIC": {&fit.AIC, 0.02},
		"a median": {&slope.Posterior.Median, width / 4}, "a quantile": {&slope.Posterior.Q975, width / 2},
		"a typical error": {&low.Fitted.Error, 0.2}, "a log score": {&low.Fitted.LogScore, 0.5},
		"a study's median": {&spread.Median, spread.P95 - spread.P5},
	} {
		was := *c.value
		*c.value = was + c.change
		if r.moved("drawn/report.md", r.golden["drawn/report.md"]) == "" {
			t.Errorf("%s moves unseen", name)
		}
		*c.value = was * (1 + 1e-7)
		if moved := r.moved("drawn/report.md", r.golden["drawn/report.md"]); moved != "" {
			t.Errorf("noise in %s fails:\n%s", name, moved)
		}
		*c.value = was
	}
	r.made["ridge/report.md"].Experiment.Fitting.Fits[0].TradeOffs = nil
	if r.moved("ridge/report.md", r.golden["ridge/report.md"]) == "" {
		t.Error("a trade-off ends unseen")
	}
}
