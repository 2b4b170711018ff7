package replan

import (
	"math"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A Result is what was done in each world. In a study, a world that fails leaves the status ok.
type Result struct {
	step.Verdict
	// First is the number of the first sample.
	First  int       `json:"first,omitempty"`
	Worlds []Outcome `json:"worlds,omitempty"`
	// Telling is nil for hindsight, for Sobol indices, and where every world failed.
	Telling *Telling `json:"telling,omitempty"`

	// levels and parts have those of each world in turn.
	levels, parts []float64
	// Plans has the levels of the whole grid, and Estimates the unknowns, at each review of the telling world.
	Plans, Estimates []float64 `json:"-"`
}

// An Outcome is how the reviews went in one world. Hindsight counts as one review.
type Outcome struct {
	Failure string `json:"failure,omitempty"`
	// Of the Reviews, the Infeasible ones found no plan within the limits.
	Reviews      int `json:"reviews,omitempty"`
	Infeasible   int `json:"infeasible,omitempty"`
	NotConverged int `json:"not_converged,omitempty"`

	Substeps int `json:"substeps,omitempty"`
	// Levels and Parts count the world's numbers in those arrays.
	Levels int `json:"levels,omitempty"`
	Parts  int `json:"parts,omitempty"`
}

// Telling is the world of a step in which what was done lies farthest from the fixed plan.
// Only its plans are kept, since those of all would take many times the room of the rest.
type Telling struct {
	// World is a position in Result.Worlds.
	World int `json:"world"`
	// Departure is the mean distance between the two, as a share of the controls' ranges.
	Departure float64 `json:"departure"`
	// Steps are those of its reviews.
	Steps []int `json:"steps,omitempty"`
	// Point has its uncertain parameters, and Truth its values of the unknowns.
	Point []float64 `json:"point,omitempty"`
	Truth []float64 `json:"truth,omitempty"`
}

func newResult(worlds *perturb.Study) *Result {
	result := &Result{Verdict: step.Verdict{Status: step.OK}}
	if worlds != nil {
		result.First = worlds.First
	}
	return result
}

// Arrays implements step.Result.
func (r *Result) Arrays() step.Arrays {
	return step.Arrays{Bulk: []*[]float64{&r.levels, &r.parts, &r.Plans, &r.Estimates}}
}

func (r *Result) addFailure(reason string) { r.Worlds = append(r.Worlds, Outcome{Failure: reason}) }

func (r *Result) add(done model.Strategy, reviews []optimize.Review) {
	outcome := Outcome{Reviews: len(reviews), Substeps: done.Substeps, Levels: len(done.Levels), Parts: len(done.Parts)}
	for _, review := range reviews {
		switch string(review.Status) {
		case step.OK:
		case step.Infeasible:
			outcome.Infeasible++
		default:
			outcome.NotConverged++
		}
	}
	r.Worlds = append(r.Worlds, outcome)
	r.levels = append(r.levels, done.Levels...)
	r.parts = append(r.parts, step.StoreParts(done.Parts)...)
}

// consider keeps the plans of the world that is added next, if it is the most telling so far.
func (r *Result) consider(w world, course optimize.Course, departure float64) {
	if r.Telling != nil && departure <= r.Telling.Departure {
		return
	}
	r.Telling = &Telling{World: len(r.Worlds), Departure: departure, Point: w.point, Truth: w.truth}
	r.Plans, r.Estimates = nil, nil
	for _, review := range course.Reviews {
		r.Telling.Steps = append(r.Telling.Steps, review.Step)
		r.Plans = append(r.Plans, review.Levels...)
		r.Estimates = append(r.Estimates, review.Estimates...)
	}
}

// departure measures a Telling's.
func departure(problem optimize.Problem, first, done model.Strategy) float64 {
	low, high := problem.Model.Bounds(problem.Parameters)
	from := problem.Model.PastSteps(problem.Grid) * len(low)
	sum := 0.0
	for i := from; i < len(done.Levels); i++ {
		if width := high[i%len(low)] - low[i%len(low)]; width > 0 {
			sum += math.Abs(done.Levels[i]-first.Levels[i]) / width
		}
	}
	return sum / float64(max(1, len(done.Levels)-from))
}

// Courses returns what was done in each world. It needs the bulk.
func (r *Result) Courses() []step.Course {
	courses := make([]step.Course, len(r.Worlds))
	levels, parts := r.levels, r.parts
	for i, w := range r.Worlds {
		done := model.Strategy{Levels: levels[:w.Levels], Substeps: w.Substeps, Parts: step.LoadParts(parts[:w.Parts])}
		courses[i] = step.Course{Strategy: done, Failure: w.Failure}
		levels, parts = levels[w.Levels:], parts[w.Parts:]
	}
	return courses
}

// Done hands on the strategy of the nominal world.
var Done = &step.Output{Of: func(_ step.Spec, result step.Result) step.Value {
	return step.StrategyValue(result.(*Result).Courses()[0].Strategy)
}}

// Courses hands on those of all the worlds.
var Courses = &step.Output{Of: func(_ step.Spec, result step.Result) step.Value {
	r := result.(*Result)
	return step.CoursesValue(r.First, r.Courses())
}}
