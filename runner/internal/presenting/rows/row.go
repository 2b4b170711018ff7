package rows

import (
	"context"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/schema"
)

// A Row is a run, one of its samples, or one time of its trajectory.
// A row that is passed to a function is valid until that returns.
type Row struct {
	Run *reports.Run
	// Strategy is that of Run, unless the row belongs to an optimum shown for comparison.
	Strategy string
	// Study is empty unless the row belongs to one. Failure says why its Sample failed.
	Study   string
	Sample  int
	Failure string
	// Step is the position on the time grid.
	Step int

	values []float64
}

// Row returns a run as a row.
func (t *Table) Row(run *reports.Run) *Row {
	values := make([]float64, len(t.columns))
	for i := range values {
		values[i] = math.NaN()
	}
	values[query.AtRun] = float64(run.Number)
	values[query.AtObjective], values[query.AtGap] = run.Objective, run.Gap
	values[query.AtPolicies], values[query.AtSwitches] = run.Policies, run.Switches
	values[query.AtAllowedPolicies] = t.RunCell(run, query.AllowedPolicies).Number
	values[query.AtAllowedSwitches] = t.RunCell(run, query.AllowedSwitches).Number
	values[query.AtFit] = t.RunCell(run, query.FitOfRun).Number
	copy(values[query.AtReviews:], results.CountCells(run.Reviews))
	values[query.AtCoverage], values[query.AtCoverageError] = run.Coverage.Held()
	copy(values[query.AtParameters:], run.Parameters)
	copy(values[t.atMetrics():], run.Metrics)
	return &Row{Run: run, Strategy: run.Strategy, values: values}
}

func (t *Table) atMetrics() int { return query.AtParameters + len(t.Outline.Parameters) }

// Samples visits the samples of a run in a study that where picks, failed ones included.
func (t *Table) Samples(
	ctx context.Context, run *reports.Run, study string, where schema.Where, visit func(*Row) error,
) error {
	row := t.Row(run)
	row.Study = study
	row.values[query.AtGap], row.values[query.AtObjective] = math.NaN(), math.NaN()
	conditions := slices.DeleteFunc(t.Varying(study), func(p string) bool { return where[p].Numbers == nil })
	differs := func(column string) bool { return Position(where[column], column, t.Cell(row, column)) < 0 }
	parameters, metrics := len(t.Outline.Parameters), len(t.Outline.Metrics)
	reviewsOf, err := t.reviewsIn(row)
	if err != nil {
		return err
	}
	return t.Source.Samples(run.Number, study, func(batch results.Batch) error {
		for i := range batch.Count {
			copy(row.values[query.AtParameters:], batch.Parameters[i*parameters:(i+1)*parameters])
			if slices.ContainsFunc(conditions, differs) {
				continue
			}
			copy(row.values[t.atMetrics():], batch.Metrics[i*metrics:(i+1)*metrics])
			if batch.Objectives != nil {
				row.values[query.AtObjective] = batch.Objectives[i]
			}
			row.Sample = batch.First + i
			reviewsOf(row.Sample)
			row.Failure = batch.Failures[i]
			if err := visit(row); err != nil {
				return err
			}
		}
		return ctx.Err()
	})
}

// Times visits row at each time of a trajectory.
func (t *Table) Times(row *Row, trajectory results.Trajectory, visit func(*Row)) {
	for k := range len(trajectory.States) / max(len(t.Outline.States), 1) {
		t.moveTo(row, trajectory, k)
		visit(row)
	}
}

// moveTo gives row the time and the columns of query.Traced at position k of the time grid.
func (t *Table) moveTo(row *Row, trajectory results.Trajectory, k int) {
	states, controls, outputs := len(t.Outline.States), len(t.Outline.Controls), len(t.Outline.Outputs)
	at := t.atMetrics() + len(t.Outline.Metrics)
	row.Step = k
	row.values[query.AtTime] = float64(k) * t.Report.Time.Step
	row.values[query.AtT] = row.values[query.AtTime]
	copy(row.values[at:], trajectory.States[k*states:(k+1)*states])
	copy(row.values[at+states:], trajectory.Controls[k*controls:(k+1)*controls])
	copy(row.values[at+states+controls:], trajectory.Outputs[k*outputs:(k+1)*outputs])
}
