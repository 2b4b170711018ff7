package reading

import (
	"math"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/reports"
)

// halfDigit is how far, in units of its last digit, a figure may lie from its value: a half, and some noise.
const halfDigit = 0.6

// within is a number from low to high, which stands for x.
func within(x, low, high float64, percent bool) facts {
	text := notation(computed).scaled(x, percent)
	scale := choose(percent, 100.0, 1)
	accepts := func(t token) bool {
		if !model.Finite(x) {
			return t.text == text
		}
		return t.isNumber() && strings.HasSuffix(t.text, "%") == percent && scale*low <= t.size && t.size <= scale*high
	}
	return facts{{kind: approximate, text: text, forms: [][]token{tokenize(text)}, accepts: accepts}}
}

func (t token) isNumber() bool {
	return t.figure && !isDate(t.text) && strings.ContainsAny(t.text, "0123456789")
}

func isDate(text string) bool {
	return len(text) == len("2006-01-02") && strings.Count(text, "-") == 2 && text[4] == '-'
}

// around is x, give or take slack.
func around(x, slack float64, percent bool) facts { return within(x, x-slack, x+slack, percent) }

// lastPlace is the unit of the last digit that format 3 gives a number with a margin of error, which may be NaN.
// That is the margin's second digit, but the number has from two to ten digits, and three without a margin.
func lastPlace(x, margin float64) float64 {
	if x == 0 || !model.Finite(x) {
		return 0
	}
	power := func(x float64) int {
		_, exponent := scientific(x, 15)
		return exponent
	}
	place := power(x) - 2
	if margin > 0 && model.Finite(margin) {
		place = max(min(power(margin), power(x))-1, power(x)-9)
	}
	return math.Pow10(place)
}

// rounded is a number with a margin of error, which noise may have moved by slack.
func rounded(x, margin, slack float64, percent bool) facts {
	return around(x, halfDigit*lastPlace(x, margin)+slack, percent)
}

// dated is rounded for a parameter. For one that is a date, it is any day that the value may fall on.
func dated(v reports.Variable, x, margin, slack float64) facts {
	day := dateOf(v, x)
	if day == "" {
		return rounded(x, margin, slack, v.Percent)
	}
	first, last := dateOf(v, x-slack), dateOf(v, x+slack)
	accepts := func(t token) bool { return isDate(t.text) && first <= t.text && t.text <= last }
	return facts{{kind: approximate, text: day, forms: [][]token{tokenize(day)}, accepts: accepts}}
}

// oneOrTwo is the ends of a range, which are approximate. One figure that may be either stands for both.
func oneOrTwo(low, high facts) facts {
	f := low[0]
	f.text, f.second = between(f.text, high[0].text), high[0].accepts
	return facts{f}
}

// approximatedBy reports whether tokens begin with an approximate fact, and then hold the rest.
func (f fact) approximatedBy(tokens []token, rest facts) bool {
	if len(tokens) == 0 || !f.accepts(tokens[0]) {
		return false
	}
	if (f.second == nil || f.second(tokens[0])) && rest.heldBy(tokens[1:]) {
		return true
	}
	return f.second != nil && all(facts{{kind: approximate, accepts: f.second}}, rest).heldBy(tokens[1:])
}

// anyway is a cell whose figures are no result. It must be there all the same.
func anyway(text string) cell { return remark(text, usersText) }

// drawnApart is how many standard errors apart two sets of draws may put a figure: five, of their difference.
const drawnApart = 7

// quantileSlack is how far other draws may move a quantile, given how many of them are independent.
// tail is the share of the draws beyond it. A normal's standard error is widened, since tails may be longer.
func quantileSlack(sd, tail, independent float64) float64 {
	const longTails = 1.5
	z := math.Sqrt2 * math.Erfinv(1-2*tail)
	density := math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
	return longTails * drawnApart * sd * math.Sqrt(tail*(1-tail)/independent) / density
}
