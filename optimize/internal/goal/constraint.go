package goal

import (
	"cmp"
	"math"
)

const (
	// feasibilityTolerance is the total violation that counts as none. It lies inside the 1e-6 that users are promised.
	feasibilityTolerance = 7e-7
	// equalityTolerance is the excess, of either sign, that does not violate an equality.
	// With feasibilityTolerance it must stay within that promise.
	equalityTolerance = 2e-7
	// inequalityTolerance forgives the rounding error of a budget that is spent exactly.
	inequalityTolerance = 1e-12

	// linearRatio is the ratio of value to bound below which the excess goes on as a straight line, so that it is
	// defined for values of either sign. A lower one follows the logarithm further, and makes that line steeper.
	linearRatio = 0.01
	// rootDegree is the root that three square roots take.
	rootDegree = 8
)

// A Constraint is one side of a user's limit, in the standard form Excess ≤ 0, or Excess = 0.
type Constraint struct {
	// Metric and Bound are formulas.
	Metric, Bound string
	// Sign is 1 for an upper bound or an equality, and -1 for a lower bound.
	Sign     float64
	Equality bool
	// Implied marks one that the user did not write: see never.go.
	Implied bool
	// scale is the metric's typical size, which stands in for a bound of 0.
	scale float64
	// nominalBound is the value of Bound at the nominal parameters.
	nominalBound float64
}

// Excess is the constraint function: how far a value is past its bound, relative to it, and negative
// where there is slack. Slope is its derivative by the value.
//
// Metrics such as deaths range over orders of magnitude, so it grows much like log(value/bound).
// It is 8 × (ratio^(1/8) - 1) instead, because square roots give the same bits on every CPU.
func (c Constraint) Excess(value, bound float64) (excess, slope float64) {
	if bound == 0 {
		scale := cmp.Or(c.scale, 1)
		return c.Sign * value / scale, c.Sign / scale
	}
	ratio := value / bound
	clamped := max(ratio, linearRatio)
	root := math.Sqrt(math.Sqrt(math.Sqrt(clamped)))
	tangent := float64(root / clamped * (ratio - clamped))
	growth := float64(rootDegree*(root-1)) + tangent
	excess = c.Sign * math.Copysign(1, bound) * growth
	slope = c.Sign * root / clamped / math.Abs(bound)
	return excess, slope
}

// violation is the part of an excess that counts against a strategy.
func (c Constraint) violation(excess float64) float64 {
	if c.Equality {
		return max(math.Abs(excess)-equalityTolerance, 0)
	}
	return max(excess-inequalityTolerance, 0)
}

// Holds reports whether an excess is within the tolerance that users are promised.
func (c Constraint) Holds(excess float64) bool { return c.violation(excess) <= feasibilityTolerance }

// excess is Excess for constraint i.
func (g *Goal) excess(i int, out outputs) (excess, slope float64) {
	return g.Constraints[i].Excess(out.metric(i), out.bound(i))
}
