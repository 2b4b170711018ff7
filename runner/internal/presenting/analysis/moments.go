package analysis

import (
	"math"

	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
)

// moments gives the sum and the standard deviation of numbers as they pass. The zero value is empty.
type moments struct {
	rows.Tally
	// lost is what rounding has taken from total.
	total, lost float64
	// origin is the first number. Measuring from it keeps the digits of a small spread about a large mean.
	origin, mean float64
	// distance is the root of the sum of squared deviations, which cannot overflow or vanish as they could.
	distance float64
}

func (m *moments) add(x float64) {
	m.Add(x)
	m.addToTotal(x)
	m.addToSpread(x)
}

// addToTotal is Neumaier's compensated summation, whose error does not grow with the count.
func (m *moments) addToTotal(x float64) {
	total := m.total + x
	if math.Abs(m.total) >= math.Abs(x) {
		m.lost += (m.total - total) + x
	} else {
		m.lost += (x - total) + m.total
	}
	m.total = total
}

// addToSpread is Welford's update.
func (m *moments) addToSpread(x float64) {
	if m.Count == 1 {
		m.origin = x
	}
	n := float64(m.Count)
	deviation := (x - m.origin) - m.mean
	m.mean += deviation / n
	m.distance = math.Hypot(m.distance, deviation*math.Sqrt((n-1)/n))
}

func (m *moments) sum() float64 { return m.total + m.lost }

// sd is the standard deviation of a sample, with n - 1 as the divisor.
func (m *moments) sd() float64 { return m.distance / math.Sqrt(float64(m.Count-1)) }
