package tables

import (
	"math"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/steps/replan"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

func reviewCounts() []reports.Column { return columns(reports.Integer, true, query.ReviewCounts...) }

// reviewedSamples is what the samples of one run in one study have in an experiment with a replan strategy.
type reviewedSamples struct {
	present bool
	// Both are by sample, and either may be nil.
	worlds    []replan.Outcome
	hindsight []float64
}

func reviewedSamplesOf(e *results.Results, run int, study string) (s reviewedSamples, err error) {
	if !e.Report.Reviewed {
		return s, nil
	}
	s = reviewedSamples{present: true, worlds: e.Reviews.Worlds(run, study)}
	s.hindsight, err = e.Reviews.Hindsight(run, study)
	return s, err
}

// status is that of a sample which did not fail.
func (s reviewedSamples) status(sample int) string {
	if s.worlds != nil && s.worlds[sample].NotConverged > 0 {
		return step.NotConverged
	}
	return step.OK
}

// add fills the columns of query.ReviewCounts and query.Hindsight.
func (s reviewedSamples) add(r *rows, first, count int) {
	if !s.present {
		return
	}
	var cells []float64
	for sample := first; sample < first+count; sample++ {
		var world replan.Outcome
		if s.worlds != nil {
			world = s.worlds[sample]
		}
		hindsight := math.NaN()
		if s.hindsight != nil {
			hindsight = s.hindsight[sample]
		}
		cells = append(append(cells, results.CountCells(results.CountOf(world))...), hindsight)
	}
	r.matrix(cells, len(query.ReviewCounts)+1)
}
