package optimize

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/continuous"
	"github.com/cordon-sim/cordon/optimize/internal/discrete"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// Settings choose how Solve works. The zero value is the default solver.
type Settings struct {
	// Method is "auto" (or empty), or "forward-backward", which takes no limits and is not robust.
	Method string `json:"method,omitempty"`
	// Start gives controls a formula over t and parameters: the first guess of
	// "forward-backward", or one more for "auto". The others start in the middle of their range.
	Start map[string]string `json:"start,omitempty"`
	// Damping is the share of the old levels that each of the Passes of "forward-backward" keeps.
	Damping float64 `json:"damping,omitempty"`
	Passes  int     `json:"passes,omitempty"`
	// Candidates are strategies that the caller knows. Under "auto", each that meets the limits, and changes
	// its levels only when the problem allows, is a start, and the result is no worse than it.
	Candidates []model.Strategy `json:"-"`
	// Workers is how many goroutines may share a large problem. Zero counts as 1. It never changes the result.
	Workers int `json:"-"`
	// Progress, unless nil, is now and then given the best objective so far, and by how much that strategy
	// breaks its worst limit, relative to the bound. Calls do not overlap, and should be quick.
	Progress func(objective, breach float64) `json:"-"`

	// only, unless empty, are the only starts of "auto".
	only []model.Strategy
	// scouts go with only: see continuous.Options.
	scouts []float64
}

// Solve finds the best levels for every step. A limit that cannot be met is a Status;
// an error means a mistake in the arguments, numerical trouble, or that ctx is done.
func Solve(ctx context.Context, problem Problem, settings Settings) (Result, error) {
	if problem.Confidence != nil {
		return solveWithConfidence(ctx, problem, settings)
	}
	solve := func(g *goal.Goal) (Result, error) { return solveGoal(g, settings) }
	return problem.search(ctx, settings.Method != "forward-backward", solve)
}

func solveGoal(g *goal.Goal, settings Settings) (Result, error) {
	switch settings.Method {
	case "", "auto":
		return solveByMultistart(g, settings)
	case "forward-backward":
		guess, err := firstGuess(g, settings.Start)
		if err != nil {
			return Result{}, err
		}
		return solveBySweep(g, guess, settings)
	}
	return Result{}, fmt.Errorf(`unknown method %q: use "auto" or "forward-backward"`, settings.Method)
}

// firstGuess returns the levels that Settings.Start describes.
func firstGuess(g *goal.Goal, start map[string]string) ([]float64, error) {
	levels := g.Constant(0.5)
	controls := g.Model.Controls()
	used := 0
	for control, name := range controls {
		text, given := start[name]
		if !given {
			continue
		}
		used++
		formula, err := model.NewFormula(text, append(g.Model.Parameters(), "t"))
		if err != nil {
			return nil, fmt.Errorf("the start of %s: %w", name, err)
		}
		arguments := append(slices.Clone(g.Parameters), 0)
		for decision := range g.Decisions {
			time := float64(g.StepOf(decision)) * g.Grid.Step
			arguments[len(g.Parameters)] = time
			level := formula.Eval(arguments)
			if math.IsNaN(level) {
				return nil, fmt.Errorf("the start of %s is not a number at time %.6g", name, time)
			}
			levels[decision*len(controls)+control] = max(g.Low[control], min(level, g.High[control]))
		}
	}
	if used < len(start) {
		return nil, fmt.Errorf("a start is given for something other than the controls %v", controls)
	}
	return levels, nil
}

func searchOptions(g *goal.Goal, settings Settings) (options continuous.Options, err error) {
	options = continuous.Options{
		Candidates: admissible(g, settings.Candidates), Workers: settings.Workers,
		Scouts:  settings.scouts,
		Propose: func(best []float64) []float64 { return discrete.Propose(g, best) },
	}
	for _, start := range settings.only {
		options.Only = append(options.Only, g.ByDecision(start.Levels))
	}
	if settings.Progress != nil {
		options.Report = func(score goal.Score) { settings.Progress(userObjective(g, score), score.Violation) }
	}
	if len(settings.Start) > 0 {
		options.Guess, err = firstGuess(g, settings.Start)
	}
	return options, err
}

const convergedReason = "converged: no small change improves the best of several starts"

func solveByMultistart(g *goal.Goal, settings Settings) (Result, error) {
	options, err := searchOptions(g, settings)
	if err != nil {
		return Result{}, err
	}
	best, second, err := continuous.Search(g, options)
	if err != nil {
		return Result{}, err
	}
	reason := convergedReason
	if best.AtCorner {
		reason = "converged at a corner: solving again from the best of several starts gains nothing"
	}
	result, err := newResult(g, best.State, best.Levels, reason)
	if result.Status != Infeasible && model.Finite(best.Residual) && !best.AtCorner {
		result.Optimality = best.Residual
	}
	if result.Status == OK && !best.Converged {
		result.Status = NotConverged
		result.Reason = "the best strategy found does not pass the test of optimality, so a better one may be near; " +
			"try a longer step, or smoother equations"
	}
	if result.Status == OK && second != nil {
		result.Second = &Optimum{
			Strategy:  g.Strategy(second.Mesh, second.Levels),
			Objective: userObjective(g, second.Score),
		}
	}
	return result, err
}

// admissible returns the levels of each strategy that keeps within the bounds, and changes only at decisions.
func admissible(g *goal.Goal, strategies []model.Strategy) (all [][]float64) {
	past := g.StepOf(0) * g.Controls()
	for _, strategy := range strategies {
		if len(strategy.Levels) != g.Grid.Steps*g.Controls() {
			continue
		}
		levels := g.ByDecision(strategy.Levels)
		allowed := slices.Equal(g.ByStep(nil, levels)[past:], strategy.Levels[past:])
		for i, level := range levels {
			control := i % g.Controls()
			levels[i] = max(g.Low[control], min(level, g.High[control]))
			allowed = allowed && math.Abs(levels[i]-level) <= boundsSlack*(g.High[control]-g.Low[control])
		}
		if allowed {
			all = append(all, levels)
		}
	}
	return all
}

// boundsSlack is the share of its range by which rounding may put a level past a bound.
const boundsSlack = 1e-9

func solveBySweep(g *goal.Goal, levels []float64, settings Settings) (Result, error) {
	if g.Constrained() || g.Robust() {
		return Result{}, errors.New(`the method "forward-backward" takes no limits and is not robust; use "auto"`)
	}
	validDamping := settings.Damping >= 0 && settings.Damping < 1
	if !validDamping || settings.Passes < 1 {
		return Result{}, errors.New(
			`the method "forward-backward" needs a damping from 0 up to 1, and at least one pass`)
	}
	residual, err := continuous.Sweep(g, levels, settings.Damping, settings.Passes)
	if err != nil {
		return Result{}, err
	}
	// The method is defined by its passes, so a finer subdivision only measures what they gave.
	state := g.NewState()
	mesh, err := g.AccurateMesh(state, levels)
	if err != nil {
		return Result{}, err
	}
	if err := g.Subdivide(mesh); err != nil {
		return Result{}, err
	}
	result, err := newResult(g, state, levels, "the sweep has made its passes")
	result.Residual = residual
	return result, err
}
