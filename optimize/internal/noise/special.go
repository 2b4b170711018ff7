package noise

import "math"

// logRoot2Pi is log √(2π).
const logRoot2Pi = 0.91893853320467274178

// logBelowTangent returns log(ratio) - excess, which is never positive, where excess is ratio - 1.
// It takes both, since neither has the digits of the other everywhere.
func logBelowTangent(ratio, excess float64) float64 {
	// Within this reach, the series is exact to rounding, and quicker than math.Log.
	const reach = 0.25
	if math.Abs(excess) > reach {
		return math.Log(ratio) - (ratio - 1)
	}
	s := excess / (2 + excess) // log(ratio) is 2 atanh(s)
	square := s * s
	return s * (float64(square*atanhSeries.at(square)) - excess)
}

// A polynomial has its coefficients in rising order.
type polynomial [8]float64

// at uses Estrin's scheme, whose products do not wait for each other.
func (p *polynomial) at(x float64) float64 {
	square := x * x
	low := p[0] + float64(p[1]*x) + float64(square*(p[2]+float64(p[3]*x)))
	high := p[4] + float64(p[5]*x) + float64(square*(p[6]+float64(p[7]*x)))
	return low + float64(square*square*high)
}

var (
	// atanhSeries is (2 atanh(s) - 2s) / s³, in s².
	atanhSeries = polynomial{2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17}
	// stirlingSeries is x times Stirling's error, and stirlingFall is -x² times its derivative, both in 1/x².
	stirlingSeries = polynomial{
		1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360, 1.0 / 156, -3617.0 / 122400,
	}
	stirlingFall = polynomial{
		1.0 / 12, -1.0 / 120, 1.0 / 252, -1.0 / 240, 1.0 / 132, -691.0 / 32760, 1.0 / 12, -3617.0 / 8160,
	}
)

// From stirlingFrom on, both leave an error under 1e-15.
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
	return value + float64(inverse*stirlingSeries.at(square)), slope - float64(square*stirlingFall.at(square))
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
