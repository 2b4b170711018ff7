package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/coverage"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
)

// A Check is the steps that try one strategy on the unseen draws of a confidence.
type Check struct {
	// Coverage yields a *coverage.Result. Fan yields *coverage.Quantiles, and is nil without Courses.
	Coverage, Fan *execute.Node
	Courses       []Course
}

// A Course is what a side of a limit bounds, over time.
type Course struct {
	// Limit is the index of the side, with a min before its max, and one for an equality.
	Limit int
	// Uncertain says that the bound differs between draws. The fan is then of the quantity less the bound.
	Uncertain bool

	output model.Output
	bound  string
}

func (c Check) nodes() []*execute.Node {
	return slices.DeleteFunc([]*execute.Node{c.Coverage, c.Fan}, func(node *execute.Node) bool { return node == nil })
}

// draws is the input of a step that is posed with a confidence, if it needs one.
func (b *builder) draws(e *resolve.Experiment, point int, problem solve.Problem) []execute.Source {
	if c := problem.Goal.Confidence; c == nil || len(c.Drawn) == 0 {
		return nil
	}
	return []execute.Source{b.fitOf(e, point).estimates()}
}

// check plans the steps for the strategy that a simulation followed.
func (t trial) check(simulation *execute.Node) Check {
	e := t.experiment
	pose := func(system *system, goal solve.Goal) solve.Problem {
		goal.Confidence = e.Confidence(t.point, system.names, t.borrowed)
		return solve.Problem{Grid: e.Grid, Parameters: system.values(t.point, t.borrowed), Goal: goal}
	}
	system := t.systems.of(e, t.run.Strategy, e.Goal.Formulas()...)
	problem := pose(system, solve.Goal{Objective: e.Goal.Objective, Limits: e.Goal.Limits})
	sources := append(t.draws(e, t.index, problem), strategyOf(simulation, simulate.Followed))
	check := Check{Coverage: t.add(&coverage.Settings{Problem: problem}, system, sources...), Courses: t.courses()}
	if len(check.Courses) == 0 {
		return check
	}
	traces := make([]coverage.Trace, len(check.Courses))
	for i, course := range check.Courses {
		if course.Uncertain {
			traces[i].Less = course.bound
		}
	}
	system = t.systems.fanned(e, t.run.Strategy, check.Courses)
	check.Fan = t.add(&coverage.Fan{Problem: pose(system, solve.Goal{}), Traces: traces}, system, sources...)
	return check
}

// courses leaves out the limits on times and on formulas, which have none.
func (t trial) courses() (courses []Course) {
	e := t.experiment
	side := 0
	for _, limit := range e.Goal.Limits {
		output, traced := outputUnder(e.Definition.Metrics[limit.Metric])
		for _, bound := range slices.Compact([]string{limit.Min, limit.Max}) {
			if bound == "" {
				continue
			}
			if traced {
				courses = append(courses, Course{Limit: side, Uncertain: t.varies(bound), output: output, bound: bound})
			}
			side++
		}
	}
	return courses
}

func outputUnder(metric model.Metric) (output model.Output, traced bool) {
	switch metric.Kind {
	case "peak", "highest", "lowest", "final", "value":
		return model.Output{Of: metric.Of}, true
	case "integral":
		of := metric.Of
		if metric.From != "" {
			of = fmt.Sprintf("if(t < (%s), 0, %s)", metric.From, of)
		}
		if metric.Until != "" {
			of = fmt.Sprintf("if(t < (%s), %s, 0)", metric.Until, of)
		}
		return model.Output{Of: of, Integral: true}, true
	}
	return output, false
}

// varies reports whether a formula over parameters differs between the draws of the confidence.
func (t trial) varies(text string) bool {
	e := t.experiment
	formula, err := e.Formula(text)
	if err != nil {
		return false
	}
	fixed := e.Vary(t.point, e.Doubted(t.point), formula.Uses(), nil).Fixed
	return slices.ContainsFunc(formula.Uses(), func(name string) bool {
		_, isFixed := fixed[name]
		return !isFixed
	})
}

// fanned is like of, with an output for each course, and the parameters of their bounds.
func (s *systems) fanned(e *resolve.Experiment, strategy *resolve.Strategy, courses []Course) *system {
	id := use{experiment: e, strategy: strategy, needs: coverage.TraceOutput(0)}
	if known := s.byUse[id]; known != nil {
		return known
	}
	definition := ruledBy(e, strategy)
	definition.Outputs = map[string]model.Output{}
	var bounds []string
	for i, course := range courses {
		definition.Outputs[coverage.TraceOutput(i)] = course.output
		bounds = append(bounds, course.bound)
	}
	reduced, err := definition.Reduce(bounds...)
	s.err = cmp.Or(s.err, err)
	s.byUse[id] = s.bind(e, reduced)
	return s.byUse[id]
}
