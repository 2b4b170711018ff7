package plan

import (
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
)

// A solveID names an optimize or a discretize step, which several runs may need.
type solveID struct {
	experiment *resolve.Experiment
	point      int
	// restrictions is nil for the optimum.
	restrictions *solve.Restrictions
	robust       bool
}

func (b *builder) solve(id solveID) *execute.Node {
	if b.solves[id] != nil {
		return b.solves[id]
	}
	e := id.experiment
	if id.restrictions == nil {
		system := b.systems.of(e, nil, slices.Concat(e.Goal.Formulas(), e.StartParameters)...)
		settings := &solve.Optimize{Problem: b.problem(id, system), Solver: e.Solver}
		sources := append(b.fitOf(e, id.point).gate(), b.candidates(e, id.point)...)
		sources = append(sources, b.draws(e, id.point, settings.Problem)...)
		b.solves[id] = b.add(settings, system, sources...)
		return b.solves[id]
	}
	optimum := b.solve(solveID{experiment: e, point: id.point, robust: id.robust})
	system := b.systems.of(e, nil, e.Goal.Formulas()...)
	settings := &solve.Discretize{Problem: b.problem(id, system), Restrictions: *id.restrictions}
	sources := append(b.draws(e, id.point, settings.Problem), strategyOf(optimum, solve.Best))
	b.solves[id] = b.add(settings, system, sources...)
	return b.solves[id]
}

func (b *builder) problem(id solveID, system *system) solve.Problem {
	e := id.experiment
	point := b.point(e, id.point)
	problem := solve.Problem{Grid: e.Grid, Parameters: system.values(point, nil), Goal: *e.Goal}
	if id.robust && e.Confident() {
		problem.Goal.Confidence = e.Confidence(point, system.names, nil)
	} else if id.robust {
		problem.Goal.Robust = e.Vary(point, e.Robust().Ranges, system.names, nil)
		problem.Goal.Worst = e.Robust().Objective == "worst"
	}
	return problem
}
