package sampling

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/cordon-sim/cordon/optimize"
)

// Unknown returns a parameter to estimate that has d as its prior.
// A uniform or log-uniform distribution only bounds it, as does one with a single value.
func (d Distribution) Unknown(name string, guess float64) optimize.Unknown {
	t, _ := d.truncate()
	unknown := optimize.Unknown{Name: name, Guess: guess, Min: t.low, Max: t.high, Log: d.Kind == LogUniform}
	if weights, ok := t.shape.(weighing); ok {
		unknown.Prior = &prior{t, weights, math.Log(t.mass)}
	}
	return unknown
}

// A weighing is a shape that weighs a best fit. It works in logarithms, since a search goes where densities underflow.
type weighing interface {
	logDensity(x float64) float64
	// score is the derivative of logDensity.
	score(x float64) float64
}

// A prior's density goes on smoothly past a cut-off, so that rounding at a bound does no harm.
type prior struct {
	truncated truncated
	weights   weighing
	logMass   float64
}

func (p *prior) LogProb(x float64) float64      { return p.weights.logDensity(x) - p.logMass }
func (p *prior) ScoreInput(x float64) float64   { return p.weights.score(x) }
func (p *prior) Quantile(share float64) float64 { return p.truncated.quantile(share) }

func (t triangular) logDensity(x float64) float64 {
	if x < t.min || x > t.max {
		return math.Inf(-1)
	}
	return math.Log(t.density(x))
}

// score is 0 at a peak inside, and that of the one side at a peak on an end.
func (t triangular) score(x float64) float64 {
	switch {
	case x < t.mode || t.mode == t.max:
		return 1 / (x - t.min)
	case x > t.mode || t.mode == t.min:
		return -1 / (t.max - x)
	}
	return 0
}

func (n normal) logDensity(x float64) float64 {
	z := (x - n.mean) / n.sd
	return -z*z/2 - math.Log(n.sd*math.Sqrt2*math.SqrtPi)
}

func (n normal) score(x float64) float64 { return (n.mean - x) / n.sd / n.sd }

func (l logNormal) logDensity(x float64) float64 {
	if x <= 0 {
		return math.Inf(-1)
	}
	logX := math.Log(x)
	return l.log.logDensity(logX) - logX
}

func (l logNormal) score(x float64) float64 { return (l.log.score(math.Log(x)) - 1) / x }

func (e exponential) logDensity(x float64) float64 {
	if x < 0 {
		return math.Inf(-1)
	}
	return -x/e.mean - math.Log(e.mean)
}

func (e exponential) score(float64) float64 { return -1 / e.mean }

func (g gamma) logDensity(x float64) float64 {
	if x < 0 || math.IsInf(x, 1) {
		return math.Inf(-1)
	}
	logGamma, _ := math.Lgamma(g.shape)
	return timesLog(g.shape-1, x/g.scale) - x/g.scale - logGamma - math.Log(g.scale)
}

func (g gamma) score(x float64) float64 { return over(g.shape-1, x) - 1/g.scale }

func (b beta) logDensity(x float64) float64 {
	if x < 0 || x > 1 {
		return math.Inf(-1)
	}
	falling := 0.0
	if b.b != 1 {
		falling = float64((b.b - 1) * math.Log1p(-x))
	}
	return timesLog(b.a-1, x) + falling - mathext.Lbeta(b.a, b.b)
}

func (b beta) score(x float64) float64 { return over(b.a-1, x) - over(b.b-1, 1-x) }

// timesLog is the logarithm of x to a power, and over its derivative. With the power 0, both are 0 at x = 0 too.
func timesLog(power, x float64) float64 {
	if power == 0 {
		return 0
	}
	return float64(power * math.Log(x))
}

func over(power, x float64) float64 {
	if power == 0 {
		return 0
	}
	return power / x
}
