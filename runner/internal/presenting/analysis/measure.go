package analysis

import (
	"context"
	"fmt"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// A measurement is what a claim's bounds are set against. low and high differ only for a claim about each row.
type measurement struct {
	rows      int
	low, high float64
	// breach is for reports.Claim.Breach.
	breach string
}

// A column passes on a claim's value in each row that it picks, as often as it is called.
type column func(visit func(x float64, name func() string)) error

// measure evaluates a claim. The error is results.Missing where that cannot be done.
func measure(ctx context.Context, t *rows.Table, claim schema.Claim) (measurement, error) {
	divisor, err := reference(ctx, t, claim)
	if err != nil {
		return measurement{}, err
	}
	values := func(visit func(float64, func() string)) error {
		return t.Listing(claim.Table).Values(ctx, claim.Value, claim.Where, func(x float64, name func() string) {
			visit(x/divisor, name)
		})
	}
	reduce := overAll
	if claim.Over == query.Each || claim.Over == "" {
		reduce = overEach
	}
	found, err := reduce(claim, values)
	switch {
	case err != nil:
		return found, err
	case found.rows == 0 && claim.Over != query.Count:
		return found, results.Missing("no row has " + t.Describe(claim.Where))
	case !model.Finite(found.low) || !model.Finite(found.high):
		return found, results.Missing("the result is too large to be a finite number")
	}
	return found, nil
}

// overEach finds the range of the values, and which rows break the claim.
func overEach(claim schema.Claim, values column) (measurement, error) {
	var tally rows.Tally
	var broken int
	var first string
	err := values(func(x float64, name func() string) {
		tally.Add(x)
		if accepts(claim, x) {
			return
		}
		if broken == 0 {
			first = name()
		}
		broken++
	})
	found := measurement{rows: tally.Count, low: tally.Min, high: tally.Max}
	switch {
	case broken == 0 || isAboutRuns(claim): // golden files hold claims about runs without a breach
	case broken == 1:
		found.breach = "broken by " + first
	default:
		found.breach = fmt.Sprintf("broken by %s, first by %s", words.Count(broken, "row", "rows"), first)
	}
	return found, err
}

// overAll reduces the values to one number.
func overAll(claim schema.Claim, values column) (measurement, error) {
	var all moments
	err := values(func(x float64, _ func() string) { all.add(x) })
	if err != nil || all.Count == 0 {
		return measurement{}, err
	}
	var x float64
	switch claim.Over {
	case query.Count:
		x = float64(all.Count)
	case query.Sum:
		x = all.sum()
	case query.SD:
		if all.Count == 1 {
			return measurement{}, results.Missing("a standard deviation needs two rows or more, and one is picked")
		}
		x = all.sd()
	case query.Median:
		x, err = quantile(values, all.Count, 0.5, heldForQuantile)
	case query.Quantile:
		x, err = quantile(values, all.Count, claim.Quantile, heldForQuantile)
	default:
		x = all.Over(claim.Over)
	}
	return measurement{rows: all.Count, low: x, high: x}, err
}

func isAboutRuns(claim schema.Claim) bool { return query.TableNamed(claim.Table).Name == query.Runs }
