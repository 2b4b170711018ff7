package noise

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Law is the distribution of one row, given the model's Value. A Value outside its domain counts as the nearest
// inside. Where a field that the Kind needs is not finite or makes no sense, all but Expected give NaN.
type Law struct {
	Kind                  Kind
	Value, Spread, Trials float64
}

// Expected returns the model's value in the units of the reported one.
func (l Law) Expected() float64 {
	if l.Kind == Binomial {
		return l.Trials * l.Value
	}
	return l.Value
}

func (l Law) valid() bool {
	switch {
	case !l.Kind.known() || !finite(l.Value):
		return false
	case l.Kind == Binomial:
		return isCount(l.Trials)
	}
	return !l.Kind.HasSpread() || positive(l.Spread)
}

// inDomain moves the value to the nearest that the kind allows.
func (l Law) inDomain() Law {
	if l.Kind != Normal {
		l.Value = max(l.Value, 0)
	}
	if l.Kind == Binomial {
		l.Value = min(l.Value, 1)
	}
	return l
}

// dispersion is the variance of a count over its mean.
func (l Law) dispersion() float64 {
	switch l.Kind {
	case NegativeBinomial:
		return 1 + l.Value/l.Spread
	case Binomial:
		return 1 - l.Value
	}
	return 1
}

// LogProb returns the row's term of Series.LogLikelihood, floor included. It is -Inf for a y that cannot occur.
func (l Law) LogProb(y float64) float64 {
	if !l.valid() || math.IsNaN(y) {
		return math.NaN()
	}
	series, err := NewSeries(l.Kind, []float64{y}, []float64{l.Trials})
	if err != nil {
		return math.Inf(-1)
	}
	value, _ := series.LogLikelihood(nil, []float64{l.Value}, l.Spread)
	return value
}

// Residual returns how many standard deviations y lies above the expected value, in logarithms for LogNormal.
// Where the law leaves no room for y, it is huge but finite.
func (l Law) Residual(y float64) float64 {
	if !l.valid() {
		return math.NaN()
	}
	l = l.inDomain()
	switch l.Kind {
	case Normal:
		return (y - l.Value) / l.Spread
	case LogNormal:
		ratio, _ := floor(l.Value / y)
		return -math.Log(ratio) / l.Spread
	}
	sd := math.Sqrt(l.Expected()) * math.Sqrt(l.dispersion())
	return (y - l.Expected()) / max(sd, math.Sqrt(floorAtZero))
}

// Quantile returns the least value with at least the share p of the mass at or below it.
func (l Law) Quantile(p float64) float64 {
	if !l.valid() || math.IsNaN(p) || p < 0 || p > 1 {
		return math.NaN()
	}
	l = l.inDomain()
	if l.Kind.counts() {
		return l.countQuantile(p)
	}
	return l.atScore(mathext.NormalQuantile(p))
}

// atScore returns the value of Normal or LogNormal that has the residual z.
func (l Law) atScore(z float64) float64 {
	switch {
	case l.Kind == Normal:
		return l.Value + float64(l.Spread*z)
	case l.Value == 0:
		return 0
	}
	return l.Value * math.Exp(l.Spread*z)
}

// Within these, gonum's rejection samplers keep their digits. Beyond, Draw inverts the distribution.
const (
	largestByRejection   = 1e10
	leastSizeByRejection = 1e-3
)

// Draw returns a random value.
func (l Law) Draw(rng *rand.Rand) float64 {
	if !l.valid() {
		return math.NaN()
	}
	l = l.inDomain()
	switch {
	case !l.Kind.counts():
		return l.atScore(rng.NormFloat64())
	case l.Expected() == 0 || l.dispersion() == 0:
		return l.Expected()
	case l.Value > largestByRejection:
	case l.Kind == Poisson:
		return distuv.Poisson{Lambda: l.Value, Src: rng}.Rand()
	case l.Kind == Binomial && l.Trials <= largestByRejection:
		return distuv.Binomial{N: l.Trials, P: l.Value, Src: rng}.Rand()
	case l.Kind == NegativeBinomial && l.Spread >= leastSizeByRejection && l.Spread <= largestByRejection:
		factor := distuv.Gamma{Alpha: l.Spread, Beta: l.Spread, Src: rng}.Rand()
		return Law{Kind: Poisson, Value: l.Value * factor}.Draw(rng)
	}
	return l.countQuantile(rng.Float64())
}
