package optimize

import (
	"context"
	"errors"

	"github.com/cordon-sim/cordon/model"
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

// A Planner solves a problem again and again as a world unfolds. It is safe for concurrent use.
type Planner struct {
	problem Problem
	first   model.Strategy
	reviews Reviews
}

// NewPlanner prepares the reviews of a problem whose optimum is first.
func NewPlanner(ctx context.Context, problem Problem, first model.Strategy, reviews Reviews) (*Planner, error) {
	return &Planner{problem: problem, first: first, reviews: reviews}, ctx.Err()
}

// Follow makes every review in a world. The course depends on that world alone.
func (p *Planner) Follow(ctx context.Context, world World) (Course, error) {
	return Course{}, errors.ErrUnsupported
}

// Hindsight returns the optimum of one who knows the world from the end of the past.
// It is no worse than what was followed, or than the first plan, where those meet the limits.
func (p *Planner) Hindsight(ctx context.Context, world World, followed model.Strategy) (Result, error) {
	known := Problem{
		Model: p.problem.Model, Grid: p.problem.Grid, Parameters: world.Parameters,
		Objective: p.problem.Objective, Maximize: p.problem.Maximize, Limits: p.problem.Limits, Every: p.problem.Every,
	}
	return Solve(ctx, known, Settings{Candidates: []model.Strategy{followed, p.first}})
}
