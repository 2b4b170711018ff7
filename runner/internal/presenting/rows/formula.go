package rows

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
)

// A Formula is an expression over the columns of one table.
type Formula struct {
	// Uses names the columns that it reads.
	Uses      []string
	positions []int
	formula   *model.Formula
}

// Formula compiles text. Its error is results.Missing, since vetting has caught all that is invalid.
func (t *Table) Formula(text string) (*Formula, error) {
	if f := t.formulas[text]; f != nil {
		return f, nil
	}
	f, err := t.formulaOver(t.columns, text)
	if err == nil {
		t.formulas[text] = f
	}
	return f, err
}

// formulaOver compiles text for rows that hold these columns.
func (t *Table) formulaOver(columns []string, text string) (*Formula, error) {
	compiled, err := t.Plan.Calendar.Formula(text, columns)
	if err != nil {
		return nil, results.Missing(err.Error())
	}
	f := &Formula{Uses: compiled.Uses(), formula: compiled}
	// A sum over groups uses many of many columns.
	used := make(map[string]int, len(f.Uses))
	for i, column := range f.Uses {
		used[column] = i
	}
	f.positions = make([]int, len(f.Uses))
	for at, column := range slices.Backward(columns) {
		if i, is := used[column]; is {
			f.positions[i] = at
		}
	}
	return f, nil
}

// Eval is NaN if any column that it reads is null: `if` and `max` could otherwise hide that.
func (f *Formula) Eval(row *Row) float64 {
	if f.Null(row) != "" {
		return math.NaN()
	}
	return f.formula.Eval(row.values)
}

// Null names the first column that the formula reads and that is null in row, if any.
func (f *Formula) Null(row *Row) string {
	for i, at := range f.positions {
		if math.IsNaN(row.values[at]) {
			return f.Uses[i]
		}
	}
	return ""
}

// Reads reports whether the formula uses any of the columns.
func (f *Formula) Reads(columns ...string) bool {
	return slices.ContainsFunc(f.Uses, func(used string) bool { return slices.Contains(columns, used) })
}
