package analysis

import (
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// describe words what a claim measures. Golden files hold these words exactly.
func describe(t *rows.Table, claim schema.Claim) string {
	text := quantity(claim)
	if !isAboutRuns(claim) {
		text += " in " + claim.Table
	}
	if len(claim.Where) > 0 {
		text += " where " + t.Describe(claim.Where)
	}
	if len(claim.RelativeTo) > 0 {
		text += ", relative to " + t.Describe(claim.RelativeTo)
	}
	// What is stated and what is measured are shown as numbers.
	if times := t.Plan.Calendar.Explain("", strings.Join(words.Sorted(claim.Dates), ", ")); times != "" {
		text += " (" + times + ")"
	}
	return text
}

// quantity reads like "deaths", "deaths, the largest" or "the 95% quantile of deaths".
func quantity(claim schema.Claim) string {
	switch claim.Over {
	case query.Min:
		return claim.Value + ", the smallest"
	case query.Max:
		return claim.Value + ", the largest"
	case query.Mean:
		return claim.Value + ", the mean"
	case query.Count:
		return "the number of rows"
	case query.Sum:
		return "the sum of " + claim.Value
	case query.SD:
		return "the standard deviation of " + claim.Value
	case query.Median:
		return "the median of " + claim.Value
	case query.Quantile:
		return "the " + words.Number(100*claim.Quantile) + "% quantile of " + claim.Value
	}
	return claim.Value
}
