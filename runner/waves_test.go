package runner

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

const (
	infection = `{from: "S", to: "I", rate: "b * S * I / (S + I + R)"}, {from: "I", to: "R", rate: "0.1 * I"}`
	seeded    = `states: {S: 0.9999, I: 0.0001, R: 0}, `
	hospital  = `states: {S: 0.99, I: 0.01, R: 0, H: 0}, flows: [` + infection + `, {from: "I", to: "H", rate: "0.01 * I"}, {from: "H", rate: "0.01 * H"}]`
)

type ending struct {
	model   string
	b       float64
	horizon int
	want    string
}

func computeEndings(t *testing.T, cases map[string]ending) *release {
	var source string
	for name, c := range cases {
		source += fmt.Sprintf(`models: %[1]s: {parameters: b: %[2]v, controls: u: {min: 0, max: 1}, metrics: effort: integral: "u^2", %[3]s}
experiments: %[1]s: {model: %[1]q, time: horizon: %[4]d, optimize: minimize: "effort"}
`, name, c.b, c.model, c.horizon)
	}
	project := filepath.Join(t.TempDir(), "project.cue")
	if err := os.WriteFile(project, []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	return computeRelease(t, t.TempDir(), project)
}

// In each of these the optimum does nothing, so the model alone decides how the run ends.
var endings = map[string]ending{
	"early":        {seeded + `flows: [` + infection + `]`, 0.3, 30, "I"},
	"slowing":      {seeded + `flows: [` + infection + `]`, 0.3, 44, "I"},
	"past":         {seeded + `flows: [` + infection + `]`, 0.3, 60, ""},
	"waning":       {seeded + `flows: [` + infection + `, {from: "R", to: "S", rate: "0.004 * R"}], metrics: top: peak: "b * S"`, 0.3, 130, ""},
	"immune":       {seeded + `flows: [` + infection + `, {from: "R", to: "S", rate: "0.004 * R"}]`, 0.3, 56, ""},
	"births":       {`states: {S: 0.1, I: 0.001, R: 0.9}, flows: [` + infection + `, {to: "S", rate: "0.01 * (S + I + R)"}, {from: "S", rate: "0.001 * S"}]`, 0.1, 40, ""},
	"endemic":      {`states: {S: 0.99, I: 0.01}, flows: [{from: "S", to: "I", rate: "b * S * I"}, {from: "I", to: "S", rate: "0.1 * I"}]`, 0.3, 50, ""},
	"latent":       {`states: {S: 1e6, E: 1, I: 0}, terms: force: "b * I / 1e6", derivatives: {S: "-force * S", E: "force * S - 0.2 * E", I: "0.2 * E - 0.1 * I"}`, 0.3, 40, "I"},
	"linear":       {`states: {I: 1, total: 0}, derivatives: {I: "(b - 0.1) * I", total: "b * I"}`, 0.2, 20, "I"},
	"fading":       {`states: {I: 1, total: 0}, derivatives: {I: "(b - 0.1) * I", total: "b * I"}`, 0.09, 20, ""},
	"beds":         {hospital + `, metrics: top: peak: "H"`, 0.4, 32, "H"},
	"unwatched":    {hospital, 0.4, 32, ""},
	"vaccinations": {`states: {S: 1, I: 0.001, R: 0, V: 0, stock: 0}, flows: [` + infection + `, {from: "S", to: "V", rate: "0.01 * S * stock"}, {from: "stock", rate: "0.01 * S * stock"}, {to: "stock", rate: "0.001 * t"}]`, 0.05, 30, ""},
}

const (
	towns = `groups: {town: ["big", "small"], stage: 3}, states: {"S[town]": "N[town]", "I[town, stage]": 0, "I[town, 1]": "seed[town]", "R[town]": 0},
		flows: [{from: "S[town]", to: "I[town, 1]", rate: "b * S[town] * sum(stage, I[town, stage]) / N[town]"},
			{from: "I[town, stage]", to: "I[town, stage+1]", rate: "0.3 * I[town, stage]"}, {from: "I[town, 3]", to: "R[town]", rate: "0.3 * I[town, 3]"}],
		parameters: "N[town]": [1e6, 1e4], `
	together = towns + `parameters: "seed[town]": [100, 1]`
	oneLate  = towns + `parameters: "seed[town]": [1e4, 1e-6]`
)

// The first has a wave in both towns. In the next it has passed in both, and in the last it is only beginning in the
// small one. In "stages" nobody is infected, and the last stage fills from the first.
var groupedEndings = map[string]ending{
	"everywhere": {together, 0.3, 20, "I, summed over town and stage,"},
	"over":       {together, 0.3, 70, ""},
	"stages":     {together, 1e-3, 4, ""},
	"hidden":     {oneLate, 0.3, 45, "I[small, stage], summed over stage,"},
}

func TestWavesAreSoughtInTotalsAndInEachMember(t *testing.T) {
	r := computeEndings(t, groupedEndings)
	for name, c := range groupedEndings {
		e := r.made[name+"/report.md"].Experiment
		got := ""
		if wave := e.Waves[0]; wave != nil {
			got = cmp.Or(wave.Total, wave.State)
		}
		if got != c.want || e.Runs[0].Status != "ok" {
			t.Errorf("%s is %s, and ends in a wave of %q; want %q", name, e.Runs[0].Status, got, c.want)
		}
	}
}

func TestWhichEndingsAreWaves(t *testing.T) {
	r := computeEndings(t, endings)
	for name, c := range endings {
		e := r.made[name+"/report.md"].Experiment
		got := ""
		if wave := e.Waves[0]; wave != nil {
			got = wave.State
		}
		if got != c.want || e.Runs[0].Status != "ok" {
			t.Errorf("%s is %s, and ends in a wave of %q; want %q", name, e.Runs[0].Status, got, c.want)
		}
	}
}
