package analysis

import (
	"math"
	"testing"
)

func TestSumsKeepTheirDigits(t *testing.T) {
	var tenths, cancelling moments
	for range 1_000_000 {
		tenths.add(0.1)
	}
	for _, x := range []float64{1, 1e100, 1, -1e100} {
		cancelling.add(x)
	}
	if tenths.sum() != 1e5 || tenths.sd() != 0 || cancelling.sum() != 2 {
		t.Errorf("got the sums %v and %v, and the sd %v", tenths.sum(), cancelling.sum(), tenths.sd())
	}
}

// The variance of n consecutive integers is n(n+1)/12.
func TestStandardDeviationAtAnyScale(t *testing.T) {
	const n = 1_000_000
	for _, c := range []struct{ offset, unit float64 }{{0, 1}, {1e15, 1}, {0, 1e-200}, {0, 1e200}} {
		var m moments
		for i := range n {
			m.add(c.offset + c.unit*float64(i))
		}
		if want := c.unit * math.Sqrt(n*(n+1)/12.0); !(math.Abs(m.sd()/want-1) < 1e-11) {
			t.Errorf("%+v: got %v, want %v", c, m.sd(), want)
		}
	}
}
