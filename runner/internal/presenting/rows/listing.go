package rows

import (
	"context"
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/schema"
)

// A lister gives the rows of one query.Table.
type lister struct {
	// list visits the rows that runs and own pick, which query.Table.Split has parted, always in one order.
	// It returns results.Missing on meeting one that is no answer.
	list func(t *Table, ctx context.Context, runs, own schema.Where, visit visitor) error
	// extendsRuns is true where the rows come from Table.Row. Any other holds just its table's Numeric columns.
	extendsRuns bool
}

// A visitor takes a row, and a way to name it for a reader.
type visitor func(row *Row, name func() string) error

var listers = map[string]lister{
	query.Runs:         {list: (*Table).listRuns, extendsRuns: true},
	query.Trajectories: {list: (*Table).listTrajectories, extendsRuns: true},
	query.Sensitivity:  {list: (*Table).listSensitivity},
	query.Fits:         {list: (*Table).listFits},
	query.Estimates:    {list: (*Table).listEstimates},
	query.Predictions:  {list: (*Table).listPredictions},
	query.Posterior:    {list: (*Table).listPosterior},
}

// A Listing is one table of an experiment, as claims read it.
type Listing struct {
	experiment *Table
	table      *query.Table
	lister
}

// Listing returns the table that a claim names.
func (t *Table) Listing(name string) Listing {
	table := query.TableNamed(name)
	if table.Name == query.Trajectories {
		t = t.OverTime()
	}
	return Listing{experiment: t, table: table, lister: listers[table.Name]}
}

// Variable describes a column that is the model's own. It is zero for any other.
func (l Listing) Variable(column string) reports.Variable {
	if !l.extendsRuns {
		return reports.Variable{}
	}
	variable, _ := l.experiment.Variable(column)
	return variable
}

// Values passes on the value of a formula in each row that where picks, with a way to name the row meanwhile.
// The error is results.Missing where a row is no answer, or its value is not a finite number.
func (l Listing) Values(
	ctx context.Context, text string, where schema.Where, visit func(x float64, name func() string),
) error {
	formula, err := l.formula(text)
	if err != nil {
		return err
	}
	runs, own := l.table.Split(l.experiment.Outline, where)
	return l.list(l.experiment, ctx, runs, own, func(row *Row, name func() string) error {
		if own[query.Time].Numbers == nil && l.precedesIntegral(formula, row) {
			return nil
		}
		x := formula.Eval(row)
		if !model.Finite(x) {
			return l.noValue(formula.Null(row), name())
		}
		visit(x, name)
		return nil
	})
}

// Reads reports whether a formula uses any of the columns.
func (l Listing) Reads(text string, columns ...string) bool {
	formula, err := l.formula(text)
	return err == nil && formula.Reads(columns...)
}

// precedesIntegral reports whether a row is that of time 0, and the formula reads an integral over the step before.
func (l Listing) precedesIntegral(formula *Formula, row *Row) bool {
	isIntegral := func(column string) bool { return l.experiment.Plan.Model.Outputs[column].Integral }
	return l.table.Name == query.Trajectories && row.Step == 0 && slices.ContainsFunc(formula.Uses, isIntegral)
}

func (l Listing) formula(text string) (*Formula, error) {
	if l.extendsRuns {
		return l.experiment.Formula(text)
	}
	return l.experiment.formulaOver(l.table.Numeric(l.experiment.Outline), text)
}

// noValue explains a value that is not finite. null is the column that is null in the row, if any.
func (l Listing) noValue(null, row string) error {
	switch {
	case null == "":
		return results.Missing("the value is not a finite number in " + row)
	case l.Variable(null).Never:
		return results.Missing(null + " never happens in " + row)
	}
	return results.Missing(null + " has no value in " + row)
}

// answered returns results.Missing unless a run is ok.
func (t *Table) answered(run *reports.Run) error {
	if run.Status != step.OK {
		return results.Missing(t.RunName(run) + " has the status " + run.Status)
	}
	return nil
}

// listRuns visits the runs or, where studies are named, their samples.
func (t *Table) listRuns(ctx context.Context, where, _ schema.Where, visit visitor) error {
	for _, study := range Studies(where) {
		for _, run := range t.Runs(where, study) {
			if err := t.listRun(ctx, run, study, where, visit); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *Table) listRun(ctx context.Context, run *reports.Run, study string, where schema.Where, visit visitor) error {
	if err := t.answered(run); err != nil {
		return err
	}
	if study == "" {
		return visit(t.Row(run), func() string { return t.RunName(run) })
	}
	var sample int
	name := func() string { return fmt.Sprintf("sample %d of %s", sample, t.RunName(run)) }
	return t.Samples(ctx, run, study, where, func(row *Row) error {
		sample = row.Sample
		if row.Failure != "" {
			return results.Missing(name() + " failed: " + row.Failure)
		}
		return visit(row, name)
	})
}
