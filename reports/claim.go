package reports

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports/internal/digits"
	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// Beyond maxClaims, only sampleClaims of those that hold are listed.
const maxClaims, sampleClaims = 100, 10

// Stated is what the claim says, in plain text: "at most 1%", "0.65 ± 0.01".
func (c Claim) Stated() string {
	show := func(x float64) string { return scaled(x, c.Percent, digits.Given) }
	var near, bounds string
	if !math.IsNaN(c.Near) {
		near = show(c.Near)
		if c.Within > 0 {
			near += " ± " + scaled(digits.Round(c.Within, 3), c.Percent, digits.Given)
		}
	}
	switch hasMin, hasMax := !math.IsNaN(c.Min), !math.IsNaN(c.Max); {
	case hasMin && hasMax:
		bounds = between(show(c.Min), show(c.Max))
	case hasMin:
		bounds = "at least " + show(c.Min)
	case hasMax:
		bounds = "at most " + show(c.Max)
	}
	return join(" and ", near, bounds)
}

// Measured is what was found, in plain text: a value, a range, or why there is none.
func (c Claim) Measured() string {
	if c.Trouble != "" {
		return "nothing: " + c.Trouble
	}
	measured := between(c.measurement(c.Low), c.measurement(c.High))
	if c.Rows > 1 {
		measured += fmt.Sprintf(" (%d rows)", c.Rows)
	}
	return join("; ", measured, c.Breach)
}

// measurement prints more than four digits only to show why a value breaks the claim.
func (c Claim) measurement(x float64) string {
	const residue, mostDigits = 1e-9, 15
	tiny := func(x float64) bool { return x != 0 && math.Abs(x) < residue }
	tinyBound := slices.ContainsFunc([]float64{c.Min, c.Max, c.Near}, tiny)
	if tiny(x) && !tinyBound && c.allows(x) {
		return "< " + scaled(residue, c.Percent, digits.Given)
	}
	n := digits.ResultDigits
	for n < mostDigits && !c.Holds && !c.allows(x) && c.allows(digits.Round(x, n)) {
		n++
	}
	return scaled(x, c.Percent, func(x float64) string { return digits.ResultTo(x, n) })
}

// allows relies on comparisons with NaN, a bound that was not stated, being false.
func (c Claim) allows(x float64) bool {
	broken := x < c.Min || x > c.Max || math.Abs(x-c.Near) > c.Within
	return !broken
}

// Verdict is "holds", "disputed", or a phrase that begins with "FAILS".
func (c Claim) Verdict() string {
	switch {
	case c.Failed && c.Holds && c.Disputed != "":
		return "FAILS: disputed, but it holds"
	case c.Failed || !c.Holds && c.Disputed == "":
		return "FAILS"
	case c.Disputed != "":
		return "disputed"
	}
	return "holds"
}

func sortClaims(claims []Claim) (failed, disputed, holding []*Claim) {
	for i := range claims {
		switch c := &claims[i]; c.Verdict() {
		case "holds":
			holding = append(holding, c)
		case "disputed":
			disputed = append(disputed, c)
		default:
			failed = append(failed, c)
		}
	}
	return failed, disputed, holding
}

func claimsInWords(claims []Claim) string {
	failed, disputed, holding := sortClaims(claims)
	return tally(len(failed), len(disputed), len(holding))
}

func tally(failed, disputed, holding int) string {
	total := failed + disputed + holding
	switch total {
	case 0:
		return ""
	case holding:
		if total == 2 {
			return "Both claims hold."
		}
		return choose(total == 1, "The one claim holds.", fmt.Sprintf("All %d claims hold.", total))
	}
	parts := []string{
		choose(failed > 0, count(failed, "fails", "fail"), ""),
		choose(holding > 0, count(holding, "holds", "hold"), ""),
		choose(disputed > 0, count(disputed, "is disputed", "are disputed"), ""),
	}
	parts = slices.DeleteFunc(parts, func(p string) bool { return p == "" })
	return "Of " + count(total, "claim", "claims") + ", " + enumerate(parts, len(parts)) + "."
}

func (r *report) writeClaims() {
	if len(r.Claims) == 0 {
		return
	}
	r.doc.Heading(2, "Claims")
	failed, disputed, holding := sortClaims(r.Claims)
	r.doc.Paragraph(claimsInWords(r.Claims) +
		choose(len(disputed) > 0, " A disputed claim is one that its source makes, and that is known not to hold.", ""))
	shown := holding
	if len(r.Claims) > maxClaims {
		shown = head(holding, sampleClaims)
	}
	var rows [][]string
	for _, c := range slices.Concat(failed, disputed, shown) {
		verdict := markdown.Bold(c.Verdict())
		if c.Verdict() == "holds" {
			verdict = c.Verdict()
		}
		rows = append(rows, []string{
			Escape(c.Name), Escape(c.Value), Escape(c.Stated()), Escape(c.Measured()), verdict, Escape(c.Source),
		})
	}
	r.doc.Table(markdown.Labels("Claim", "Value", "Stated", "Measured", "Verdict", "Source"), rows)
	r.cut(len(shown), len(holding), "claims that hold", "")
	var reasons []string
	for _, c := range slices.Concat(failed, disputed) {
		if c.Disputed != "" {
			reasons = append(reasons, Escape(c.Name+": "+c.Disputed))
		}
	}
	if len(reasons) > 0 {
		r.doc.Paragraph("Why disputed:")
		r.doc.List(reasons)
	}
}
