package noise

import "math"

// logRoot2Pi is log √(2π).
const logRoot2Pi = 0.91893853320467274178

// logBelowTangent returns log(ratio) - excess, which is never positive, where excess is ratio - 1.
// It takes both, since neither has the digits of the other everywhere.
func logBelowTangent(ratio, excess float64) float64 {
	// Within this reach, the series is exact to rounding.
	const reach, c3, c4, c5, c6, c7 = 1.0 / 256, 1.0 / 3, -1.0 / 4, 1.0 / 5, -1.0 / 6, 1.0 / 7
	if math.Abs(excess) > reach {
		return math.Log(ratio) - (ratio - 1)
	}
	square := excess * excess
	low, middle, high := float64(c3*excess)-0.5, c4+float64(c5*excess), c6+float64(c7*excess)
	return square * (low + float64(square*(middle+float64(square*high))))
}

// stirlingSeries holds the coefficients of 1/x, 1/x³, ... From stirlingFrom on, they leave an error under 1e-15.
var stirlingSeries = [...]float64{1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360, 1.0 / 156}

const stirlingFrom = 8

// stirlingError returns log Γ(x) - ((x - ½) log x - x + log √(2π)) and its derivative, for x > 0.
func stirlingError(x float64) (value, slope float64) {
	shifted := x
	if x < stirlingFrom {
		// Γ(x) is Γ(shifted) / rising.
		rising, risingSlope, steps := 1.0, 0.0, 0.0
		for ; shifted < stirlingFrom; shifted++ {
			risingSlope = float64(risingSlope*shifted) + rising
			rising *= shifted
			steps++
		}
		logRatio := math.Log(shifted / x)
		power := 1.0
		for range int(steps) {
			power *= shifted
		}
		value = float64((x-0.5)*logRatio) + math.Log(power/rising) - steps
		slope = logRatio - 0.5/shifted + 0.5/x - risingSlope/rising
	}
	inverse := 1 / shifted
	square := inverse * inverse
	sum, sumSlope := 0.0, 0.0
	for i := len(stirlingSeries) - 1; i >= 0; i-- {
		sum = float64(sum*square) + stirlingSeries[i]
		sumSlope = float64(sumSlope*square) + float64(stirlingSeries[i]*float64(2*i+1))
	}
	return value + float64(sum*inverse), slope - float64(sumSlope*square)
}

// saturatedPoisson returns the log probability of a count under the Poisson distribution with that mean.
func saturatedPoisson(count float64) float64 {
	if count == 0 {
		return 0
	}
	correction, _ := stirlingError(count)
	return -math.Log(count)/2 - logRoot2Pi - correction
}

// betaTails returns the masses of the beta distribution (a, b) below and above x, where y is 1 - x.
// gonum's RegIncBeta takes no y, and loses its digits where a or b is in the millions.
func betaTails(a, b, x, y float64) (below, above float64) {
	if float64(a*y)-float64(b*x) >= x-y {
		below = betaFraction(a, b, x, y)
		return below, 1 - below
	}
	above = betaFraction(b, a, y, x)
	return 1 - above, above
}

// betaFraction returns the mass below an x that is not much above the mean, by the continued fraction BFRAC of
// DiDonato and Morris (1992), with Lentz's method.
func betaFraction(a, b, x, y float64) float64 {
	// The terms needed are most at the mean, and grow with the cube root of the lesser of a and b.
	const mostTerms, tolerance = 1e6, 1e-15
	lambda := float64(a*y) - float64(b*x)
	fraction := a * (lambda + 1) / (a + 1)
	c, d := fraction, 0.0
	for m := 1.0; m < mostTerms; m++ {
		width := a + float64(2*m-1)
		shared := m * (b - m) * x / width
		numerator := float64((a + (m - 1)) * (a + b + (m - 1)) * x / width * shared)
		denominator := m + shared + (a+m)*(lambda+1+float64(m*(1+y)))/(width+2)
		d = 1 / (denominator + float64(numerator*d))
		c = denominator + numerator/c
		change := float64(c * d)
		fraction *= change
		if math.Abs(change-1) < tolerance || math.IsNaN(change) {
			break
		}
	}
	// This is the logarithm of x^a y^b / B(a, b).
	scale := float64(a*logBelowTangent(x*(a+b)/a, -lambda/a)) + float64(b*logBelowTangent(y*(a+b)/b, lambda/b))
	scale += saturatedPoisson(a) + saturatedPoisson(b) - saturatedPoisson(a+b) + math.Log(a*(b/(a+b)))
	return math.Exp(scale) / fraction
}
