package sampling

import (
	"errors"
	"fmt"
	"math"

	"github.com/cordon-sim/cordon/model"
)

// The kinds of Distribution.
const (
	Uniform     = "uniform"
	Triangular  = "triangular"
	Normal      = "normal"
	LogNormal   = "lognormal"
	LogUniform  = "loguniform"
	Exponential = "exponential"
	Gamma       = "gamma"
	Beta        = "beta"
)

// Distribution describes one uncertain value. Its JSON form goes into cache
// keys. Where Validate fails, the other methods give NaN.
type Distribution struct {
	Kind string `json:"kind,omitempty"`

	// Min and Max bound a uniform, log-uniform or triangular distribution, and may be equal.
	Min  float64 `json:"min,omitempty"`
	Mode float64 `json:"mode,omitempty"`
	Max  float64 `json:"max,omitempty"`

	// Mean and SD are those of a normal value, or of a log-normal's logarithm.
	// Mean is also that of an exponential or a gamma distribution.
	Mean float64 `json:"mean,omitempty"`
	SD   float64 `json:"sd,omitempty"`

	// Shape is that of a gamma distribution, and A and B are those of a beta distribution.
	Shape float64 `json:"shape,omitempty"`
	A     float64 `json:"a,omitempty"`
	B     float64 `json:"b,omitempty"`

	// Low and High truncate: what lies beyond is dropped and the rest rescaled.
	Low  *float64 `json:"low,omitempty"`
	High *float64 `json:"high,omitempty"`
}

// z95 is the standard normal quantile at 0.975.
const z95 = 1.959963984540054

// FromCI95 returns the distribution with 2.5% of its mass below low and 2.5%
// above high. A triangular one is symmetric. Validate reports a bad interval, or
// a kind that is not given by one: exponential, gamma and beta.
func FromCI95(kind string, low, high float64) Distribution {
	if kind == LogNormal || kind == LogUniform {
		low, high = math.Log(low), math.Log(high)
	}
	middle := between(low, high, 0.5)
	half := (high - low) / 2
	switch kind {
	case Uniform:
		half /= 0.95
		return Distribution{Kind: kind, Min: middle - half, Max: middle + half}
	case LogUniform:
		half /= 0.95
		return Distribution{Kind: kind, Min: math.Exp(middle - half), Max: math.Exp(middle + half)}
	case Exponential, Gamma, Beta:
		return Distribution{Kind: kind}
	case Triangular:
		half /= 1 - math.Sqrt(0.05)
		return Distribution{Kind: kind, Min: middle - half, Mode: middle, Max: middle + half}
	}
	return Distribution{Kind: kind, Mean: middle, SD: half / z95}
}

// Validate says why d cannot be sampled, if it cannot.
func (d Distribution) Validate() error {
	_, err := d.truncate()
	return err
}

// Support returns the smallest and largest values, which may be infinite.
func (d Distribution) Support() (low, high float64) {
	t, _ := d.truncate()
	return t.low, t.high
}

// Quantile returns the value with the share p of the mass below it. At 0 and 1
// it gives the ends of the support exactly.
func (d Distribution) Quantile(p float64) float64 {
	t, _ := d.truncate()
	return t.quantile(p)
}

// whole returns d's shape and support before truncation.
func (d Distribution) whole() (s shape, low, high float64, err error) {
	switch d.Kind {
	case Uniform, Triangular:
		s = uniform{d.Min, d.Max}
		switch {
		case !model.Finite(d.Max - d.Min):
			err = fmt.Errorf("min (%g), max (%g) and their difference must be finite", d.Min, d.Max)
		case d.Min > d.Max:
			err = fmt.Errorf("min (%g) is above max (%g)", d.Min, d.Max)
		case d.Kind == Triangular && (math.IsNaN(d.Mode) || d.Mode < d.Min || d.Mode > d.Max):
			err = fmt.Errorf("mode (%g) must lie between min (%g) and max (%g)", d.Mode, d.Min, d.Max)
		case d.Kind == Triangular:
			s = triangular{d.Min, d.Mode, d.Max}
		}
		return s, d.Min, d.Max, err
	case Normal, LogNormal:
		switch {
		case model.Finite(d.Mean) && model.Finite(d.SD) && d.SD > 0:
		case d.Kind == LogNormal:
			err = errors.New("a log-normal distribution needs a finite 95% interval with 0 < low < high")
		default:
			err = errors.New("a normal distribution needs a finite mean and sd > 0, or a 95% interval with low < high")
		}
		if d.Kind == LogNormal {
			return logNormal{normal{d.Mean, d.SD}}, 0, math.Inf(1), err
		}
		return normal{d.Mean, d.SD}, math.Inf(-1), math.Inf(1), err
	case LogUniform:
		return logUniform{d.Min, d.Max}, d.Min, d.Max, checkLogRange(d.Min, d.Max)
	case Exponential:
		return exponential{d.Mean}, 0, math.Inf(1), checkGamma("an exponential", 1, d.Mean)
	case Gamma:
		return gamma{d.Shape, d.Mean / d.Shape}, 0, math.Inf(1), checkGamma("a gamma", d.Shape, d.Mean)
	case Beta:
		return beta{d.A, d.B}, 0, 1, checkBeta(d.A, d.B)
	}
	const kinds = "uniform, loguniform, triangular, normal, lognormal, exponential, gamma or beta"
	return nil, 0, 0, fmt.Errorf("unknown distribution %q: use %s", d.Kind, kinds)
}

func checkLogRange(low, high float64) error {
	switch {
	case !positive(low) || !positive(high):
		return fmt.Errorf("on a log scale, min (%g) and max (%g) must be finite and above 0", low, high)
	case low > high:
		return fmt.Errorf("min (%g) is above max (%g)", low, high)
	}
	return nil
}

// Beyond these, the incomplete gamma and beta functions lose their digits.
// narrowestShape bounds a gamma's shape and the lesser of a beta's, at an sd of about 0.3% of the mean.
const leastShape, greatestShape, narrowestShape = 1e-6, 1e9, 1e5

func usableShape(shape float64) bool { return shape >= leastShape && shape <= greatestShape }

func checkGamma(name string, shape, mean float64) error {
	switch {
	case shape > narrowestShape:
		return fmt.Errorf("%s distribution with a shape (%g) above %g is too narrow: use a normal one",
			name, shape, narrowestShape)
	case !usableShape(shape):
		return fmt.Errorf("%s distribution needs a shape of at least %g, not %g", name, leastShape, shape)
	case !positive(mean / shape):
		return fmt.Errorf("%s distribution needs a finite mean above 0, not %g", name, mean)
	}
	return nil
}

func checkBeta(a, b float64) error {
	switch {
	case !usableShape(a) || !usableShape(b):
		return fmt.Errorf("a beta distribution needs a (%g) and b (%g) from %g to %g", a, b, leastShape, greatestShape)
	case min(a, b) > narrowestShape:
		return fmt.Errorf("a beta distribution with a (%g) and b (%g) both above %g is too narrow: use a normal one",
			a, b, narrowestShape)
	}
	return nil
}

func positive(x float64) bool { return x > 0 && model.Finite(x) }

// truncated is a Distribution made ready for many evaluations.
type truncated struct {
	shape              shape // nil if the distribution has one value, or is invalid
	low, high          float64
	below, mass, above float64 // the shape's mass below, within and above the support
}

// leastMass is the mass, beyond 7 standard deviations, below which a cut-off is
// taken for a slip: the samples would say nothing of the stated distribution.
const leastMass = 1e-12

func (d Distribution) truncate() (truncated, error) {
	invalid := truncated{low: math.NaN(), high: math.NaN()}
	s, low, high, err := d.whole()
	if err != nil {
		return invalid, err
	}
	from, to := math.Inf(-1), math.Inf(1)
	if d.Low != nil {
		from = *d.Low
	}
	if d.High != nil {
		to = *d.High
	}
	t := truncated{low: max(low, from), high: min(high, to)}
	if low == high && t.low == t.high {
		return t, nil
	}
	if t.low < t.high {
		t.shape = s
		t.below = s.below(t.low)
		t.above = s.above(t.high)
		// Subtract within the nearer tail, where the digits are.
		if t.below > 0.5 {
			t.mass = s.above(t.low) - t.above
		} else {
			t.mass = s.below(t.high) - t.below
		}
		if t.mass >= leastMass {
			return t, nil
		}
	}
	return invalid, fmt.Errorf("the %s distribution has no mass left between the bounds %g and %g", d.Kind, from, to)
}

func (t *truncated) quantile(p float64) float64 {
	switch {
	case math.IsNaN(p):
		return p
	case p <= 0 || t.shape == nil:
		return t.low
	case p >= 1:
		return t.high
	}
	var x float64
	if _, flat := t.shape.(uniform); flat {
		x = t.low + float64(p*(t.high-t.low))
	} else {
		x = t.shape.split(t.below+float64(p*t.mass), t.above+float64((1-p)*t.mass))
	}
	return min(max(x, t.low), t.high)
}

func (t *truncated) density(x float64) float64 {
	switch {
	case math.IsNaN(x) || math.IsNaN(t.low):
		return math.NaN()
	case x < t.low || x > t.high:
		return 0
	case t.shape == nil:
		return math.Inf(1)
	}
	return t.shape.density(x) / t.mass
}

func truncateAll(axes []Distribution) []truncated {
	all := make([]truncated, len(axes))
	for i, axis := range axes {
		all[i], _ = axis.truncate() // an invalid axis yields NaN
	}
	return all
}

// between interpolates, and is exact at share 0 and 1.
func between(low, high, share float64) float64 {
	if share == 1 {
		return high
	}
	return low + float64(share*(high-low))
}
