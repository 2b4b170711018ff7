// Package query is the language in which claims and figures read results: its columns, and its checks.
package query

import (
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/planning/dates"
)

// The columns that hold names.
const (
	Experiment = "experiment"
	Case       = "case"
	Strategy   = "strategy"
	Study      = "study"
	// Method is that of the run's optimize or discretize entry.
	Method = "cordon_method"
	// Point names the run's case and sweep point together.
	Point = "cordon_point"
)

// The columns that hold numbers, beside the model's own.
const (
	Run       = "run"
	Objective = "objective"
	Gap       = "gap"
	Policies  = "policies"
	Switches  = "switches"
	// AllowedPolicies and AllowedSwitches are what the run's discretize entry asks for.
	AllowedPolicies = "cordon_policies"
	AllowedSwitches = "cordon_switches"
	// FitOfRun is the number of the run's fit.
	FitOfRun = "cordon_fit"
	// Coverage is the share of the unseen draws of a confidence that keep the limits, with its standard error.
	Coverage      = "cordon_coverage"
	CoverageError = "cordon_coverage_error"
	Time          = "time"
	// T is Time as a model spells it.
	T = "t"
)

// An Outline is what is known of an experiment before anything is computed.
// Its studies, claims and figures are read from the project.
type Outline struct {
	Parameters, Metrics, States, Controls, Outputs []string
	// Strategies names every strategy, "optimal" and "baseline" included.
	Strategies []string
	// Calendar reads the dates in formulas over these columns.
	Calendar dates.Calendar
	// Fit is nil where nothing is fitted.
	Fit *FitOutline
	// Confident says that the goal has a confidence.
	Confident bool
	// Reviewed says that some strategy is of replan.
	Reviewed bool
}

// Every row starts with these columns. FitOfRun, those of a confidence and of reviews, parameters, metrics
// and Traced follow.
var fixed = []string{Run, Objective, Gap, Policies, Switches, AllowedPolicies, AllowedSwitches, Time, T}

// Positions in Numeric.
const (
	AtRun = iota
	AtObjective
	AtGap
	AtPolicies
	AtSwitches
	AtAllowedPolicies
	AtAllowedSwitches
	AtTime
	AtT
	AtFit
	AtCoverage
	AtCoverageError
	AtReviews
	AtInfeasibleReviews
	AtUnconvergedReviews
	AtHindsight
	AtParameters
)

// Numeric lists every column that a figure's formula may read. The place of one that the experiment lacks has no name.
func Numeric(o Outline) []string {
	fit := make([]string, 1)
	copy(fit, o.fitOfRun())
	reviews := make([]string, AtParameters-AtReviews)
	copy(reviews, o.ofReviews())
	coverage := make([]string, 2)
	copy(coverage, o.coverage())
	return slices.Concat(fixed, fit, coverage, reviews, o.Parameters, o.Metrics, Traced(o))
}

// coverage lists the columns that runs have only with a confidence.
func (o Outline) coverage() []string {
	if !o.Confident {
		return nil
	}
	return []string{Coverage, CoverageError}
}

// NumericOverTime is Numeric for the rows of a trajectory. In those, a name that a metric
// and an output share is the output's, so the metric's place has no name.
func NumericOverTime(o Outline) []string { return Numeric(o.overTime()) }

func (o Outline) overTime() Outline {
	o.Metrics = slices.Clone(o.Metrics)
	for i, metric := range o.Metrics {
		if among(o.Outputs, metric) {
			o.Metrics[i] = ""
		}
	}
	return o
}

// among searches names that are in natural order.
func among(names []string, name string) bool {
	_, found := slices.BinarySearchFunc(names, name, model.CompareNames)
	return found
}

// Traced lists the model's own columns of a trajectory.
func Traced(o Outline) []string { return slices.Concat(o.States, o.Controls, o.Outputs) }

// IsText reports whether a column holds names.
func IsText(column string) bool {
	return slices.Contains([]string{Experiment, Case, Strategy, Study, Method, Point}, column)
}

// OverTime reports whether a column changes along a trajectory. One that may be a metric does not.
func OverTime(o Outline, column string) bool {
	return column == Time || column == T || slices.Contains(o.States, column) || slices.Contains(o.Controls, column) ||
		among(o.Outputs, column) && !slices.Contains(o.Metrics, column)
}
