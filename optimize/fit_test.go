package optimize_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
)

const criticalDrop = 1.920729410347062

var open = math.NaN()

// The figures are SciPy's.
func TestFitOfTheSchool(t *testing.T) {
	beta, gamma := between("beta", 0.1, 10), between("gamma", 0.05, 5)
	for _, c := range []struct {
		problem optimize.FitProblem
		loglik  float64
		known   [][3]float64
	}{
		{school(t, optimize.Normal, "sigma", beta, gamma, between("sigma", 1, 200)), -59.660295,
			[][3]float64{{1.669226, 1.62137, 1.71888}, {0.4434502, 0.414976, 0.474932}, {17.1588, 12.3385, 26.1766}}},
		{school(t, optimize.Poisson, "", beta, gamma), -76.289077, [][3]float64{{1.689435, 1.65975, 1.71965}, {0.4761165, 0.455106, 0.498071}}},
		{school(t, optimize.NegativeBinomial, "phi", beta, gamma, logBetween("phi", 0.1, 1000)), -60.835014,
			[][3]float64{{1.726641, 1.64163, 1.82156}, {0.5410459, 0.470138, 0.62967}, {11.97395, 4.03074, 36.0191}}},
	} {
		result := mustFit(t, c.problem, optimize.FitSettings{})
		wantEstimates(t, result, 1e-4, c.known...)
		if !isClose(result.LogLikelihood, c.loglik, 1e-4) || len(result.TradeOffs)+len(result.Rivals) > 0 {
			t.Errorf("log-likelihood %v, want %v; trade-offs %v, rivals %v", result.LogLikelihood, c.loglik, result.TradeOffs, result.Rivals)
		}
	}
}

// crossing bisects for where a function of one variable has fallen by the critical drop, between its top and an end.
func crossing(f func(float64) float64, top, end float64) float64 {
	least := f(top) - criticalDrop
	for range 100 {
		if middle := (top + end) / 2; f(middle) > least {
			top = middle
		} else {
			end = middle
		}
	}
	return top
}

func TestFitsWithClosedForms(t *testing.T) {
	values := []float64{3, 5, 2, 8, 7}
	sum := func(logProb func(m, y float64) float64) func(float64) float64 {
		return func(m float64) (total float64) {
			for _, y := range values {
				total += logProb(m, y)
			}
			return total
		}
	}
	poisson := sum(func(m, y float64) float64 { return distuv.Poisson{Lambda: m}.LogProb(y) })
	prior := distuv.Exponential{Rate: 2}
	binomial := level(t, "m", optimize.Binomial, "", values, between("m", 0, 1))
	for i := range values {
		binomial.Observations[0].Rows[i].Trials = 20
	}
	for name, c := range map[string]struct {
		problem           optimize.FitProblem
		best, end         float64
		loglik, objective func(float64) float64
	}{
		"poisson":                {problem: level(t, "m", optimize.Poisson, "", values, between("m", 0, 1e6)), best: 5, end: 100, loglik: poisson},
		"a log range only binds": {problem: level(t, "m", optimize.Poisson, "", values, logBetween("m", 1e-9, 1e9)), best: 5, end: 100, loglik: poisson},
		"a prior has no Jacobian": {problem: level(t, "m", optimize.Poisson, "", values, positive("m", prior)), best: 25.0 / 7, end: 100, loglik: poisson,
			objective: func(m float64) float64 { return poisson(m) + prior.LogProb(m) }},
		"binomial": {problem: binomial, best: 0.25, end: 1, loglik: sum(func(m, y float64) float64 { return distuv.Binomial{N: 20, P: m}.LogProb(y) })},
		"lognormal": {problem: level(t, "m", optimize.LogNormal, "0.4", values, between("m", 0, 50)), best: math.Pow(3*5*2*8*7, 0.2), end: 100,
			loglik: sum(func(m, y float64) float64 { return distuv.LogNormal{Mu: math.Log(m), Sigma: 0.4}.LogProb(y) })},
		"normal": {problem: level(t, "m", optimize.Normal, "2", values, between("m", -1000, 1000)), best: 5, end: 100,
			loglik: sum(func(m, y float64) float64 { return distuv.Normal{Mu: m, Sigma: 2}.LogProb(y) })},
	} {
		t.Run(name, func(t *testing.T) {
			if c.objective == nil {
				c.objective = c.loglik
			}
			result := mustFit(t, c.problem, optimize.FitSettings{})
			wantEstimates(t, result, 1e-4, [3]float64{c.best, crossing(c.objective, c.best, 0), crossing(c.objective, c.best, c.end)})
			if want := c.loglik(c.best); !isClose(result.LogLikelihood, want, 1e-3) {
				t.Errorf("log-likelihood %v, want %v", result.LogLikelihood, want)
			}
		})
	}
}

func TestFitOnABound(t *testing.T) {
	result := mustFit(t, level(t, "m", optimize.Poisson, "", []float64{0, 0, 0, 0}, between("m", 0, 10)), optimize.FitSettings{})
	wantEstimates(t, result, 1e-3, [3]float64{0, open, criticalDrop / 4})
	result = mustFit(t, level(t, "m", optimize.Normal, "1", []float64{7}, between("m", 1, 3)), optimize.FitSettings{})
	wantEstimates(t, result, 1e-4, [3]float64{3, 7 - math.Sqrt(16+2*criticalDrop), open})
	if e := result.Estimates[0]; !e.OnBound || e.Value != 3 {
		t.Errorf("%+v is not on its bound", e)
	}
}

func TestFitWithoutUnknowns(t *testing.T) {
	result := mustFit(t, level(t, "2 * x", optimize.Poisson, "", []float64{1}), optimize.FitSettings{Draws: 400})
	if want := math.Ln2 - 2; !isClose(result.LogLikelihood, want, 1e-9) {
		t.Errorf("log-likelihood %v, want %v", result.LogLikelihood, want)
	}
}

func TestFitNamesWhatTradesOff(t *testing.T) {
	for name, c := range map[string]struct {
		contact  string
		days     int
		unknowns []optimize.Unknown
		truth    []float64
		want     [][]int
	}{
		"a product":                   {"a * b", 60, []optimize.Unknown{between("a", 4, 25), between("b", 0.005, 0.5), between("gamma", 0.05, 1)}, []float64{10, 0.05, 0.25}, [][]int{{0, 1}}},
		"a product between bounds":    {"a * b", 60, []optimize.Unknown{between("a", 9.9, 10.1), between("b", 0.005, 0.5), between("gamma", 0.05, 1)}, []float64{10, 0.05, 0.25}, [][]int{{0, 1}}},
		"a product under priors":      {"a * b", 60, []optimize.Unknown{positive("a", distuv.Normal{Mu: 10, Sigma: 1}), positive("b", distuv.Normal{Mu: 0.04, Sigma: 0.01}), between("gamma", 0.05, 1)}, []float64{10, 0.05, 0.25}, [][]int{{0, 1}}},
		"a sum":                       {"a + b", 60, []optimize.Unknown{between("a", 0, 1), between("b", 0, 1), between("gamma", 0.05, 1)}, []float64{0.2, 0.3, 0.25}, [][]int{{0, 1}}},
		"two pairs":                   {"a * b + (c + d) * t / 600", 60, []optimize.Unknown{between("a", 1, 25), between("b", 0.005, 0.5), between("c", 0, 2), between("d", 0, 2), between("gamma", 0.05, 1)}, []float64{10, 0.05, 0.5, 0.5, 0.25}, [][]int{{0, 1}, {2, 3}}},
		"growth alone":                {"a", 12, []optimize.Unknown{between("a", 0.3, 2), between("gamma", 0.1, 1.5), between("share", 0.1, 1)}, []float64{0.5, 0.25, 0.5}, [][]int{{0, 1, 2}}},
		"nothing, though correlated":  {"a", 60, []optimize.Unknown{between("a", 0.1, 2), between("gamma", 0.05, 1)}, []float64{0.5, 0.25}, nil},
		"nothing, though one is idle": {"if(t < 100, a, b)", 60, []optimize.Unknown{between("a", 0.1, 2), between("b", 0.1, 2), between("gamma", 0.05, 1)}, []float64{0.5, 1, 0.25}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			p := outbreak(t, c.contact, c.days, map[string]string{}, c.unknowns...)
			if name == "growth alone" {
				p.Observations[0].Of = "share * infections"
			}
			report(t, &p, rand.NewPCG(1, 2), c.truth...)
			result := mustFit(t, p, optimize.FitSettings{})
			if fmt.Sprint(result.TradeOffs) != fmt.Sprint(c.want) {
				t.Errorf("trade-offs %v, want %v", result.TradeOffs, c.want)
			}
			if name == "a product" && (!slices.Equal(result.Estimates[1].HeldBy, []int{0}) || !math.IsNaN(result.Estimates[0].Low)) {
				t.Errorf("the bounds of a should close the interval of b: %+v", result.Estimates)
			}
		})
	}
}

// Without noise, the truth is the best fit.
func TestFitFindsNarrowOptima(t *testing.T) {
	gamma := map[string]string{"gamma": "0.2"}
	for name, c := range map[string]struct {
		problem optimize.FitProblem
		truth   []float64
	}{
		"a period and a phase": {outbreak(t, "a * (1 + b * cos(2 * pi * (t - c) / period))", 200, gamma,
			between("a", 0.1, 2), between("b", 0.01, 0.8), between("c", 0, 9), between("period", 10, 200)), []float64{0.26, 0.1, 3, 12.3}},
		"a pulse": {outbreak(t, "a + b * exp(-(t - c)^2)", 150, gamma,
			between("a", 0.1, 2), between("b", 0, 3), between("c", 0, 150)), []float64{0.25, 0.1, 103.4}},
		"two breaks": {outbreak(t, "if(t < c || t > d, a, b)", 100, gamma,
			between("a", 0.1, 2), between("b", 0, 1), between("c", 0, 50), between("d", 30, 100)), []float64{0.45, 0.15, 18.3, 57}},
		"vast ranges": {outbreak(t, "a", 60, map[string]string{}, between("a", 0, 1000), logBetween("gamma", 1e-6, 1000)), []float64{0.5, 0.25}},
	} {
		t.Run(name, func(t *testing.T) {
			c.problem.Observations[0].Noise, c.problem.Observations[0].Spread = optimize.Normal, "5"
			report(t, &c.problem, nil, c.truth...)
			for i, e := range mustFit(t, c.problem, optimize.FitSettings{Workers: 2}).Estimates {
				if !isClose(e.Value, c.truth[i], 1e-3*c.truth[i]) || !(e.Low < e.Value && e.Value < e.High) {
					t.Errorf("unknown %d is %v (%v to %v), want %v", i, e.Value, e.Low, e.High, c.truth[i])
				}
			}
		})
	}
}

func TestFitOfAJumpThatHasNoGradient(t *testing.T) {
	p := outbreak(t, "if(t < c, a, 0.15)", 60, map[string]string{"gamma": "0.2"}, between("a", 0.1, 2), between("c", 0, 60))
	p.Grid, _ = model.NewGrid(60, 1, "euler", 0)
	report(t, &p, rand.NewPCG(1, 2), 0.45, 22.5)
	if e := mustFit(t, p, optimize.FitSettings{}).Estimates[1]; !isClose(e.Low, 22, 1e-5) || !isClose(e.High, 23, 1e-5) {
		t.Errorf("the break is within %v to %v, want 22 to 23", e.Low, e.High)
	}
}

func TestFitTakesInARival(t *testing.T) {
	p := level(t, "m^2", optimize.Normal, "1", []float64{9}, between("m", -10, 10))
	result := mustFit(t, p, optimize.FitSettings{})
	end := math.Sqrt(9 + math.Sqrt(2*criticalDrop))
	e := result.Estimates[0]
	if len(result.Rivals) != 1 || !isClose(result.Rivals[0].Values[0], -e.Value, 1e-3) || !isClose(e.Low, -end, 1e-3) || !isClose(e.High, end, 1e-3) {
		t.Errorf("%v to %v with the rivals %v, want ±%v", e.Low, e.High, result.Rivals, end)
	}
	result, err := optimize.Fit(t.Context(), p, optimize.FitSettings{Draws: 1000})
	if err != nil || result.Status != optimize.NotConverged || !strings.Contains(result.Reason, "the chains disagree on m") {
		t.Errorf("%s: %s, %v", result.Status, result.Reason, err)
	}
}

func TestFitSaysWhatIsWrong(t *testing.T) {
	m := between("m", 1, 10)
	drained := fitProblem(t, model.Definition{States: map[string]string{"x": "10"}, Flows: []model.Flow{{From: "x", Rate: "m"}}}, 3, nil, m)
	drained.Observations = []optimize.Observation{{Of: "x", Noise: optimize.Normal, Spread: "1", Rows: regular(1, 5, 0, -5)}}
	walled := fitProblem(t, model.Definition{States: map[string]string{"x": "3 - m"}, Flows: []model.Flow{{From: "x", Rate: "x"}}}, 3, nil, m)
	walled.Observations = []optimize.Observation{{Of: "m + x", Noise: optimize.Normal, Spread: "1", Rows: regular(1, 5, 5, 5)}}
	for want, p := range map[string]optimize.FitProblem{
		"not-converged: even the best fit rules out the 4 that level has at time 1":                 level(t, "m * (t - 1)", optimize.Poisson, "", []float64{4, 3}, m),
		"not-converged: the best fit lies at the edge of where the model has a value; with m = 3: ": walled,
		"error: the model has no value at any point that was tried":                                 level(t, "log(-m)", optimize.Normal, "1", []float64{1}, m),
		"the size or sd of level is -5.5":                                                           level(t, "m", optimize.Normal, "-m", []float64{1}, m),
		"error: at the best fit, m = 5: ":                                                           drained,
		"error: level: ":                                                                            level(t, "m", optimize.Poisson, "", []float64{1.5}, m),
		"error: m needs a prior":                                                                    level(t, "m", optimize.Poisson, "", []float64{1}, between("m", 0, math.Inf(1))),
		"error: the min of m":                                                                       level(t, "m", optimize.Poisson, "", []float64{1}, between("m", 2, 2)),
	} {
		result, err := optimize.Fit(t.Context(), p, optimize.FitSettings{})
		got := string(result.Status) + ": " + result.Reason
		if err != nil {
			got = "error: " + err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFitStopsWithItsContext(t *testing.T) {
	for _, stage := range []string{"screening first guesses", "descending", "profiling", "sampling"} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := optimize.Fit(ctx, bayesianSchool(t), optimize.FitSettings{Draws: 4000, Progress: func(now string, _ float64) {
			if now == stage {
				cancel()
			}
		}})
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("while %s: %v", stage, err)
		}
	}
}

func TestFitIsTheSameWithAnyWorkers(t *testing.T) {
	fit := func(workers int, seed int64) optimize.FitResult {
		return mustFit(t, bayesianSchool(t), optimize.FitSettings{Draws: 2000, Seed: seed, Workers: workers})
	}
	one := fit(1, 7)
	if !reflect.DeepEqual(one, fit(3, 7)) {
		t.Error("the workers change the result")
	}
	if other := fit(1, 8); !reflect.DeepEqual(one.Estimates, other.Estimates) || slices.Equal(one.Posterior.Draws, other.Posterior.Draws) {
		t.Error("the seed must change the draws, and only those")
	}
}
