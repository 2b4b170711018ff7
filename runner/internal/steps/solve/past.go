package solve

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// No plan can undo the past. A limit that it has broken is said to be so, and no search is made for nothing.

const (
	// limitTolerance is that to which a limit holds, relative to its bound.
	limitTolerance = 1e-6
	// clearMargin, relative too, is more than two integrations of one past differ by.
	clearMargin = 1e-3
)

// A breach is a side of a limit that the past passes.
type breach struct {
	metric string
	// sign is 1 above a max, and -1 below a min.
	sign, value, bound float64
	// final says that nothing after the past can bring the metric back. An integrand could turn negative.
	final bool
	// windowed says that the metric could begin after the past.
	windowed bool
}

func (b breach) reason() string {
	return fmt.Sprintf("the past alone breaks the limit %s: %s is %.6g by its end; %s",
		b.limit(), b.metric, b.value, b.remedy())
}

func (b breach) limit() string {
	if b.sign < 0 {
		return b.metric + " ≥ " + words.Number(b.bound)
	}
	return b.metric + " ≤ " + words.Number(b.bound)
}

func (b breach) remedy() string {
	if b.windowed {
		return `to limit only what a plan can change, give the metric from: "now"`
	}
	return `to limit only what a plan can change, use a metric with from: "now"`
}

// lastsIn reports whether the closest plan is no nearer to the bound than the past left it.
func (b breach) lastsIn(limit optimize.LimitOutcome) bool {
	return limit.Metric == b.metric && b.sign*(limit.Value-limit.Bound) > 0 &&
		b.sign*(limit.Value-b.value) >= -clearMargin*math.Abs(b.value)
}

// search calls a solver, unless the past has settled the matter.
func (p Problem) search(
	ctx context.Context, system *step.System, inputs step.Inputs,
	solver func(optimize.Problem) (optimize.Result, error),
) (step.Result, error) {
	problem, err := p.Pose(system, inputs)
	if err != nil {
		return nil, err
	}
	if reason := p.lostInPast(ctx, system, problem); reason != "" {
		return &Result{Verdict: step.Verdict{Status: step.Infeasible, Reason: reason}}, nil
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
	lasts := func(b breach) bool { return slices.ContainsFunc(found.Limits, b.lastsIn) }
	if i := slices.IndexFunc(breaches, lasts); i >= 0 && found.Status == optimize.Infeasible {
		found.Reason = breaches[i].reason()
	}
	return stored(found), nil
}

// A history is a model and its parameters, up to the end of the past.
type history struct {
	model.Definition
	parameters []float64
	grid       model.Grid
}

func (p Problem) breaches(ctx context.Context, d model.Definition, m *model.Model) (found []breach) {
	h := history{Definition: d, parameters: p.Parameters, grid: p.Grid}
	h.grid.Steps = m.PastSteps(p.Grid)
	if h.grid.Steps == 0 {
		return nil
	}
	values := h.measure(ctx)
	for _, limit := range p.Goal.Limits {
		value, measured := values[limit.Metric]
		if !measured {
			continue
		}
		metric := d.Metrics[limit.Metric]
		rises, falls, settled := h.drift(metric)
		// A robust plan need not hold at nominal values that lie outside its ranges.
		certain := settled && p.Goal.Robust == nil && p.Goal.Confidence == nil && !h.feelsFirstLevel(metric)
		windowed := !slices.Contains([]string{"final", "formula"}, metric.Kind) && !h.ends(metric)
		side := func(text string, sign float64) {
			bound, given := h.evaluate(text)
			if excess := sign * (value - bound); given && excess > limitTolerance*math.Abs(bound) {
				final := certain && bound != 0 && excess > clearMargin*math.Abs(bound)
				found = append(found, breach{
					metric: limit.Metric, sign: sign, value: value, bound: bound, final: final, windowed: windowed,
				})
			}
		}
		if rises {
			side(limit.Max, 1)
		}
		if falls {
			side(limit.Min, -1)
		}
	}
	return found
}

// compareToNow is negative for a time in the past, 0 at its end, and positive after it.
func (h history) compareToNow(text string) (order float64, given bool) {
	const snap = 1e-9 // of a step
	time, given := h.evaluate(text)
	order = time/h.grid.Step - float64(h.grid.Steps)
	if !given || math.Abs(order) <= snap {
		return 0, given
	}
	return order, true
}

// ends reports whether a metric looks at nothing after the past.
func (h history) ends(metric model.Metric) bool {
	order, given := h.compareToNow(metric.Until + metric.At)
	return given && order <= 0
}

// drift says whether a metric, as it stands now, is no higher than it will be at the end, and whether it is no lower.
func (h history) drift(metric model.Metric) (rises, falls, certainly bool) {
	if h.ends(metric) {
		return true, true, true
	}
	switch metric.Kind {
	case "highest", "peak", "duration":
		return true, false, true
	case "lowest":
		return false, true, true
	case "first":
		return true, true, true
	case "integral":
		return true, false, false
	case "final", "formula":
		return true, true, false
	}
	return false, false, false
}

// feelsFirstLevel reports whether a metric may depend on the level that a plan sets at the very end of the past,
// by itself or through an event. A run that ends there has the last level of the past in its place.
func (h history) feelsFirstLevel(metric model.Metric) bool {
	if order, _ := h.compareToNow(metric.Until + metric.At); order < 0 {
		return false
	}
	unread := []string{metric.Of}
	for _, event := range h.Events {
		unread = append(unread, event.Amount)
	}
	met := map[string]bool{}
	for i := 0; i < len(unread); i++ {
		for _, name := range namesIn(unread[i]) {
			if _, isControl := h.Controls[name]; isControl {
				return true
			}
			if !met[name] {
				met[name] = true
				unread = append(unread, h.Terms[name])
			}
		}
	}
	return false
}

func namesIn(text string) (names []string) {
	for _, span := range model.FindNames(text) {
		names = append(names, text[span[0]:span[1]])
	}
	return names
}

// evaluate is not ok for a formula that is left out.
func (h history) evaluate(text string) (value float64, ok bool) {
	formula, err := model.NewFormula(text, h.Parameters)
	if err != nil {
		return 0, false
	}
	return formula.Eval(h.parameters), true
}

// begun returns the metrics that have a value by the end of the past.
func (h history) begun() map[string]model.Metric {
	metrics := map[string]model.Metric{}
	for name, metric := range h.Metrics {
		order, given := h.compareToNow(metric.From + metric.At)
		if !given || order < 0 || order == 0 && metric.At != "" {
			metrics[name] = metric
		}
	}
	isMissing := func(name string) bool {
		_, declared := h.Metrics[name]
		_, kept := metrics[name]
		return declared && !kept
	}
	for before := -1; before != len(metrics); {
		before = len(metrics)
		maps.DeleteFunc(metrics, func(_ string, metric model.Metric) bool {
			return slices.ContainsFunc(namesIn(metric.Of), isMissing)
		})
	}
	return metrics
}

// measure returns the metrics of a run that ends with the past. It leaves out those that begin later.
func (h history) measure(ctx context.Context) map[string]float64 {
	d := h.Definition
	d.Metrics = h.begun()
	if len(d.Metrics) == 0 {
		return nil
	}
	m, err := model.Compile(d)
	if err != nil {
		return nil
	}
	// Any trouble is the solver's to meet, and to explain.
	trajectory, err := m.Simulate(ctx, h.grid, h.parameters, model.Strategy{})
	if err != nil {
		return nil
	}
	values := map[string]float64{}
	for i, name := range m.Metrics() {
		values[name] = trajectory.Metrics[i]
	}
	return values
}
