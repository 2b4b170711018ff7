package noise

import "math"

// A floor applies to an expected count (of successes or failures, for Binomial), and for LogNormal to the ratio of
// the model's value to the reported one. So it does not depend on the data's units.
const (
	// floorAtZero is what a value of 0 becomes.
	floorAtZero = 1e-10
	// floorFelt is the value that the floor raises by 1 part in 10,000. From floorUnfelt on, it raises none at all.
	floorFelt   = 1e-8
	floorUnfelt = 1e-2
	// lowestFloor keeps ratios from underflowing.
	lowestFloor = 1e-200
	// countSlack and probabilitySlack say how far the error of integration may take a value out of its domain.
	countSlack       = 1e-3
	probabilitySlack = 1e-6
)

// floor returns a positive value that rises smoothly with x, and the derivative of its logarithm.
// It is a hyperbola: far below 0 it falls as 1/|x|, so that its logarithm keeps a slope.
func floor(x float64) (floored, logSlope float64) {
	if x >= floorUnfelt {
		return x, 1 / x
	}
	return hyperbola(x)
}

func hyperbola(x float64) (floored, logSlope float64) {
	root := math.Hypot(x, 2*floorAtZero)
	if x >= 0 {
		return (x + root) / 2, 1 / root
	}
	return max(2*floorAtZero*floorAtZero/(root-x), lowestFloor), 1 / root
}

// negativePenalty is for an expected count below 0. Without it, a reported 0 would be content with any such value.
func negativePenalty(x float64) (value, slope float64) {
	root := math.Hypot(1, x)
	return -2 * math.Log(root), -2 * (x / root) / root
}

// Floored returns the first row whose likelihood rests on the floor, or whose expected value is clearly outside
// its domain. It returns -1 if there is none.
func (s *Series) Floored(expected []float64) (row int) {
	for i, y := range s.values {
		m, floored := expected[i], false
		switch s.kind {
		case Poisson, NegativeBinomial:
			floored = m < -countSlack || y > 0 && m < floorFelt
		case LogNormal:
			floored = m/y < floorFelt
		case Binomial:
			n := s.trials[i]
			outside := m < -probabilitySlack || m > 1+probabilitySlack
			floored = outside || y > 0 && n*m < floorFelt || y < n && n*(1-m) < floorFelt
		}
		if floored {
			return i
		}
	}
	return -1
}
