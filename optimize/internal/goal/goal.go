// Package goal is the problem that every solver works on: an objective under constraints,
// at one set of parameters or over a box of them. Its unknowns are levels: a row for each
// decision, with a value for each control.
//
// A Goal offers the problem in two forms. Score is exact, and ranks strategies. Merit is a smooth augmented
// Lagrangian, whose multipliers, penalty, smoothing widths and scenarios are kept in a State.
// Solve alternates between minimising Merit and updating the State.
//
// To read it in order:
//
//   - the problem: constraint.go, score.go, scale.go, never.go;
//   - the merit function: state.go, merit.go, smoothmax.go;
//   - the method of multipliers: outer.go, inner.go, multipliers.go, converge.go, tighten.go, incumbent.go,
//     optimality.go;
//   - robust problems: cuttingset.go, box.go, hookejeeves.go;
//   - limits with a confidence: chance.go, ranking.go, strata.go, panel.go, share.go, shift.go, standing.go;
//   - calling the model: decisions.go, evaluate.go, accuracy.go, and stages.go for the second-order solver.
package goal

import (
	"context"
	"errors"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/shooting"
)

// A Spec is a problem in standard form.
type Spec struct {
	Model      *model.Model
	Grid       model.Grid
	Parameters []float64
	Objective  string
	// Sign is 1 to minimise the objective and -1 to maximise it. All scores have it applied.
	Sign        float64
	Constraints []Constraint
	// Box is nil unless the problem is robust.
	Box *Box
	// Chance is nil unless the limits hold with a confidence. It excludes Box.
	Chance *Chance
	// Workers is how many goroutines may share a Chance's draws.
	Workers int
	// Every is how many steps a decision holds for. Zero counts as 1.
	Every int
}

// A Goal evaluates a Spec. It serves one goroutine, and must be closed.
// Once its context is done, nothing has a value.
type Goal struct {
	Spec
	// Low and High bound each control.
	Low, High []float64
	// Decisions counts the rows of levels. The solvers call them steps, which they are unless there is a past or Every.
	Decisions int
	// Mesh says into how many parts rk4 cuts each step.
	Mesh Mesh
	// Trajectories counts the integrations so far, forwards or backwards. Budgets are in these, and never in time.
	Trajectories int

	// Progress, unless nil, is told the score of each outer iterate.
	Progress func(Score)

	ctx context.Context
	// now is the step of the first decision.
	now int
	// formulas are in the order of outputs.
	formulas       []string
	plain, blended *evaluator
	// chance is nil without a Chance.
	chance *chance
	// censored is as in a model.Evaluation.
	censored []string
	// spread is how much the objective typically differs between strategies.
	spread float64
	// certainObjective says that the objective does not depend on the uncertain parameters.
	certainObjective bool

	// The rest is working memory, so that an evaluation allocates nothing.
	outputs outputs
	// adjoints are the derivatives of the merit function by the outputs.
	adjoints                        outputs
	violations                      []float64
	levelGradient, scenarioGradient []float64
	stepRows, stepGradient          []float64
}

// New prepares a problem, and takes the scales of its quantities from a few constant strategies.
func New(ctx context.Context, spec Spec) (*Goal, error) {
	if err := spec.Model.Check(spec.Grid, spec.Parameters); err != nil {
		return nil, err
	}
	g := &Goal{Spec: spec, ctx: ctx, formulas: []string{spec.Objective}}
	g.Low, g.High = spec.Model.Bounds(spec.Parameters)
	if g.Controls() == 0 {
		return nil, errors.New("the model has no controls, so there is nothing to choose")
	}
	g.Every = min(max(spec.Every, 1), spec.Grid.Steps)
	g.now = spec.Model.PastSteps(spec.Grid)
	g.Decisions = (spec.Grid.Steps - g.now + g.Every - 1) / g.Every
	if g.Decisions == 0 {
		return nil, errors.New("the past lasts until the horizon, so there is nothing to choose")
	}
	g.Constraints = slices.Clone(spec.Constraints)
	for _, constraint := range g.Constraints {
		g.formulas = append(g.formulas, constraint.Metric, constraint.Bound)
	}
	g.outputs = make(outputs, len(g.formulas))
	g.adjoints = make(outputs, len(g.formulas))
	g.violations = make([]float64, len(g.Constraints))
	if err := g.Subdivide(g.roughMesh()); err != nil {
		return nil, err
	}
	if err := g.censor(); err != nil {
		return nil, err
	}
	g.calibrate()
	if spec.Chance == nil {
		return g, nil
	}
	if err := g.takeChance(); err != nil {
		g.Close()
		return nil, err
	}
	return g, nil
}

// Context is the one that the Goal was made with.
func (g *Goal) Context() context.Context { return g.ctx }

// Err is the error of the Goal's context.
func (g *Goal) Err() error { return g.ctx.Err() }

// Controls is the number of controls.
func (g *Goal) Controls() int { return len(g.Low) }

// Constrained reports whether there are constraints besides the controls' bounds.
func (g *Goal) Constrained() bool { return len(g.Constraints) > 0 }

// Robust reports whether some parameters are uncertain.
func (g *Goal) Robust() bool { return g.Box != nil }

// minimax reports whether the objective is the largest among the scenarios.
func (g *Goal) minimax() bool { return g.Robust() && g.Box.Worst && !g.certainObjective }

// Constant returns the levels that hold every control at this share of its range.
func (g *Goal) Constant(share float64) []float64 {
	row := make([]float64, g.Controls())
	for control := range row {
		row[control] = g.Level(control, share)
	}
	return slices.Repeat(row, g.Decisions)
}

// Level returns the level at a share of a control's range, with both ends exact.
func (g *Goal) Level(control int, share float64) float64 {
	return shooting.LevelBetween(g.Low[control], g.High[control], share)
}

// Share is the inverse of Level.
func (g *Goal) Share(control int, level float64) float64 {
	if g.High[control] == g.Low[control] {
		return 0
	}
	return clampToUnit((level - g.Low[control]) / (g.High[control] - g.Low[control]))
}

func clampToUnit(share float64) float64 { return max(0, min(1, share)) }
