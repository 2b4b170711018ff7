package reading

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

// Beyond maxClaims, format 1 holds only sampleClaims of those that hold.
const maxClaims, sampleClaims = 100, 10

const (
	holds    = "holds"
	disputed = "disputed"
)

func verdictOf(c reports.Claim) string {
	switch {
	case c.Failed && c.Holds && c.Disputed != "":
		return "FAILS: disputed, but it holds"
	case c.Failed || !c.Holds && c.Disputed == "":
		return "FAILS"
	case c.Disputed != "":
		return disputed
	}
	return holds
}

// A tally is claims by their verdicts.
type tally struct{ failed, holding, disputed []reports.Claim }

func tallyOf(claims []reports.Claim) (t tally) {
	for _, c := range claims {
		switch verdictOf(c) {
		case holds:
			t.holding = append(t.holding, c)
		case disputed:
			t.disputed = append(t.disputed, c)
		default:
			t.failed = append(t.failed, c)
		}
	}
	return t
}

func (t tally) total() int { return len(t.failed) + len(t.holding) + len(t.disputed) }

// inWords is true where format 1 has no digit for the count, as in "Both claims hold".
func (t tally) inWords() bool { return t.total() == len(t.holding) && t.total() <= 2 }

func (t tally) facts() facts {
	verdict := func(own string) facts { return word(own, "fail", "hold", disputed, "not") }
	counted := func(claims []reports.Claim, own string) facts {
		return choose(len(claims) == 0, nil, all(counts(len(claims)), verdict(own)))
	}
	switch {
	case t.total() == 0:
		return nil
	case t.inWords():
		return all(perhaps(counts(t.total())), verdict("hold"))
	case t.total() == len(t.holding):
		return counted(t.holding, "hold")
	}
	return all(counts(t.total()), gloss("in all"),
		counted(t.failed, "fail"), counted(t.holding, "hold"), counted(t.disputed, disputed))
}

func (t tally) statements() []statement {
	return []statement{{subject: "the count of claims", facts: t.facts(), optional: t.inWords()}}
}

func (r *results) listClaims() {
	tally := tallyOf(r.Claims)
	r.state(tally.statements()...)
	shown := tally.holding
	if len(r.Claims) > maxClaims {
		shown = head(shown, sampleClaims)
	}
	t := r.table("the claims", 1, "Claim", "Value", "Stated", "Measured", "Verdict")
	t.remarks = true
	for _, c := range slices.Concat(tally.failed, tally.disputed, shown) {
		found := exactly(measured(c))
		if c.Trouble != "" {
			found = []cell{remark(measured(c), all(say("nothing"), r.troubleOf(c.Trouble)))}
		} else if c.Sampled {
			found = []cell{drawnMeasurement(c)}
		}
		t.add(exactly(c.Name, c.Value, stated(c)), found, exactly(verdictOf(c)))
		if c.Disputed != "" {
			r.state(statement{subject: "a dispute", facts: all(say(c.Name+":"), usersText), optional: true})
		}
	}
	r.cut(len(shown), len(tally.holding), "claims that hold")
}

func stated(c reports.Claim) string {
	show := func(x float64) string { return notation(given).scaled(x, c.Percent) }
	var parts []string
	if !math.IsNaN(c.Near) {
		parts = append(parts, show(c.Near)+choose(c.Within > 0, " ± "+show(round(c.Within, 3)), ""))
	}
	switch hasMin, hasMax := !math.IsNaN(c.Min), !math.IsNaN(c.Max); {
	case hasMin && hasMax:
		parts = append(parts, between(show(c.Min), show(c.Max)))
	case hasMin:
		parts = append(parts, "at least "+show(c.Min))
	case hasMax:
		parts = append(parts, "at most "+show(c.Max))
	}
	return strings.Join(parts, " and ")
}

func measured(c reports.Claim) string {
	if c.Trouble != "" {
		return "nothing: " + c.Trouble
	}
	return between(measurement(c, c.Low), measurement(c, c.High)) +
		choose(c.Rows > 1, fmt.Sprintf(" (%d rows)", c.Rows), "") + choose(c.Breach != "", "; "+c.Breach, "")
}

// measurement has as many digits as it takes to show that a value breaks its claim.
func measurement(c reports.Claim, x float64) string {
	const residue, mostDigits = 1e-9, 15
	tiny := func(x float64) bool { return x != 0 && math.Abs(x) < residue }
	// A comparison with a bound that was not stated is false.
	breaks := func(x float64) bool { return x < c.Min || x > c.Max || math.Abs(x-c.Near) > c.Within }
	if tiny(x) && !breaks(x) && !slices.ContainsFunc([]float64{c.Min, c.Max, c.Near}, tiny) {
		return "< " + notation(given).scaled(residue, c.Percent)
	}
	digits := resultDigits
	for digits < mostDigits && !c.Holds && breaks(x) && !breaks(round(x, digits)) {
		digits++
	}
	return notation(func(x float64) string { return significant(x, digits) }).scaled(x, c.Percent)
}
