package query

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// Vet checks the claims and figures of each experiment that has an outline, before anything is computed.
// It checks names, and never numbers: a `where` that picks nothing fails its claim, and is no invalid input.
// A reference to an experiment that exists but has no outline goes unchecked.
func Vet(project *schema.Project, outlines map[string]Outline) schema.Problems {
	v := &vetter{project: project, outlines: outlines, parsed: map[formulaKey]parsed{}}
	for _, name := range words.Sorted(outlines) {
		home := v.experiment(name)
		at := path{"experiments", name}
		for _, claim := range words.Sorted(home.Expect) {
			if here := at.to("expect", claim); !project.Faulty(here...) {
				v.claim(home, here, home.Expect[claim])
			}
		}
		for _, figure := range words.Sorted(home.Figures) {
			if here := at.to("figures", figure); !project.Faulty(here...) {
				v.figure(home, here, home.Figures[figure])
			}
		}
	}
	return v.problems.Sorted()
}

type vetter struct {
	project  *schema.Project
	outlines map[string]Outline
	parsed   map[formulaKey]parsed
	problems schema.Problems
}

// A path leads to a value in the user's files.
type path []string

func (p path) to(more ...string) path { return slices.Concat(p, more) }

type experiment struct {
	schema.Experiment
	name    string
	outline Outline
}

// experiment is nil for one that has no outline.
func (v *vetter) experiment(name string) *experiment {
	outline, ok := v.outlines[name]
	if !ok {
		return nil
	}
	return &experiment{v.project.Experiments[name], name, outline}
}

func (v *vetter) report(at path, message, hint string) {
	v.problems = append(v.problems, v.project.Problem(at, 0, 0, message, hint))
}

// known reports whether name is among the names of its kind, and records a problem if not.
func (v *vetter) known(at path, kind, name string, among []string) bool {
	if slices.Contains(among, name) {
		return true
	}
	hint := words.Suggest(name, kind, among)
	if len(among) == 0 {
		hint = "the experiment declares no " + kind
	}
	v.report(at, fmt.Sprintf("unknown %s %q", kind, name), hint)
	return false
}

type formulaKey struct {
	experiment, text, table string
}

type parsed struct {
	uses []string
	err  error
}

// formula checks text over the columns of a table, and returns those that it reads.
// A problem's message ends with place.
func (v *vetter) formula(e *experiment, at path, text, place string, table *Table) (uses []string, ok bool) {
	key := formulaKey{e.name, text, table.Name}
	result, met := v.parsed[key]
	if !met {
		var formula *model.Formula
		formula, result.err = e.outline.Calendar.Formula(text, table.Numeric(e.outline))
		if result.err == nil {
			result.uses = formula.Uses()
		}
		v.parsed[key] = result
	}
	var faults model.Errors
	if result.err != nil && !errors.As(result.err, &faults) {
		faults = model.Errors{{Message: result.err.Error()}}
	}
	for _, fault := range faults {
		hint := fault.Hint
		marked := text[min(fault.Offset, len(text)):min(fault.Offset+fault.Length, len(text))]
		if better := v.noColumn(e, table, marked); better != "" {
			hint = better
		}
		v.problems = append(v.problems,
			v.project.Problem(at, fault.Offset, fault.Length, fault.Message+" in "+place, hint))
	}
	return result.uses, result.err == nil
}

// noColumn explains why a name that the user knows cannot be read, if it is one.
func (v *vetter) noColumn(e *experiment, table *Table, name string) string {
	_, isTerm := v.project.Models[e.Model].Terms[name]
	_, isSeries := e.Series[name]
	switch {
	case slices.Contains(table.Numeric(e.outline), name):
		return "" // the fault is in how it is used
	case IsText(name) || table.key(name).text:
		return fmt.Sprintf("%s is text, and a formula takes numbers; pick it with where: %[1]s: \"NAME\"", name)
	case (isTerm || isSeries) && (table == ofFigures || table.Name == Trajectories):
		return fmt.Sprintf("a term or a series is no column; make it one with outputs: %q: %[1]q", name)
	case isTerm || isSeries:
		return fmt.Sprintf("a term is no column; write it out, or add a metric such as metrics: top: highest: %q",
			name)
	case table == ofFigures:
		return ""
	case table.Name == Estimates && slices.Contains(MarginalColumns, name):
		return name + " is of the posterior; " + askForPosterior
	case table.Name == Runs && slices.Contains(Traced(e.outline), name):
		return fmt.Sprintf("%s changes over time; set table: %q, "+
			"or make it one number with a metric, such as metrics: top: highest: %[1]q", name, Trajectories)
	case table.Name == Sensitivity && slices.Contains(e.outline.Metrics, name):
		return fmt.Sprintf(`pick its indices with where: metric: %q, and claim value: "first" or "total"`, name)
	case table.Name == Sensitivity && slices.Contains(e.outline.Parameters, name):
		return fmt.Sprintf(`pick its indices with where: parameter: %q, and claim value: "first" or "total"`, name)
	}
	return e.elsewhere(name, func(other *Table) bool { return slices.Contains(other.Numeric(e.outline), name) })
}

// References lists the experiments that the claims and figures of spec name, sorted.
// It may include the experiment itself, and names that do not exist.
func References(spec schema.Experiment) (names []string) {
	add := func(wheres ...schema.Where) {
		for _, where := range wheres {
			names = append(names, where[Experiment].Names...)
		}
	}
	for _, claim := range spec.Expect {
		add(claim.RelativeTo)
	}
	for _, figure := range spec.Figures {
		for _, p := range figure.Panels {
			add(p.Where, p.X.RelativeTo, p.Y.RelativeTo, p.Z.RelativeTo)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
