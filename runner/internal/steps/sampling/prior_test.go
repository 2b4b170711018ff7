package sampling

import (
	"fmt"
	"math"
	"testing"

	"github.com/cordon-sim/cordon/optimize"
)

func TestFlatRangesOnlyBoundAnUnknown(t *testing.T) {
	for _, kind := range []string{Uniform, LogUniform} {
		got := Distribution{Kind: kind, Min: 1, Max: 9, High: new(5.0)}.Unknown("k", 2)
		if want := (optimize.Unknown{Name: "k", Guess: 2, Min: 1, Max: 5, Log: kind == LogUniform}); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestPriorsAreTheTruncatedDistributions(t *testing.T) {
	for name, d := range bounded {
		unknown := d.Unknown(name, 0)
		if d.Kind == Uniform || d.Kind == LogUniform {
			continue
		}
		near(t, name, unknown.Min, d.Quantile(0), 0)
		near(t, name, unknown.Max, d.Quantile(1), 0)
		for _, p := range []float64{0.01, 0.6, 0.99} {
			x := unknown.Prior.Quantile(p)
			near(t, name, x, d.Quantile(p), 0)
			near(t, name, unknown.Prior.LogProb(x), math.Log(d.Density(x)), 1e-12)
		}
	}
}

func TestPriorsAreSciPysFarIntoTheTails(t *testing.T) {
	for _, c := range []struct {
		d       Distribution
		x, want float64
	}{
		{Distribution{Kind: Normal, Mean: 0.4, SD: 0.5, Low: new(0.0)}, 0.1, -0.167717651021399},
		{Distribution{Kind: Normal, Mean: 0.4, SD: 0.5, Low: new(0.0)}, 300, -179520.307717651},
		{Distribution{Kind: LogNormal, Mean: -1, SD: 0.3}, 1e-30, -25678.1551565553},
		{Distribution{Kind: LogNormal, Mean: -1, SD: 0.3}, 0.5, 0.455077825023927},
		{Distribution{Kind: LogNormal, Mean: -1, SD: 0.3}, 1e+30, -27351.3669907976},
		{Distribution{Kind: Triangular, Min: 1, Mode: 2, Max: 5}, 1.5, -1.38629436111989},
		{Distribution{Kind: Triangular, Min: 1, Mode: 2, Max: 5}, 4, -1.79175946922805},
		{Distribution{Kind: Exponential, Mean: 0.2}, 0.1, 1.1094379124341},
		{Distribution{Kind: Exponential, Mean: 0.2}, 10000, -49998.3905620876},
		{Distribution{Kind: Gamma, Shape: 4.5, Mean: 7}, 1e-200, -1616.25154905193},
		{Distribution{Kind: Gamma, Shape: 4.5, Mean: 7}, 3, -2.52541237433116},
		{Distribution{Kind: Gamma, Shape: 4.5, Mean: 7}, 100000, -64249.861030543},
		{Distribution{Kind: Beta, A: 500, B: 2.5}, 1e-09, -10325.6540702528},
		{Distribution{Kind: Beta, A: 500, B: 2.5}, 0.99, 3.33270951505768},
	} {
		prior, what := c.d.Unknown("", 0).Prior, fmt.Sprint(c.d, c.x)
		near(t, what, prior.LogProb(c.x), c.want, 1e-12*math.Abs(c.want))
		h := 1e-6 * c.x
		slope := (prior.LogProb(c.x+h) - prior.LogProb(c.x-h)) / (2 * h)
		near(t, what, prior.ScoreInput(c.x), slope, 1e-6*math.Abs(slope))
	}
}

func TestAPriorThatPeaksAtAnEndIsFiniteThere(t *testing.T) {
	for _, c := range []struct {
		d                 Distribution
		x, density, score float64
	}{
		{Distribution{Kind: Gamma, Shape: 1, Mean: 2}, 0, 0.5, -0.5},
		{Distribution{Kind: Beta, A: 1, B: 3}, 0, 3, -2},
		{Distribution{Kind: Beta, A: 3, B: 1}, 1, 3, 2},
		{Distribution{Kind: Triangular, Max: 1}, 0, 2, -1},
	} {
		prior := c.d.Unknown("", 0).Prior
		near(t, c.d.Kind, prior.LogProb(c.x), math.Log(c.density), 1e-14)
		near(t, c.d.Kind, prior.ScoreInput(c.x), c.score, 1e-14)
	}
}
