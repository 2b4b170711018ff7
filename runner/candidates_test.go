package runner_test

import (
	"slices"
	"strings"
	"testing"
)

const withCandidates = `
experiments: base: simulate: half: u: 0.5
experiments: e: {
	optimize: minimize: "cost"
	simulate: {
		fixed: u: 0.25
		rule: u:  "if(x > 0.5, 1, 0)"
		again: strategy: {experiment: "base", name: "half"}
	}
}`

func (l *lab) solves(want int) {
	l.Helper()
	planned := l.plan().Kinds["optimize"].Computed
	if got := l.attempt().Kinds["optimize"].Computed; got != want || planned < got {
		l.Fatalf("%d optima are computed, after a plan of %d; want %d", got, planned, want)
	}
}

// candidateCounts gives, in rising order, how many candidates the key of each cached optimum holds.
func (l *lab) candidateCounts() (counts []float64) {
	for _, entry := range l.files(l.Cache) {
		if _, key, _ := strings.Cut(entry, "\n"); strings.HasPrefix(key, "optimize ") {
			counts = append(counts, float64(strings.Count(key, "\ncandidate ")))
		}
	}
	slices.Sort(counts)
	return counts
}

func TestCandidatesCountByTheirLevelsAlone(t *testing.T) {
	l := newLab(t, withCandidates)
	l.solves(1)
	l.near("the candidates", l.candidateCounts(), 3)
	l.contains(l.plan().Graph, "simulate: rules as candidates")
	for _, edit := range [][2]string{
		{"fixed: u:", "zero: u:"},
		{"rule: u: ", "a: u:"},
		{"optimize:", `metrics: most: peak: "x", outputs: twice: "2 * x", optimize:`},
		{"again:", "repeated: u: 0.5, again:"},
		{"x > 0.5", "x > 0.5001"},
		// The tank is half empty after four steps.
		{`"if(x > 0.5001, 1, 0)"`, "[{from: 0, level: 1}, {from: 4, level: 0}]"},
	} {
		t.Log(edit[1])
		l.edit(edit[0], edit[1])
		l.solves(0)
	}
	l.edit("half: u: 0.5", "half: u: 0.75")
	l.solves(1)
}

func TestOnlyAutoTakesCandidates(t *testing.T) {
	l := newLab(t, withCandidates)
	l.edit(`minimize: "cost"`, `{minimize: "cost", method: "forward-backward", passes: 3}`)
	l.run()
	l.near("the candidates", l.candidateCounts(), 0)
}

func TestTheNominalOptimumTakesCandidatesToo(t *testing.T) {
	l := newLab(t, withCandidates)
	l.edit(`minimize: "cost"`, `{minimize: "cost", robust: ranges: half: {min: 0.04, max: 0.06}}`)
	l.run()
	l.near("the candidates", l.candidateCounts(), 3, 3)
}

func TestAFailedCandidateIsLeftOut(t *testing.T) {
	l := newLab(t, `
experiments: impossible: {
	optimize: {minimize: "cost", limits: left: max: 0.001}
	discretize: few: switches: 1
}
experiments: e: {
	optimize: minimize: "cost"
	simulate: {
		undefined: u: "sqrt(x - 0.9)"
		failed: strategy: {experiment: "impossible", name: "optimal"}
		stopped: strategy: {experiment: "impossible", name: "few"}
	}
}`)
	var failed []string
	for _, run := range l.attempt().FailedRuns {
		failed = append(failed, run.Experiment+"."+run.Label)
	}
	l.equal("the failed runs", failed, "e.failed", "e.stopped", "e.undefined", "impossible.few", "impossible.optimal")
	l.near("the candidates", l.candidateCounts(), 0, 0)
}

func TestReplaysOnACycleAreNoCandidates(t *testing.T) {
	l := newLab(t, `
experiments: [_]: optimize: minimize: "cost"
experiments: {
	a: {parameters: weight: 10, simulate: next: strategy: {experiment: "b", name: "optimal"}}
	b: {parameters: weight: 20, simulate: next: strategy: {experiment: "c", name: "few"}}
	c: {parameters: weight: 30, simulate: next: strategy: {experiment: "a", name: "optimal"}, discretize: few: switches: 1}
	own: {
		parameters: weight: 40
		discretize: few: switches: 1
		simulate: {best: strategy: {experiment: "own", name: "optimal"}, simple: strategy: {experiment: "own", name: "few"}}
	}
	outside: {parameters: weight: 50, simulate: next: strategy: {experiment: "a", name: "optimal"}}
}`)
	l.run()
	l.near("the candidates", l.candidateCounts(), 0, 0, 0, 0, 1)
	for _, name := range []string{"a", "b", "c", "own", "outside"} {
		l.Only = []string{name}
		l.computes(0, 0, 0, 0)
	}
}

func TestAPlanNamesTheCandidateBehindAReplay(t *testing.T) {
	l := newLab(t, withCandidates+"\n"+`experiments: last: simulate: best: strategy: {experiment: "e", name: "optimal"}`)
	l.run()
	l.edit("half: u: 0.5", "half: u: 0.75")
	l.contains(l.plan().Experiments[2].Why, " in base", "so 1 optimize step and 1 after it")
}
