package runner_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestRewordingRerunsNothing(t *testing.T) {
	l := newLab(t, everyKind)
	l.edit(`flows: [{from: "x", rate: "rate * (1 + u) * x"}]`,
		`flows: [{from: "x", rate: "rate * x"}, {from: "x", rate: "rate * u * x"}]`)
	l.computes(2, 2, 6, 4)
	for _, edit := range [][2]string{
		{"models: tank: {", "// A comment.\nmodels: tank: {\ntitle: \"A tank\""},
		{"half: 0.05", `half: {value: 5e-2, unit: "1/day", source: "a guess"}`},
		{"states: x: 1", "states: x: 1.0"},
		{
			`{from: "x", rate: "rate * x"}, {from: "x", rate: "rate * u * x"}`,
			`{rate: "rate*u*(x)", from: "x"}, {from: "x", rate: "rate*x"}`,
		},
		{`"u^2"`, `"u ** 2.0"`},
		{
			`optimize: minimize: "cost"`,
			`optimize: {method: "auto", minimize: " cost "}, time: {step: 1, unit: "day", start: "2020-02-24"}`,
		},
		{"samples: 20", "samples: 2e1, seed: 1"},
		{"sweep: weight: [20, 30]", "sweep: weight: {from: 30, to: 20, count: 2}"},
		{"simulate: open: u: 0.5", "simulate: open: u: [{from: 0, level: 0.5}, {from: 3, level: \"1/2\"}]"},
		{"discretize: two:", "discretize: renamed:"},
		{"experiments: drain:", "experiments: renamed:"},
		{"perturb: doubt:", "cases: only: {}, perturb: other:"},
		{
			"expect: helps:",
			`expect: more: {value: "left", max: 1}, figures: f: {x: "weight", y: "left"}, expect: helps:`,
		},
		{`rate: "2 * half",`, `rate: "2 * half", unused: 7,`},
	} {
		t.Log(edit[1])
		l.edit(edit[0], edit[1])
		l.computes(0, 0, 0, 0)
	}

	models, experiments, _ := strings.Cut(l.read(l.dir, "project.cue"), "experiments: [_]")
	l.dir += " moved"
	l.Paths = []string{l.dir}
	l.write("z.cue", models)
	l.write("a.cue", "package p\nexperiments: [_]"+experiments)
	l.computes(0, 0, 0, 0)
}

func TestChangesRerunTheirDependantsAlone(t *testing.T) {
	l := newLab(t, everyKind)
	l.computes(2, 2, 6, 4)
	l.edit("[20, 30]", "[20, 25, 30]")
	l.computes(1, 1, 3, 2)
	// The bands need no metric.
	l.edit("simulate: open", `metrics: most: peak: "x", simulate: open`)
	l.computes(0, 0, 9, 3)
	l.edit("u: 0.5", "u: 0.25")
	// The strategy is a candidate, and leaves each optimum as it was.
	l.computes(3, 0, 3, 0)
	l.edit("switches: 1", "switches: 0")
	l.computes(0, 3, 3, 0)
	l.edit("max: 0.06", "max: 0.07")
	l.computes(0, 0, 0, 6)
}

func TestStudyOfAGivenPlanIgnoresTheNominalValue(t *testing.T) {
	l := newLab(t,
		`experiments: e: {simulate: open: u: 0.5, perturb: s: {ranges: half: {min: 0.04, max: 0.06}, samples: 9000}}`)
	l.computes(0, 0, 1, 3)
	l.Set = []string{"half=0.055"}
	l.computes(0, 0, 1, 0)
	// A longer study keeps its whole chunks and its bands.
	l.edit("9000", "17000")
	l.computes(0, 0, 0, 2)
}

func TestEqualStepsAreComputedOnce(t *testing.T) {
	l := newLab(t, `
experiments: {
	a: optimize: minimize: "cost"
	b: {optimize: minimize: "cost", cases: {one: weight: 30, two: weight: "15 * 2"}}
	c: {simulate: {number: u: 0.5, list: u: [{from: 0, level: 0.5}, {from: 4, level: 0.5}]}}
	d: simulate: again: strategy: {experiment: "a", name: "optimal"}
}`)
	if summary := l.computes(1, 0, 2, 0); summary.Steps != 3 || summary.Runs != 6 {
		t.Errorf("%+v", summary)
	}
}

func TestUnchangedOutputsAreNotWrittenAgain(t *testing.T) {
	l := newLab(t, everyKind+
		`experiments: other: {simulate: shut: u: 0, expect: "less": {value: "left", relative_to: {experiment: "base"}, max: 1}}
experiments: base: simulate: open: u: 0.75`)
	first := l.attempt()
	long := time.Now().Add(-time.Hour).Truncate(time.Second)
	table := filepath.Join(l.Out, "drain", "runs.parquet")
	l.must(os.Chtimes(table, long, long))
	again := l.attempt()
	if len(again.FailedClaims) != 1 || again.FailedClaims[0] != first.FailedClaims[0] || again.Claims != 2 {
		t.Fatalf("a cached run says %+v, and a fresh one %+v", again, first)
	}
	// The claim's verdict follows the experiment that it refers to.
	l.edit("u: 0.75", "u: 0")
	l.run()
	info, err := os.Stat(table)
	l.must(err)
	if !info.ModTime().Equal(long) {
		t.Error("an unchanged table was replaced")
	}
	l.edit("experiments: drain: {", `experiments: drain: {title: "A new title",`)
	l.computes(0, 0, 0, 0)
	l.contains(l.read(l.Out, "drain", "report.md"), "A new title")

	want := l.files(l.Out)
	l.must(os.Remove(table))
	l.run()
	l.holds(l.Out, want)
}

func TestOnlyKeepsTheOtherExperiments(t *testing.T) {
	l := newLab(t, `
experiments: {
	a: optimize: minimize: "cost"
	b: simulate: again: strategy: {experiment: "a", name: "optimal"}
	c: simulate: open: u: 1
}`)
	l.run()
	overview := l.read(l.Out, "report.md")
	kept := l.files(filepath.Join(l.Out, "c"))
	l.Only, l.Set = []string{"b"}, []string{"weight=10"}
	l.equal("the chosen", l.load().Experiments(), "a", "b")
	l.computes(1, 0, 1, 0)
	l.holds(filepath.Join(l.Out, "c"), kept)
	l.contains(l.read(l.Out, "manifest.json"), `"earlier": true`)
	l.contains(strings.ToLower(l.read(l.Out, "report.md")), "earlier")

	l.Only, l.Set = nil, nil
	l.run()
	l.equal("the overview", []string{l.read(l.Out, "report.md")}, overview)
	l.edit("c: simulate: open: u: 1", "")
	l.run()
	l.holds(filepath.Join(l.Out, "c"), nil)
}
