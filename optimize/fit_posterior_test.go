package optimize_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cordon-sim/cordon/optimize"
)

// wantMoments allows four standard errors.
func wantMoments(t *testing.T, m optimize.Marginal, mean, sd float64) {
	t.Helper()
	if tolerance := 4 * sd / math.Sqrt(m.ESS); !isClose(m.Mean, mean, tolerance) || !isClose(m.SD, sd, 1.5*tolerance) {
		t.Errorf("%+v, want the mean %v and the sd %v", m, mean, sd)
	}
}

// The figures are by quadrature.
func TestPosteriorOfTheSchool(t *testing.T) {
	posterior := mustFit(t, bayesianSchool(t), optimize.FitSettings{Draws: 8000, Seed: 1, Workers: 2}).Posterior
	for i, known := range [][2]float64{{1.7349, 0.052855}, {0.54197, 0.04537}, {0.13749, 0.074829}} {
		wantMoments(t, posterior.Marginals[i], known[0], known[1])
	}
	if len(posterior.Draws) != 3*8000 || posterior.Chains != 4 {
		t.Errorf("%d values in %d chains", len(posterior.Draws), posterior.Chains)
	}
}

// Each prior is conjugate, and each kind of bound has its own Jacobian.
func TestPosteriorsWithClosedForms(t *testing.T) {
	counts := []float64{1, 0, 2}
	gamma := func(shape, rate float64) [2]float64 { return [2]float64{shape / rate, math.Sqrt(shape) / rate} }
	binomial := level(t, "m", optimize.Binomial, "", []float64{0}, between("m", 0, 1))
	binomial.Observations[0].Rows[0].Trials = 8
	free := optimize.Unknown{Name: "m", Min: math.Inf(-1), Max: math.Inf(1), Prior: distuv.Normal{Mu: -3, Sigma: 1}}
	negative := optimize.Unknown{Name: "m", Min: math.Inf(-1), Prior: distuv.Normal{Sigma: 1}}
	for name, c := range map[string]struct {
		problem optimize.FitProblem
		moments [2]float64
	}{
		"uniform":           {level(t, "m", optimize.Poisson, "", counts, between("m", 0, 100)), gamma(4, 3)},
		"uniform, positive": {level(t, "m", optimize.Poisson, "", counts, between("m", 1e-4, 100)), gamma(4, 3)},
		"log-uniform":       {level(t, "m", optimize.Poisson, "", counts, logBetween("m", 1e-4, 100)), gamma(3, 3)},
		"exponential":       {level(t, "m", optimize.Poisson, "", counts, positive("m", distuv.Exponential{Rate: 2})), gamma(4, 5)},
		"best on a bound":   {binomial, [2]float64{0.1, math.Sqrt(9.0 / 1100)}},
		"no bound":          {level(t, "m", optimize.Normal, "1", []float64{1}, free), [2]float64{-1, math.Sqrt(0.5)}},
		"an upper bound":    {level(t, "m", optimize.Normal, "1", []float64{0}, negative), [2]float64{-1 / math.SqrtPi, math.Sqrt(0.5 - 1/math.Pi)}},
	} {
		t.Run(name, func(t *testing.T) {
			wantMoments(t, mustFit(t, c.problem, optimize.FitSettings{Draws: 8000, Seed: 1}).Posterior.Marginals[0], c.moments[0], c.moments[1])
		})
	}
}

// With only a * b seen, and that sharply, a has the density 1/a. The same goes for c.
func TestPosteriorAlongBentRidges(t *testing.T) {
	p := level(t, "a * b", optimize.Normal, "0.001", []float64{0.5}, between("a", 4, 25), between("b", 0.005, 0.5),
		between("c", 4, 25), between("d", 0.005, 0.5))
	p.Observations = append(p.Observations, p.Observations[0])
	p.Observations[1].Of = "c * d"
	posterior := mustFit(t, p, optimize.FitSettings{Draws: 8000, Seed: 1}).Posterior
	mean, square := 21/math.Log(25.0/4), (625-16)/2/math.Log(25.0/4)
	for _, m := range []optimize.Marginal{posterior.Marginals[0], posterior.Marginals[2]} {
		wantMoments(t, m, mean, math.Sqrt(square-mean*mean))
		if m.ESS < 3000 {
			t.Errorf("8000 draws are worth %v", m.ESS)
		}
	}
}

// On data drawn from the model, with the truth drawn from the priors, 95% intervals hold it 95% of the time.
func TestIntervalsHoldTheTruth(t *testing.T) {
	const trials = 100
	source := rand.NewPCG(3, 4)
	p := outbreak(t, "a", 24, map[string]string{}, between("a", 0.6, 1), between("gamma", 0.15, 0.35))
	p.Observations[0].Of = "infections / 50"
	p.Observations[0].Rows = regular(3, make([]float64, 8)...)
	var profiles, posteriors, bands, rows float64
	count := func(held *float64, low, x, high float64) {
		if !(x < low) && !(x > high) {
			*held++
		}
	}
	for trial := range trials {
		var truth []float64
		for _, u := range p.Unknowns {
			truth = append(truth, distuv.Uniform{Min: u.Min, Max: u.Max, Src: source}.Rand())
		}
		report(t, &p, source, truth...)
		result, err := optimize.Fit(t.Context(), p, optimize.FitSettings{Draws: 300, Seed: int64(trial), Workers: 2})
		check(t, err)
		for i, e := range result.Estimates {
			count(&profiles, e.Low, truth[i], e.High)
			count(&posteriors, result.Posterior.Marginals[i].Q025, truth[i], result.Posterior.Marginals[i].Q975)
		}
		predicted, err := optimize.Predict(t.Context(), p, []float64{result.Estimates[0].Value, result.Estimates[1].Value}, result.Posterior.Draws)
		check(t, err)
		report(t, &p, source, truth...)
		for i, row := range p.Observations[0].Rows {
			count(&bands, predicted[0][i].Low, row.Value, predicted[0][i].High)
			rows++
		}
	}
	for name, share := range map[string]float64{"profiles": profiles / (2 * trials), "posteriors": posteriors / (2 * trials), "bands": bands / rows} {
		t.Logf("%s: %.3f", name, share)
		if share < 0.91 || share > 0.985 {
			t.Errorf("the %s hold the truth %.3f of the time", name, share)
		}
	}
}

func TestPredictHoldsNoiseAndDoubt(t *testing.T) {
	p := level(t, "m", optimize.Normal, "3", []float64{13, math.NaN()}, between("m", -100, 100))
	var draws []float64
	for i := range 1000 {
		draws = append(draws, distuv.Normal{Mu: 10, Sigma: 4}.Quantile((float64(i)+0.5)/1000))
	}
	for sd, draws := range map[float64][]float64{3: nil, 5: draws} {
		predicted, err := optimize.Predict(t.Context(), p, []float64{10}, draws)
		check(t, err)
		row, ahead := predicted[0][0], predicted[0][1]
		law := distuv.Normal{Mu: 10, Sigma: sd}
		tolerance := 1e-9 + 0.3*(sd-3)
		if row.Expected != 10 || !isClose(row.Residual, 1, 1e-12) || !isClose(row.LogScore, law.LogProb(13), 1e-3) ||
			!isClose(row.Low, law.Quantile(0.025), tolerance) || !isClose(ahead.High, law.Quantile(0.975), tolerance) || !math.IsNaN(ahead.LogScore) {
			t.Errorf("with the sd %v: %+v and %+v", sd, row, ahead)
		}
	}
}
