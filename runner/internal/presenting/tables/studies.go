package tables

import (
	"maps"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// perturbations leaves a parameter null in a study that does not vary it.
func perturbations(e *results.Results) Table {
	ranges := map[string]schema.Range{}
	for _, study := range e.Plan.Studies {
		maps.Copy(ranges, study.Spec.Ranges)
		if study.Spec.Posterior {
			maps.Copy(ranges, e.Plan.Fit.Estimate)
		}
	}
	uncertain, metrics := blockOf(e, words.Sorted(ranges), e.Plan.Spec.Subscripts).names, metricsOf(e)
	header := slices.Concat(integers("run"), texts("study"), integers("sample"), texts("status"),
		optional(uncertain...), optional(metrics.names...))
	if e.Report.Reviewed {
		header = slices.Concat(header, reviewCounts(), optional(query.Hindsight))
	}
	return Table{"perturbations", header, func(r *rows) {
		for _, run := range e.Report.Runs {
			for _, study := range e.Plan.Studies {
				axes := words.Sorted(e.Plan.Uncertain(e.Plan.Runs[run.Number-plan.FirstRun].Point, study))
				reviewed, err := reviewedSamplesOf(e, run.Number, study.Name)
				if !r.found(err) {
					continue
				}
				err = e.Source.Chunks(run.Number, study.Name, func(first, count int, chunk *perturb.Result) error {
					r.number(count, float64(run.Number))
					r.text(count, study.Name)
					addStatuses(r, first, count, chunk.FailedSamples, reviewed)
					addPoints(r, uncertain, axes, chunk.Points, count)
					r.columnsOf(metrics, chunk.Samples)
					reviewed.add(r, first, count)
					r.end()
					return r.err
				})
				r.found(err)
			}
		}
	}}
}

// addStatuses fills the columns sample and status.
func addStatuses(r *rows, first, count int, failed []int, reviewed reviewedSamples) {
	samples, statuses := r.next(), r.next()
	before := len(statuses.Texts)
	for i := range count {
		samples.Numbers = append(samples.Numbers, float64(first+i))
		statuses.Texts = append(statuses.Texts, reviewed.status(first+i))
	}
	for _, i := range failed {
		statuses.Texts[before+i] = step.Failed
	}
}

// addPoints fills a column for each uncertain parameter, from the points of a study that varies axes.
func addPoints(r *rows, uncertain, axes []string, points []float64, count int) {
	for _, name := range uncertain {
		if axis := slices.Index(axes, name); axis >= 0 {
			r.strided(points, axis, len(axes))
		} else {
			r.number(count, math.NaN())
		}
	}
}

// envelopes has a column for each of perturb.BandLevels. It has no row where an output has no value.
func envelopes(e *results.Results) Table {
	header := slices.Concat(integers("run"), texts("study", "variable"),
		floats("time", "min", "p5", "p25", "median", "p75", "p95", "max"))
	return Table{"envelopes", header, func(r *rows) {
		times, own := gridTimes(e), tracedOf(e)
		for _, run := range e.Report.Runs {
			for _, study := range e.Plan.Studies {
				envelope, err := e.Source.Envelope(run.Number, study.Name)
				if !r.found(err) {
					continue
				}
				band := band{rows: r, run: run.Number, study: study.Name, times: times, envelope: envelope}
				band.add(own.states, func(t results.Trajectory) []float64 { return t.States })
				band.add(own.controls, func(t results.Trajectory) []float64 { return t.Controls })
				band.add(own.outputs, func(t results.Trajectory) []float64 { return t.Outputs })
			}
		}
	}}
}

// A band writes the envelope of one run in one study.
type band struct {
	*rows
	run      int
	study    string
	times    []float64
	envelope results.Envelope
}

func (b band) add(variables block, valuesOf func(results.Trajectory) []float64) {
	for i, name := range variables.names {
		for step, time := range b.times {
			at := step*len(variables.order) + variables.order[i]
			if math.IsNaN(valuesOf(b.envelope.Quantiles[0])[at]) {
				continue
			}
			b.number(1, float64(b.run))
			b.text(1, b.study)
			b.text(1, name)
			b.number(1, time)
			for _, quantile := range b.envelope.Quantiles {
				b.number(1, valuesOf(quantile)[at])
			}
			b.end()
		}
	}
}

// OfAnalysis returns the tables of what the analysis found.
func OfAnalysis(e *results.Results) []Table {
	asked := false
	for _, study := range e.Plan.Studies {
		asked = asked || len(study.Spec.Sensitivity) > 0
	}
	if !asked {
		return nil
	}
	header := slices.Concat(integers("run"), texts("study", "metric", "parameter"),
		optional("first", "first_low", "first_high", "total", "total_low", "total_high"))
	return []Table{{"sensitivity", header, func(r *rows) {
		for _, study := range e.Report.Studies {
			for _, outcome := range study.Outcomes {
				for _, index := range outcome.Sensitivity {
					addIndex(r, outcome.Run, study.Name, index)
				}
			}
		}
	}}}
}

func addIndex(r *rows, run int, study string, s reports.Sensitivity) {
	r.number(1, float64(run))
	r.text(1, study)
	r.text(1, s.Metric)
	r.text(1, s.Parameter)
	r.matrix([]float64{s.First, s.FirstLow, s.FirstHigh, s.Total, s.TotalLow, s.TotalHigh}, 6)
	r.end()
}
