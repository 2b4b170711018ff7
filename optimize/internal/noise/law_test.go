package noise

import (
	"math"
	"math/rand/v2"
	"testing"
)

var levels = [...]float64{1e-6, 0.025, 0.5, 0.975, 1 - 1e-6}

// quantiles holds SciPy's ppf at the levels.
var quantiles = []struct {
	law  Law
	want [len(levels)]float64
}{
	{Law{Poisson, 0.01, 0, 0}, [...]float64{0, 0, 0, 0, 2}},
	{Law{Poisson, 3.7, 0, 0}, [...]float64{0, 1, 4, 8, 16}},
	{Law{Poisson, 250, 0, 0}, [...]float64{179, 219, 250, 281, 329}},
	{Law{Poisson, 1000000, 0, 0}, [...]float64{995250, 998041, 1000000, 1001960, 1004757}},
	// SciPy's last is 1 less. The Cornish-Fisher expansion, good to 1e-3 here, crosses the level at 1000150319.57.
	{Law{Poisson, 1000000000, 0, 0}, [...]float64{999849687, 999938021, 1000000000, 1000061980, 1000150320}},
	{Law{NegativeBinomial, 3.7, 0.5, 0}, [...]float64{0, 0, 2, 20, 94}},
	{Law{NegativeBinomial, 250, 12, 0}, [...]float64{36, 126, 243, 414, 764}},
	{Law{NegativeBinomial, 250, 0.001, 0}, [...]float64{0, 0, 0, 0, 1280009}},
	{Law{NegativeBinomial, 1000000, 0.05, 0}, [...]float64{0, 0, 11, 11343475, 173937258}},
	{Law{NegativeBinomial, 1000000000, 2, 0}, [...]float64{707439, 121104638, 839173495, 2785821697, 8344210403}},
	// SciPy's median is 1 more. By symmetry, exactly half of the mass lies below the size.
	{Law{NegativeBinomial, 1000000000, 1000000000, 0}, [...]float64{999787431, 999912349, 999999999, 1000087654, 1000212590}},
	{Law{NegativeBinomial, 100000, 10000000, 0}, [...]float64{98493, 99378, 100000, 100623, 101514}},
	{Law{NegativeBinomial, 250, 1e15, 0}, [...]float64{179, 219, 250, 281, 329}},
	{Law{Binomial, 0.5, 0, 1}, [...]float64{0, 0, 0, 1, 1}},
	{Law{Binomial, 0.2, 0, 10}, [...]float64{0, 0, 2, 5, 9}},
	{Law{Binomial, 0.999, 0, 500}, [...]float64{494, 498, 500, 500, 500}},
	{Law{Binomial, 1e-08, 0, 1000000000}, [...]float64{0, 4, 10, 17, 28}},
	{Law{Binomial, 0.3, 0, 1000000000}, [...]float64{299931118, 299971598, 300000000, 300028403, 300068885}},
	{Law{Normal, -3, 0.4, 0}, [...]float64{-4.901369723529159, -3.783985593816022, -3, -2.216014406183978, -1.098630276473165}},
	{Law{LogNormal, 14, 0.4, 0}, [...]float64{2.091094485307082, 6.392156780649701, 14, 30.66257708092048, 93.73081961466764}},
}

func TestQuantilesAreSciPys(t *testing.T) {
	for _, c := range quantiles {
		for i, p := range levels {
			if got := c.law.Quantile(p); !near(got, c.want[i], 1e-12) {
				t.Errorf("%v at %g: got %.16g, want %.16g", c.law, p, got, c.want[i])
			}
		}
	}
}

func TestHugeMeansKeepTheirShape(t *testing.T) {
	for _, law := range []Law{{Poisson, 1e18, 0, 0}, {Binomial, 0.3, 0, 1e18}} {
		if z := law.Residual(law.Quantile(0.975)); !near(z, 1.959964, 1e-5) {
			t.Errorf("%v: the quantile lies at %g sd", law, z)
		}
	}
	// A size of 1 gives the exponential distribution.
	if got := (Law{NegativeBinomial, 1e100, 1, 0}).Quantile(0.5); !near(got, 1e100*math.Ln2, 1e-9) {
		t.Errorf("the median is %g", got)
	}
}

func TestDrawsFollowTheQuantiles(t *testing.T) {
	const draws = 10000
	rng := rand.New(rand.NewPCG(1, 2))
	laws := []Law{{Binomial, 0.004, 0, 200}, {Binomial, 0.04, 0, 30}, {Poisson, 11, 0, 0}, {NegativeBinomial, 40, 1e-4, 0}}
	for _, c := range quantiles {
		laws = append(laws, c.law)
	}
	for _, law := range laws {
		values := make([]float64, draws)
		for i := range values {
			values[i] = law.Draw(rng)
		}
		for _, p := range []float64{0.025, 0.2, 0.4, 0.6, 0.8, 0.975} {
			quantile, below, atMost := law.Quantile(p), 0.0, 0.0
			for _, y := range values {
				if y < quantile {
					below += 1.0 / draws
				}
				if y <= quantile {
					atMost += 1.0 / draws
				}
			}
			if slack := 4 * math.Sqrt(p*(1-p)/draws); below > p+slack || atMost < p-slack {
				t.Errorf("%v: the quantile at %g lies between the shares %g and %g of the draws", law, p, below, atMost)
			}
		}
	}
}

func TestResidualsArePearsons(t *testing.T) {
	for _, c := range []struct {
		law     Law
		y, want float64
	}{
		{Law{Poisson, 16, 0, 0}, 10, -1.5},
		{Law{Poisson, 0, 0, 0}, 0, 0},
		{Law{NegativeBinomial, 4, 0.5, 0}, 16, 2},
		{Law{Binomial, 0.2, 0, 100}, 28, 2},
		{Law{Binomial, 0.2, 0, 0}, 0, 0},
		{Law{Normal, -1, 2, 0}, 2, 1.5},
		{Law{LogNormal, 3, 0.5, 0}, 3 * math.E, 2},
	} {
		if got := c.law.Residual(c.y); !near(got, c.want, 1e-14) {
			t.Errorf("%v at %g: got %g, want %g", c.law, c.y, got, c.want)
		}
	}
}

func TestWildLawsGiveOrderedQuantilesOrNaN(t *testing.T) {
	wild := []float64{math.NaN(), math.Inf(1), -1, 0, 1e-300, 1e-12, 0.5, 1, 1e12, 1e20, 1e300}
	rng := rand.New(rand.NewPCG(3, 4))
	for _, kind := range []Kind{Poisson, NegativeBinomial, Normal, LogNormal, Binomial, "other"} {
		for _, value := range wild {
			for _, other := range wild {
				law := Law{kind, value, other, other}
				low, high, draw := law.Quantile(0.025), law.Quantile(0.975), law.Draw(rng)
				for _, x := range []float64{low, high, draw, law.Residual(1)} {
					if math.IsNaN(x) == law.valid() || low > high || kind.counts() && min(low, draw) < 0 {
						t.Errorf("%v: quantiles %g and %g, draw %g, residual %g", law, low, high, draw, law.Residual(1))
					}
				}
			}
		}
	}
}

func BenchmarkLaw(b *testing.B) {
	law, rng := Law{NegativeBinomial, 5000, 12, 0}, rand.New(rand.NewPCG(1, 2))
	b.Run("quantile", func(b *testing.B) {
		for b.Loop() {
			law.Quantile(0.975)
		}
	})
	b.Run("draw", func(b *testing.B) {
		for b.Loop() {
			law.Draw(rng)
		}
	})
}
