package tables

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A fitTable begins each row with its fit and case, and ends it with some of the parameters.
type fitTable struct {
	*results.Results
	header []reports.Column
	// parameters has the position in a run of each one that has a column.
	parameters []int
}

// newFitTable has columns for the named parameters, and then for the swept ones, which tell fits apart.
func newFitTable(e *results.Results, own []reports.Column, named ...string) fitTable {
	t := fitTable{Results: e, header: slices.Concat(integers(query.Fit), columns(reports.Text, true, "case"), own)}
	var taken []string
	for _, column := range t.header {
		taken = append(taken, column.Name)
	}
	for _, name := range slices.Concat(named, e.Report.Swept) {
		if position, _ := e.Plan.Position(name); !slices.Contains(t.parameters, position) {
			t.parameters = append(t.parameters, position)
			t.header = append(t.header, floats(query.ParameterColumn(name, taken))...)
		}
	}
	return t
}

// table calls add for each fit.
func (t fitTable) table(name string, add func(*rows, *reports.Fit)) Table {
	return Table{name, t.header, func(r *rows) {
		for i := range t.Report.Fitting.Fits {
			add(r, &t.Report.Fitting.Fits[i])
		}
	}}
}

func (t fitTable) begin(r *rows, fit *reports.Fit) {
	r.number(1, float64(fit.Number))
	r.text(1, t.RunOf(fit).Case)
}

func (t fitTable) end(r *rows, parameters []float64) {
	for _, position := range t.parameters {
		r.number(1, parameters[position])
	}
	r.end()
}

func (r *rows) numbers(values ...float64) { r.matrix(values, len(values)) }

func fits(e *results.Results) Table {
	t := newFitTable(e, slices.Concat(texts("status"), integers("observations"), optional("loglik", "aic"),
		columns(reports.Text, true, "reason")))
	return t.table(query.Fits, func(r *rows, fit *reports.Fit) {
		t.begin(r, fit)
		r.text(1, fit.Status)
		r.numbers(float64(fit.Rows), fit.LogLikelihood, fit.AIC)
		if fit.Status == step.OK {
			r.text(1, "")
		} else {
			r.text(1, fit.Reason)
		}
		t.end(r, t.RunOf(fit).Parameters)
	})
}

// estimatedOf names the estimated parameters, in the order of tables.
func estimatedOf(e *results.Results) []string {
	var names []string
	for _, estimated := range e.Report.Fitting.Estimated {
		names = append(names, estimated.Name)
	}
	return names
}

// estimates has no row for a parameter that is held: its nulls would say that the data leave it open.
func estimates(e *results.Results) Table {
	t := newFitTable(e, slices.Concat(texts(query.Parameter), floats("estimate"), optional("low", "high"),
		optional(query.MarginalColumns...)))
	return t.table(query.Estimates, func(r *rows, fit *reports.Fit) {
		for _, estimate := range fit.Estimates {
			t.begin(r, fit)
			r.text(1, estimate.Parameter)
			r.numbers(estimate.Value, estimate.Low, estimate.High)
			r.numbers(results.MarginalValues(estimate.Posterior)...)
			t.end(r, t.RunOf(fit).Parameters)
		}
	})
}

func predictions(e *results.Results) Table {
	t := newFitTable(e, slices.Concat(texts(query.Observation), floats(query.Time, "observed"),
		optional("expected", "low", "high"), integers(query.Fitted)))
	return t.table(query.Predictions, func(r *rows, fit *reports.Fit) {
		for i, series := range fit.Series {
			for _, p := range series.Rows {
				if math.IsNaN(p.Observed) {
					continue
				}
				t.begin(r, fit)
				r.text(1, e.Report.Fitting.Observations[i].Name)
				r.numbers(p.Time, p.Observed, p.Expected, p.Low, p.High, results.FittedFlag(p))
				t.end(r, t.RunOf(fit).Parameters)
			}
		}
	})
}

// posterior repeats the value of a parameter that a fit holds.
func posterior(e *results.Results) Table {
	t := newFitTable(e, integers(query.Chain, query.Draw), estimatedOf(e)...)
	return t.table(query.Posterior, func(r *rows, fit *reports.Fit) {
		draws, err := e.Source.Posterior(fit.Number)
		if !r.found(err) {
			return
		}
		parameters := slices.Clone(t.RunOf(fit).Parameters)
		for i := range draws.Count {
			chain, draw := draws.Place(i)
			draws.Follow(parameters, draws.Row(i))
			t.begin(r, fit)
			r.numbers(float64(chain), float64(draw))
			t.end(r, parameters)
		}
	})
}
