package rows

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/schema"
)

func outlineOf(fitting *reports.Fitting) *query.FitOutline {
	if fitting == nil {
		return nil
	}
	return &query.FitOutline{Sampled: fitting.Sampled}
}

// FitName reads like "fit 3 (winter, R0 = 3.2)", and is "the fit" where there is one only.
func (t *Table) FitName(fit *reports.Fit) string {
	if point := t.PointName(t.RunOf(fit)); point != "" {
		return fmt.Sprintf("fit %d (%s)", fit.Number, point)
	}
	return "the fit"
}

// picksNumber reports whether where leaves a column of numbers open, or accepts x in it.
func picksNumber(where schema.Where, column string, x float64) bool {
	match, narrowed := where[column]
	return !narrowed || Position(match, column, Value{Number: x}) >= 0
}

// eachFit visits the fits of the runs that are picked. It returns results.Missing on meeting one that is not ok.
func (t *Table) eachFit(ctx context.Context, runs, own schema.Where, visit func(*reports.Fit) error) error {
	for _, run := range t.Runs(runs, "") {
		fit := &t.Report.Fitting.Fits[int(t.FitOf(run))]
		if fit.Run != run.Number || !picksNumber(own, query.Fit, float64(fit.Number)) {
			continue
		}
		if fit.Status != step.OK {
			return results.Missing(t.FitName(fit) + " has the status " + fit.Status)
		}
		if err := cmp.Or(ctx.Err(), visit(fit)); err != nil {
			return err
		}
	}
	return nil
}

// fitRow has the fit's number, the table's other columns, and the parameters.
func (t *Table) fitRow(fit *reports.Fit, own ...float64) *Row {
	run := t.RunOf(fit)
	return &Row{Run: run, values: slices.Concat([]float64{float64(fit.Number)}, own, run.Parameters)}
}

func (t *Table) listFits(ctx context.Context, runs, own schema.Where, visit visitor) error {
	return t.eachFit(ctx, runs, own, func(fit *reports.Fit) error {
		row := t.fitRow(fit, float64(fit.Rows), fit.LogLikelihood, fit.AIC)
		return visit(row, func() string { return t.FitName(fit) })
	})
}

func (t *Table) listEstimates(ctx context.Context, runs, own schema.Where, visit visitor) error {
	return t.eachFit(ctx, runs, own, func(fit *reports.Fit) error {
		for _, e := range fit.Estimates {
			if !query.Picks(own, query.Parameter, e.Parameter) {
				continue
			}
			values := []float64{e.Value, e.Low, e.High}
			if t.Report.Fitting.Sampled {
				values = append(values, results.MarginalValues(e.Posterior)...)
			}
			name := func() string { return "the estimate of " + e.Parameter + " in " + t.FitName(fit) }
			if err := visit(t.fitRow(fit, values...), name); err != nil {
				return err
			}
		}
		return nil
	})
}

func (t *Table) listPredictions(ctx context.Context, runs, own schema.Where, visit visitor) error {
	return t.eachFit(ctx, runs, own, func(fit *reports.Fit) error {
		if len(fit.Series) == 0 {
			return results.Missing(t.FitName(fit) + " has no predictions")
		}
		for i, observation := range t.Report.Fitting.Observations {
			if !query.Picks(own, query.Observation, observation.Name) {
				continue
			}
			if err := t.listSeries(fit, i, own, visit); err != nil {
				return err
			}
		}
		return nil
	})
}

func (t *Table) listSeries(fit *reports.Fit, observation int, own schema.Where, visit visitor) error {
	for _, p := range fit.Series[observation].Rows {
		fitted := results.FittedFlag(p)
		if math.IsNaN(p.Observed) || !picksNumber(own, query.Time, p.Time) || !picksNumber(own, query.Fitted, fitted) {
			continue
		}
		name := func() string {
			return t.Report.Fitting.Observations[observation].Name + " " + t.When(p.Time) + " in " + t.FitName(fit)
		}
		if err := visit(t.fitRow(fit, p.Time, p.Observed, p.Expected, p.Low, p.High, fitted), name); err != nil {
			return err
		}
	}
	return nil
}

// listPosterior lets derived parameters follow each draw.
func (t *Table) listPosterior(ctx context.Context, runs, own schema.Where, visit visitor) error {
	return t.eachFit(ctx, runs, own, func(fit *reports.Fit) error {
		draws, err := t.Source.Posterior(fit.Number)
		if err != nil {
			return err
		}
		row := t.fitRow(fit, 0, 0)
		place, parameters := row.values[1:3], row.values[3:]
		for i := range draws.Count {
			chain, draw := draws.Place(i)
			place[0], place[1] = float64(chain), float64(draw)
			if !picksNumber(own, query.Chain, place[0]) || !picksNumber(own, query.Draw, place[1]) {
				continue
			}
			draws.Follow(parameters, draws.Row(i))
			name := func() string { return fmt.Sprintf("draw %d of chain %d in %s", draw, chain, t.FitName(fit)) }
			if err := visit(row, name); err != nil {
				return err
			}
		}
		return nil
	})
}
