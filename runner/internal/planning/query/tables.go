package query

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/schema"
)

// The tables that claims can read.
const (
	Runs         = "runs"
	Trajectories = "trajectories"
	Sensitivity  = "sensitivity"
	Fits         = "fits"
	Estimates    = "estimates"
	Predictions  = "predictions"
	Posterior    = "posterior"
)

// A Table is one that claims can read. Package rows lists its rows.
type Table struct {
	Name string
	// Numeric lists the columns that a claim's value may read.
	Numeric func(Outline) []string
	// keys are its own columns in a `where`, beside those that pick runs: case, strategy and the parameters.
	keys []key
	// absent, unless nil, says why an experiment has no such table. Its message is empty if it has one.
	absent func(*experiment) (message, hint string)
	// ofFits is true where the rows belong to fits, which the strategies of a case and sweep point share.
	ofFits bool
}

// A key is a column that tells apart the rows of one run.
type key struct {
	name string
	text bool
	// vet, unless nil, checks what where gives for the column, which is of the right kind.
	vet func(v *vetter, e *experiment, at path, where schema.Where)
}

var tables = []*Table{
	{Name: Runs, Numeric: ofRuns},
	{Name: Trajectories, Numeric: ofTrajectories, keys: []key{{name: Time, vet: (*vetter).gridTimes}}},
	{Name: Sensitivity, Numeric: ofSensitivity, absent: withoutIndices, keys: []key{
		{name: Study, text: true, vet: (*vetter).indexedStudies},
		{name: Metric, text: true, vet: (*vetter).indexedMetrics},
		{name: Parameter, text: true, vet: (*vetter).indexedParameters},
	}},
	{Name: Fits, Numeric: withParameters(fitColumns), absent: withoutFit, ofFits: true, keys: []key{{name: Fit}}},
	{Name: Estimates, Numeric: withParameters(estimateColumns), absent: withoutFit, ofFits: true, keys: []key{
		{name: Fit},
		{name: Parameter, text: true, vet: (*vetter).estimatedParameters},
	}},
	{Name: Predictions, Numeric: withParameters(predictionColumns), absent: withoutFit, ofFits: true, keys: []key{
		{name: Fit},
		{name: Observation, text: true, vet: (*vetter).observations},
		{name: Time},
		{name: Fitted, vet: (*vetter).zeroOrOne},
	}},
	{Name: Posterior, Numeric: withParameters(drawColumns), absent: withoutPosterior, ofFits: true, keys: []key{
		{name: Fit}, {name: Chain}, {name: Draw},
	}},
}

// TableNamed returns a table that the schema allows. The empty name is that of Runs.
func TableNamed(name string) *Table {
	name = cmp.Or(name, Runs)
	return tables[slices.IndexFunc(tables, func(t *Table) bool { return t.Name == name })]
}

func ofRuns(o Outline) []string {
	return slices.Concat(fixed[:AtAllowedPolicies], o.fitOfRun(), o.coverage(), o.ofReviews(), o.Parameters, o.Metrics)
}

// key has no name if the table has no such key.
func (t *Table) key(column string) key {
	for _, k := range t.keys {
		if k.name == column {
			return k
		}
	}
	return key{}
}

func (t *Table) keyNames() (names []string) {
	for _, k := range t.keys {
		names = append(names, k.name)
	}
	return names
}

// Split parts a `where` into what picks runs, and what picks among the rows of each.
// A model may have a parameter of a key's name, such as "metric": numbers then mean the parameter.
func (t *Table) Split(o Outline, where schema.Where) (runs, own schema.Where) {
	runs, own = schema.Where{}, schema.Where{}
	for column, match := range where {
		k := t.key(column)
		meansParameter := k.text && match.Names == nil && slices.Contains(o.Parameters, column)
		if k.name == "" || meansParameter {
			runs[column] = match
		} else {
			own[column] = match
		}
	}
	return runs, own
}

// tables lists those that a hint may point to. With a fit, its own are likelier to be meant than Sensitivity.
func (e *experiment) tables() []*Table {
	first := slices.IndexFunc(tables, func(t *Table) bool { return t.ofFits })
	if e.outline.Fit == nil {
		return tables[:first]
	}
	if absent, _ := withoutIndices(e); absent != "" {
		return slices.DeleteFunc(slices.Clone(tables), func(t *Table) bool { return t.Name == Sensitivity })
	}
	return tables
}

// elsewhere is the hint for a column that another table has. It is empty if none has.
func (e *experiment) elsewhere(column string, has func(*Table) bool) string {
	tables := e.tables()
	i := slices.IndexFunc(tables, has)
	if i < 0 {
		return ""
	}
	return fmt.Sprintf("%s is a column of another table; set table: %q", column, tables[i].Name)
}
