package optimize_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
)

func TestFitWithinAbsurdRanges(t *testing.T) {
	values := []float64{3, 5, 4}
	counts := mustFit(t, level(t, "a", optimize.Poisson, "", values, between("a", 0, 1e30)), optimize.FitSettings{})
	wantEstimates(t, counts, 1e-4, [3]float64{4, 2.14197, 6.70865})
	normal := mustFit(t, level(t, "a", optimize.Normal, "1", values, between("a", -1e12, 1e12)), optimize.FitSettings{})
	half := 1.959964 / math.Sqrt(3)
	wantEstimates(t, normal, 1e-4, [3]float64{4, 4 - half, 4 + half})
}

type gamma struct{ distuv.Gamma }

func newGamma(shape, rate float64) gamma { return gamma{distuv.Gamma{Alpha: shape, Beta: rate}} }

func (g gamma) ScoreInput(x float64) float64 { return (g.Alpha-1)/x - g.Beta }

func TestFitUnderAnInfiniteDensity(t *testing.T) {
	for name, c := range map[string]struct {
		of     string
		values []float64
		prior  gamma
		want   float64
	}{
		"the mode of the conjugate": {"a", []float64{3, 5, 4}, newGamma(0.01, 0.01), 11.01 / 3.01},
		// The root of 70 / (10 + a) - 5.1 - 0.5 / a.
		"a bound that the data allow": {"10 + a", []float64{13, 15, 14, 12, 16}, newGamma(0.5, 0.1), 10.0 / 3},
		"data that ask for the bound": {"a", []float64{0, 0, 0}, newGamma(0.5, 0.5), 0},
	} {
		e := mustFit(t, level(t, c.of, optimize.Poisson, "", c.values, positive("a", c.prior)), optimize.FitSettings{}).Estimates[0]
		if !isClose(e.Value, c.want, 1e-3) || !(e.High > c.want+0.5) {
			t.Errorf("%s: %g (up to %g), want %g", name, e.Value, e.High, c.want)
		}
	}
}

func TestFitRestsOnABoundWithoutAValue(t *testing.T) {
	p := level(t, "a", optimize.NegativeBinomial, "1 / phi", []float64{10, 10, 11, 9, 10, 10},
		between("a", 0, 100), between("phi", 0, 10))
	result := mustFit(t, p, optimize.FitSettings{})
	wantEstimates(t, result, 1e-4, [3]float64{10, 7.67846, 12.74807}) // those of Poisson
	if phi := result.Estimates[1]; !phi.OnBound || phi.Value > 1e-8 || len(result.TradeOffs) > 0 {
		t.Errorf("phi is %g, on its bound %t, with the trade-offs %v", phi.Value, phi.OnBound, result.TradeOffs)
	}
}

func TestPosteriorOfAChangePoint(t *testing.T) {
	counts := []float64{4, 5, 4, 1, 6, 4, 3, 5, 2, 3, 1, 3, 1, 0, 2, 1, 0, 1, 2, 0}
	p := level(t, "if(t < tau, a, b)", optimize.Poisson, "", counts,
		between("a", 0, 50), between("b", 0, 50), between("tau", 3, 17))
	// With n rows before the break, each mean has a gamma posterior.
	var mass, a, tau float64
	for n := 3; n < 17; n++ {
		shapes, rows := [2]float64{1, 1}, [2]float64{float64(n), float64(len(counts) - n)}
		for i, count := range counts {
			shapes[min(i/n, 1)] += count
		}
		weight := math.Gamma(shapes[0]) / math.Pow(rows[0], shapes[0]) * math.Gamma(shapes[1]) / math.Pow(rows[1], shapes[1])
		mass += weight
		a += weight * shapes[0] / rows[0]
		tau += weight * (float64(n) + 0.5)
	}
	marginals := mustFit(t, p, optimize.FitSettings{Draws: 2000, Seed: 1}).Posterior.Marginals
	for i, want := range map[int]float64{0: a / mass, 2: tau / mass} {
		if m := marginals[i]; !isClose(m.Mean, want, 4*m.SD/math.Sqrt(m.ESS)) {
			t.Errorf("unknown %d has the mean %g, want %g", i, m.Mean, want)
		}
	}
}

// Between any two rows the break time has an optimum of its own. SciPy was given each in turn.
func TestProfilesPassKinks(t *testing.T) {
	p := level(t, "first * exp(r * min(t, tau) - d * max(t - tau, 0))", optimize.Poisson, "", []float64{
		4, 4, 6, 5, 8, 7, 12, 8, 13, 18, 12, 13, 28, 26, 31, 38, 45, 52, 49, 65,
		52, 44, 35, 38, 39, 40, 35, 28, 21, 18, 23, 16, 18, 16, 16, 12, 6, 14, 9, 9,
	}, between("r", 0, 1), between("d", 0, 1), between("tau", 0, 40), between("first", 0.1, 100))
	wantEstimates(t, mustFit(t, p, optimize.FitSettings{}), 2e-4, [3]float64{0.149594, 0.128236, 0.174550})
}

// The jump lies where a b is 10, so the profile of b must push a along it.
func TestProfilesSkirtAJump(t *testing.T) {
	p := level(t, "a + if(a * b > 10, 5, 0)", optimize.Normal, "1", []float64{3, 5, 4, 4}, between("a", 1, 8), between("b", 0.1, 9))
	result := mustFit(t, p, optimize.FitSettings{})
	const lowest = 4 - 1.959964/2
	wantEstimates(t, result, 1e-3, [3]float64{4, lowest, 8 - lowest})
	if high := result.Estimates[1].High; !isClose(high, 10/lowest, 5e-3) {
		t.Errorf("b reaches up to %g, want %g", high, 10/lowest)
	}
}

// A tenth of the mass lies at rates that need finer steps than any point of the profiles. The mean is by quadrature.
func TestPosteriorReachesFastRates(t *testing.T) {
	p := fitProblem(t, model.Definition{
		States: map[string]string{"S": "762", "E": "0", "I": "1"},
		Flows: []model.Flow{
			{From: "S", To: "E", Rate: "beta * S * I / 763"}, {From: "E", To: "I", Rate: "sigma * E"}, {From: "I", Rate: "0.52 * I"},
		},
	}, 14, nil, between("beta", 0, 20), between("sigma", 0, 60))
	p.Observations = school(t, optimize.NegativeBinomial, "30", between("beta", 0, 1), between("gamma", 0, 1)).Observations
	result, err := optimize.Fit(t.Context(), p, optimize.FitSettings{Draws: 396, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	if m := result.Posterior.Marginals[1]; !isClose(m.Mean, 4.86, 4*m.SD/math.Sqrt(m.ESS)) || m.Q975 < 15 {
		t.Errorf("sigma has %+v, want the mean 4.86 and a long tail", m)
	}
}
