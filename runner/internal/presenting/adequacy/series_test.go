package adequacy

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/schema"
)

const trials = 40

// A noise draws a value around a mean, and knows its own variance.
type noise struct {
	kind     optimize.Noise
	size     float64
	draw     func(random *rand.Rand, mean float64) float64
	variance func(mean float64) float64
}

func drawPoisson(random *rand.Rand, mean float64) float64 {
	return distuv.Poisson{Lambda: mean, Src: random}.Rand()
}

var poisson = noise{optimize.Poisson, 0, drawPoisson, func(mean float64) float64 { return mean }}

func negativeBinomial(size float64) noise {
	return noise{optimize.NegativeBinomial, size, func(random *rand.Rand, mean float64) float64 {
		return drawPoisson(random, distuv.Gamma{Alpha: size, Beta: size / mean, Src: random}.Rand())
	}, func(mean float64) float64 { return mean + mean*mean/size }}
}

func normal(sd float64) noise {
	return noise{optimize.Normal, sd, func(random *rand.Rand, mean float64) float64 {
		return mean + sd*random.NormFloat64()
	}, func(float64) float64 { return sd * sd }}
}

var binomial = noise{optimize.Binomial, 0, func(random *rand.Rand, mean float64) float64 {
	return distuv.Binomial{N: trials, P: mean / trials, Src: random}.Rand()
}, func(mean float64) float64 { return mean * (1 - mean/trials) }}

// wave rises from almost nothing to its peak, and falls again, over so many days. Time 0 is a Monday.
func wave(assumed noise, days int, peak float64, reported func(day int, mean float64) float64) series {
	s := series{
		name: "cases", noise: assumed.kind, level: falseAlarms, time: schema.Time{Start: "2024-01-01", Unit: "day", Step: 1},
	}
	for day := range days {
		mean := peak * math.Exp(-32*math.Pow(float64(day)/float64(days)-0.5, 2))
		p := reports.Prediction{Time: float64(day), Observed: reported(day, mean), Expected: mean}
		p.Residual = (p.Observed - mean) / math.Sqrt(assumed.variance(mean))
		s.rows = append(s.rows, newRow(p, assumed.kind, assumed.size, trials))
	}
	return s
}

func TestDataOfTheModelItselfAreSeldomDoubted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		noise
		peak float64
	}{
		"few counts": {poisson, 3}, "many counts": {poisson, 500}, "very skewed": {negativeBinomial(0.5), 200},
		"skewed": {negativeBinomial(3), 200}, "normal": {normal(5), 100}, "binomial": {binomial, 39},
	} {
		const repeats = 400
		var doubts []doubt
		for repeat := range repeats {
			days := []int{14, 60, 200}[repeat%3]
			s := wave(c.noise, days, c.peak, func(_ int, mean float64) float64 { return c.draw(random, mean) })
			doubts = append(doubts, ofSeries([]series{s})...)
		}
		if len(doubts) > repeats/100 {
			t.Errorf("%s: %d doubts in %d fits: %v", name, len(doubts), repeats, doubts)
		}
	}
}

func TestEachFaultIsNamed(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for topic, c := range map[string]struct {
		assumed  noise
		reported func(day int, mean float64) float64
		says     string
	}{
		"too little noise": {poisson, func(_ int, mean float64) float64 {
			return negativeBinomial(50).draw(random, mean)
		}, "use noise: negative_binomial"},
		"too much noise": {negativeBinomial(2), func(_ int, mean float64) float64 {
			return poisson.draw(random, mean)
		}, "scatter less"},
		"runs": {normal(10), func(day int, mean float64) float64 {
			return normal(6).draw(random, mean+12*math.Sin(float64(day)/8))
		}, "long stretches"},
		"weekdays": {negativeBinomial(20), func(day int, mean float64) float64 {
			return negativeBinomial(100).draw(random, mean*[]float64{1, 1, 1.35, 1, 1, 1, 0.6}[day%7])
		}, "lowest on Sundays, and highest on Wednesdays"},
		"outliers": {poisson, func(day int, mean float64) float64 {
			if day == 2 {
				return 12
			}
			return poisson.draw(random, mean)
		}, "12 on 2024-01-03, where the fit expects 0.19"},
	} {
		doubts := ofSeries([]series{wave(c.assumed, 100, 300, c.reported)})
		i := slices.IndexFunc(doubts, func(d doubt) bool { return d.topic == topic })
		if i < 0 || !strings.Contains(doubts[i].text, c.says) {
			t.Errorf("%s gives %v", topic, doubts)
		}
		// Noise that is too narrow also leaves rows far outside its band.
		if topic != "too little noise" && len(doubts) > 1 {
			t.Errorf("%s gives other doubts too: %v", topic, doubts)
		}
	}
}

func TestManySeriesShareADoubt(t *testing.T) {
	var all []series
	for i, name := range []string{"a", "b", "c", "d", "e", "f"} {
		s := wave(normal(1), 20, 100, func(day int, mean float64) float64 { return mean + float64(2+i%4/3)*float64(1-day%2*2) })
		s.name = name
		all = append(all, s)
	}
	doubts := ofSeries(all)
	const want = "the rows of a, b, c, d and 2 more scatter more than their noise allows (in d, 9 times the variance)"
	if len(doubts) != 1 || !strings.HasPrefix(doubts[0].text, want) {
		t.Errorf("the doubts are %v", doubts)
	}
}
