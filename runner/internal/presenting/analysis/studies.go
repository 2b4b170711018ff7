package analysis

import (
	"context"
	"errors"
	"fmt"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
)

// heldValues caps the metric values that are in memory at once, at 96 MB.
// A study with more is read several times, for some metrics each time.
const heldValues = 12 << 20

// summarize returns an outcome for each run that the study covers.
func summarize(ctx context.Context, t *rows.Table, study reports.Study) ([]reports.Outcome, error) {
	s := summary{table: t, study: study, undefined: make([]int, len(t.Outline.Metrics))}
	s.held = make([][]float64, min(len(t.Outline.Metrics), max(heldValues/max(study.Samples, 1), 1)))
	for i := range s.held {
		s.held[i] = make([]float64, 0, study.Samples)
	}
	var outcomes []reports.Outcome
	for _, run := range t.Runs(nil, study.Name) {
		outcome, err := s.of(ctx, run)
		var missing results.Missing
		if errors.As(err, &missing) {
			outcome = reports.Outcome{Run: run.Number, Reason: string(missing)}
		} else if err != nil {
			return nil, fmt.Errorf("summarising the study %q: %w", study.Name, err)
		}
		outcomes = append(outcomes, outcome)
	}
	for _, set := range byFamily(t.Report.Metrics, func(i int) bool { return s.undefined[i] > 0 }) {
		metric := t.Report.Metrics[set[0]]
		t.Report.Warnings = append(t.Report.Warnings, fmt.Sprintf(
			"the metric %s is not a finite number in %d of the samples of the study %q, "+
				"which its quantiles leave out: %s",
			subject(metric, len(set)), s.undefined[set[0]], study.Name, undefinedHint(t, metric.Name)))
	}
	return outcomes, nil
}

type summary struct {
	table *rows.Table
	study reports.Study
	held  [][]float64
	// undefined counts, by metric, the samples that did not fail and still have no value.
	undefined []int
	// never counts, by metric, the samples of the present run in which a time never comes.
	never []int
}

func (s *summary) of(ctx context.Context, run *reports.Run) (reports.Outcome, error) {
	outcome := reports.Outcome{Run: run.Number, Spreads: []reports.Spread{}}
	extremes := newExtremes(s.table, s.study)
	metrics := len(s.table.Outline.Metrics)
	s.never = make([]int, metrics)
	for first := 0; first == 0 || first < metrics; first += max(len(s.held), 1) {
		held := s.held[:min(len(s.held), metrics-first)]
		err := s.table.Source.Samples(run.Number, s.study.Name, func(batch results.Batch) error {
			if first == 0 {
				judgeSamples(&outcome, extremes, &batch)
			}
			s.hold(held, first, &batch)
			return ctx.Err()
		})
		for m := range held {
			outcome.Spreads = append(outcome.Spreads, spread(held[m]))
			held[m] = held[m][:0]
		}
		if err != nil {
			return outcome, err
		}
	}
	for _, count := range s.never {
		outcome.Never = append(outcome.Never, float64(count)/float64(extremes.samples))
	}
	outcome.Worst = extremes.worstSamples()
	outcome.Breaches = extremes.breaches(outcome.Spreads)
	err := s.addSensitivity(&outcome)
	return outcome, err
}

// hold adds a batch's values of the metrics from first on to held.
func (s *summary) hold(held [][]float64, first int, batch *results.Batch) {
	metrics := len(s.table.Outline.Metrics)
	for i := range batch.Count {
		if _, failed := batch.Failures[i]; failed {
			continue
		}
		for m, x := range batch.Metrics[i*metrics+first:][:len(held)] {
			switch {
			case model.Finite(x):
				held[m] = append(held[m], x)
			case s.table.Report.Metrics[first+m].Never:
				s.never[first+m]++
			default:
				s.undefined[first+m]++
			}
		}
	}
}

// judgeSamples counts those that failed, and looks among the others for the worst.
func judgeSamples(outcome *reports.Outcome, extremes *extremes, batch *results.Batch) {
	for i := range batch.Count {
		reason, failed := batch.Failures[i]
		if !failed {
			extremes.add(batch, i)
			continue
		}
		if outcome.Failed == 0 {
			outcome.Reason = fmt.Sprintf("sample %d: %s", batch.First+i, reason)
		}
		outcome.Failed++
	}
}

// addSensitivity leaves the indices out where they are missing, since the rest still stands.
func (s *summary) addSensitivity(outcome *reports.Outcome) error {
	if len(s.table.Spec.Perturb[s.study.Name].Sensitivity) == 0 {
		return nil
	}
	indices, err := s.table.Source.Sensitivity(outcome.Run, s.study.Name)
	var missing results.Missing
	if errors.As(err, &missing) {
		s.table.Report.Warnings = append(s.table.Report.Warnings,
			fmt.Sprintf("the study %q has no Sobol indices for run %d: %s", s.study.Name, outcome.Run, missing))
		return nil
	}
	outcome.Sensitivity = indices
	return err
}
