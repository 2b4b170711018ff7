package resolve

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/planning/dates"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// overlay is a model's parameter as an experiment changes it.
func overlay(base, given schema.Quantity) schema.Quantity {
	if given.Value != "" && given.Value != base.Value {
		base.Source, base.File = "", "" // they vouched for another value
	}
	return schema.Quantity{
		About: schema.About{
			Title:   cmp.Or(given.Title, base.Title),
			Doc:     cmp.Or(given.Doc, base.Doc),
			Unit:    cmp.Or(given.Unit, base.Unit),
			Source:  cmp.Or(given.Source, base.Source),
			Percent: given.Percent || base.Percent,
		},
		Value: cmp.Or(given.Value, base.Value),
		Min:   cmp.Or(given.Min, base.Min),
		Max:   cmp.Or(given.Max, base.Max),
		File:  cmp.Or(given.File, base.File),
	}
}

// vetModel checks a model on its own, used or not, and reports whether it is sound.
func (v *vetter) vetModel(name string) bool {
	m := v.project.Models[name]
	root := path{"models", name}
	before := len(v.problems)
	locate := func(at []string) path { return inside(root, m, at) }
	v.vetReserved(root.to("parameters"), words.Sorted(m.Parameters))
	v.vetReserved(root.to("states"), words.Sorted(m.States))
	v.vetReserved(root.to("controls"), words.Sorted(m.Controls))
	v.vetReserved(root.to("terms"), words.Sorted(m.Terms))
	v.vetReserved(root.to("metrics"), words.Sorted(m.Metrics))
	v.vetReserved(root.to("outputs"), words.Sorted(m.Outputs))
	e := &Experiment{
		Model: m, Parameters: words.Sorted(m.Parameters), Calendar: withNow(dates.StandIn(), m, nil),
		formulas: &sync.Map{},
	}
	_, _ = v.compile(e.Calendar.Translate(definitionOf(m, schema.Time{})), locate) // for what it records

	bounds := v.compileBounds(e, func(parameter, side string) path { return root.to("parameters", parameter, side) })
	parameters, err := e.parameters(valuesOf(m.Parameters))
	if v.reportAll(err, locate) {
		values := make([]float64, len(m.Parameters))
		parameters.Values(values, nil)
		dated := e.datedParameters() // each experiment checks these, by its own calendar
		for _, b := range bounds {
			if message, hint := b.check(values); message != "" && !dated[b.name] {
				v.report(root.to("parameters", b.name, "value"), message, hint)
			}
		}
	}
	return len(v.problems) == before && !v.project.Faulty(root...)
}

// vetEquations compiles the model with all that the experiment adds to it.
func (s *scope) vetEquations() {
	twice := func(section, what, name string) {
		s.reportName(s.root.to(section, name),
			fmt.Sprintf("the model %q has %s %q already", s.Spec.Model, what, name), "give this one another name")
	}
	for _, name := range words.Sorted(s.Spec.Metrics) {
		if has(s.base.Metrics, name) {
			twice("metrics", "a metric", name)
		}
	}
	for _, name := range words.Sorted(s.Spec.Outputs) {
		if has(s.base.Outputs, name) {
			twice("outputs", "an output", name)
		}
	}
	definition := definitionOf(s.Model, s.Spec.Time)
	definition.Past = s.vetPast()
	s.translation = s.Calendar.Translate(definition)
	s.Definition = s.translation.Definition
	compiled, slips := s.compile(s.translation, s.locate)
	s.compiled = compiled
	s.keepWarnings(slips)
}

// compile records the problems and the warnings of a definition. It returns no model if there are problems.
func (v *vetter) compile(t dates.Translation, locate func([]string) path) (*model.Model, model.Errors) {
	compiled, err := model.Compile(t.Definition)
	if !v.reportAll(t.Restore(err), locate) {
		return nil, nil
	}
	slips, _ := errors.AsType[model.Errors](t.Restore(compiled.Warnings()))
	v.warnOf(slips, locate)
	return compiled, slips
}

// locate finds a path of the merged definition in the experiment or its model.
// The problems of an unsound model have been reported.
func (s *scope) locate(at []string) path {
	if len(at) == 0 {
		return s.root
	}
	if s.owns(at) {
		return inside(s.root, s.Model, at)
	}
	if !s.sound[s.Spec.Model] {
		return nil
	}
	return inside(path{"models", s.Spec.Model}, s.Model, at)
}

// owns reports whether a path of the merged definition leads into the experiment, which has all the series.
func (s *scope) owns(at []string) bool {
	switch section := at[0]; {
	case section == "series" || section == "past":
		return true
	case len(at) < 2:
		return false
	case section == "metrics":
		return has(s.Spec.Metrics, at[1])
	case section == "outputs":
		return has(s.Spec.Outputs, at[1])
	default:
		return section == "parameters" && has(s.Spec.Parameters, at[1])
	}
}

func (s *scope) vetTime() {
	if s.faulty("time") {
		return
	}
	time := s.Spec.Time
	grid, err := model.NewGrid(time.Horizon, time.Step, time.Method, time.Accuracy)
	at := s.root.to("time", "horizon")
	if err != nil && time.HorizonDate != "" {
		s.report(at, err.Error(), s.Calendar.Explain(s.Calendar.GridHint(time.Horizon), time.HorizonDate))
	} else if s.reportAt(err, at) {
		s.Grid = grid
	}
}
