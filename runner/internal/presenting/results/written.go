package results

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/presenting/declared"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// asWritten is the experiment with its subscripts. Without groups, that is the experiment itself.
func asWritten(e *resolve.Experiment) *schema.Experiment { return cmp.Or(e.Spec.Written, &e.Spec) }

// describeWritten has each declaration once. It is nil without groups.
func describeWritten(e *resolve.Experiment, report *reports.Experiment) *reports.Written {
	m, spec := e.Model.Written, e.Spec.Written
	if m == nil || spec == nil {
		return nil
	}
	w := &reports.Written{Model: describeEquations(e, *m), Parameters: describeParameters(e, report.Parameters)}
	for _, name := range words.Sorted(e.Model.Groups) {
		w.Groups = append(w.Groups, reports.Group{Name: name, Members: e.Model.Groups[name]})
	}
	names := declared.In(e)
	for _, state := range declared.Entries(names, m.States, e.States) {
		w.Model.States = append(w.Model.States, variable(state.Name, state.Value.About, describeInitial(e, state)))
	}
	for _, control := range declared.Entries(names, m.Controls, e.Controls) {
		w.Model.Controls = append(w.Model.Controls, describeControl(control.Name, control.Value))
	}
	for _, output := range layered(declared.OutputsIn(e), m.Outputs, spec.Outputs, e.Spec.Outputs, e.Outputs) {
		w.Model.Outputs = append(w.Model.Outputs, describeOutput(output.Name, output.Value))
	}
	for _, metric := range layered(names, m.Metrics, spec.Metrics, e.Spec.Metrics, e.Metrics) {
		w.Metrics = append(w.Metrics, describeMetric(metric.Name, metric.Value, report.Time))
	}
	return w
}

// layered gives to the experiment's declarations the members that it has spelled, and to the model's the others.
func layered[T any](
	names declared.Names, model, experiment, spelled map[string]T, members []string,
) []declared.Entry[T] {
	rest := slices.DeleteFunc(slices.Clone(members), func(name string) bool {
		_, replaced := spelled[name]
		return replaced
	})
	own := declared.Entries(names, experiment, words.Sorted(spelled))
	return byFamily(append(declared.Entries(names, model, rest), own...))
}

// byFamily keeps the order within each.
func byFamily[T any](entries []declared.Entry[T]) []declared.Entry[T] {
	ofFamily := map[string][]declared.Entry[T]{}
	for _, entry := range entries {
		ofFamily[resolve.FamilyOf(entry.Name)] = append(ofFamily[resolve.FamilyOf(entry.Name)], entry)
	}
	entries = nil
	for _, family := range words.Sorted(ofFamily) {
		entries = append(entries, ofFamily[family]...)
	}
	return entries
}

// describeInitial gives the formula or, for a list or a file, the range of its numbers.
func describeInitial(e *resolve.Experiment, state declared.Entry[schema.Quantity]) string {
	if state.Value.Value != "" {
		return state.Value.Value
	}
	text := "by member, from " + cmp.Or(state.Value.File, "a list")
	low, high := math.Inf(1), math.Inf(-1)
	for _, member := range state.Members {
		x, err := strconv.ParseFloat(e.Model.States[member].Value, 64)
		if err != nil {
			return text
		}
		low, high = min(low, x), max(high, x)
	}
	if low == high {
		return text + ": " + words.Number(low)
	}
	return text + ": " + words.Number(low) + " to " + words.Number(high)
}

// describeParameters lists the declarations that give the values: those of --set, or else
// of the experiment, or else of the model.
func describeParameters(e *resolve.Experiment, parameters []reports.Variable) (declarations []reports.Declaration) {
	var ofModel, ofExperiment []string
	set := map[string]declared.Entry[schema.Quantity]{}
	for _, i := range e.MemberOrder(e.Parameters, e.Spec.Subscripts) {
		member := e.Parameters[i]
		if name, value, isSet := e.SetAs(member); isSet {
			set[name] = declared.Entry[schema.Quantity]{
				Name: name, Value: schema.Quantity{Value: value}, Members: append(set[name].Members, member),
			}
		}
	}
	for _, member := range e.Parameters {
		switch _, _, isSet := e.SetAs(member); {
		case isSet:
		case e.Spec.Parameters[member].Value != "":
			ofExperiment = append(ofExperiment, member)
		default:
			ofModel = append(ofModel, member)
		}
	}
	names := declared.In(e)
	entries := slices.Concat(declared.Entries(names, e.Model.Written.Parameters, ofModel),
		declared.Entries(names, e.Spec.Written.Parameters, ofExperiment))
	for _, name := range slices.Sorted(maps.Keys(set)) {
		entries = append(entries, set[name])
	}
	for _, entry := range byFamily(entries) {
		declarations = append(declarations, describeDeclaration(e, entry, parameters))
	}
	return declarations
}

func describeDeclaration(
	e *resolve.Experiment, entry declared.Entry[schema.Quantity], parameters []reports.Variable,
) (d reports.Declaration) {
	formula := entry.Value.Value
	allSwept := true
	for _, member := range entry.Members {
		i, _ := e.Position(member)
		d.Parameters = append(d.Parameters, i)
		_, swept := e.Spec.Sweep[member]
		allSwept = allSwept && swept
	}
	if isNumber(formula) || allSwept {
		formula = ""
	}
	first := e.Model.Parameters[entry.Members[0]]
	d.Variable = variable(entry.Name, first.About, formula)
	d.Unit, d.Percent = parameters[d.Parameters[0]].Unit, parameters[d.Parameters[0]].Percent
	if file := entry.Value.File; file != "" && d.Source != "" {
		d.Source += " (" + file + ")"
	} else if file != "" {
		d.Source = file
	}
	return d
}
