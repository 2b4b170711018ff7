package solve

import (
	"context"
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// lostInPast says why no plan can reach the confidence, if the past has broken the limits in too many draws.
// Any trouble is the solver's to meet, and to explain.
func (p Problem) lostInPast(ctx context.Context, system *step.System, posed optimize.Problem) (reason string) {
	h := history{Definition: system.Definition, parameters: p.Parameters, grid: p.Grid}
	h.grid.Steps = posed.Model.PastSteps(p.Grid)
	if posed.Confidence == nil || h.grid.Steps == 0 {
		return ""
	}
	begun := h.Definition
	begun.Metrics = h.begun()
	sides, limits := h.lastingSides(p.Goal.Limits, begun.Metrics)
	if len(sides) == 0 {
		return ""
	}
	m, err := model.Compile(begun)
	if err != nil {
		return ""
	}
	seen := *posed.Confidence
	seen.Unseen = seen.Seen
	past := optimize.Problem{Model: m, Grid: h.grid, Parameters: p.Parameters, Limits: limits, Confidence: &seen}
	held, err := optimize.Measure(ctx, past, model.Strategy{})
	if err != nil || held.Failed > 0 || Reached(seen.Share, held) {
		return ""
	}
	worst := slices.Index(held.ByLimit, slices.Min(held.ByLimit))
	others := ""
	if held.ByLimit[worst] > held.Share {
		others = ", or another,"
	}
	return fmt.Sprintf(
		"the past alone breaks the limit %s%s in %.3g%% of the draws, and the confidence allows %.6g%%; %s",
		sides[worst].limit(), others, 100*(1-held.Share), 100*(1-seen.Share),
		sides[worst].remedy())
}

// lastingSides lists the sides of limits that stay broken once the past has broken them, and a limit for each.
func (h history) lastingSides(
	all []optimize.Limit, begun map[string]model.Metric,
) (sides []breach, limits []optimize.Limit) {
	for _, limit := range all {
		metric, measured := begun[limit.Metric]
		rises, falls, settled := h.drift(metric)
		if !measured || !settled || h.feelsFirstLevel(metric) {
			continue
		}
		side := func(text string, sign float64, eased optimize.Limit) {
			if bound, given := h.evaluate(text); given && bound != 0 {
				sides = append(sides, breach{metric: limit.Metric, sign: sign, bound: bound, windowed: !h.ends(metric)})
				limits = append(limits, eased)
			}
		}
		ease := func(text string, sign float64) string {
			return fmt.Sprintf("(%[1]s) + (%[2]g) * abs(%[1]s)", text, sign*clearMargin)
		}
		if falls {
			side(limit.Min, -1, optimize.Limit{Metric: limit.Metric, Min: ease(limit.Min, -1)})
		}
		// What has not happened yet may still do so in time.
		if rises && (metric.Kind != "first" || h.ends(metric)) {
			side(limit.Max, 1, optimize.Limit{Metric: limit.Metric, Max: ease(limit.Max, 1)})
		}
	}
	return sides, limits
}
