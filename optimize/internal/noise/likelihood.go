package noise

import "math"

// LogLikelihood returns the log-likelihood, with all its constants, and its derivative by the spread. It writes the
// derivative by each expected value to slopes. If slopes is nil, bySpread is 0. It allocates nothing.
//
// The value is NaN if a spread that is needed is not positive and finite, or if an expected value is not finite.
// One outside its domain gives a finite value, with a slope that leads back: see Floored.
func (s *Series) LogLikelihood(slopes, expected []float64, spread float64) (value, bySpread float64) {
	if s.kind.HasSpread() && !positive(spread) {
		return math.NaN(), math.NaN()
	}
	expected = expected[:len(s.values)]
	for _, m := range expected {
		if !finite(m) {
			return math.NaN(), math.NaN()
		}
	}
	switch s.kind {
	case Poisson:
		value = s.poisson(slopes, expected) + penalizeNegatives(slopes, expected)
	case NegativeBinomial:
		value, bySpread = s.negativeBinomial(slopes, expected, spread)
		value += penalizeNegatives(slopes, expected)
	case Binomial:
		value = s.binomial(slopes, expected)
	default:
		value, bySpread = s.normal(slopes, expected, spread)
	}
	if slopes == nil {
		bySpread = 0
	}
	return s.constant + value, bySpread
}

func penalizeNegatives(slopes, expected []float64) (total float64) {
	for i, m := range expected {
		if m >= 0 {
			continue
		}
		value, slope := negativePenalty(m)
		total += value
		if slopes != nil {
			slopes[i] += slope
		}
	}
	return total
}

// belowSaturated returns the Poisson log probability of a count, less its saturated value, and the derivative.
func belowSaturated(count, expected float64) (value, slope float64) {
	mean, logSlope := floor(expected)
	slope = (count - mean) * logSlope
	if count == 0 {
		return -mean, slope
	}
	inverse := 1 / count
	return float64(count * logBelowTangent(mean*inverse, (mean-count)*inverse)), slope
}

func (s *Series) poisson(slopes, expected []float64) (total float64) {
	for i, y := range s.values {
		value, slope := belowSaturated(y, expected[i])
		total += value
		if slopes != nil {
			slopes[i] = slope
		}
	}
	return total
}

// binomial takes successes and failures as two Poisson counts, given their sum.
func (s *Series) binomial(slopes, expected []float64) (total float64) {
	for i, y := range s.values {
		n, p := s.trials[i], expected[i]
		successes, bySuccesses := belowSaturated(y, n*p)
		failures, byFailures := belowSaturated(n-y, n*(1-p))
		if n > 0 {
			total += successes + failures
		}
		if slopes != nil {
			slopes[i] = n * (bySuccesses - byFailures)
		}
	}
	return total
}

// negativeBinomial takes two logarithms a row, for the value and both derivatives together.
func (s *Series) negativeBinomial(slopes, expected []float64, size float64) (total, bySize float64) {
	for i, y := range s.values {
		mean, logSlope := floor(expected[i])
		inverse := 1 / (mean + size)
		ratio, excess := (y+size)*inverse, (y-mean)*inverse
		bySize += logBelowTangent(ratio, excess)
		byLogMean := size * excess
		if y == 0 {
			total += float64(byLogMean)
		} else {
			perCount := 1 / y
			total += float64(y * logBelowTangent(ratio*mean*perCount, -byLogMean*perCount))
		}
		if slopes != nil {
			slopes[i] = byLogMean * logSlope
		}
	}
	saturated, saturatedBySize := s.overdispersion(size)
	return total + float64(size*bySize) + saturated, bySize + saturatedBySize
}

// overdispersion returns the saturated log-likelihood of the negative binomial less that of the Poisson
// distribution, and its derivative.
func (s *Series) overdispersion(size float64) (total, bySize float64) {
	// One logarithm serves a product of many factors, until that nears underflow.
	const leastProduct = 1e-100
	product := 1.0
	base, baseSlope := stirlingError(size)
	halfInverse := 0.5 / size
	for _, t := range s.tallies {
		rows, inverse := float64(t.rows), 1/(t.count+size)
		correction, slope := stirlingError(t.count + size)
		total += float64(rows * (correction - base))
		bySize += float64(rows * (slope - baseSlope + float64(t.count*inverse*halfInverse)))
		for range t.rows {
			product *= size * inverse
			if product < leastProduct {
				total += math.Log(product) / 2
				product = 1
			}
		}
	}
	return total + math.Log(product)/2, bySize
}

// normal serves LogNormal too.
func (s *Series) normal(slopes, expected []float64, sd float64) (total, bySD float64) {
	squares, inverse := 0.0, 1/sd
	for i, y := range s.values {
		miss, missSlope := expected[i]-y, 1.0
		if s.kind == LogNormal {
			ratio, logSlope := floor(expected[i] / y)
			miss, missSlope = math.Log(ratio), logSlope/y
		}
		z := miss * inverse
		squares += float64(z * z)
		if slopes != nil {
			slopes[i] = -z * inverse * missSlope
		}
	}
	rows := float64(len(s.values))
	return -squares/2 - float64(rows*math.Log(sd)), (squares - rows) * inverse
}
