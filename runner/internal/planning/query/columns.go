// Package query is the language in which claims and figures read results: its columns, and its checks.
package query

import (
	"slices"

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
	Time            = "time"
	// T is Time as a model spells it.
	T = "t"
)

// An Outline is what is known of an experiment before anything is computed.
// Its studies, claims and figures are read from the project.
type Outline struct {
	Parameters, Metrics, States, Controls []string
	// Strategies names every strategy, "optimal" and "baseline" included.
	Strategies []string
	// Calendar reads the dates in formulas over these columns.
	Calendar dates.Calendar
}

// Every row starts with these columns. Parameters, metrics and Traced follow.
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
	AtParameters
)

// Numeric lists every column that a figure's formula may read.
func Numeric(o Outline) []string {
	return slices.Concat(fixed, o.Parameters, o.Metrics, Traced(o))
}

// Traced lists the model's own columns of a trajectory.
func Traced(o Outline) []string { return slices.Concat(o.States, o.Controls) }

// IsText reports whether a column holds names.
func IsText(column string) bool {
	return slices.Contains([]string{Experiment, Case, Strategy, Study, Method, Point}, column)
}

// OverTime reports whether a column changes along a trajectory.
func OverTime(o Outline, column string) bool {
	return column == Time || column == T || slices.Contains(Traced(o), column)
}
