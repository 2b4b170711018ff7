package sampling

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// shape is a distribution before truncation; x is always within its support.
// Each tail has its own function, because 1-p loses the digits of a far tail.
type shape interface {
	density(x float64) float64
	below(x float64) float64
	above(x float64) float64
	// split returns the value with these masses, which sum to 1, on either side.
	split(below, above float64) float64
}

type uniform struct{ min, max float64 }

func (u uniform) density(float64) float64        { return 1 / (u.max - u.min) }
func (u uniform) below(x float64) float64        { return (x - u.min) / (u.max - u.min) }
func (u uniform) above(x float64) float64        { return (u.max - x) / (u.max - u.min) }
func (u uniform) split(below, _ float64) float64 { return between(u.min, u.max, below) }

type logUniform struct{ min, max float64 }

func (l logUniform) log() uniform { return uniform{math.Log(l.min), math.Log(l.max)} }

func (l logUniform) density(x float64) float64 { return l.log().density(0) / x }
func (l logUniform) below(x float64) float64   { return l.log().below(math.Log(x)) }
func (l logUniform) above(x float64) float64   { return l.log().above(math.Log(x)) }

// split works in powers of ten, so that a grid from 0.1 to 1000 holds 1, 10 and 100 exactly.
func (l logUniform) split(below, _ float64) float64 {
	const rounding = 1e-14
	exponent := between(math.Log10(l.min), math.Log10(l.max), below)
	if whole := math.Round(exponent); math.Abs(exponent-whole) < rounding {
		return math.Pow10(int(whole))
	}
	return math.Exp(exponent * math.Ln10)
}

type exponential struct{ mean float64 }

func (e exponential) density(x float64) float64 { return e.above(x) / e.mean }
func (e exponential) below(x float64) float64   { return -math.Expm1(-x / e.mean) }
func (e exponential) above(x float64) float64   { return math.Exp(-x / e.mean) }

func (e exponential) split(below, above float64) float64 {
	if below <= above {
		return -e.mean * math.Log1p(-below)
	}
	return -e.mean * math.Log(above)
}

type triangular struct{ min, mode, max float64 }

func (t triangular) density(x float64) float64 {
	peak := 2 / (t.max - t.min)
	switch {
	case x < t.mode:
		return peak * ((x - t.min) / (t.mode - t.min))
	case x > t.mode:
		return peak * ((t.max - x) / (t.max - t.mode))
	}
	return peak
}

func (t triangular) below(x float64) float64 {
	if x > t.mode {
		return 1 - float64(t.density(x)*(t.max-x)/2)
	}
	return t.density(x) * (x - t.min) / 2
}

func (t triangular) above(x float64) float64 {
	return triangular{-t.max, -t.mode, -t.min}.below(-x)
}

func (t triangular) split(below, above float64) float64 {
	width := t.max - t.min
	rising, falling := (t.mode-t.min)/width, (t.max-t.mode)/width
	if below <= rising {
		return t.min + float64(width*math.Sqrt(below*rising))
	}
	return t.max - float64(width*math.Sqrt(above*falling))
}

type normal struct{ mean, sd float64 }

func (n normal) density(x float64) float64 {
	z := (x - n.mean) / n.sd
	return math.Exp(-z*z/2) / (n.sd * math.Sqrt2 * math.SqrtPi)
}

func (n normal) below(x float64) float64 { return math.Erfc((n.mean-x)/n.sd/math.Sqrt2) / 2 }
func (n normal) above(x float64) float64 { return math.Erfc((x-n.mean)/n.sd/math.Sqrt2) / 2 }

func (n normal) split(below, above float64) float64 {
	if below <= above {
		return n.mean + float64(n.sd*mathext.NormalQuantile(below))
	}
	return n.mean - float64(n.sd*mathext.NormalQuantile(above))
}

type logNormal struct{ log normal }

func (l logNormal) density(x float64) float64 {
	if x == 0 {
		return 0
	}
	return l.log.density(math.Log(x)) / x
}

func (l logNormal) below(x float64) float64 { return l.log.below(math.Log(x)) }
func (l logNormal) above(x float64) float64 { return l.log.above(math.Log(x)) }

func (l logNormal) split(below, above float64) float64 {
	return math.Exp(l.log.split(below, above))
}
