package query

import (
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// What a claim's `over` may be.
const (
	Each     = "each"
	Min      = "min"
	Max      = "max"
	Mean     = "mean"
	Sum      = "sum"
	Count    = "count"
	SD       = "sd"
	Median   = "median"
	Quantile = "quantile"
)

func (v *vetter) claim(home *experiment, at path, claim schema.Claim) {
	table := TableNamed(claim.Table)
	if _, named := claim.Where[Experiment]; named {
		v.report(at.to("where", Experiment), "a claim is about the runs of its own experiment",
			"move the claim to the other experiment, or compare with it by relative_to")
	}
	if v.has(home, at.to("table"), table) {
		v.pick(home, at.to("where"), table, claim.Where)
	}
	_, ok := v.formula(home, at.to("value"), claim.Value, "the value of a claim"+onTable(table), table)
	other := v.reference(home, at.to("relative_to"), claim)
	if ok && other != nil && other.name != home.name {
		v.formula(other, at.to("value"), claim.Value,
			fmt.Sprintf("the experiment %q, which relative_to names", other.name), table)
	}
}

func onTable(table *Table) string {
	if table.Name == Runs {
		return ""
	}
	return " on " + table.Name
}

// has reports whether an experiment is known to have a table, and records a problem if it has not.
func (v *vetter) has(e *experiment, at path, table *Table) bool {
	if table.absent == nil {
		return true
	}
	section := "perturb"
	if table.ofFits {
		section = "fit"
	}
	if v.project.Faulty("experiments", e.name, section) {
		return false
	}
	message, hint := table.absent(e)
	if message != "" {
		v.report(at, message, hint)
	}
	return message == ""
}

// reference checks a claim's relative_to, and returns the experiment that it picks from, or nil.
func (v *vetter) reference(home *experiment, at path, claim schema.Claim) *experiment {
	where, table := claim.RelativeTo, TableNamed(claim.Table)
	if where == nil || table.Name == Runs && !v.withoutSamples(at, where) {
		return nil
	}
	if claim.Over == Count {
		v.report(at, "a count of rows cannot be relative to a value", `leave out relative_to, or use over: "sum"`)
		return nil
	}
	other := v.source(home, at, where)
	if other == nil || !v.has(other, at, table) {
		return nil
	}
	v.pick(other, at, table, where)
	if times := where[Time]; table.Name == Trajectories && len(times.Numbers)+len(times.Names) != 1 {
		v.report(at.to(Time), "relative_to picks one row of trajectories, so it needs one time",
			"give it one, as in time: 0")
	}
	return other
}

// pick checks a `where` over the rows of a table.
func (v *vetter) pick(e *experiment, at path, table *Table, where schema.Where) {
	runs, own := table.Split(e.outline, where)
	for _, k := range table.keys {
		match, given := own[k.name]
		if given && v.ofKind(at.to(k.name), k.name, match, k.text) && k.vet != nil {
			k.vet(v, e, at.to(k.name), own)
		}
	}
	for _, column := range words.Sorted(runs) {
		if message, hint := e.misplaced(table, column); message != "" {
			v.report(at.to(column), message, hint)
			delete(runs, column)
		}
	}
	v.where(e, at, runs, append(table.keyNames(), e.outline.fitOfRun()...))
}

// misplaced explains a column that would pick rows in another table, or that this one has only as a result.
func (e *experiment) misplaced(table *Table, column string) (message, hint string) {
	isKey := func(other *Table) bool { return other.key(column).name != "" }
	switch {
	case slices.Contains(e.outline.Parameters, column):
		return "", ""
	case column == Study && table.Name == Runs:
		return "", ""
	case column == Strategy && table.ofFits:
		return fmt.Sprintf("the rows of %s belong to no strategy", table.Name),
			"leave out strategy: those of a case and sweep point share its fit"
	case column == Study:
		return fmt.Sprintf("the samples of a study have no rows in %s", table.Name),
			`leave out study for the nominal run, or claim a metric of the samples with table: "runs"`
	case column == T && table.key(Time).name != "":
		return `rows are picked by "time", not by "t"`, "write time"
	case slices.ContainsFunc(e.tables(), isKey):
		return fmt.Sprintf("the rows of %s cannot be picked by %q", table.Name, column), e.elsewhere(column, isKey)
	case table.Name != Runs && column != Run && column != FitOfRun && slices.Contains(table.Numeric(e.outline), column):
		return fmt.Sprintf("rows cannot be picked by %q, which is a result", column),
			fmt.Sprintf(`to count the rows that meet a condition, claim value: "if(%s > 0, 1, 0)" with over: "sum"`,
				column)
	}
	return "", ""
}
