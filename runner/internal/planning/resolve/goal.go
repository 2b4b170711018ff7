package resolve

import (
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

func (s *scope) vetGoal() {
	spec := s.Spec.Optimize
	at := s.root.to("optimize")
	if spec == nil || s.faulty("optimize") {
		return
	}
	s.Goal = &solve.Goal{Maximize: spec.Maximize != "", Every: s.vetEvery()}
	s.vetObjective(at)
	for _, metric := range words.Sorted(spec.Limits) {
		s.vetLimit(metric, at.to("limits", metric))
	}
	s.Solver = optimize.Settings{
		Method: spec.Method, Damping: spec.Damping, Passes: spec.Passes, Start: map[string]string{},
	}
	for _, control := range words.Sorted(spec.Start) {
		start, err := s.Calendar.Formula(spec.Start[control], append(slices.Clone(s.Parameters), "t"))
		err = s.nameMisplaced(err, "only numbers, parameters and t can be used there")
		if here := at.to("start", control); s.known(here, "control", control, s.Controls) && s.reportAt(err, here) {
			s.Solver.Start[control] = start.String()
			s.StartParameters = append(s.StartParameters,
				slices.DeleteFunc(slices.Clone(start.Uses()), func(name string) bool { return name == "t" })...)
		}
	}
	if spec.Robust != nil {
		s.vetRobust(at.to("robust"))
	}
}

func (s *scope) vetObjective(at path) {
	field := at.to("minimize")
	if s.Goal.Maximize {
		field = at.to("maximize")
	}
	objective, err := s.Objective()
	if !s.reportAt(err, field) {
		return
	}
	s.Goal.Objective = objective.String()
	if !slices.ContainsFunc(objective.Uses(), func(name string) bool { return slices.Contains(s.Metrics, name) }) {
		s.report(field, "the objective names no metric, so no strategy can change it",
			words.Suggest("", "metric", s.Metrics))
	}
}

func (s *scope) vetLimit(metric string, at path) {
	spec := s.Spec.Optimize.Limits[metric]
	s.known(at, "metric", metric, s.Metrics)
	side := func(text, field string) (*model.Formula, string) {
		if text == "" {
			return nil, ""
		}
		formula, err := s.Formula(text)
		if !s.reportAt(err, at.to(field)) {
			return nil, ""
		}
		for _, point := range s.Points {
			if x := formula.Eval(point.Values); !model.Finite(x) {
				s.report(at.to(field),
					fmt.Sprintf("the limit on %q comes to %s%s", metric, words.Number(x), s.where(point)),
					"a limit must be a finite number")
				break
			}
		}
		return formula, formula.String()
	}
	low, lowText := side(spec.Min, "min")
	high, highText := side(spec.Max, "max")
	s.Goal.Limits = append(s.Goal.Limits, optimize.Limit{Metric: metric, Min: lowText, Max: highText})
	if low == nil || high == nil {
		return
	}
	for _, point := range s.Points {
		if a, b := low.Eval(point.Values), high.Eval(point.Values); a > b {
			s.report(at.to("min"),
				fmt.Sprintf("the limit on %q has a min of %s, above its max of %s%s", metric, words.Number(a),
					words.Number(b), s.where(point)), "swap or correct them")
			return
		}
	}
}
