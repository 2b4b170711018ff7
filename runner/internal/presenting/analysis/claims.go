package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/declared"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// checkClaims judges the claims of an experiment, in natural order of their names.
func checkClaims(ctx context.Context, t *rows.Table) ([]reports.Claim, error) {
	var verdicts []reports.Claim
	for _, name := range words.Sorted(t.Spec.Expect) {
		verdict, err := judge(ctx, t, t.Spec.Expect[name], shownValue(t, name))
		if err != nil {
			return nil, fmt.Errorf("checking the claim %q: %w", name, err)
		}
		verdict.Name = name
		verdicts = append(verdicts, verdict)
	}
	return verdicts, nil
}

// shownValue is a claim's formula with no sum spelled out.
func shownValue(t *rows.Table, claim string) string {
	return declared.Shown(cmp.Or(t.Spec.Written, t.Spec).Expect[claim].Value, t.Spec.Expect[claim].Value)
}

func judge(ctx context.Context, t *rows.Table, claim schema.Claim, value string) (reports.Claim, error) {
	shown := claim
	shown.Value = value
	verdict := reports.Claim{
		Source: claim.Source, Disputed: claim.Disputed, Value: describe(t, shown),
		Min: orNaN(claim.Min), Max: orNaN(claim.Max), Near: orNaN(claim.Near), Within: claim.Within,
		Percent: claim.Percent || isPercentage(t, claim), Low: math.NaN(), High: math.NaN(),
		Sampled: isSampled(t, claim, claim.Where) || claim.RelativeTo != nil && isSampled(t, claim, claim.RelativeTo),
	}
	measured, err := measure(ctx, t, claim)
	var trouble results.Missing
	if errors.As(err, &trouble) {
		// What was not measured is not known to be false, so a disputed claim fails too.
		verdict.Trouble = strings.ReplaceAll(string(trouble), claim.Value, value)
		verdict.Failed = true
		return verdict, nil
	}
	if err != nil {
		return verdict, err
	}
	verdict.Rows = measured.rows
	verdict.Low, verdict.High = measured.low, measured.high
	verdict.Breach = measured.breach
	verdict.Holds = accepts(claim, verdict.Low) && accepts(claim, verdict.High)
	verdict.Failed = verdict.Holds == (claim.Disputed != "")
	return verdict, ctx.Err()
}

// isSampled reports whether a claim's value, in the rows that where picks, rests on the draws of a posterior.
func isSampled(home *rows.Table, claim schema.Claim, where schema.Where) bool {
	t, err := home.For(where)
	if err != nil || t.Report.Fitting == nil || !t.Report.Fitting.Sampled {
		return false
	}
	switch claim.Table {
	case query.Posterior:
		return true
	case query.Estimates:
		return t.Listing(claim.Table).Reads(claim.Value, query.MarginalColumns...)
	case query.Predictions:
		return t.Listing(claim.Table).Reads(claim.Value, "low", "high")
	case query.Fits:
		return false
	}
	if goal := t.Report.Goal; goal != nil && goal.Sampled {
		return true
	}
	return slices.ContainsFunc(rows.Studies(where), func(study string) bool { return t.Spec.Perturb[study].Posterior })
}

// isPercentage reports whether what a claim measures is shown as a percentage elsewhere in the report.
func isPercentage(t *rows.Table, claim schema.Claim) bool {
	if claim.RelativeTo != nil || claim.Over == query.Count {
		return false
	}
	return t.Listing(claim.Table).Variable(claim.Value).Percent || claim.Value == query.Gap
}

func accepts(claim schema.Claim, x float64) bool {
	if claim.Near != nil {
		// Decimal inputs are rounded: without this slack, 1.1 is not within 0.1 of 1.
		slack := 0x1p-51 * max(math.Abs(*claim.Near), claim.Within)
		if math.Abs(x-*claim.Near) > claim.Within+slack {
			return false
		}
	}
	return (claim.Min == nil || x >= *claim.Min) && (claim.Max == nil || x <= *claim.Max)
}

func orNaN(x *float64) float64 {
	if x == nil {
		return math.NaN()
	}
	return *x
}
