package sampling

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

type gamma struct{ shape, scale float64 }

func (g gamma) density(x float64) float64 { return math.Exp(g.logDensity(x)) }

func (g gamma) below(x float64) float64 {
	if math.IsInf(x/g.scale, 1) {
		return 1
	}
	return mathext.GammaIncReg(g.shape, x/g.scale)
}

func (g gamma) above(x float64) float64 {
	if math.IsInf(x/g.scale, 1) {
		return 0
	}
	return mathext.GammaIncRegComp(g.shape, x/g.scale)
}

func (g gamma) split(below, above float64) float64 {
	standard := gamma{g.shape, 1}
	tail, mass, sign := gamma.below, below, 1.0
	if above < below {
		tail, mass, sign = gamma.above, above, -1
	}
	u := invertTail(mass, sign*math.Log(g.shape), 1/math.Sqrt(g.shape), func(u float64) (mass, logSlope float64) {
		x := math.Exp(sign * u)
		return tail(standard, x), standard.logDensity(x) + float64(sign*u)
	})
	return g.scale * math.Exp(sign*u)
}

type beta struct{ a, b float64 }

func (b beta) mirrored() beta { return beta{b.b, b.a} }

func (b beta) density(x float64) float64 { return math.Exp(b.logDensity(x)) }
func (b beta) below(x float64) float64   { return b.tail(x, 1-x) }
func (b beta) above(x float64) float64   { return b.mirrored().tail(1-x, x) }

// tail returns the mass below x. Near 1 the digits are in y, which is 1 - x, unless the mass is small.
func (b beta) tail(x, y float64) float64 {
	const small = 0.01
	if y < x {
		if mass := 1 - mathext.RegIncBeta(b.b, b.a, y); mass > small {
			return mass
		}
	}
	return mathext.RegIncBeta(b.a, b.b, x)
}

func (b beta) split(below, above float64) float64 {
	if above < below {
		return logistic(-b.mirrored().logitWith(above))
	}
	return logistic(b.logitWith(below))
}

// logitWith returns the logit of the value with a mass below it.
func (b beta) logitWith(mass float64) float64 {
	logBeta := mathext.Lbeta(b.a, b.b)
	return invertTail(mass, math.Log(b.a/b.b), math.Sqrt(1/b.a+1/b.b), func(u float64) (mass, logSlope float64) {
		x, y := logistic(u), logistic(-u)
		return b.tail(x, y), timesLog(b.a, x) + timesLog(b.b, y) - logBeta
	})
}

func logistic(u float64) float64 { return 1 / (1 + math.Exp(-u)) }

// invertTail returns the u at which a rising tail has a mass. The tail also gives the logarithm of its slope, and
// centre and width say roughly where its density lies.
//
// This is Newton's method on the logarithm of the tail, which is concave, with bisection where that underflows.
// gonum's own inverses keep few digits in far tails.
func invertTail(mass, centre, width float64, tail func(u float64) (mass, logSlope float64)) float64 {
	// The exponential of farthest overflows.
	const farthest, mostSteps, tolerance = 750.0, 100, 1e-9
	low, high := -farthest, farthest
	u := centre + float64(min(width, 1)*max(mathext.NormalQuantile(mass), -farthest/2))
	for range mostSteps {
		found, logSlope := tail(u)
		if found < mass {
			low = u
		} else {
			high = u
		}
		step := float64(math.Log(mass/found) * math.Exp(math.Log(found)-logSlope))
		if math.Abs(step) < tolerance*min(width, 1) {
			return u + step
		}
		u += step
		if inside := low < u && u < high; !inside {
			u = (low + high) / 2
		}
	}
	return u
}
