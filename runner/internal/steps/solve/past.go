package solve

import (
	"context"
	"fmt"
	"math"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// No plan can undo the past. A limit that it has broken is said to be so, and no search is made for nothing.

// limitTolerance is that to which a limit holds, relative to its bound.
const limitTolerance = 1e-6

// A breach is a side of a limit that the past passes.
type breach struct {
	metric, relation string
	value, bound     float64
	// final says that nothing after the past can bring the metric back. An integrand could turn negative.
	final bool
}

func (b breach) reason() string {
	return fmt.Sprintf(`the past alone breaks the limit %s %s %s: %[1]s is %.6[4]g by its end; `+
		`to limit only what a plan can change, give the metric from: "now"`,
		b.metric, b.relation, words.Number(b.bound), b.value)
}

// search calls a solver, unless the past has settled the matter.
func (p Problem) search(
	ctx context.Context, system *step.System, solver func(optimize.Problem) (optimize.Result, error),
) (step.Result, error) {
	problem, err := p.compile(system)
	if err != nil {
		return nil, err
	}
	breaches := p.breaches(ctx, system.Definition, problem.Model)
	for _, b := range breaches {
		if b.final {
			return &Result{Verdict: step.Verdict{Status: step.Infeasible, Reason: b.reason()}}, nil
		}
	}
	found, err := solver(problem)
	if err != nil {
		return nil, err
	}
	if found.Status == optimize.Infeasible && len(breaches) > 0 {
		found.Reason = breaches[0].reason()
	}
	return stored(found), nil
}

func (p Problem) breaches(ctx context.Context, d model.Definition, m *model.Model) (found []breach) {
	past := p.Grid
	past.Steps = m.PastSteps(p.Grid)
	if past.Steps == 0 {
		return nil
	}
	// A robust plan need not hold at nominal values that lie outside its ranges.
	certain := p.Goal.Robust == nil
	values := p.measurePast(ctx, d, past)
	for _, limit := range p.Goal.Limits {
		value, measured := values[limit.Metric]
		if !measured {
			continue
		}
		rises, falls, settled := p.drift(d.Metrics[limit.Metric], d, float64(past.Steps)*past.Step)
		if bound, ok := p.evaluate(limit.Max, d); ok && rises && value > bound+limitTolerance*math.Abs(bound) {
			found = append(found, breach{limit.Metric, "≤", value, bound, certain && settled && bound != 0})
		}
		if bound, ok := p.evaluate(limit.Min, d); ok && falls && value < bound-limitTolerance*math.Abs(bound) {
			found = append(found, breach{limit.Metric, "≥", value, bound, certain && settled && bound != 0})
		}
	}
	return found
}

// drift says whether a metric, as it stands now, is no higher than it will be at the end, and whether it is no lower.
func (p Problem) drift(metric model.Metric, d model.Definition, now float64) (rises, falls, certainly bool) {
	if end, ends := p.evaluate(metric.Until+metric.At, d); ends && end < now {
		return true, true, true
	}
	switch metric.Kind {
	case "highest", "peak", "duration":
		return true, false, true
	case "lowest":
		return false, true, true
	case "first":
		return true, true, true
	}
	return metric.Kind == "integral" || metric.Kind == "final", false, false
}

// evaluate is not ok for a formula that is left out.
func (p Problem) evaluate(text string, d model.Definition) (value float64, ok bool) {
	formula, err := model.NewFormula(text, d.Parameters)
	if err != nil {
		return 0, false
	}
	return formula.Eval(p.Parameters), true
}

// measurePast returns the metrics of a run that ends with the past. It leaves out those that begin later.
func (p Problem) measurePast(ctx context.Context, d model.Definition, past model.Grid) map[string]float64 {
	metrics := map[string]model.Metric{}
	for name, metric := range d.Metrics {
		begin, _ := p.evaluate(metric.From+metric.At, d)
		if metric.Kind != "formula" && begin < float64(past.Steps)*past.Step {
			metrics[name] = metric
		}
	}
	if len(metrics) == 0 {
		return nil
	}
	d.Metrics = metrics
	m, err := model.Compile(d)
	if err != nil {
		return nil
	}
	// Any trouble is the solver's to meet, and to explain.
	trajectory, err := m.Simulate(ctx, past, p.Parameters, model.Strategy{})
	if err != nil {
		return nil
	}
	values := map[string]float64{}
	for i, name := range m.Metrics() {
		values[name] = trajectory.Metrics[i]
	}
	return values
}
