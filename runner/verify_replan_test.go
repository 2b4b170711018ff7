package runner

import (
	"os"
	"path/filepath"
	"testing"
)

// reviewed has a report of each shape that replan gives.
const reviewed = `
models: basin: {
	parameters: {inflow: 1, most: 10}
	states: x: 0
	controls: u: {min: -10, max: "most"}
	derivatives: x: "inflow - u"
	metrics: {left: final: "x", effort: integral: "u^2", cost: "effort + left^2"}
}
experiments: [_]: {
	model: "basin"
	time: horizon: 6
	replan: {prompt: every: 1, late: {every: 2, delay: 1}}
	perturb: wrong: {ranges: inflow: {min: 0.5, max: 2}, grid: 4}
}
experiments: {
	free: optimize: minimize: "cost"
	limited: {cases: {weak: most: 1.2, strong: {}}, optimize: {maximize: "-effort", limits: left: max: 1}}
}
`

func TestEachResultOfAReviewIsRead(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "project.cue")
	if err := os.WriteFile(path, []byte(reviewed), 0o666); err != nil {
		t.Fatal(err)
	}
	r := computeRelease(t, t.TempDir(), path).today()
	for name, text := range r.golden {
		if moved := r.moved(name, text); moved != "" {
			t.Fatalf("%s differs from its own results:\n%s", name, moved)
		}
	}
	for _, name := range []string{"free/report.md", "limited/report.md"} {
		e := r.made[name].Experiment
		a := &e.Studies[0].Appraisals[0]
		own := &a.Reviewed[1]
		seen := func(what string) {
			if r.moved(name, r.golden[name]) == "" {
				t.Errorf("in %s, %s moves unseen", name, what)
			}
		}
		values := map[string]*float64{
			"the fixed mean": &a.Fixed.Objective.Mean, "a median": &own.Objective.Median,
			"a quantile of hindsight": &a.Hindsight.Objective.P95, "the share of the mean": &own.MeanRemoved,
		}
		counts := map[string]*int{
			"the reviews": &own.Reviews.Made, "the unconverged": &own.Reviews.NotConverged, "the compared": &own.Compared,
		}
		if len(e.Goal.Limits) > 0 {
			values["the worst"], values["a breach"] = &own.Objective.Min, &own.Breaks
			counts["the infeasible"], counts["those of a run"] = &own.Reviews.Infeasible, &e.Runs[0].Reviews.Infeasible
		} else {
			values["the worst"], values["the share of the widest"] = &own.Objective.Max, &own.WidestRemoved
		}
		for what, value := range values {
			was := *value
			*value = 1.05*was + 0.02
			seen(what)
			*value = was
		}
		for what, count := range counts {
			*count++
			seen(what)
			*count--
		}
	}
}
