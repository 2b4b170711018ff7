package sampling

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

var unit = Distribution{Kind: Uniform, Max: 1}

var bounded = map[string]Distribution{
	"uniform":        {Kind: Uniform, Min: 0.1, Max: 0.7},
	"cut uniform":    {Kind: Uniform, Min: -1, Max: 3, Low: new(0.0)},
	"triangular":     {Kind: Triangular, Min: 1, Mode: 1.7, Max: 4},
	"ramp up":        {Kind: Triangular, Min: 1, Mode: 2, Max: 2},
	"cut ramp down":  {Kind: Triangular, Min: 1, Mode: 1, Max: 4, Low: new(2.0), High: new(3.0)},
	"normal":         {Kind: Normal, Mean: 3, SD: 0.5, Low: new(2.5), High: new(6.0)},
	"narrow normal":  {Kind: Normal, Mean: 3, SD: 0.05, Low: new(0.0), High: new(100.0)},
	"far upper tail": {Kind: Normal, SD: 1, Low: new(6.5), High: new(8.0)},
	"lognormal":      {Kind: LogNormal, Mean: -1, SD: 0.8, High: new(5.0)},
	"loguniform":     {Kind: LogUniform, Min: 0.1, Max: 30, High: new(8.0)},
	"exponential":    {Kind: Exponential, Mean: 2, Low: new(0.5), High: new(9.0)},
	"gamma":          {Kind: Gamma, Shape: 3, Mean: 2, High: new(7.0)},
	"far gamma tail": {Kind: Gamma, Shape: 0.5, Mean: 0.5, Low: new(20.0), High: new(23.0)},
	"beta":           {Kind: Beta, A: 2, B: 5},
	"cut beta":       {Kind: Beta, A: 0.5, B: 0.7, Low: new(0.6), High: new(0.9)},
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) || math.Abs(got-want) > tolerance {
		t.Errorf("%s = %.15g, want %.15g within %g", what, got, want, tolerance)
	}
}

func midpoint(low, high float64, f func(float64) float64) (sum float64) {
	const n = 20000
	for i := range n {
		sum += f(between(low, high, (float64(i)+0.5)/n)) * (high - low) / n
	}
	return sum
}

func TestQuantileInvertsTheDensity(t *testing.T) {
	for name, d := range bounded {
		low, high := d.Support()
		if d.Validate() != nil || d.Quantile(0) != low || d.Quantile(1) != high || d.Density(high+1) != 0 {
			t.Errorf("%s: wrong at the ends of [%g, %g]: %v", name, low, high, d.Validate())
		}
		for _, p := range []float64{0.01, 0.3, 0.9} {
			near(t, name, midpoint(low, d.Quantile(p), d.Density), p, 1e-6)
		}
	}
}

func TestFromCI95(t *testing.T) {
	for _, kind := range []string{Uniform, LogUniform, Triangular, Normal, LogNormal} {
		d := FromCI95(kind, 2, 5)
		near(t, kind, d.Quantile(0.025), 2, 1e-12)
		near(t, kind, d.Quantile(0.975), 5, 1e-12)
	}
}

func TestSingleValue(t *testing.T) {
	d := Distribution{Kind: Triangular, Min: 2, Mode: 2, Max: 2, Low: new(2.0)}
	if d.Validate() != nil || d.Quantile(0.3) != 2 || !math.IsInf(d.Density(2), 1) {
		t.Errorf("got %v, %g, %g", d.Validate(), d.Quantile(0.3), d.Density(2))
	}
}

func TestInvalid(t *testing.T) {
	for _, c := range []struct {
		d    Distribution
		want string
	}{
		{Distribution{Kind: "cauchy"}, "unknown"},
		{Distribution{Kind: LogUniform, Max: 1}, "above 0"},
		{Distribution{Kind: LogUniform, Min: 2, Max: 1}, "above max"},
		{Distribution{Kind: Exponential, Mean: -1}, "mean above 0"},
		{Distribution{Kind: Gamma, Mean: 1}, "needs a shape"},
		{Distribution{Kind: Gamma, Shape: 2, Mean: math.NaN()}, "mean above 0"},
		{Distribution{Kind: Gamma, Shape: 2, Mean: 1, High: new(-1.0)}, "no mass"},
		{Distribution{Kind: Beta, A: 1}, "needs a (1) and b (0)"},
		{Distribution{Kind: Beta, A: 1e7, B: 1e7}, "too narrow"},
		{Distribution{Kind: Beta, A: 1, B: 1, Low: new(2.0)}, "no mass"},
		{Distribution{Kind: Uniform, Min: 2, Max: 1}, "above max"},
		{Distribution{Kind: Uniform, Max: math.Inf(1)}, "finite"},
		{Distribution{Kind: Triangular, Mode: 2, Max: 1}, "mode"},
		{FromCI95(Normal, 2, 1), "low < high"},
		{FromCI95(LogNormal, 0, 1), "0 < low"},
		{Distribution{Kind: Uniform, Max: 1, Low: new(1.0)}, "no mass"},
		{Distribution{Kind: Uniform, Low: new(1.0)}, "no mass"},
		{Distribution{Kind: Normal, SD: 1, Low: new(30.0)}, "no mass"},
		{Distribution{Kind: Normal, SD: 1, Low: new(math.NaN())}, "no mass"},
		{Distribution{Kind: LogNormal, SD: 1, High: new(-1.0)}, "no mass"},
	} {
		if err := c.d.Validate(); err == nil || !strings.Contains(err.Error(), c.want) || !math.IsNaN(c.d.Quantile(0.5)) {
			t.Errorf("%+v: got %v, want %q and NaN", c.d, err, c.want)
		}
	}
}

func TestKeyTextIsFixed(t *testing.T) {
	got, err := json.Marshal(Design{Axes: []Distribution{{Kind: Normal, SD: 1, Low: new(0.0)}}, Seed: 3})
	if want := `{"axes":[{"kind":"normal","sd":1,"low":0}],"seed":3}`; err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

// Density returns the probability density at x. That of a distribution with a
// single value is infinite there.
func (d Distribution) Density(x float64) float64 {
	t, _ := d.truncate()
	return t.density(x)
}
