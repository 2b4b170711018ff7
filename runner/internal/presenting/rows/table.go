// Package rows shows an experiment's runs, trajectories and samples as rows with
// named columns, which a `where` picks from and a formula reads.
package rows

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/dates"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/schema"
)

// A Catalog gives the table of each experiment. It is for one goroutine.
type Catalog struct {
	results map[string]*results.Results
	tables  map[string]*Table
}

// NewCatalog returns a catalog of results, by experiment name.
func NewCatalog(byName map[string]*results.Results) *Catalog {
	return &Catalog{results: byName, tables: map[string]*Table{}}
}

// Table returns the table of an experiment, or results.Missing.
func (c *Catalog) Table(name string) (*Table, error) {
	if c.tables[name] == nil {
		if c.results[name] == nil {
			return nil, results.Missing(fmt.Sprintf("the experiment %q was not computed", name))
		}
		c.tables[name] = newTable(c, name)
	}
	return c.tables[name], nil
}

// A Table is the rows of one experiment.
type Table struct {
	*results.Results
	Name string
	Spec *schema.Experiment
	// Outline names the model's own columns. It has no Strategies.
	Outline query.Outline

	catalog   *Catalog
	columns   []string
	positions map[string]int
	formulas  map[string]*Formula
	indexes   map[string]*index
	sobol     map[studyOfRun]*sobol
	overTime  *Table
	// lastNamed has the point lastName. A figure asks for that at each time of a run.
	lastNamed *reports.Run
	lastName  string
}

func newTable(c *Catalog, name string) *Table {
	t := &Table{
		Results: c.results[name], Name: name, Spec: &c.results[name].Plan.Spec, catalog: c,
		indexes: map[string]*index{}, sobol: map[studyOfRun]*sobol{},
	}
	t.Outline = query.Outline{
		Parameters: names(t.Report.Parameters), Metrics: names(t.Report.Metrics),
		States: names(t.Report.Model.States), Controls: names(t.Report.Model.Controls),
		Outputs: names(t.Report.Model.Outputs), Fit: outlineOf(t.Report.Fitting),
		Confident: t.Report.Confident(), Reviewed: t.Report.Reviewed,
	}
	t.name(query.Numeric(t.Outline))
	return t
}

// name gives the columns their names. Of two that share one, the first is read.
func (t *Table) name(columns []string) {
	t.columns, t.positions, t.formulas = columns, map[string]int{}, map[string]*Formula{}
	for i, column := range slices.Backward(columns) {
		t.positions[column] = i
	}
	delete(t.positions, "")
}

// OverTime returns the table as the rows of its trajectories read it: see query.NumericOverTime.
func (t *Table) OverTime() *Table {
	if t.overTime == nil {
		view := *t
		view.name(query.NumericOverTime(t.Outline))
		t.overTime, view.overTime = &view, &view
	}
	return t.overTime
}

func names(variables []reports.Variable) []string {
	list := make([]string, len(variables))
	for i, v := range variables {
		list[i] = v.Name
	}
	return list
}

// For returns the table that where picks from: that of the experiment it names, or else t.
func (t *Table) For(where schema.Where) (*Table, error) {
	if named := where[query.Experiment].Names; len(named) > 0 {
		return t.catalog.Table(named[0])
	}
	return t, nil
}

// Changes reports whether a column changes along a trajectory.
func (t *Table) Changes(column string) bool {
	at := t.positions[column]
	return at == query.AtTime || at == query.AtT || at >= t.atMetrics()+len(t.Outline.Metrics)
}

// Variable returns the parameter, metric, state, control or output of that name.
func (t *Table) Variable(name string) (reports.Variable, bool) {
	at := t.positions[name] - query.AtParameters
	for _, list := range [][]reports.Variable{
		t.Report.Parameters, t.Report.Metrics, t.Report.Model.States, t.Report.Model.Controls, t.Report.Model.Outputs,
	} {
		if at >= 0 && at < len(list) {
			return list[at], true
		}
		at -= len(list)
	}
	return reports.Variable{}, false
}

// A Value is one cell: a Name, or else a Number.
type Value struct {
	Name   string
	Number float64
}

// Null reports whether the column does not apply to the row.
func (v Value) Null() bool { return math.IsNaN(v.Number) }

// Cell reads any column of a row.
func (t *Table) Cell(row *Row, column string) Value {
	switch column {
	case query.Study:
		return Value{Name: row.Study}
	case query.Strategy:
		return Value{Name: row.Strategy}
	case query.Case, query.Method, query.Point:
		return t.RunCell(row.Run, column)
	}
	return Value{Number: row.values[t.positions[column]]}
}

// RunCell reads a column that a `where` may name, or null for any other.
func (t *Table) RunCell(run *reports.Run, column string) Value {
	switch column {
	case query.Case:
		return Value{Name: run.Case}
	case query.Strategy:
		return Value{Name: run.Strategy}
	case query.Method:
		return Value{Name: t.method(run)}
	case query.Point:
		return Value{Name: t.PointName(run)}
	case query.Run:
		return Value{Number: float64(run.Number)}
	case query.FitOfRun:
		return Value{Number: t.FitOf(run)}
	case query.AllowedPolicies:
		return Value{Number: orNull(t.Spec.Discretize[run.Strategy].Policies)}
	case query.AllowedSwitches:
		return Value{Number: orNull(t.Spec.Discretize[run.Strategy].Switches)}
	}
	if at := t.positions[column] - query.AtParameters; at >= 0 && at < len(run.Parameters) {
		return Value{Number: run.Parameters[at]}
	}
	return Value{Number: math.NaN()}
}

func orNull(count *int) float64 {
	if count == nil {
		return math.NaN()
	}
	return float64(*count)
}

func (t *Table) method(run *reports.Run) string {
	if entry, ok := t.Spec.Discretize[run.Strategy]; ok {
		return entry.Method
	}
	if run.Strategy == "optimal" && t.Spec.Optimize != nil {
		return t.Spec.Optimize.Method
	}
	if _, ok := t.Spec.Replan[run.Strategy]; ok {
		return "replan"
	}
	return "simulate"
}

// PointName reads like "winter, R0 = 3.2". It is empty where there is one point only.
func (t *Table) PointName(run *reports.Run) string {
	if run == t.lastNamed {
		return t.lastName
	}
	var parts []string
	if run.Case != "" {
		parts = append(parts, run.Case)
	}
	for _, axis := range t.Report.Swept {
		parts = append(parts, t.Label(axis, t.RunCell(run, axis)))
	}
	t.lastNamed = run
	t.lastName = strings.Join(parts, ", ")
	return t.lastName
}

// RunName reads like "run 3 (winter, R0 = 3.2, optimal)".
func (t *Table) RunName(run *reports.Run) string {
	return fmt.Sprintf("run %d (%s)", run.Number, strings.TrimPrefix(t.PointName(run)+", "+run.Strategy, ", "))
}

// Label names a value for a reader: a name as it is, and a number as "R0 = 3.2".
func (t *Table) Label(column string, v Value) string {
	if query.IsText(column) {
		return v.Name
	}
	return strings.TrimPrefix(column, "cordon_") + " = " + t.Format(column, v.Number)
}

// Format prints an input to six digits, which tell sweep points apart and hide rounding.
func (t *Table) Format(column string, x float64) string {
	if math.IsNaN(x) {
		return "none"
	}
	if shown := t.Plan.Show(column, x); dates.Is(shown) {
		return shown
	}
	suffix := ""
	if variable, _ := t.Variable(column); variable.Percent {
		x = 100 * x
		suffix = "%"
	}
	return strconv.FormatFloat(x, 'g', 6, 64) + suffix
}

// Covers reports whether a study is made of a run.
func (t *Table) Covers(study string, run *reports.Run) bool {
	entry, ok := t.Spec.Perturb[study]
	return ok && (len(entry.Strategies) == 0 || slices.Contains(entry.Strategies, run.Strategy))
}
