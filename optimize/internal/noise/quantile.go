package noise

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

const (
	// largestExact is the mean, or the number of trials, beyond which float64 soon cannot tell counts apart.
	largestExact = 1e15
	// poissonSize is a size at which the negative binomial is the Poisson distribution, to rounding.
	poissonSize = 1e40
	// leastSize is one at which it is 0 for certain, to rounding.
	leastSize = 1e-40
	// tieSlack lets a share that equals p, as ½ can, reach it in spite of rounding.
	tieSlack = 1e-14
)

// countQuantile is Quantile for a valid law of counts with its value in the domain.
func (l Law) countQuantile(p float64) float64 {
	switch {
	case p == 0 || l.Expected() == 0:
		return 0
	case l.Kind == Binomial && (p == 1 || l.Value == 1):
		return l.Trials
	case p == 1:
		return math.Inf(1)
	case l.Expected() > largestExact:
		return l.hugeQuantile(p)
	case l.Kind == Poisson:
		l.Kind, l.Spread = NegativeBinomial, poissonSize
	}
	l.Spread = min(max(l.Spread, leastSize), poissonSize)

	// The Cornish-Fisher expansion is mostly within a count of the answer, unless the skew is great.
	const skewWeight = 1.0 / 6
	z, dispersion := mathext.NormalQuantile(p), l.dispersion()
	skew := float64((float64(2*dispersion) - 1) * skewWeight)
	guess := l.Expected() + float64(z*math.Sqrt(l.Expected()*dispersion)) + float64(skew*(float64(z*z)-1))
	return leastCount(max(math.Round(guess), 0), max(math.Floor(skew), 1), func(count float64) bool {
		atMost, above := l.tails(count)
		if p > 0.5 {
			return above <= (1-p)*(1+tieSlack)
		}
		return atMost >= p*(1-tieSlack)
	})
}

// hugeQuantile takes the residual from a law of the same shape with a smaller mean.
func (l Law) hugeQuantile(p float64) float64 {
	small := l
	if l.Kind == Binomial {
		small.Trials = math.Floor(largestExact / 2 / l.Value)
	} else {
		small.Value = largestExact
	}
	z := small.Residual(small.countQuantile(p))
	if z == 0 || !finite(l.dispersion()) {
		return small.countQuantile(p) / small.Expected() * l.Expected()
	}
	count := math.Round(l.Expected() + float64(z*math.Sqrt(l.Expected())*math.Sqrt(l.dispersion())))
	if l.Kind == Binomial {
		count = min(count, l.Trials)
	}
	return max(count, 0)
}

// tails returns the probabilities of at most count, and of more, for Binomial or NegativeBinomial.
func (l Law) tails(count float64) (atMost, above float64) {
	if l.Kind == NegativeBinomial {
		return betaTails(l.Spread, count+1, l.Spread/(l.Spread+l.Value), l.Value/(l.Spread+l.Value))
	}
	if count >= l.Trials {
		return 1, 0
	}
	return betaTails(l.Trials-count, count+1, 1-l.Value, l.Value)
}

// leastCount returns the least count that is enough. It brackets it by doubling steps from the guess, and bisects.
func leastCount(guess, step float64, enough func(count float64) bool) float64 {
	low, high := guess, guess
	if enough(guess) {
		for low = guess - step; low >= 0 && enough(low); low -= step {
			high = low
			step *= 2
		}
		low = max(low, -1)
	} else {
		for high = guess + step; finite(high) && !enough(high); high += step {
			low = high
			step *= 2
		}
	}
	for {
		middle := math.Floor(low + (high-low)/2)
		switch {
		case !finite(middle) || middle <= low || middle >= high:
			return high
		case enough(middle):
			high = middle
		default:
			low = middle
		}
	}
}
