package runner_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/cordon-sim/cordon/runner"
)

func TestLocalExecutor(t *testing.T) {
	testExecutor(t, func(o *runner.Options) { o.Jobs = 4 })
}

func TestRealSlurmExecutor(t *testing.T) {
	if os.Getenv("CORDON_TEST_SLURM") != "1" {
		t.Skip("needs a cluster: run make test-slurm")
	}
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	testExecutor(t, func(o *runner.Options) { o.Slurm = &runner.Slurm{Worker: []string{program, workerArgument}} })
}

// testExecutor is the contract: an executor gives the counts, cache and outputs of one job on this machine.
func testExecutor(t *testing.T, choose func(*runner.Options)) {
	for name, experiments := range map[string]string{
		"every kind": everyKind,
		"a fit":      afterAFit,
		"reviews":    reviewedBasin,
		"candidates": withCandidates + "\n" + `experiments: e: simulate: undefined: u: "sqrt(x - 0.9)"`,
		"failures and equal steps": `
experiments: a: {sweep: half: [0.05, 2], simulate: shut: u: 0, perturb: s: {ranges: half: {min: 0, max: 2}, samples: 8, sensitivity: ["left"]}}
experiments: b: simulate: {one: u: 0.5, two: u: [{from: 0, level: 0.5}, {from: 2, level: 0.5}], rule: u: "if(x > 0.5, 1, 0)"}`,
	} {
		t.Run(name, func(t *testing.T) { testExecutorOn(t, experiments, choose) })
	}
}

func testExecutorOn(t *testing.T, experiments string, choose func(*runner.Options)) {
	plain, l := newLab(t, experiments), newLab(t, experiments)
	plain.Jobs = 1
	want := plain.attempt()

	var last runner.Progress
	l.Progress = func(p runner.Progress) {
		if done := p.Cached + p.Computed + p.Failed; done > p.Steps {
			t.Errorf("progress is %+v", p)
		}
		last = p
	}
	choose(&l.Options)
	if got := l.attempt(); got.Counts != want.Counts || last.Counts != want.Counts || !last.Writing {
		t.Errorf("the counts are %+v, and in the end %+v; want %+v", got.Counts, last, want.Counts)
	}
	l.holds(l.Out, plain.files(plain.Out))
	l.holds(l.Cache, plain.files(plain.Cache))

	l.Out += " again"
	if got := l.attempt(); got.Computed != 0 {
		t.Errorf("a second run computed %d steps", got.Computed)
	}
	l.holds(l.Out, plain.files(plain.Out))
}

func TestSlurmMustBeInstalled(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	l := newLab(t, everyKind)
	l.Slurm = &runner.Slurm{Worker: []string{"cordon"}}
	_, err := l.load().Run(t.Context(), l.Options)
	l.contains(fmt.Sprint(err), "sbatch")
}
