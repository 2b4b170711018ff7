package query

import (
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/schema"
)

// The columns that tell apart the rows of a fit's tables, beside Parameter and Time.
const (
	Fit         = "fit"
	Observation = "observation"
	Fitted      = "fitted"
	Chain       = "chain"
	Draw        = "draw"
)

// A FitOutline is what is known of a fit before it is made.
type FitOutline struct {
	Estimated, Observations []string
	// Sampled says that the posterior is asked for.
	Sampled bool
}

// MarginalColumns are those of Estimates that describe the posterior.
var MarginalColumns = []string{"mean", "sd", "q025", "median", "q975", "rhat", "ess"}

func fitColumns(Outline) []string { return []string{Fit, "observations", "loglik", "aic"} }

func estimateColumns(o Outline) []string {
	columns := []string{Fit, "estimate", "low", "high"}
	if o.Fit != nil && !o.Fit.Sampled {
		return columns
	}
	return append(columns, MarginalColumns...)
}

func predictionColumns(Outline) []string {
	return []string{Fit, Time, "observed", "expected", "low", "high", Fitted}
}

func drawColumns(Outline) []string { return []string{Fit, Chain, Draw} }

// withParameters puts all the parameters after a table's own columns, so that a result can be set against one.
func withParameters(own func(Outline) []string) func(Outline) []string {
	return func(o Outline) []string {
		taken := own(o)
		columns := slices.Clone(taken)
		for _, name := range o.Parameters {
			columns = append(columns, ParameterColumn(name, taken))
		}
		return columns
	}
}

// ParameterColumn names a parameter's column in a fit's table, where that has other columns already.
// The names that begin with "cordon_" are no user's.
func ParameterColumn(name string, taken []string) string {
	if slices.Contains(taken, name) {
		return "cordon_parameter_" + name
	}
	return name
}

// fitOfRun lists the column that runs have only with a fit.
func (o Outline) fitOfRun() []string {
	if o.Fit == nil {
		return nil
	}
	return []string{FitOfRun}
}

const askForPosterior = "ask for it with fit: posterior: {}"

func withoutFit(e *experiment) (message, hint string) {
	if e.outline.Fit != nil {
		return "", ""
	}
	return fmt.Sprintf("the experiment %q fits nothing", e.name), "give it a fit, with observe and estimate"
}

func withoutPosterior(e *experiment) (message, hint string) {
	if e.outline.Fit == nil || e.outline.Fit.Sampled {
		return withoutFit(e)
	}
	return fmt.Sprintf("the fit of the experiment %q does not sample the posterior", e.name), askForPosterior
}

func (v *vetter) estimatedParameters(e *experiment, at path, where schema.Where) {
	names := where[Parameter].Names
	for i, name := range names {
		here := item(at, i, len(names))
		if v.known(here, Parameter, name, e.outline.Parameters) && !slices.Contains(e.outline.Fit.Estimated, name) {
			v.report(here, fmt.Sprintf("the fit does not estimate %q", name),
				fmt.Sprintf(`claim value: %q with table: "runs", or with table: "posterior" for its draws`, name))
		}
	}
}

func (v *vetter) observations(e *experiment, at path, where schema.Where) {
	names := where[Observation].Names
	for i, name := range names {
		v.known(item(at, i, len(names)), Observation, name, e.outline.Fit.Observations)
	}
}

func (v *vetter) zeroOrOne(_ *experiment, at path, where schema.Where) {
	numbers := where[Fitted].Numbers
	for i, x := range numbers {
		if x != 0 && x != 1 {
			v.report(item(at, i, len(numbers)), "fitted is 1 or 0",
				"1 picks the rows that were fitted, and 0 the later ones")
		}
	}
}
