// Package tables lays an experiment's results out as Parquet tables.
package tables

import (
	"errors"
	"io"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
)

// Always names the tables that every experiment has, even if empty.
var Always = []string{"runs", "trajectories", "schedules", "perturbations"}

// A Table is one file to write.
type Table struct {
	Name    string
	columns []reports.Column
	fill    func(*rows)
}

// Of returns the tables that need no analysis, the largest first.
func Of(e *results.Results) []Table {
	list := []Table{perturbations(e), trajectories(e), runs(e), schedules(e)}
	if len(e.Plan.Studies) > 0 {
		list = append(list, envelopes(e))
	}
	if slices.ContainsFunc(e.Report.Runs, func(run reports.Run) bool { return len(run.Alternatives) > 0 }) {
		list = append(list, alternatives(e))
	}
	if e.Report.Fitting != nil {
		list = append(list, posterior(e), predictions(e), estimates(e), fits(e))
	}
	return list
}

// Write streams the table.
func (t Table) Write(w io.Writer) error {
	r := &rows{writer: reports.NewTableWriter(w, t.columns), batch: make([]reports.Values, len(t.columns))}
	t.fill(r)
	r.flush()
	if r.err != nil {
		return r.err
	}
	return r.writer.Close()
}

// rows collects a batch of rows column by column: add to each column in turn, then call end.
type rows struct {
	writer *reports.TableWriter
	batch  []reports.Values
	column int
	err    error
}

func (r *rows) next() *reports.Values {
	r.column++
	return &r.batch[r.column-1]
}

// number and text repeat a value over n rows.
func (r *rows) number(n int, x float64) {
	column := r.next()
	for range n {
		column.Numbers = append(column.Numbers, x)
	}
}

func (r *rows) text(n int, text string) {
	column := r.next()
	for range n {
		column.Texts = append(column.Texts, text)
	}
}

// strided fills a column with every stride-th value, from first.
func (r *rows) strided(values []float64, first, stride int) {
	column := r.next()
	for i := first; i < len(values); i += stride {
		column.Numbers = append(column.Numbers, values[i])
	}
}

// matrix fills width columns from values that are stored row by row.
func (r *rows) matrix(values []float64, width int) {
	for i := range width {
		r.strided(values, i, width)
	}
}

// columnsOf fills a column for each of a block's, from values that are stored row by row.
func (r *rows) columnsOf(b block, values []float64) {
	for _, i := range b.order {
		r.strided(values, i, len(b.order))
	}
}

const batchValues = 1 << 15

func (r *rows) end() {
	r.column = 0
	if len(r.batch[0].Numbers)*len(r.batch) >= batchValues {
		r.flush()
	}
}

func (r *rows) flush() {
	if r.err == nil {
		r.err = r.writer.Append(r.batch)
	}
	for i, column := range r.batch {
		r.batch[i] = reports.Values{Numbers: column.Numbers[:0], Texts: column.Texts[:0]}
	}
}

// found reports whether a result was read. A missing one has no rows, and any other error ends the table.
func (r *rows) found(err error) bool {
	if _, missing := errors.AsType[results.Missing](err); !missing && r.err == nil {
		r.err = err
	}
	return err == nil && r.err == nil
}

func columns(kind reports.ColumnType, nullable bool, names ...string) []reports.Column {
	list := make([]reports.Column, len(names))
	for i, name := range names {
		list[i] = reports.Column{Name: name, Type: kind, Nullable: nullable}
	}
	return list
}

func integers(names ...string) []reports.Column { return columns(reports.Integer, false, names...) }
func floats(names ...string) []reports.Column   { return columns(reports.Float, false, names...) }
func texts(names ...string) []reports.Column    { return columns(reports.Text, false, names...) }
func optional(names ...string) []reports.Column { return columns(reports.Float, true, names...) }
