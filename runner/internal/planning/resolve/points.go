package resolve

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// vetPoints evaluates the parameters at every case and sweep point. It leaves Points nil if it cannot.
func (s *scope) vetPoints() {
	s.Cases = words.Sorted(s.Spec.Cases)
	if len(s.Cases) == 0 {
		s.Cases = []string{""}
	}
	bounds := s.compileBounds(s.Experiment, s.locateBound)
	ok := s.affordRuns() && s.vetAxes()
	defined := s.vetDefinitions()
	loaded := !s.faulty("parameters") && !s.faulty("cases") && !s.faulty("sweep")
	countable := !s.faulty("time") || len(s.datedParameters()) == 0
	ok = ok && defined && loaded && countable

	var points []Point
	for _, label := range s.Cases {
		parameters := s.compileCase(label)
		ok = ok && parameters != nil
		if ok {
			points = append(points, s.expand(label, parameters)...)
		}
	}
	if !ok {
		return
	}
	for _, point := range points {
		ok = s.vetPoint(point, bounds) && ok
	}
	if ok {
		s.Points = points
	}
}

// vetDefinitions checks the parameters before cases and sweeps. A definition that these
// always replace must be well formed, but closes no cycle.
func (s *scope) vetDefinitions() bool {
	definitions := valuesOf(s.Model.Parameters)
	ok := true
	for _, name := range s.Parameters {
		_, swept := s.Spec.Sweep[name]
		if !swept && slices.ContainsFunc(s.Cases, func(label string) bool { return s.Spec.Cases[label][name] == "" }) {
			continue
		}
		_, err := s.Formula(definitions[name])
		ok = s.reportAt(err, s.locate([]string{"parameters", name})) && ok
		definitions[name] = "0"
	}
	_, err := s.parameters(definitions)
	return s.reportDefinitions(err, "") && ok
}

// settable reports whether a case or a sweep names a parameter, and records a problem if not.
func (s *scope) settable(at path, name string) bool {
	if !s.hasParameter(name) && model.Suggest(name, s.Parameters) == "" {
		s.reportName(at, fmt.Sprintf("unknown parameter %q", name),
			words.Suggest(name, "parameter", s.Parameters)+
				"; to add one, first give it a value under the experiment's parameters")
		return false
	}
	return s.known(at, "parameter", name, s.Parameters)
}

func (s *scope) vetAxes() bool {
	ok := true
	for _, name := range words.Sorted(s.Spec.Sweep) {
		if s.settable(s.root.to("sweep", name), name) {
			s.Axes = append(s.Axes, Axis{Name: name, Values: sweepValues(s.Spec.Sweep[name])})
		} else {
			ok = false
		}
	}
	return ok
}

// sweepValues rounds computed points to 13 digits. That gives 0.3 for 0.30000000000000004,
// so a finer sweep, a list and another processor all meet the same cached points.
func sweepValues(sweep schema.Sweep) []float64 {
	if len(sweep.Values) > 0 {
		return sweep.Values
	}
	values := make([]float64, sweep.Count)
	for i := range values {
		if i == 0 {
			values[i] = sweep.From
			continue
		}
		share := float64(i) / float64(sweep.Count-1)
		x := float64(sweep.From*(1-share)) + float64(sweep.To*share)
		if sweep.Log {
			x = sweep.From * math.Pow(sweep.To/sweep.From, share)
		} else if math.Abs(x) < 1e-14*math.Abs(sweep.From) {
			x = 0
		}
		values[i], _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 12, 64), 64)
		if i == sweep.Count-1 {
			values[i] = sweep.To
		}
	}
	return values
}

func (s *scope) compileCase(label string) *model.Parameters {
	definitions := valuesOf(s.Model.Parameters)
	ok := true
	for name, value := range s.Spec.Cases[label] {
		if s.settable(s.root.to("cases", label, name), name) {
			definitions[name] = value
		} else {
			ok = false
		}
	}
	swept := make([]string, len(s.Axes))
	for i, axis := range s.Axes {
		swept[i] = axis.Name
	}
	parameters, err := s.parameters(definitions, swept...)
	if !s.reportDefinitions(err, label) || !ok {
		return nil
	}
	return parameters
}

// reportDefinitions records the errors in a case's parameters, and reports whether there were none.
// A cycle through the model's own definitions is laid at the override that closed it.
func (s *scope) reportDefinitions(err error, label string) bool {
	locate := s.locateValue(label, false)
	inModel := func(at []string) bool { return len(locate(at)) > 0 && locate(at)[0] == "models" }
	list, _ := errors.AsType[model.Errors](err)
	for i, e := range list {
		for _, name := range namesIn(e.Message) {
			if other := []string{"parameters", name}; inModel(list[i].Path) && s.hasParameter(name) && !inModel(other) {
				list[i].Path, list[i].Offset, list[i].Length = other, 0, 0
			}
		}
	}
	return s.reportAll(err, locate)
}

func (s *scope) expand(label string, parameters *model.Parameters) []Point {
	total := 1
	for _, axis := range s.Axes {
		total *= len(axis.Values)
	}
	points, given := make([]Point, total), make([]float64, len(s.Axes))
	for i := range points {
		for a, rest := len(s.Axes)-1, i; a >= 0; a-- {
			values := s.Axes[a].Values
			given[a] = values[rest%len(values)]
			rest /= len(values)
		}
		values := make([]float64, len(s.Parameters))
		parameters.Values(values, given)
		for j, x := range values {
			if x == 0 {
				values[j] = 0 // and never -0, which would be another key
			}
		}
		points[i] = Point{Case: label, Values: values}
	}
	return points
}

func (s *scope) vetPoint(point Point, all []bounds) bool {
	ok := true
	for _, b := range all {
		if message, hint := b.check(point.Values); message != "" {
			ok = false
			if s.inheritsTrouble(point, b.name) {
				continue
			}
			if at := s.locateValue(point.Case, true)([]string{"parameters", b.name}); at != nil && !s.reportedAt(at) {
				s.report(at, message+s.where(point), hint)
			}
		}
	}
	if !ok || s.compiled == nil || s.Grid.Steps == 0 {
		return ok
	}
	var list model.Errors
	if err := s.compiled.Check(s.Grid, point.Values); errors.As(s.translation.Restore(err), &list) {
		for _, e := range list {
			if at := s.locate(e.Path); at != nil && !s.reportedAt(at) {
				s.report(at, e.Message+s.where(point), e.Hint)
			}
		}
		return false
	}
	return true
}

// inheritsTrouble reports whether a parameter is derived from one that is no finite number.
func (s *scope) inheritsTrouble(point Point, name string) bool {
	_, uses := s.derivation(point.Case, name)
	return slices.ContainsFunc(uses, func(used string) bool {
		position, _ := s.Position(used)
		return !model.Finite(point.Values[position])
	})
}

// locateValue finds where a parameter gets its value in a case.
func (s *scope) locateValue(label string, swept bool) func([]string) path {
	return func(at []string) path {
		if len(at) < 2 {
			return s.root
		}
		name := at[1]
		if given, ok := s.overrides[name]; ok {
			return path{setFlag, given.written}
		}
		if swept && slices.ContainsFunc(s.Axes, func(a Axis) bool { return a.Name == name }) {
			return s.root.to("sweep", name)
		}
		if _, ok := s.Spec.Cases[label][name]; ok {
			return s.root.to("cases", label, name)
		}
		return s.locate(at)
	}
}

func (s *scope) locateBound(parameter, side string) path {
	if own := s.Spec.Parameters[parameter]; side == "min" && own.Min != "" || side == "max" && own.Max != "" {
		return s.root.to("parameters", parameter, side)
	}
	return s.locate([]string{"parameters", parameter, side})
}
