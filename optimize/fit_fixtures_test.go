package optimize_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
)

func fitProblem(t testing.TB, d model.Definition, horizon float64, parameters map[string]string, unknowns ...optimize.Unknown) optimize.FitProblem {
	t.Helper()
	for name := range parameters {
		d.Parameters = append(d.Parameters, name)
	}
	for _, u := range unknowns {
		d.Parameters = append(d.Parameters, u.Name)
	}
	m, err := model.Compile(d)
	if err != nil {
		t.Fatal(err)
	}
	grid, err := model.NewGrid(horizon, 1, "rk4", 1e-5)
	if err != nil {
		t.Fatal(err)
	}
	return optimize.FitProblem{Model: m, Grid: grid, Parameters: parameters, Unknowns: unknowns}
}

func between(name string, low, high float64) optimize.Unknown {
	return optimize.Unknown{Name: name, Guess: math.NaN(), Min: low, Max: high}
}

func logBetween(name string, low, high float64) optimize.Unknown {
	return optimize.Unknown{Name: name, Guess: math.NaN(), Min: low, Max: high, Log: true}
}

func positive(name string, prior optimize.Prior) optimize.Unknown {
	return optimize.Unknown{Name: name, Guess: math.NaN(), Max: math.Inf(1), Prior: prior}
}

// regular has a row at each multiple of a period, which it covers.
func regular(period float64, values ...float64) (rows []optimize.Row) {
	for i, value := range values {
		rows = append(rows, optimize.Row{From: float64(i) * period, At: float64(i+1) * period, Value: value})
	}
	return rows
}

// report fills the rows with Poisson draws around the model's values at the truth. A nil source adds no noise.
func report(t testing.TB, p *optimize.FitProblem, source rand.Source, truth ...float64) {
	t.Helper()
	expected, err := optimize.Predict(t.Context(), *p, truth, nil)
	if err != nil {
		t.Fatal(err)
	}
	for i, o := range p.Observations {
		for row := range o.Rows {
			value := expected[i][row].Expected
			if source != nil {
				value = distuv.Poisson{Lambda: value, Src: source}.Rand()
			}
			o.Rows[row].Value = value
		}
	}
}

func mustFit(t testing.TB, p optimize.FitProblem, settings optimize.FitSettings) optimize.FitResult {
	t.Helper()
	result, err := optimize.Fit(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != optimize.OK {
		t.Fatalf("%s: %s", result.Status, result.Reason)
	}
	return result
}

// isClose takes NaN for NaN.
func isClose(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance || math.IsNaN(got) && math.IsNaN(want)
}

// wantEstimates compares each estimate and the ends of its interval, to a share of their size.
func wantEstimates(t *testing.T, result optimize.FitResult, share float64, want ...[3]float64) {
	t.Helper()
	for i, known := range want {
		e := result.Estimates[i]
		for k, got := range [3]float64{e.Value, e.Low, e.High} {
			if !isClose(got, known[k], share*math.Abs(known[k])) {
				t.Errorf("unknown %d is %.7g (%.7g to %.7g), want %v", i, e.Value, e.Low, e.High, known)
				break
			}
		}
	}
}

// school is influenza in a boarding school (British Medical Journal 1978;1:587).
func school(t testing.TB, noise optimize.Noise, spread string, unknowns ...optimize.Unknown) optimize.FitProblem {
	p := fitProblem(t, model.Definition{
		States: map[string]string{"S": "762", "I": "1", "R": "0"},
		Flows:  []model.Flow{{From: "S", To: "I", Rate: "beta * S * I / 763"}, {From: "I", To: "R", Rate: "gamma * I"}},
	}, 14, nil, unknowns...)
	p.Observations = []optimize.Observation{{
		Of: "I", Noise: noise, Spread: spread, Rows: regular(1, 3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4),
	}}
	return p
}

func bayesianSchool(t testing.TB) optimize.FitProblem {
	return school(t, optimize.NegativeBinomial, "1 / phi_inv", positive("beta", distuv.Normal{Mu: 2, Sigma: 1}),
		positive("gamma", distuv.Normal{Mu: 0.4, Sigma: 0.5}), positive("phi_inv", distuv.Exponential{Rate: 5}))
}

// outbreak has daily infections at a rate of contact that may be any expression.
func outbreak(t testing.TB, contact string, days int, parameters map[string]string, unknowns ...optimize.Unknown) optimize.FitProblem {
	p := fitProblem(t, model.Definition{
		States: map[string]string{"S": "99980", "I": "20"},
		Terms:  map[string]string{"infections": "(" + contact + ") * S * I / 100000"},
		Flows:  []model.Flow{{From: "S", To: "I", Rate: "infections"}, {From: "I", Rate: "gamma * I"}},
	}, float64(days), parameters, unknowns...)
	p.Observations = []optimize.Observation{{Of: "infections", Integral: true, Noise: optimize.Poisson, Rows: regular(1, make([]float64, days)...)}}
	return p
}

// level has a quantity that stays at an expression, so that its fit has a closed form.
func level(t testing.TB, of string, noise optimize.Noise, spread string, values []float64, unknowns ...optimize.Unknown) optimize.FitProblem {
	p := fitProblem(t, model.Definition{States: map[string]string{"x": "1"}}, float64(len(values)), nil, unknowns...)
	p.Observations = []optimize.Observation{{Name: "level", Of: of, Noise: noise, Spread: spread, Rows: regular(1, values...)}}
	return p
}
