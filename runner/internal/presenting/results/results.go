// Package results turns the outcomes of steps into the runs of a report, and reads their
// trajectories and samples from the cache on demand.
package results

import (
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
)

// Results is one computed experiment.
type Results struct {
	Plan *plan.Plan
	// Report arrives complete but for Claims, Figures, MissedPeaks, Waves and each study's Outcomes.
	// Report.Studies has an entry for each study, with its Ranges in natural order.
	Report *reports.Experiment
	// Limits are those of the goal, in the order of Batch.Bounds.
	Limits  []Limit
	Source  Source
	Reviews Reviews
}

// A Limit is one side of a limit on a metric, or an equality.
type Limit struct {
	Metric string
	// Relation is "≤", "≥" or "=".
	Relation string
	// Bound is a formula over parameters.
	Bound string
	// Text reads like "deaths ≤ tolerance".
	Text string
	// Declared reads like "beds[region] ≤ capacity[region]". It is empty unless that stands for several members.
	Declared string
}

// A Source reads the bulky results on demand. A run is named by its Number.
// Methods may be called from several goroutines, and more than once for one run.
// They return Missing where a step failed or was skipped; any other error ends the analysis.
type Source interface {
	Trajectory(run int) (Trajectory, error)
	// Alternative is the trajectory of the run's Alternatives[index].
	Alternative(run, index int) (Trajectory, error)
	// Samples passes a study's samples to each, in order, and stops at its first error.
	// The batch's memory may be reused once each returns.
	Samples(run int, study string, each func(Batch) error) error
	// Chunks is like Samples, but passes them as they are stored.
	Chunks(run int, study string, each func(first, count int, chunk *perturb.Result) error) error
	Envelope(run int, study string) (Envelope, error)
	// Sensitivity is called only for studies that ask for it.
	Sensitivity(run int, study string) ([]reports.Sensitivity, error)
	// Fans has one for each limit on something with a course in time: under the run's strategy, or under the
	// nominal optimum beside it. It has none without a confidence.
	Fans(run int, ofNominal bool) ([]Fan, error)
	// Posterior has the draws of the fit with that Number.
	Posterior(fit int) (Draws, error)
}

// Missing is the error for a result that does not exist. Its text says why.
type Missing string

func (m Missing) Error() string { return string(m) }

// A Trajectory has one row per grid time, from 0 to the horizon, stored row by row.
// Columns are in the order of Plan.States, Plan.Controls and Plan.Outputs. An output may be NaN.
type Trajectory struct {
	States, Controls, Outputs []float64
}

// A Batch is Count consecutive samples of one run in one study, stored row by row.
type Batch struct {
	// First is the number of the first sample, as in the perturbations table.
	First, Count int
	// Failures says why samples failed, by position in the batch. The others are "ok".
	Failures map[int]string
	// Parameters has all of Report.Parameters, with derived ones following the
	// uncertain ones. Metrics has all of Report.Metrics.
	Parameters, Metrics []float64
	// Objectives has one value per sample, or is nil where nothing is optimised.
	Objectives []float64
	// Bounds has each sample's value for each of Results.Limits.
	Bounds []float64
}

// An Envelope holds quantiles, at each time, over a subsample of a study.
type Envelope struct {
	// Levels rise from 0 (the least) to 1 (the greatest), and are symmetric about the
	// median, which is among them: 0, 0.05, 0.25, 0.5, 0.75, 0.95, 1.
	Levels []float64
	// Quantiles has one entry per level.
	Quantiles []Trajectory
}
