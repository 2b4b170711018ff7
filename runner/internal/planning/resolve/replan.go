package resolve

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/words"
)

const (
	// maxReviews bounds the solves of all planners, with those of hindsight.
	maxReviews = 20_000_000
	// maxReviewedWorlds bounds those of one study of one run, whose steps are small and many.
	maxReviewedWorlds = 100_000
	// maxPlanCells bounds reviews × time steps × controls: the plans of one world, which are held in memory.
	maxPlanCells = 25_000_000
	// WorldsPerStep takes about as long as a few cold solves, and spreads a small study over the cores.
	WorldsPerStep = 8
)

// Reviews is a vetted replan entry. Its lengths are in time steps.
type Reviews struct {
	Every, Delay int
	Learn        bool
}

// Given reports whether the levels or rules of a strategy are known before the experiment's optimum is.
func (s *Strategy) Given() bool { return !s.Solved() && s.Reviews == nil }

// Reviewed lists the replan strategies that a study covers.
func (e *Experiment) Reviewed(study *Study) []*Strategy {
	return slices.DeleteFunc(slices.Clone(e.Strategies), func(strategy *Strategy) bool {
		return strategy.Reviews == nil || !study.Covers(strategy.Name)
	})
}

// SobolWorldsSize is how many samples one step of a planner takes for a study's sensitivity analysis.
func SobolWorldsSize(study *Study) int { return max(1, WorldsPerStep/(len(study.Spec.Ranges)+2)) }

func (s *scope) vetReplan(strategy *Strategy, at path) {
	if s.faulty("replan", strategy.Name) || s.Grid.Steps == 0 {
		return
	}
	spec := s.Spec.Replan[strategy.Name]
	every, everyFits := s.vetWholeSteps(spec.Every, at, "every")
	delay, delayFits := s.vetWholeSteps(spec.Delay, at, "delay")
	if !everyFits || !delayFits {
		return
	}
	strategy.Reviews = &Reviews{Every: every, Delay: delay, Learn: spec.Learn}
	if spec.Learn {
		s.vetLearning(strategy.Name, at.to("learn"))
	}
	if remaining := s.Grid.Steps - s.Now; remaining > 0 && every >= remaining {
		s.warn(at.to("every"), fmt.Sprintf("the second review of %q would not come before the horizon, "+
			"so its first plan is never changed", strategy.Name), "review more often, or lengthen the horizon")
	}
	s.affordReviews(strategy.Reviews, at.to("every"))
}

// vetWholeSteps counts the time steps in the length that a field gives. No more than the grid's can matter.
func (s *scope) vetWholeSteps(length float64, at path, field string) (steps int, ok bool) {
	count := math.Round(length / s.Grid.Step)
	if length > 0 && count < 1 || math.Abs(length/s.Grid.Step-count) > snap*count {
		s.report(at.to(field), fmt.Sprintf("%s is %s, which is not a multiple of the step %s",
			field, words.Number(length), words.Number(s.Grid.Step)), "change one of them")
		return 0, false
	}
	return int(min(count, float64(s.Grid.Steps))), true
}

// reviewsPerWorld is at most how often a planner solves.
func (e *Experiment) reviewsPerWorld(reviews *Reviews) float64 {
	return math.Ceil(float64(e.Grid.Steps-e.Now) / float64(reviews.Every))
}

func (s *scope) affordReviews(reviews *Reviews, at path) {
	count := s.reviewsPerWorld(reviews)
	if cells := count * float64(s.Grid.Steps) * float64(len(s.Controls)); cells > maxPlanCells {
		s.report(at, fmt.Sprintf("the plans of %s reviews hold %s levels, over the limit of %s", words.Grouped(count),
			words.Grouped(cells), words.Grouped(maxPlanCells)), "review less often, or take a longer step")
		return
	}
	s.spend(&s.used.reviews, count*float64(len(s.Points)), maxReviews, "reviews", at,
		"a plan is reviewed for every case and sweep point: ask for fewer of those, or review less often")
}

// affordWorlds bounds what planners add to a study.
func (s *scope) affordWorlds(study *Study, at path) bool {
	reviewed := s.Reviewed(study)
	if len(reviewed) == 0 {
		return true
	}
	field := at.to("samples")
	if study.Spec.Grid > 0 {
		field = at.to("grid")
	}
	samples := float64(study.Samples)
	worlds, steps := samples, math.Ceil(samples/WorldsPerStep)
	if len(study.Spec.Sensitivity) > 0 {
		worlds *= float64(len(study.Spec.Ranges) + 3)
		steps += math.Ceil(samples / float64(SobolWorldsSize(study)))
	}
	const hint = "a planner makes all its reviews anew in each sample: " +
		"ask for fewer samples, review less often, or give the study strategies without a planner"
	if worlds > maxReviewedWorlds {
		s.report(field, fmt.Sprintf("the study runs the planner of %q in %s worlds, over the limit of %s",
			reviewed[0].Name, words.Grouped(worlds), words.Grouped(maxReviewedWorlds)), hint)
		return false
	}
	solves := samples // of hindsight
	for _, strategy := range reviewed {
		solves += float64(worlds * s.reviewsPerWorld(strategy.Reviews))
	}
	points := float64(len(s.Points))
	return s.spend(&s.used.reviews, points*solves, maxReviews, "reviews", field, hint) &&
		s.spend(&s.used.studySteps, points*steps*float64(len(reviewed)+1), maxStudySteps, "perturb steps", field, hint)
}

// vetUnreviewed refuses to replay a planner, whose levels hold in one world only and would pass for feedback.
func (s *scope) vetUnreviewed(origin *Experiment, strategy string, at path) bool {
	if !has(origin.Spec.Replan, strategy) {
		return true
	}
	s.report(at, fmt.Sprintf("the strategy %q of the experiment %q is reviewed as its epidemic unfolds, "+
		"so it has no levels to replay", strategy, origin.Name),
		`to try it under other parameter values, add a study to that experiment; or replay "optimal"`)
	return false
}
