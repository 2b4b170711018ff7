package noise

import (
	"fmt"
	"math"
	"slices"
)

// A Series is some reported values with one kind of noise. It is safe for concurrent use.
type Series struct {
	kind           Kind
	values, trials []float64
	// constant is the part of the log-likelihood that depends on the data alone.
	constant float64
	// tallies holds the distinct positive counts, for NegativeBinomial.
	tallies []tally
}

type tally struct {
	count float64
	rows  int
}

// NewSeries checks and copies the values. Only Binomial has trials.
func NewSeries(kind Kind, values, trials []float64) (*Series, error) {
	switch {
	case !kind.known():
		return nil, fmt.Errorf("unknown noise %q: use poisson, negative_binomial, normal, lognormal or binomial", kind)
	case kind == Binomial && len(trials) != len(values):
		return nil, fmt.Errorf("binomial noise needs trials for each of %d rows, and has %d", len(values), len(trials))
	}
	s := &Series{kind: kind, values: slices.Clone(values), trials: slices.Clone(trials)}
	for i := range values {
		if err := s.check(i); err != nil {
			return nil, fmt.Errorf("row %d: %w", i+1, err)
		}
		s.constant += s.constantOf(i)
	}
	if kind == NegativeBinomial {
		s.tallies = tallyPositive(values)
	}
	return s, nil
}

func (s *Series) check(row int) error {
	y := s.values[row]
	switch {
	case !finite(y):
		return fmt.Errorf("the value %g is not a finite number", y)
	case s.kind.counts() && !isCount(y):
		return fmt.Errorf("%s noise needs a count (a whole number, 0 or more), not %g", s.kind, y)
	case s.kind == LogNormal && y <= 0:
		return fmt.Errorf("lognormal noise needs a value above 0, not %g", y)
	case s.kind == Binomial && !isCount(s.trials[row]):
		return fmt.Errorf("the trials must be a count (a whole number, 0 or more), not %g", s.trials[row])
	case s.kind == Binomial && y > s.trials[row]:
		return fmt.Errorf("%g successes are more than the %g trials", y, s.trials[row])
	}
	return nil
}

func (s *Series) constantOf(row int) float64 {
	y := s.values[row]
	switch s.kind {
	case Normal:
		return -logRoot2Pi
	case LogNormal:
		return -logRoot2Pi - math.Log(y)
	case Binomial:
		return saturatedPoisson(y) + saturatedPoisson(s.trials[row]-y) - saturatedPoisson(s.trials[row])
	}
	return saturatedPoisson(y)
}

func tallyPositive(counts []float64) (tallies []tally) {
	for _, count := range slices.Sorted(slices.Values(counts)) {
		if last := len(tallies) - 1; last >= 0 && tallies[last].count == count {
			tallies[last].rows++
		} else if count > 0 {
			tallies = append(tallies, tally{count, 1})
		}
	}
	return tallies
}

func finite(x float64) bool   { return math.Abs(x) <= math.MaxFloat64 }
func positive(x float64) bool { return x > 0 && finite(x) }
func isCount(x float64) bool  { return x >= 0 && finite(x) && x == math.Floor(x) }
