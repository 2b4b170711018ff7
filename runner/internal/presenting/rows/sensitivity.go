package rows

import (
	"context"
	"fmt"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/schema"
)

type studyOfRun struct {
	study string
	run   *reports.Run
}

// sobol holds the Sobol indices of one run in one study.
type sobol struct {
	indices []reports.Sensitivity
	// gaps says, by metric, which sample first has no value. The indices leave such samples out, and
	// so are not those of the study's ranges.
	gaps map[string]error
}

// listSensitivity picks runs by their own parameters, also those that a study varies.
func (t *Table) listSensitivity(ctx context.Context, runs, own schema.Where, visit visitor) error {
	for _, study := range query.IndexedStudies(t.Spec, own) {
		for _, run := range t.Runs(runs, "") {
			if !t.Covers(study, run) {
				continue
			}
			if err := t.listIndices(ctx, studyOfRun{study, run}, own, visit); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *Table) listIndices(ctx context.Context, of studyOfRun, own schema.Where, visit visitor) error {
	found, err := t.sobolOf(ctx, of)
	if err != nil {
		return err
	}
	for _, index := range found.indices {
		if !query.Picks(own, query.Metric, index.Metric) || !query.Picks(own, query.Parameter, index.Parameter) {
			continue
		}
		if err := found.gaps[index.Metric]; err != nil {
			return err
		}
		row := &Row{Run: of.run, Strategy: of.run.Strategy, Study: of.study, values: []float64{
			float64(of.run.Number),
			index.First, index.FirstLow, index.FirstHigh, index.Total, index.TotalLow, index.TotalHigh,
		}}
		name := func() string {
			return fmt.Sprintf("the sensitivity of %s to %s in the study %s of %s",
				index.Metric, index.Parameter, of.study, t.RunName(of.run))
		}
		if err := visit(row, name); err != nil {
			return err
		}
	}
	return nil
}

// sobolOf keeps what it finds, since that takes every sample to be read, and claims about it come in numbers.
func (t *Table) sobolOf(ctx context.Context, of studyOfRun) (*sobol, error) {
	if found := t.sobol[of]; found != nil {
		return found, nil
	}
	found := &sobol{gaps: map[string]error{}}
	metrics := t.Spec.Perturb[of.study].Sensitivity
	err := t.listRun(ctx, of.run, of.study, nil, func(sample *Row, name func() string) error {
		for _, metric := range metrics {
			if !model.Finite(t.Cell(sample, metric).Number) && found.gaps[metric] == nil {
				found.gaps[metric] = results.Missing(metric + " has no value in " + name())
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	found.indices, err = t.Source.Sensitivity(of.run.Number, of.study)
	if err != nil {
		return nil, err
	}
	t.sobol[of] = found
	return found, nil
}
