package resolve

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// setFlag begins the path of a value that comes from the command line.
const setFlag = "--set"

// An override is a value of --set, spelled out for one parameter.
type override struct{ value, written string }

// parseOverrides reads each NAME=VALUE, and returns them by experiment and parameter. The last value of a name wins.
func (v *vetter) parseOverrides(set []string, chosen map[string]bool) map[string]map[string]override {
	overrides := map[string]map[string]override{}
	for _, text := range set {
		name, value := cutAssignment(text)
		at := path{setFlag, text}
		if name == "" || value == "" {
			v.report(at, "expected NAME=VALUE", fmt.Sprintf("for example: %s R0=3.3", setFlag))
			continue
		}
		takers, refusal := v.takers(name, chosen)
		for _, experiment := range takers {
			values, problem := v.project.Assign(experiment, name, value)
			if problem != nil {
				v.report(at, problem.Message, problem.Hint)
			}
			if overrides[experiment] == nil {
				overrides[experiment] = map[string]override{}
			}
			for parameter, spelled := range values {
				overrides[experiment][parameter] = override{value: spelled, written: name + "=" + value}
			}
		}
		if takers == nil && len(chosen) > 0 {
			v.explainUntaken(at, name, refusal, chosen)
		}
	}
	return overrides
}

// cutAssignment looks past the subscripts of the name, since a member such as ">=65" may hold the sign.
func cutAssignment(text string) (name, value string) {
	end := 0
	if names := model.FindNames(text); len(names) > 0 && strings.TrimSpace(text[:names[0][0]]) == "" {
		end = names[0][1]
	}
	rest, value, _ := strings.Cut(text[end:], "=")
	return strings.TrimSpace(text[:end] + rest), strings.TrimSpace(value)
}

// takers lists those of some experiments that have a parameter for the name. Refusal is why one could not read it.
func (v *vetter) takers(name string, experiments map[string]bool) (takers []string, refusal *schema.Problem) {
	for _, experiment := range words.Sorted(experiments) {
		spec := v.project.Experiments[experiment]
		members, problem := v.project.Assign(experiment, name, "0")
		refusal = cmp.Or(refusal, problem)
		isParameter := func(name string) bool {
			return has(spec.Parameters, name) || has(v.project.Models[spec.Model].Parameters, name)
		}
		if slices.ContainsFunc(words.Sorted(members), isParameter) {
			takers = append(takers, experiment)
		}
	}
	return takers, refusal
}

func (v *vetter) explainUntaken(at path, name string, refusal *schema.Problem, chosen map[string]bool) {
	switch others, _ := v.takers(name, v.choose(nil)); {
	case others != nil:
		v.warnings = append(v.warnings, schema.Problem{
			Message: fmt.Sprintf("%s %s changes nothing: only experiments that --only leaves out have the parameter %q",
				setFlag, at[1], name),
		})
	case refusal != nil:
		v.report(at, refusal.Message, refusal.Hint)
	default:
		v.known(at, "parameter", name, v.parametersOf(chosen))
	}
}

func (v *vetter) parametersOf(experiments map[string]bool) (parameters []string) {
	for name := range experiments {
		spec := v.project.Experiments[name]
		parameters = slices.Concat(parameters, words.Sorted(spec.Parameters),
			words.Sorted(v.project.Models[spec.Model].Parameters))
	}
	model.SortNames(parameters)
	return slices.Compact(parameters)
}

// override rewrites the experiment as if its file gave these values, in every case and unswept.
func (s *scope) override(overrides map[string]override) {
	s.overrides = maps.Clone(overrides)
	maps.DeleteFunc(s.overrides, func(name string, _ override) bool { return !s.hasParameter(name) })
	s.overridden = s.overrides
	if len(s.overrides) == 0 {
		return
	}
	s.Spec.Sweep, s.Spec.Cases = maps.Clone(s.Spec.Sweep), maps.Clone(s.Spec.Cases)
	for label, values := range s.Spec.Cases {
		s.Spec.Cases[label] = maps.Clone(values)
	}
	for name, given := range s.overrides {
		s.Model.Parameters[name] = overlay(s.Model.Parameters[name], schema.Quantity{Value: given.value})
		delete(s.Spec.Sweep, name)
		for _, values := range s.Spec.Cases {
			delete(values, name)
		}
	}
}

// Applicable keeps those of only and set that mean something in a project, such as an earlier revision.
func Applicable(project *schema.Project, only, set []string) (keptOnly, keptSet []string) {
	keptOnly = slices.DeleteFunc(slices.Clone(only), func(name string) bool {
		_, ok := project.Experiments[name]
		return !ok
	})
	return keptOnly, slices.DeleteFunc(slices.Clone(set), func(text string) bool {
		v := newVetter(project)
		return len(v.parseOverrides([]string{text}, v.choose(keptOnly))) == 0
	})
}
