package optimize

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
	"github.com/cordon-sim/cordon/optimize/internal/parallel"
)

// Confidence asks that all limits hold together in a share of some equally likely points.
type Confidence struct {
	// Share is between 0 and 1.
	Share float64
	// Parameters writes all the model's parameters at a point. Calls do not overlap.
	Parameters func(dst, point []float64)
	// The solver uses Seen alone, and its answer is measured on Unseen. Neighbours may be correlated, as in a chain.
	Seen, Unseen [][]float64
	// The objective is its mean over Points, with Weights that sum to 1.
	Points  [][]float64
	Weights []float64
}

// A Coverage is how often a strategy meets the limits, at points that no solver has seen.
type Coverage struct {
	// Share is that of the Draws in which all limits hold, and StandardError its sampling error.
	Share         float64 `json:"share"`
	StandardError float64 `json:"standard_error"`
	Draws         int     `json:"draws"`
	// Failed counts the draws at which the model cannot be integrated. No limit holds in those.
	Failed int `json:"failed,omitempty"`
	// ByLimit has the share for each side of each limit by itself, a min before its max, or one for an equality.
	ByLimit []float64 `json:"by_limit,omitempty"`
}

func (p Problem) checkConfidence() error {
	switch c := p.Confidence; {
	case c == nil:
	case p.Robust != nil:
		return errors.New("a problem is robust over a box or has a confidence, and not both")
	case !(c.Share > 0 && c.Share < 1):
		return errors.New("a confidence lies between 0 and 1")
	case c.Parameters == nil || len(c.Unseen) == 0:
		return errors.New("a confidence needs its parameters, and points to be measured on")
	}
	return nil
}

// Measure returns how often a strategy meets the limits of a problem that has a Confidence.
// The model may have rules, and the objective is not looked at.
func Measure(ctx context.Context, problem Problem, strategy model.Strategy) (Coverage, error) {
	if problem.Confidence == nil {
		return Coverage{}, errors.New("the problem has no confidence to measure")
	}
	spec, err := problem.spec()
	if err != nil {
		return Coverage{}, err
	}
	return measureUnseen(ctx, spec, problem.Confidence, strategy, 1)
}

func measureUnseen(
	ctx context.Context, spec goal.Spec, c *Confidence, strategy model.Strategy, workers int,
) (Coverage, error) {
	j, err := newJury(spec)
	if err != nil {
		return Coverage{}, err
	}
	const batch = 128
	workers = max(workers, 1)
	for points := range slices.Chunk(c.Unseen, workers*batch) {
		var hearings []hearing
		for some := range slices.Chunk(points, batch) {
			hearings = append(hearings, j.prepare(c, some))
		}
		parallel.Share(workers, len(hearings), func(_, i int) { hearings[i].run(ctx, spec, strategy) })
		for _, h := range hearings {
			if h.err != nil {
				return Coverage{}, h.err
			}
			j.judge(h)
		}
	}
	j.Draws, j.Share = len(j.held), stat.Mean(j.held, nil)
	j.StandardError = goal.StandardError(j.held)
	for i := range j.ByLimit {
		j.ByLimit[i] /= float64(j.Draws)
	}
	return j.Coverage, nil
}

// A hearing has a row of parameters and one of metrics for each of some draws.
type hearing struct {
	parameters, metrics []float64
	failed              []bool
	err                 error
}

func (h *hearing) run(ctx context.Context, spec goal.Spec, strategy model.Strategy) {
	fail := func(sample int, _ error) { h.failed[sample] = true }
	h.err = spec.Model.Sample(ctx, spec.Grid, strategy, h.metrics, h.parameters, len(h.failed), fail)
}

// A jury judges draws by the accurate model, as a study would.
type jury struct {
	goal.Spec
	Coverage
	// formulas has the metric and the bound of each constraint, over the metrics and then the parameters.
	formulas [][2]*model.Formula
	// held is 1 for each draw in which all constraints hold, and else 0.
	held []float64
}

func newJury(spec goal.Spec) (*jury, error) {
	j := &jury{Spec: spec}
	j.ByLimit = make([]float64, len(spec.Constraints))
	names := slices.Concat(spec.Model.Metrics(), spec.Model.Parameters())
	for _, c := range spec.Constraints {
		metric, err := model.NewFormula(c.Metric, names)
		if err != nil {
			return nil, err
		}
		bound, err := model.NewFormula(c.Bound, names)
		if err != nil {
			return nil, err
		}
		j.formulas = append(j.formulas, [2]*model.Formula{metric, bound})
	}
	return j, nil
}

func (j *jury) prepare(c *Confidence, points [][]float64) hearing {
	width := len(j.Parameters)
	h := hearing{
		parameters: make([]float64, len(points)*width), metrics: make([]float64, len(points)*len(j.Model.Metrics())),
		failed: make([]bool, len(points)),
	}
	for i, point := range points {
		c.Parameters(h.parameters[i*width:][:width], point)
	}
	return h
}

func (j *jury) judge(h hearing) {
	metrics, width := len(j.Model.Metrics()), len(j.Parameters)
	for i, failed := range h.failed {
		if failed {
			j.Failed++
		}
		values := slices.Concat(h.metrics[i*metrics:][:metrics], h.parameters[i*width:][:width])
		all := 1.0
		for k := range j.Constraints {
			if !failed && j.holds(k, values) {
				j.ByLimit[k]++
			} else {
				all = 0
			}
		}
		j.held = append(j.held, all)
	}
}

func (j *jury) holds(k int, values []float64) bool {
	c := j.Constraints[k]
	value, bound := j.formulas[k][0].Eval(values), j.formulas[k][1].Eval(values)
	if math.IsNaN(value) && j.Model.MayNeverCome(c.Metric) {
		return c.Sign < 0
	}
	excess, _ := c.Excess(value, bound)
	return c.Holds(excess)
}
