package results

import (
	"errors"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/steps/replan"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// Reviews reads what planners did. A run is named by its Number, and errors are as those of a Source.
type Reviews struct{ stored *stored }

// A Story is how a plan changed from review to review in one world.
type Story struct {
	replan.Telling
	Sample int
	// These have a row of levels for each step. Hindsight is nil outside a study, or if it failed.
	Plans                  [][]float64
	Fixed, Done, Hindsight []float64
	// Estimates has the unknowns at each review, for a planner who learns.
	Estimates [][]float64
}

// CountOf gives a world's reviews as a report has them.
func CountOf(world replan.Outcome) reports.ReviewCount {
	return reports.ReviewCount{Made: world.Reviews, Infeasible: world.Infeasible, NotConverged: world.NotConverged}
}

// CountCells has the values of query.ReviewCounts, which are null where no review was made.
func CountCells(count reports.ReviewCount) []float64 {
	if count.Made == 0 {
		return []float64{math.NaN(), math.NaN(), math.NaN()}
	}
	return []float64{float64(count.Made), float64(count.Infeasible), float64(count.NotConverged)}
}

// reviewCount is that of the nominal world, and zero for any strategy without a planner.
func (s *stored) reviewCount(run *plan.Run) reports.ReviewCount {
	if run.Strategy.Reviews == nil || !s.engine.Outcome(run.Solve).Usable() {
		return reports.ReviewCount{}
	}
	return CountOf(usable[*replan.Result](s.engine, run.Solve).Worlds[0])
}

// optimumOf returns the step whose strategy a planner starts from.
func optimumOf(planner *execute.Node) *execute.Node {
	isStrategy := func(source execute.Source) bool { return source.Name == step.StrategyInput }
	return planner.Sources[slices.IndexFunc(planner.Sources, isStrategy)].Parent
}

// reviewedVerdict is no better than that of the optimum, since reviews search near it.
func reviewedVerdict(engine *execute.Engine, run *plan.Run, verdict step.Verdict) step.Verdict {
	if run.Strategy.Reviews == nil || verdict.Status != step.OK {
		return verdict
	}
	if first := engine.Outcome(optimumOf(run.Solve)).Verdict; first.Status != step.OK {
		reason := "the optimum that it starts from did not converge: " + first.Reason
		return step.Verdict{Status: first.Status, Reason: reason}
	}
	return verdict
}

// steps is nil unless the run is of a replan strategy, which the study covers.
func (r Reviews) steps(run int, study string) *plan.Review {
	_, steps, _ := r.stored.study(run, study)
	return steps.Review
}

// shared finds the steps of hindsight, which any replan strategy at the run's point has. It may be nil.
func (r Reviews) shared(run int, study string) *plan.Review {
	strategies := len(r.stored.Strategies)
	first := run - (run-plan.FirstRun)%strategies
	for other := first; other < first+strategies; other++ {
		if review := r.steps(other, study); review != nil {
			return review
		}
	}
	return nil
}

func (r Reviews) outcomes(nodes []*execute.Node) (worlds []replan.Outcome) {
	if r.stored.present(nodes...) != nil {
		return nil
	}
	for _, node := range nodes {
		worlds = append(worlds, usable[*replan.Result](r.stored.engine, node).Worlds...)
	}
	return worlds
}

// Worlds says, by sample, how a planner's reviews went. It is nil where there were none.
func (r Reviews) Worlds(run int, study string) []replan.Outcome {
	if review := r.steps(run, study); review != nil {
		return r.outcomes(review.Planners)
	}
	return nil
}

// HindsightWorlds is like Worlds, for the solves of hindsight beside a replan strategy.
func (r Reviews) HindsightWorlds(run int, study string) []replan.Outcome {
	return r.outcomes(r.steps(run, study).Hindsight)
}

// Hindsight has the objective of each sample's own optimum, or NaN. It is nil where the study has none.
func (r Reviews) Hindsight(run int, study string) (objectives []float64, err error) {
	review := r.shared(run, study)
	if review == nil {
		return nil, nil
	}
	err = r.stored.batches(run, study, review.HindsightSamples, func(batch Batch) error {
		objectives = append(objectives, batch.Objectives...)
		for i := range batch.Failures {
			objectives[batch.First+i] = math.NaN()
		}
		return nil
	})
	if _, missing := errors.AsType[Missing](err); missing {
		return nil, nil
	}
	return objectives, err
}

// HindsightSamples is like Source.Samples, for each sample's own optimum. The run is of a replan strategy.
func (r Reviews) HindsightSamples(run int, study string, each func(Batch) error) error {
	return r.stored.batches(run, study, r.steps(run, study).HindsightSamples, each)
}

// FixedSamples is like HindsightSamples, for the fixed plan.
func (r Reviews) FixedSamples(run int, study string, each func(Batch) error) error {
	return r.stored.batches(run, study, r.steps(run, study).FixedSamples, each)
}

// Story tells of the sample in which a replan strategy departs most from the fixed plan.
// For the empty study, it tells of the nominal world.
func (r Reviews) Story(run int, study string) (Story, error) {
	if study == "" {
		return r.storyOf(r.stored.run(run).Solve)
	}
	review := r.steps(run, study)
	chunk, most := -1, -1.0
	for i, node := range review.Planners {
		result := usable[*replan.Result](r.stored.engine, node)
		if result != nil && result.Telling != nil && result.Telling.Departure > most {
			chunk, most = i, result.Telling.Departure
		}
	}
	if chunk < 0 {
		return Story{}, Missing("the planner failed in every sample")
	}
	story, err := r.storyOf(review.Planners[chunk])
	if err != nil || r.stored.present(review.Hindsight[chunk]) != nil {
		return story, err
	}
	hindsight, err := load[*replan.Result](r.stored, review.Hindsight[chunk])
	if err == nil && hindsight.Worlds[story.World].Failure == "" {
		story.Hindsight = hindsight.Courses()[story.World].Strategy.Levels
	}
	return story, err
}

func (r Reviews) storyOf(planner *execute.Node) (Story, error) {
	result, err := load[*replan.Result](r.stored, planner)
	if err != nil {
		return Story{}, err
	}
	fixed, err := load[*solve.Result](r.stored, optimumOf(planner))
	if err != nil {
		return Story{}, err
	}
	story := Story{Fixed: fixed.Levels, Telling: *result.Telling, Sample: result.First + result.Telling.World}
	story.Done = result.Courses()[story.World].Strategy.Levels
	story.Plans = slices.Collect(slices.Chunk(result.Plans, len(story.Done)))
	if unknowns := len(story.Truth); unknowns > 0 {
		story.Estimates = slices.Collect(slices.Chunk(result.Estimates, unknowns))
	}
	return story, nil
}
