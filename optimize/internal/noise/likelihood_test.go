package noise

import (
	"math"
	"strings"
	"testing"
)

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

// known holds the textbook formulas in 90 digits for counts, and SciPy's logpdf for the rest.
var known = []struct {
	law        Law
	y, logProb float64
}{
	{Law{Poisson, 2.5, 0, 0}, 0, -2.5},
	{Law{Poisson, 1e-05, 0, 0}, 1, -11.51293546497023},
	{Law{Poisson, 2.5, 0, 0}, 3, -1.54288727360559},
	{Law{Poisson, 55.5, 0, 0}, 40, -5.165318884661843},
	{Law{Poisson, 1001000, 0, 0}, 1000000, -8.326360811986977},
	{Law{Poisson, 1000020000, 0, 0}, 1000000000, -11.48056878513454},
	{Law{Poisson, 1e+20, 0, 0}, 5, -1e+20},
	{Law{NegativeBinomial, 2.5, 0.7, 0}, 0, -1.063878027621089},
	{Law{NegativeBinomial, 2.5, 0.7, 0}, 3, -2.42901265051},
	{Law{NegativeBinomial, 30, 1e-08, 0}, 1, -18.42068096250448},
	{Law{NegativeBinomial, 4, 6.5, 0}, 7, -2.800438558685225},
	{Law{NegativeBinomial, 250, 12, 0}, 298, -5.588161168303936},
	{Law{NegativeBinomial, 55.5, 1000000000000000, 0}, 40, -5.165318884661742},
	{Law{NegativeBinomial, 55.5, 1e+35, 0}, 40, -5.165318884661843},
	{Law{NegativeBinomial, 3, 1000000000000000, 0}, 0, -2.999999999999996},
	{Law{NegativeBinomial, 1000020000, 1000000000000000, 0}, 1000000000, -11.48056908513449},
	{Law{NegativeBinomial, 700000000, 3, 0}, 1000000000, -21.33626560607359},
	{Law{NegativeBinomial, 1001000, 1000000, 0}, 1000000, -8.423017746029444},
	{Law{NegativeBinomial, 1e+20, 2, 0}, 5, -88.92534988941388},
	{Law{Binomial, 0.2, 0, 10}, 0, -2.231435513142098},
	{Law{Binomial, 0.2, 0, 10}, 10, -16.094379124341},
	{Law{Binomial, 0.2, 0, 10}, 3, -1.602826853719723},
	{Law{Binomial, 1e-09, 0, 1000000000}, 2, -1.693147180059945},
	{Law{Binomial, 0.3, 0, 1000000000}, 300010000, -10.73835082775302},
	{Law{Normal, -3, 0.4, 0}, -2, -3.127647801330517},
	{Law{LogNormal, 14, 0.4, 0}, 20, -3.395933248739814},
	{Law{LogNormal, 1.4e-12, 0.4, 0}, 2e-12, 26.53767296018278},
}

func series(t testing.TB, kind Kind, values, trials []float64) *Series {
	t.Helper()
	s, err := NewSeries(kind, values, trials)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestLogProbabilitiesAreTheKnownOnes(t *testing.T) {
	for _, c := range known {
		// At a mean of 1e-5 the floor shows in the eleventh digit.
		if got := c.law.LogProb(c.y); !near(got, c.logProb, 2e-11) {
			t.Errorf("%v at %g: got %.16g, want %.16g", c.law, c.y, got, c.logProb)
		}
	}
}

func TestSlopesAreThoseOfFiniteDifferences(t *testing.T) {
	const h = 1e-6
	for _, c := range known {
		slopes := []float64{0}
		_, bySpread := series(t, c.law.Kind, []float64{c.y}, []float64{c.law.Trials}).LogLikelihood(slopes, []float64{c.law.Value}, c.law.Spread)
		at := func(value, spread float64) float64 {
			return Law{c.law.Kind, c.law.Value * value, c.law.Spread * spread, c.law.Trials}.LogProb(c.y)
		}
		if got, want := slopes[0]*c.law.Value, (at(1+h, 1)-at(1-h, 1))/(2*h); !near(got, want, 1e-7) {
			t.Errorf("%v at %g: slope %g, want %g", c.law, c.y, got, want)
		}
		if got, want := bySpread*c.law.Spread, (at(1, 1+h)-at(1, 1-h))/(2*h); !near(got, want, 1e-7) {
			t.Errorf("%v at %g: slope by the spread %g, want %g", c.law, c.y, got, want)
		}
	}
}

func TestASeriesIsTheSumOfItsRows(t *testing.T) {
	for _, kind := range []Kind{Poisson, NegativeBinomial, Normal, LogNormal, Binomial} {
		var values, trials, expected []float64
		for i := range 400 {
			y, m := float64(i*i*i%1009%(i+1)), float64(i)/2+0.3
			if kind == LogNormal {
				y++
			}
			if kind == Binomial {
				m /= 400
			}
			values, trials, expected = append(values, y), append(trials, float64(i)), append(expected, m)
		}
		s, slopes := series(t, kind, values, trials), make([]float64, len(values))
		var want, wantBySpread float64
		got, bySpread := s.LogLikelihood(slopes, expected, 1.5)
		for i := range values {
			slope := []float64{0}
			value, by := series(t, kind, values[i:i+1], trials[i:i+1]).LogLikelihood(slope, expected[i:i+1], 1.5)
			want, wantBySpread = want+value, wantBySpread+by
			if slope[0] != slopes[i] {
				t.Errorf("%s, row %d: slope %g, want %g", kind, i, slopes[i], slope[0])
			}
		}
		if plain, _ := s.LogLikelihood(nil, expected, 1.5); plain != got || !near(got, want, 1e-13) || !near(bySpread, wantBySpread, 1e-12) {
			t.Errorf("%s: got %g (%g without slopes) and %g, want %g and %g", kind, got, plain, bySpread, want, wantBySpread)
		}
		if n := testing.AllocsPerRun(3, func() { s.LogLikelihood(slopes, expected, 1.5) }); n > 0 {
			t.Errorf("%s allocates %g times", kind, n)
		}
	}
}

func TestLargeCountsLeaveNoRoundingNoise(t *testing.T) {
	for _, law := range []Law{{Poisson, 1e9 + 3e4, 0, 0}, {NegativeBinomial, 1.1e9, 50, 0}, {NegativeBinomial, 1e9 + 3e4, 1e12, 0}} {
		at := func(i float64) float64 {
			return Law{law.Kind, law.Value + i/1024, law.Spread * (1 + i*1e-11), 0}.LogProb(1e9)
		}
		for i := range 100 {
			x := float64(i)
			if bend := at(x-1) - 2*at(x) + at(x+1); math.Abs(bend) > 1e-13 {
				t.Fatalf("%v: a second difference of %g", law, bend)
			}
		}
	}
}

func TestTheFloorLeadsBackIntoTheDomain(t *testing.T) {
	for _, c := range []struct {
		kind    Kind
		y, sign float64
		values  []float64
	}{
		{Poisson, 4, 1, []float64{1e-9, 0, -1e-12, -1, -1e6, -1e300}},
		{Poisson, 0, 1, []float64{-0.01, -1, -1e6}},
		{NegativeBinomial, 4, 1, []float64{1e-9, 0, -1, -1e6, -1e300}},
		{NegativeBinomial, 0, 1, []float64{-0.01, -1e6}},
		{LogNormal, 1e-12, 1, []float64{0, -1e-12, -1}},
		{Binomial, 4, 1, []float64{0, -0.2, -50}},
		{Binomial, 0, 1, []float64{-0.2}},
		{Binomial, 4, -1, []float64{1, 1.2, 50}},
		{Binomial, 10, -1, []float64{1.2}},
	} {
		s, slopes := series(t, c.kind, []float64{c.y}, []float64{10}), []float64{0}
		for _, m := range c.values {
			value, bySpread := s.LogLikelihood(slopes, []float64{m}, 2)
			if !finite(value) || !finite(bySpread) || !positive(c.sign*slopes[0]) || s.Floored([]float64{m}) != 0 {
				t.Errorf("%s, %g at %g: value %g, slope %g, floored row %d", c.kind, c.y, m, value, slopes[0], s.Floored([]float64{m}))
			}
			if h := 1e-5 * math.Abs(m); m != 0 && m != 1 && m > -1e100 {
				want := (Law{c.kind, m + h, 2, 10}.LogProb(c.y) - Law{c.kind, m - h, 2, 10}.LogProb(c.y)) / (2 * h)
				if !near(slopes[0]/want, 1, 1e-5) {
					t.Errorf("%s, %g at %g: slope %g, want %g", c.kind, c.y, m, slopes[0], want)
				}
			}
		}
	}
}

func TestValuesThatAgreeWithTheDataAreNotFloored(t *testing.T) {
	for kind, rows := range map[Kind][2][]float64{
		Poisson:   {{0, 0, 3}, {0, -1e-7, 1e-6}},
		Binomial:  {{0, 10, 3}, {0, 1 + 1e-12, 1e-6}},
		LogNormal: {{1e-12, 1, 1e12}, {1e-13, 1, 1e9}},
		Normal:    {{0, 1, 2}, {-5, 0, 0}},
	} {
		if row := series(t, kind, rows[0], []float64{10, 10, 10}).Floored(rows[1]); row != -1 {
			t.Errorf("%s: row %d is floored", kind, row)
		}
	}
}

func TestBadSpreadsAndValuesGiveNaN(t *testing.T) {
	for _, kind := range []Kind{Poisson, NegativeBinomial, Normal, LogNormal, Binomial} {
		s := series(t, kind, []float64{1}, []float64{2})
		if value, _ := s.LogLikelihood(nil, []float64{math.NaN()}, 1); !math.IsNaN(value) {
			t.Errorf("%s at NaN: %g", kind, value)
		}
		for _, spread := range []float64{0, -1, math.Inf(1), math.NaN()} {
			if value, _ := s.LogLikelihood(nil, []float64{0.5}, spread); math.IsNaN(value) != kind.HasSpread() {
				t.Errorf("%s with the spread %g: %g", kind, spread, value)
			}
		}
	}
}

func TestBadDataAreRefused(t *testing.T) {
	for _, c := range []struct {
		kind           Kind
		values, trials []float64
		want           string
	}{
		{"cauchy", nil, nil, `unknown noise "cauchy"`},
		{Normal, []float64{1, math.Inf(1)}, nil, "row 2: the value +Inf is not a finite number"},
		{Poisson, []float64{-1}, nil, "needs a count"},
		{NegativeBinomial, []float64{1.5}, nil, "needs a count"},
		{LogNormal, []float64{0}, nil, "above 0"},
		{Binomial, []float64{1}, nil, "needs trials"},
		{Binomial, []float64{1}, []float64{2.5}, "the trials must be a count"},
		{Binomial, []float64{3}, []float64{2}, "3 successes are more than the 2 trials"},
	} {
		if _, err := NewSeries(c.kind, c.values, c.trials); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %v: got %v, want %q", c.kind, c.values, err, c.want)
		}
	}
}

func BenchmarkLogLikelihood(b *testing.B) {
	values := []float64{3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4}
	expected, slopes := make([]float64, len(values)), make([]float64, len(values))
	for i, y := range values {
		expected[i] = 1.1 * y
	}
	for _, kind := range []Kind{Poisson, NegativeBinomial, LogNormal} {
		s := series(b, kind, values, nil)
		b.Run(string(kind), func(b *testing.B) {
			for b.Loop() {
				s.LogLikelihood(slopes, expected, 6.5)
			}
		})
	}
}
