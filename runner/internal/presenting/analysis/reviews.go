package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
	"github.com/cordon-sim/cordon/runner/internal/steps/replan"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// leastGap, relative to the objective, is the least of which a share means anything: solvers differ by not much less.
const leastGap = 1e-4

// A record is how one way to plan did in each sample of a study.
type record struct {
	// objectives are NaN where a sample failed.
	objectives []float64
	breaks     []bool
	overshoot  float64
}

func (r record) keepsLimits(sample int) bool {
	return !math.IsNaN(r.objectives[sample]) && !r.breaks[sample]
}

// An appraiser sets the replan strategies of a study between the fixed plan and hindsight.
type appraiser struct {
	*rows.Table
	study reports.Study
}

// appraise has an entry for each case and sweep point at which a planner ran.
func appraise(ctx context.Context, t *rows.Table, study reports.Study) (appraisals []reports.Appraisal, err error) {
	if !t.Report.Reviewed {
		return nil, nil
	}
	a := appraiser{t, study}
	for point := range slices.Chunk(t.Report.Runs, len(t.Plan.Strategies)) {
		reviewed := slices.DeleteFunc(slices.Clone(point), func(run reports.Run) bool {
			return t.Reviews.Worlds(run.Number, study.Name) == nil
		})
		if len(reviewed) == 0 {
			continue
		}
		appraisal, err := a.appraise(ctx, reviewed)
		if _, missing := errors.AsType[results.Missing](err); missing {
			continue // the run or its study has failed, and says so
		}
		if err != nil {
			return nil, fmt.Errorf("comparing the plans of the study %q: %w", study.Name, err)
		}
		appraisals = append(appraisals, appraisal)
	}
	a.warn(appraisals)
	return appraisals, nil
}

func (a appraiser) appraise(ctx context.Context, reviewed []reports.Run) (reports.Appraisal, error) {
	lead := reviewed[0].Number
	fixed, fixedErr := a.read(ctx, lead, a.Reviews.FixedSamples)
	hindsight, hindsightErr := a.read(ctx, lead, a.Reviews.HindsightSamples)
	if err := errors.Join(fixedErr, hindsightErr); err != nil {
		return reports.Appraisal{}, err
	}
	// A solver has judged its own limits.
	for sample, world := range a.Reviews.HindsightWorlds(lead, a.study.Name) {
		hindsight.breaks[sample] = world.Infeasible > 0
	}
	appraisal := reports.Appraisal{Fixed: a.performance(fixed), Hindsight: a.performance(hindsight)}
	for _, run := range reviewed {
		own, err := a.read(ctx, run.Number, a.Source.Samples)
		if err != nil {
			return appraisal, err
		}
		entry := a.between(fixed, own, hindsight)
		entry.Run = run.Number
		entry.Reviews = totalOf(a.Reviews.Worlds(run.Number, a.study.Name))
		appraisal.Reviewed = append(appraisal.Reviewed, entry)
	}
	return appraisal, nil
}

type sampleSource func(run int, study string, each func(results.Batch) error) error

// read judges the limits as the study's own shares do.
func (a appraiser) read(ctx context.Context, run int, samples sampleSource) (record, error) {
	r := record{
		objectives: slices.Repeat([]float64{math.NaN()}, a.study.Samples), breaks: make([]bool, a.study.Samples),
	}
	objective, _ := a.Variable(strings.TrimSpace(a.Report.Goal.Objective))
	extremes := newExtremes(a.Table, a.study)
	sizes := make([]reports.Spread, len(a.Outline.Metrics))
	var byOrdinal []int
	err := samples(run, a.study.Name, func(batch results.Batch) error {
		for i := range batch.Count {
			if _, failed := batch.Failures[i]; failed {
				continue
			}
			extremes.add(&batch, i)
			r.overshoot = max(r.overshoot, a.overshoot(&batch, i))
			byOrdinal = append(byOrdinal, batch.First+i)
			r.objectives[batch.First+i] = neverLast(objective, batch.Objectives[i])
			for m, x := range batch.Metrics[i*len(sizes):][:len(sizes)] {
				if model.Finite(x) {
					sizes[m].Max = max(sizes[m].Max, math.Abs(x))
				}
			}
		}
		return ctx.Err()
	})
	extremes.breaches(sizes)
	for _, limit := range extremes.declarations {
		for ordinal, broken := range limit.broken {
			if broken {
				r.breaks[byOrdinal[ordinal-1]] = true
			}
		}
	}
	return r, err
}

func (a appraiser) overshoot(batch *results.Batch, sample int) (most float64) {
	metrics := a.Outline.Metrics
	for k, limit := range a.Limits {
		x := batch.Metrics[sample*len(metrics)+slices.Index(metrics, limit.Metric)]
		bound := batch.Bounds[sample*len(a.Limits)+k]
		if excess := limit.Excess(x, bound); excess > 0 {
			most = max(most, excess/math.Abs(bound))
		}
	}
	return most
}

func (a appraiser) performance(r record) reports.Performance {
	var values []float64
	broken := 0
	for sample, x := range r.objectives {
		if math.IsNaN(x) {
			continue
		}
		values = append(values, x)
		if r.breaks[sample] {
			broken++
		}
	}
	p := reports.Performance{Objective: spread(values), Breaks: math.NaN(), Overshoot: r.overshoot}
	if len(a.Limits) > 0 {
		p.Breaks = float64(broken) / float64(len(values))
	}
	return p
}

// between compares objectives only where that is fair: where no plan has saved by breaking a limit.
func (a appraiser) between(fixed, own, hindsight record) reports.Reviewed {
	sign := 1.0
	if a.Report.Goal.Maximize {
		sign = -1
	}
	var fixedGaps, ownGaps []float64
	size := 0.0
	for sample, best := range hindsight.objectives {
		if fixed.keepsLimits(sample) && own.keepsLimits(sample) && hindsight.keepsLimits(sample) {
			fixedGaps = append(fixedGaps, sign*(fixed.objectives[sample]-best))
			ownGaps = append(ownGaps, sign*(own.objectives[sample]-best))
			size += math.Abs(best)
		}
	}
	removed := func(summary func([]float64) float64) float64 {
		if len(ownGaps) == 0 {
			return math.NaN()
		}
		gap := summary(fixedGaps)
		if share := 1 - summary(ownGaps)/gap; model.Finite(share) && gap > leastGap*size/float64(len(ownGaps)) {
			return share
		}
		return math.NaN()
	}
	return reports.Reviewed{
		Performance: a.performance(own), Compared: len(ownGaps),
		MeanRemoved:   removed(func(gaps []float64) float64 { return stat.Mean(gaps, nil) }),
		WidestRemoved: removed(slices.Max),
	}
}

func totalOf(worlds []replan.Outcome) (total reports.ReviewCount) {
	for _, world := range worlds {
		total.Made += world.Reviews
		total.Infeasible += world.Infeasible
		total.NotConverged += world.NotConverged
	}
	return total
}

// warn keeps the solves that fell short from hiding in a study's statistics.
func (a appraiser) warn(appraisals []reports.Appraisal) {
	var reviews, unconverged, failed int
	var reason string
	for _, appraisal := range appraisals {
		for _, reviewed := range appraisal.Reviewed {
			reviews += reviewed.Reviews.NotConverged
		}
		for _, world := range a.Reviews.HindsightWorlds(appraisal.Reviewed[0].Run, a.study.Name) {
			unconverged += world.NotConverged
			if world.Failure != "" && failed == 0 {
				reason = world.Failure
			}
			if world.Failure != "" {
				failed++
			}
		}
	}
	add := func(count int, noun, pattern string) {
		if count > 0 {
			a.Report.Warnings = append(a.Report.Warnings,
				fmt.Sprintf("in the study %q, ", a.study.Name)+
					strings.Replace(pattern, "%s", words.Count(count, noun, noun+"s"), 1))
		}
	}
	add(reviews, "review", "%s did not converge; the best plan found was followed, and such samples are not-converged")
	add(unconverged, "sample", "hindsight did not converge in %s, where a better plan may exist")
	add(failed, "sample", "hindsight failed in %s, which its figures leave out; in the first, "+reason)
}
