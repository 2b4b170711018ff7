package runner_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/cordon-sim/cordon/runner"
)

// gauge reads the tank, whose x is 0.9^t in the past, with Poisson noise. The best size is then the sum of the
// readings over that of x, and its posterior is a gamma distribution. The first guess is 50.
const gauge = `
_gauge: {
	parameters: {size: *"1000 * half" | number, weight: "0.3 * size"}
	past: {until: 4, controls: u: 0}
	...
}
_readings: [{at: 1, value: 91}, {at: 2, value: 80}, {at: 3, value: 74}, {at: 4, value: 64}]
_fitted: {
	_gauge
	fit: {
		observe: level: {value: "size * x", data: *_readings | [...], noise: "poisson"}
		estimate: size: {min: 1, max: 1000}
		...
	}
	...
}
`

const (
	gaugeReadings = 91 + 80 + 74 + 64
	gaugeExposure = 0.9 + 0.81 + 0.729 + 0.6561
	bestSize      = gaugeReadings / gaugeExposure
)

// afterAFit has every kind of step.
const afterAFit = gauge + `
experiments: e: {
	_fitted
	fit: posterior: draws: 2000
	optimize: minimize: "cost"
	discretize: two: switches: 1
	perturb: doubt: {posterior: true, ranges: half: {min: 0.04, max: 0.06}, samples: 50, strategies: ["optimal"]}
}
`

func TestAllAfterAFitIsAsIfItsNumbersWereTyped(t *testing.T) {
	l := newLab(t, gauge+`
_uses: {
	optimize: {minimize: "cost", limits: effort: max: "size / 100", robust: ranges: half: {min: 0.045, max: 0.055}}
	discretize: two: switches: 1
	simulate: {stepped: u: [{from: 0, level: "size / 400"}], rule: u: "if(size * x > 50, 0.3, 0)"}
	perturb: doubt: {ranges: half: {min: 0.04, max: 0.06}, samples: 20}
}
experiments: e: {_fitted, _uses}
experiments: echo: {
	past: {until: 4, controls: u: 0}
	simulate: {for name in ["stepped", "rule", "optimal"] {"\(name)_again": strategy: {experiment: "e", "name": name}}}
}`)
	project := l.load()
	first, err := project.Run(t.Context(), l.Options)
	l.must(err)
	if k := first.Kinds; !first.OK() || k["fit"].Computed != 1 || k["predict"].Computed != 1 || first.Steps != first.Computed {
		t.Fatalf("the run gives %+v", first)
	}
	runs := l.table("e", "runs")
	size := runs.numbers["size"][0]
	l.within(1e-6, "the size and the weight", []float64{size, runs.numbers["weight"][0]}, bestSize, 0.3*bestSize)
	l.contains(l.read(l.Out, "manifest.json"), fmt.Sprint(size))

	// The same project, again and at once.
	var group sync.WaitGroup
	for i := range 2 {
		group.Go(func() {
			options := l.Options
			options.Out += fmt.Sprint(i)
			if again, err := project.Run(t.Context(), options); err != nil || again.Cached != first.Steps || again.Computed > 0 {
				t.Errorf("another run gives %+v, %v", again, err)
			}
		})
	}
	group.Wait()
	l.holds(l.Out+"1", l.files(l.Out))

	samples := l.table("e", "perturbations")
	l.edit("{_fitted, _uses}", fmt.Sprintf("{_gauge, _uses, parameters: size: %v}", size))
	l.computes(0, 0, 0, 0)
	l.near("the objectives", l.table("e", "runs").numbers["objective"], runs.numbers["objective"]...)
	l.near("the samples", l.table("e", "perturbations").numbers["cost"], samples.numbers["cost"]...)
}

func TestExperimentsThatDifferOnlyLaterShareAFit(t *testing.T) {
	l := newLab(t, gauge+`
experiments: [_]: _fitted
experiments: {
	plain: {}
	longer: time: horizon: 20
	measured: {metrics: top: peak: "x", outputs: litres: "size * x"}
	planned: {optimize: minimize: "cost", simulate: open: u: 1}
	later_rows: fit: observe: level: data: [for row in _readings {row}, {at: 6, value: 50}]
	swept: {parameters: price: 1, sweep: price: [1, 2, 3], metrics: bill: "price * effort"}
}`)
	if planned := l.plan().Kinds["fit"]; planned.Steps != 1 || planned.Computed != 1 {
		t.Errorf("the plan has %+v", planned)
	}
	if k := l.run().Kinds; k["fit"].Steps != 1 || k["predict"].Steps != 3 {
		t.Errorf("the run has %+v", k)
	}
}

func TestAParameterThatIsGivenAValueIsHeld(t *testing.T) {
	l := newLab(t, gauge+`
experiments: [_]: _fitted
experiments: cases: {cases: {free: {}, held: size: 70, quick: half: 0.1}, fit: posterior: draws: 2000, perturb: doubt: {posterior: true, samples: 2}}
experiments: swept: sweep: size: [60, 80]`)
	l.run()
	const quickExposure = 0.8 + 0.64 + 0.512 + 0.4096
	l.within(1e-6, "the cases", l.table("cases", "runs").numbers["size"], bestSize, 70, gaugeReadings/quickExposure)
	l.near("the held samples", l.table("cases", "perturbations").numbers["cost"][2:4], 21*math.Pow(0.9, 10), 21*math.Pow(0.9, 10))
	l.near("the sweep", l.table("swept", "runs").numbers["weight"], 18, 24)
	l.Set = []string{"size=40"}
	l.run()
	l.near("the weights", l.table("cases", "runs").numbers["weight"], 12, 12, 12)
}

func TestAStudyTakesWholeDraws(t *testing.T) {
	l := newLab(t, gauge+`
experiments: e: {
	_fitted
	parameters: price: 1
	metrics: {ratio: "weight / size", both: "size * half", bill: "price * effort"}
	fit: {posterior: draws: 4000, estimate: half: {min: 0, max: 0.2}}
	perturb: {
		all: posterior: true
		few: {posterior: true, samples: 10}
		more: {posterior: true, samples: 12000, ranges: price: {min: 0, max: 2}}
	}
}`)
	l.run()
	drawn, samples := l.table("e", "posterior").numbers, l.table("e", "perturbations").numbers
	pairs := func(columns map[string][]float64, from, to int) (pairs []string) {
		for i := from; i < to; i++ {
			pairs = append(pairs, fmt.Sprint(columns["size"][i], columns["half"][i]))
		}
		slices.Sort(pairs)
		return pairs
	}
	l.equal("as many samples as draws", pairs(samples, 0, 4000), pairs(drawn, 0, 4000)...)
	l.equal("fewer", pairs(samples, 4000, 4010), pairs(samples, 0, 10)...)
	l.equal("the third round, over two chunks", pairs(samples, 12010, 16010), pairs(drawn, 0, 4000)...)
	l.near("a derived parameter", samples["ratio"], slices.Repeat([]float64{0.3}, 16010)...)
	l.near("a metric", samples["both"][7:8], samples["size"][7]*samples["half"][7])
	price, size := samples["price"][4010:], samples["size"][4010:]
	l.within(0.03, "the mean price, and its correlation", []float64{stat.Mean(price, nil), stat.Correlation(price, size, nil)}, 1, 0)

	bands := l.table("e", "envelopes")
	if end := 10; bands.texts["variable"][end] != "x" || bands.numbers["p95"][end] < 1.5*bands.numbers["p5"][end] {
		t.Errorf("the band of x ends from %v to %v", bands.numbers["p5"][end], bands.numbers["p95"][end])
	}
}

// borrower replays what the experiment e makes of its fit.
const borrower = `
experiments: echo: {
	cases: {bad: {}, good: {}}
	past: {until: 4, controls: u: 0}
	optimize: minimize: "cost"
	simulate: {for name in ["stepped", "rule"] {(name): strategy: {experiment: "e", "name": name}}}
}
experiments: e: {
	_fitted
	simulate: {stepped: u: [{from: 0, level: "size / 120"}], rule: u: "min(size * x / 200, 1)"}
	perturb: doubt: {ranges: half: {min: 0.04, max: 0.06}, samples: 4}
}
`

func TestTroubleWithAFitStopsItsPointAlone(t *testing.T) {
	for name, trouble := range map[string]struct {
		edit, reason string
		size         float64
	}{
		"no fit": {`parameters: root: 1, cases: {bad: root: -1, good: {}}, fit: observe: other: {
			value: "sqrt(root * x)", data: [{at: 1, value: 1}], noise: normal: sd: 1}`, "not run, since the fit failed: ", null},
		"a level out of bounds": {
			`cases: {bad: half: 0.1, good: {}}`,
			`not run, since at the fitted values, the level 1.09`, 130.8435,
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, gauge+borrower+"experiments: e: {"+trouble.edit+"}")
			summary := l.attempt()
			if summary.Steps != summary.Computed+summary.Failed || len(summary.FailedRuns) != 4 {
				t.Fatalf("the run gives %+v", summary)
			}
			l.contains(summary.FailedRuns[0].Reason, trouble.reason)
			runs := l.table("e", "runs")
			l.equal("the runs", runs.texts["status"], "failed", "failed", "ok", "ok")
			l.within(1e-6, "the sizes", runs.numbers["size"], trouble.size, trouble.size, bestSize, bestSize)
			l.near("the failed runs' metrics", runs.numbers["left"][:2], null, null)
			l.equal("the replays", l.table("echo", "runs").texts["status"], "ok", "failed", "failed", "ok", "ok", "ok")
			if again := l.attempt(); again.Computed > 0 || again.Failed != summary.Failed {
				t.Errorf("a second run gives %+v", again)
			}
		})
	}
}

func TestRunsAreNoBetterThanTheirFit(t *testing.T) {
	l := newLab(t, gauge+`experiments: e: {_fitted, fit: posterior: draws: 16, optimize: minimize: "cost"}`)
	summary := l.attempt()
	l.equal("the run", l.table("e", "runs").texts["status"], "not-converged")
	l.contains(summary.FailedRuns[0].Reason, "its fit did not converge: ")
}

func TestNothingThatWaitsForAFitIsTakenForCached(t *testing.T) {
	l := newLab(t, gauge+borrower+`experiments: e: cases: {bad: {}, good: {}}`)
	// The steps of the first guess are in the cache.
	l.edit("\t_fitted\n", "\t_gauge\n")
	l.run()
	l.edit("experiments: e: {\n\t_gauge\n", "experiments: e: {\n\t_fitted\n")
	before := l.plan()
	if before.Cached > 0 {
		t.Errorf("the plan has %+v", before.Counts)
	}
	l.contains(before.Experiments[1].Why, "level: 4 new rows in e", "that wait for a fit")
	if summary := l.run(); summary.Computed > before.Computed {
		t.Errorf("the run computed %d steps, and the plan had %d", summary.Computed, before.Computed)
	}
	arrows := func(graph string) (lines []string) {
		return slices.DeleteFunc(strings.Split(graph, "\n"), func(line string) bool { return !strings.Contains(line, "n0 -->") })
	}
	if got := arrows(l.plan().Graph); len(got) < 7 {
		t.Errorf("the fit leads only to %q", got)
	}
}

func TestAReplayIsNotMatchedByAFirstGuess(t *testing.T) {
	l := newLab(t, gauge+`
experiments: a: {_gauge, sweep: weight: [15, 30], simulate: open: u: 1}
experiments: e: {_fitted, simulate: again: strategy: {experiment: "a", name: "open"}}`)
	_, err := runner.Load(l.Input)
	l.contains(fmt.Sprint(err), `the experiment "a" sweeps "weight", which the fit decides here`)
}

func TestAFitWhosePredictionsFailSaysSo(t *testing.T) {
	// Only the forecast reaches the event, whose control has no past.
	l := newLab(t, `
models: dosed: {
	parameters: k: 0.1, states: x: 100, controls: u: {min: 0, max: 1}, metrics: left: final: "x"
	flows: [{from: "x", rate: "k * x"}], events: [{at: 8, from: "x", amount: "u * x"}]
}
experiments: e: {
	model: "dosed", simulate: half: u: 0.5
	fit: {observe: x: {value: "x", data: [{at: 1, value: 80}], noise: "poisson"}, estimate: k: {min: 0, max: 1}}
}`)
	summary := l.attempt()
	if summary.OK() || summary.Kinds["predict"].Failed != 1 {
		t.Fatalf("the run gives %+v", summary)
	}
	l.contains(summary.FailedRuns[0].Reason, "the predictions of its fit failed: ", "control u")
	l.within(1e-4, "what is left", l.table("e", "runs").numbers["left"], 50*math.Pow(0.8, 10))
}
