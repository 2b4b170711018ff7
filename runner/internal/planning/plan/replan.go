package plan

import (
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/replan"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A Review is the steps that a study has only for a replan strategy.
type Review struct {
	// Planners find the levels that Study.Samples measure, chunk by chunk, and SobolPlanners those of Study.Sobol.
	Planners, SobolPlanners []*execute.Node
	// Hindsight finds the optimum of each world, and HindsightSamples measure that. A point's strategies share them.
	Hindsight, HindsightSamples []*execute.Node
	// FixedSamples measure the fixed plan, even where the study leaves that strategy out.
	FixedSamples []*execute.Node
}

func (r *Review) roles(study, strategy string) []role {
	if r == nil {
		return nil
	}
	return []role{
		{study + " of " + strategy, slices.Concat(r.Planners, r.SobolPlanners)},
		{study, r.Hindsight},
		{study + " with hindsight", r.HindsightSamples},
		{study + " of " + resolve.Optimal, r.FixedSamples},
	}
}

// A reviewing plans the solves that follow the optimum of one point.
type reviewing struct {
	*builder
	experiment *resolve.Experiment
	index      int
	system     *system
	problem    solve.Problem
	optimum    *execute.Node
}

func (b *builder) reviewing(e *resolve.Experiment, index int) reviewing {
	id := solveID{experiment: e, point: index, robust: e.Robust() != nil}
	system := b.systems.of(e, nil, e.Goal.Formulas()...)
	return reviewing{
		builder: b, experiment: e, index: index, system: system, problem: b.problem(id, system), optimum: b.solve(id),
	}
}

// nominal says where the levels of a replan strategy's own run come from.
func (r reviewing) nominal(reviews *resolve.Reviews) execute.Source {
	return strategyOf(r.add(r.settings(reviews, nil), r.system, r.sources(nil)...), replan.Done)
}

// settings lack the worlds. The study is nil for the nominal one.
func (r reviewing) settings(reviews *resolve.Reviews, study *resolve.Study) *replan.Settings {
	settings := &replan.Settings{Problem: r.problem, Every: reviews.Every, Delay: reviews.Delay}
	if reviews.Learn {
		settings.Learn = r.learning(study)
	}
	return settings
}

func (r reviewing) sources(study *resolve.Study) []execute.Source {
	sources := []execute.Source{strategyOf(r.optimum, solve.Best)}
	if study != nil && study.Spec.Posterior {
		sources = append(sources, r.fitOf(r.experiment, r.index).estimates())
	} else {
		sources = append(sources, r.draws(r.experiment, r.index, r.problem)...)
	}
	return sources
}

// chunks cuts a part of a study up, and has each piece say how the wanted parameters vary.
func (r reviewing) chunks(study *resolve.Study, part perturb.Study, wanted []string) (chunks []*perturb.Study) {
	e, point := r.experiment, r.point(r.experiment, r.index)
	part.Variation = e.Vary(point, e.Uncertain(point, study), wanted, nil)
	for first, size := 0, chunkSize(study, part); first < study.Samples; first += size {
		part.First, part.Count = first, min(size, study.Samples-first)
		chunks = append(chunks, new(part))
	}
	return chunks
}

func chunkSize(study *resolve.Study, part perturb.Study) int {
	if part.Part == perturb.Sobol {
		return resolve.SobolWorldsSize(study)
	}
	return resolve.WorldsPerStep
}

// planners make a strategy's reviews in the worlds of a part of a study.
func (r reviewing) planners(
	reviews *resolve.Reviews, study *resolve.Study, part perturb.Study,
) (nodes []*execute.Node) {
	settings := *r.settings(reviews, study)
	wanted := r.system.names
	if settings.Learn != nil {
		wanted = slices.Concat(wanted, settings.Learn.Parameters())
	}
	for _, settings.Worlds = range r.chunks(study, part, wanted) {
		nodes = append(nodes, r.add(new(settings), r.system, r.sources(study)...))
	}
	return nodes
}

// hindsight solves each world of a study once, however many strategies are reviewed in it.
func (r reviewing) hindsight(study *resolve.Study, part perturb.Study) (nodes []*execute.Node) {
	var planners [][]*execute.Node
	for _, strategy := range r.experiment.Reviewed(study) {
		planners = append(planners, r.planners(strategy.Reviews, study, part))
	}
	for i, worlds := range r.chunks(study, part, r.system.names) {
		sources := r.sources(study)
		for _, chunks := range planners {
			source := coursesOf(chunks[i])
			source.Optional = true
			sources = append(sources, source)
		}
		nodes = append(nodes, r.add(&replan.Hindsight{Problem: r.problem, Worlds: worlds}, r.system, sources...))
	}
	return nodes
}

func coursesOf(planner *execute.Node) execute.Source {
	return execute.Source{Name: step.CoursesInput, Parent: planner, Output: replan.Courses}
}

// reviewedStudy plans a study in each sample of which a planner starts anew. part gives the design of each part.
func (t trial) reviewedStudy(study *resolve.Study, part func(perturb.Part) perturb.Study) Study {
	e, reviews := t.experiment, t.run.Strategy.Reviews
	r := t.reviewing(e, t.index)
	samples := part(perturb.Samples)
	review := &Review{Planners: r.planners(reviews, study, samples), Hindsight: r.hindsight(study, samples)}
	planned := Study{Name: study.Name, Review: review}
	planned.Samples = r.measure(study, samples, review.Planners, e.Metrics)
	review.HindsightSamples = r.measure(study, samples, review.Hindsight, e.Metrics)
	ranges := e.Uncertain(t.point, study)
	review.FixedSamples = t.fixed().steps(samples, ranges, study.Samples, e.ChunkSize(), e.Metrics...)
	if metrics := e.Sensitive(study); len(metrics) > 0 {
		review.SobolPlanners = r.planners(reviews, study, part(perturb.Sobol))
		planned.Sobol = r.measure(study, part(perturb.Sobol), review.SobolPlanners, metrics)
	}
	planned.Bands = r.bands(study, part(perturb.Bands), review.Planners)
	return planned
}

// fixed is the trial of the optimum at the same point.
func (t trial) fixed() trial {
	e := t.experiment
	optimal := e.Strategies[slices.Index(e.StrategyNames(), resolve.Optimal)]
	run := *t.run
	run.Strategy = optimal
	run.Simulate = t.simulate(e, t.index, optimal, t.strategy(e, t.index, optimal))
	t.run = &run
	return t
}

// measure plans a perturb step for each chunk of courses.
func (r reviewing) measure(
	study *resolve.Study, part perturb.Study, courses []*execute.Node, metrics []string,
) (nodes []*execute.Node) {
	system := r.systems.of(r.experiment, nil, metrics...)
	for i, chunk := range r.chunks(study, part, system.names) {
		nodes = append(nodes, r.perturb(study, *chunk, system, courses[i]))
	}
	return nodes
}

func (r reviewing) bands(study *resolve.Study, part perturb.Study, planners []*execute.Node) *execute.Node {
	system := r.systems.traced(r.experiment, nil)
	part = *r.chunks(study, part, system.names)[0]
	part.Count = r.experiment.BandSamples(study)
	var needed []*execute.Node
	for _, sample := range part.Banded() {
		if planner := planners[sample/resolve.WorldsPerStep]; !slices.Contains(needed, planner) {
			needed = append(needed, planner)
		}
	}
	return r.perturb(study, part, system, needed...)
}

func (r reviewing) perturb(
	study *resolve.Study, part perturb.Study, system *system, courses ...*execute.Node,
) *execute.Node {
	var sources []execute.Source
	for _, planner := range courses {
		sources = append(sources, coursesOf(planner))
	}
	if study.Spec.Posterior {
		sources = append(sources, r.fitOf(r.experiment, r.index).estimates())
	}
	part.Reviewed = true
	return r.add(&perturb.Settings{Grid: r.experiment.Grid, Study: part}, system, sources...)
}
