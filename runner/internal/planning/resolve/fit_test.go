package resolve

import (
	"math"
	"reflect"
	"testing"
	"testing/fstest"

	"github.com/cordon-sim/cordon/schema"
)

const outbreak = `
models: m: {
	parameters: {R0: {value: 2, min: 1, max: 6}, gamma: {value: 0.5, min: 0}, beta: "R0 * gamma", seed: 10, closed: 3, cost: 1}
	states: {S: 990, I: "seed"}
	flows: [{from: "S", to: "I", rate: "if(t < closed, beta, beta / 2) * S * I / 1000"}, {from: "I", rate: "gamma * I"}]
}
experiments: e: {
	model: "m"
	time: {start: "2020-03-01", horizon: 10}
	parameters: {k: 4, size: "2 * k"}
	fit: {
		observe: ill: {
			value: *"I" | string
			data: [for day in [1, 2, 4, 8] {at: day, value: 10 * day}]
			noise: negative_binomial: size: "size"
		}
		estimate: {
			R0: {min: 0, max: 9}
			gamma: normal: {mean: 0.4, sd: 0.5}
			k: exponential: mean: 3
			closed: {min: "2020-03-02", mode: 2, max: "2020-03-08"}
		}
	}
}
`

func resolved(t *testing.T, more string, set ...string) *Experiment {
	t.Helper()
	project, err := schema.LoadFS(fstest.MapFS{"a.cue": {Data: []byte(outbreak + "experiments: e: {" + more + "}")}}, "a.cue")
	if err != nil {
		t.Fatal(err)
	}
	all, problems := Resolve(project, nil, set)
	if problems != nil {
		t.Fatal(problems)
	}
	return all.Experiments[0]
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestAGivenValueHoldsAnEstimatedParameter(t *testing.T) {
	e := resolved(t, `cases: {all: {}, fast: gamma: 1, known: beta: 1}, sweep: closed: [2]`, "k=7")
	equal(t, e.Unknowns(e.Points[0]), []string{"R0", "gamma"})
	equal(t, e.Unknowns(e.Points[1]), []string{"R0"})
	equal(t, e.Unknowns(e.Points[2]), []string{"gamma"})
	equal(t, len(e.Warnings), 1)
	equal(t, e.StrategyNames(), []string{Baseline})
}

func TestPriorsAreCutOffAtTheParametersBounds(t *testing.T) {
	e := resolved(t, "")
	point := e.Points[0]
	v := e.Vary(point, e.Priors(point), []string{"beta", "size", "seed"}, nil)
	supports := map[string][2]float64{}
	for i, axis := range v.Axes {
		low, high := axis.Support()
		supports[v.Names[i]] = [2]float64{low, high}
	}
	equal(t, supports, map[string][2]float64{"R0": {1, 6}, "gamma": {0, math.Inf(1)}, "k": {0, math.Inf(1)}, "closed": {1, 7}})
	equal(t, v.Derived, map[string]string{"beta": "R0 * gamma", "size": "2 * k"})
	equal(t, v.Fixed, map[string]float64{"seed": 10})
	equal(t, e.Warnings, nil)
}

func TestUntilDividesTheRows(t *testing.T) {
	for more, want := range map[string]int{
		``: 4, `past: until: 4`: 3, `past: until: 4, fit: until: 99`: 4, `past: until: 4, fit: until: "now - 2"`: 2,
		`fit: until: "2020-03-03"`: 2, `fit: until: 3.9`: 2, `past: until: 1, fit: until: "now"`: 1,
	} {
		if got := resolved(t, more).Fit.Observations[0].Fitted; got != want {
			t.Errorf("with %s, %d rows are fitted, want %d", more, got, want)
		}
	}
}

func TestObservedExpressionsAreCanonical(t *testing.T) {
	of := func(text string) string {
		return resolved(t, `past: until: 8, fit: observe: ill: value: "`+text+`"`).Fit.Observations[0].Of
	}
	equal(t, of("if(t>=2020-03-04&&t<now,0.50*(I),I)"), of("if(t >= 3 && t < 8, 0.5 * I, I)"))
}

func TestAStudyOfThePosteriorTakesAllDrawsByDefault(t *testing.T) {
	e := resolved(t, `fit: posterior: draws: 800, perturb: {all: posterior: true, some: {posterior: true, samples: 50}}`)
	equal(t, []int{e.Studies[0].Samples, e.Spec.Perturb["all"].Samples, e.Studies[1].Samples}, []int{800, 800, 50})
}
