package optimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// Reviews say when a plan is made anew, and from what.
type Reviews struct {
	// Every is the steps between reviews, the first of which is where the model's past ends.
	// Delay is by how many steps the planner's knowledge lags.
	Every, Delay int
	// Learn, unless nil, hides the states from the planner, who fits its parameters to observations instead.
	Learn *Learning
}

// Learning is the fit that a planner repeats at each review.
type Learning struct {
	// Fit has the real rows that were fitted.
	Fit FitProblem
	// Schedule has, by observation, every row that could be reported up to the horizon. Their values are not used.
	Schedule [][]Row
	// Start is the best fit.
	Start []float64
	// Parameters writes all the parameters of the Problem at some values of the unknowns.
	Parameters func(dst, unknowns []float64)

	syllabus syllabus
}

// A World is the truth, which a planner does not know.
type World struct {
	// Parameters are those of the Problem's model.
	Parameters []float64
	// The rest serve Learning. Fit has the value of each parameter of the fit.
	Fit map[string]float64
	// KeepsRows says that the real rows stand, and that only later ones are drawn.
	KeepsRows bool
	Seed      [2]uint64
}

// A Course is what came of reviewing a plan in one world.
type Course struct {
	// Strategy is what was done.
	Strategy model.Strategy `json:"strategy"`
	// Reviews leaves out those after the last time at which levels may change.
	Reviews []Review `json:"reviews"`
}

// A Review is one solve for the time that remained.
type Review struct {
	Step int `json:"step"`
	// Status is Infeasible where no plan met the limits, and the closest was followed.
	Status Status `json:"status"`
	// Levels has a row for each step of the whole grid: what had been done, and then the plan.
	Levels []float64 `json:"levels"`
	// Objective is that of the whole grid, as the planner expected it.
	Objective float64 `json:"objective"`
	// Estimates are the unknowns of Learning.
	Estimates []float64 `json:"estimates,omitempty"`
}

// A Planner solves a problem again and again as a world unfolds. It is safe for concurrent use,
// if the functions of its Learning are.
type Planner struct {
	problem Problem
	first   model.Strategy
	reviews Reviews

	unfolding *model.Unfolding
	// constraints are the sides of the limits, and know their units.
	constraints []goal.Constraint
	// uncertain marks the parameters that the scenarios of the problem set.
	uncertain []bool
	// realizing keeps the calls for those from overlapping.
	realizing sync.Mutex
	// now is the step of the first review.
	now, controls int
}

// NewPlanner prepares the reviews of a problem whose optimum is first.
func NewPlanner(ctx context.Context, problem Problem, first model.Strategy, reviews Reviews) (*Planner, error) {
	spec, err := problem.spec()
	if err != nil {
		return nil, err
	}
	p := &Planner{
		problem: problem, first: first, reviews: reviews, unfolding: problem.Model.Unfold(problem.Grid),
		now: problem.Model.PastSteps(problem.Grid), controls: len(problem.Model.Controls()),
		uncertain: problem.uncertainParameters(),
	}
	switch {
	case reviews.Every < 1 || reviews.Delay < 0:
		return nil, errors.New("reviews must be at least one step apart, and their delay cannot be negative")
	case p.controls == 0 || p.now >= problem.Grid.Steps:
		return nil, errors.New("there is nothing to review: the model has no controls, or all is past")
	case len(first.Levels) != problem.Grid.Steps*p.controls:
		return nil, errors.New("the first plan needs a level for each control in each step")
	}
	g, err := goal.New(ctx, spec)
	if err != nil {
		return nil, err
	}
	defer g.Close()
	p.constraints = g.Constraints
	return p, ctx.Err()
}

// Follow makes every review in a world. The course depends on that world alone.
func (p *Planner) Follow(ctx context.Context, world World) (Course, error) {
	past, err := p.unfolding.Past(ctx, world.Parameters)
	if err != nil {
		return Course{}, err
	}
	levels := slices.Clone(p.first.Levels)
	copy(levels, past)
	eyes, err := p.newEyes(world)
	if err != nil {
		return Course{}, err
	}
	var course Course
	var memory memory
	for step := p.now; p.firstFree(step) < p.problem.Grid.Steps; step += min(p.reviews.Every, p.problem.Grid.Steps) {
		view, err := eyes.look(ctx, levels, step)
		if err != nil {
			return Course{}, p.explain(ctx, world, levels, step, err)
		}
		r := review{Planner: p, ctx: ctx, view: view, step: step, last: levels, memory: &memory}
		made, err := r.make()
		if err != nil {
			return Course{}, p.explain(ctx, world, levels, step, err)
		}
		course.Reviews = append(course.Reviews, made)
		levels = made.Levels
	}
	course.Strategy = model.Strategy{Levels: slices.Clone(levels)}
	return course, nil
}

// firstFree is the first step, from that of a review on, at which levels may change.
func (p *Planner) firstFree(step int) int {
	every := min(max(p.problem.Every, 1), p.problem.Grid.Steps)
	return p.now + (step-p.now+every-1)/every*every
}

// explain prefers the words of an ordinary simulation, whose times and names are the user's.
func (p *Planner) explain(ctx context.Context, world World, levels []float64, step int, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	_, inWorld := p.problem.Model.Simulate(ctx, p.problem.Grid, world.Parameters, model.Strategy{Levels: levels})
	return fmt.Errorf("in the review at time %.6g, %w", float64(step)*p.problem.Grid.Step, cmp.Or(inWorld, err))
}

// Hindsight returns the optimum of one who knows the world from the end of the past.
// It is no worse than what was followed, or than the first plan, where those meet the limits.
func (p *Planner) Hindsight(ctx context.Context, world World, followed ...model.Strategy) (Result, error) {
	known := Problem{
		Model: p.problem.Model, Grid: p.problem.Grid, Parameters: world.Parameters,
		Objective: p.problem.Objective, Maximize: p.problem.Maximize, Limits: p.problem.Limits, Every: p.problem.Every,
	}
	return Solve(ctx, known, Settings{Candidates: append(slices.Clone(followed), p.first)})
}
