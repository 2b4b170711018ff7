package digits

import (
	"math"
	"testing"
)

func TestWithinStopsAtTheSecondDigitOfTheMargin(t *testing.T) {
	for _, c := range []struct {
		x, margin float64
		want      string
	}{
		{1.669226, 0.0479, "1.669"},
		{4.816631, 0.865, "4.82"},
		{33786.22, 10874, "34,000"},
		{466.6169, 143, "470"},
		{60.94902, 0.116, "60.95"},
		{0.000312, 0.5, "0.00031"},
		{-12.345, 3, "-12.3"},
		{9.996, 0.5, "10.00"},
		{3.14159e-7, 2e-8, "3.14e-7"},
		{2.71828, math.NaN(), "2.72"},
		{0, 0.1, "0"},
		{math.Inf(-1), math.Inf(1), "-∞"},
	} {
		if got := Within(c.x, c.margin); got != c.want {
			t.Errorf("%v within %v is %q, not %q", c.x, c.margin, got, c.want)
		}
	}
}
