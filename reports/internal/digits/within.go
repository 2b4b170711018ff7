package digits

import (
	"math"
	"strconv"

	"github.com/cordon-sim/cordon/model"
)

// Within prints a number down to the second digit of its margin of error, or to three digits without a margin.
// It never has fewer than two, so that a small end of a wide interval does not read as 0.
func Within(x, margin float64) string {
	const least, usual, most = 2, 3, 10
	if x == 0 || !model.Finite(x) {
		return Given(x)
	}
	n := usual
	if margin > 0 && model.Finite(margin) {
		n = min(max(magnitude(x)-magnitude(margin)+least, least), most)
	}
	decimals := n - 1 - magnitude(x)
	switch rounded := Round(x, n); {
	case math.Abs(rounded) < 1e-4 || math.Abs(rounded) >= 1e9:
		mantissa, exponent := split(x, n)
		return mantissa + "e" + strconv.Itoa(exponent)
	case math.Abs(rounded) >= 1e4 && decimals <= 0:
		return Grouped(Fixed(rounded, 0))
	default:
		return Fixed(rounded, max(decimals, 0))
	}
}

// magnitude is the power of ten of the first digit.
func magnitude(x float64) int {
	_, exponent := split(x, 15)
	return exponent
}
