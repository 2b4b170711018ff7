package reading

import (
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

// answer is what a report begins with, and the overview repeats.
func (r *results) answer() []statement {
	if r.restsOnDraws() {
		return r.drawnAnswer()
	}
	statements := slices.Concat([]statement{{subject: "the answer", facts: r.headline()}}, r.confidenceFindings(),
		r.fitFindings(), r.endOfPast(), r.brokenLimits(), r.gaps(), r.earlyEnds(), r.closestPlans(),
		r.wavesOfSchedules(),
		r.secondOptima(), r.priceOfRobustness())
	for i := range head(r.Studies, maxNamed) {
		statements = append(statements, r.finding(&r.Studies[i])...)
	}
	return append(statements, tallyOf(r.Claims).statements()...)
}

func (r *results) headline() facts {
	var trouble facts
	if len(r.bad) > 0 {
		trouble = counts(len(r.bad), len(r.runs))
		for _, runs := range groupBy(r.bad, func(one *run) string { return one.Status }) {
			trouble = all(trouble, counts(len(runs)), say(runs[0].Status))
		}
	}
	if r.fitLeads() {
		return all(r.bestFit(), trouble)
	}
	optima := filter(r.good, func(one *run) bool { return one.Strategy == optimal })
	if r.Goal != nil && len(optima) > 0 {
		return all(r.optimum(optima), r.missedPeaks(), r.waves(optima), trouble)
	}
	return all(trouble, r.metricSpans(), r.missedPeaks())
}

func (r *results) objective() reports.Variable {
	return r.variable(strings.TrimSpace(r.Goal.Objective))
}

// objectiveLabels lists what the objective may be called. That of a robust goal is a mean, or the worst.
func (r *results) objectiveLabels(after string) []string {
	return r.labels(r.Goal.Robust+" ", r.objective(), after)
}

// isObjective is true of a metric that is not given again beside the objective.
func (r *results) isObjective(metric reports.Variable) bool {
	return r.Goal != nil && r.Goal.Robust == "" && metric.Name == r.objective().Name
}

func (r *results) optimum(optima []*run) (said facts) {
	if math.IsNaN(optima[0].Residual) {
		said = word(choose(r.Goal.Maximize, "highest", "lowest"), "highest", "lowest")
	}
	said = all(said, oneOf(r.objectiveLabels("")...),
		firstFew(r.Goal.Limits, func(limit string) facts { return say(limit) }), r.asked(),
		r.spanOver(optima, objectiveOf, r.objective()), r.coverageOf(optima))
	if len(optima) > 1 {
		return said
	}
	var others []facts
	for _, q := range r.metrics {
		if q.grouped() {
			others = append(others, all(r.label(q.Variable), r.extremes(q, optima)))
		} else if !r.isObjective(q.Variable) {
			others = append(others, all(r.label(q.Variable), amount(q.Variable, q.span(optima[0].Metrics).low)))
		}
	}
	return all(said, all(head(others, maxNamed)...))
}

func (r *results) metricSpans() facts {
	if len(r.good) == 0 {
		return nil
	}
	said := counts(len(r.good))
	if len(r.good) == 1 && len(r.Metrics) > 0 {
		said = say(r.name(r.good[0]))
	}
	for _, q := range head(r.metrics, maxNamed) {
		said = all(said, r.label(q.Variable))
		if q.grouped() {
			said = all(said, r.extremes(q, r.good))
			continue
		}
		value := func(one *run) float64 { return metricAt(one, q.members[0].Index) }
		said = all(said, r.spanOver(r.good, value, q.Variable))
	}
	return said
}

// spanOver is one value, or the lowest and the highest with their runs.
func (r *results) spanOver(runs []*run, value func(*run) float64, v reports.Variable) facts {
	s := spanOf(runs, value)
	if resultOf(v)(s.low) == resultOf(v)(s.high) {
		return all(amount(v, s.low), r.valued(runs, value))
	}
	name := choose(s.lowest.Strategy == s.highest.Strategy, r.setting, r.name)
	return all(amount(v, s.low), say(name(s.lowest)), amount(v, s.high), say(name(s.highest)), r.valued(runs, value))
}

func (r *results) gaps() (statements []statement) {
	for _, runs := range r.strategies {
		if s := spanOf(filter(runs, isOK), r.gap); !s.empty() {
			statements = append(statements, statement{
				subject: "the gap of " + runs[0].Strategy,
				facts:   all(say(runs[0].Strategy), worseBy(s.low, s.high)),
			})
		}
	}
	if len(statements) <= maxNamed {
		return statements
	}
	s := spanOf(r.good, r.gap)
	return []statement{{subject: "the strategies' gaps", facts: all(counts(len(statements)), worseBy(s.low, s.high))}}
}

// worseBy is a range of gaps, of which the negative ones are better.
func worseBy(low, high float64) facts {
	direction := func(own string) facts { return word(own, "better", "worse", "not") }
	sizes := func(small, large float64) facts {
		if negligible(small) {
			small = large
		}
		return all(word("", "within"), say(ends(relative(small), relative(large))...))
	}
	better := low < 0 && !negligible(low)
	worse := high > 0 && !negligible(high)
	switch {
	case better && worse:
		return all(say(relative(-low)), direction("better"), say(relative(high)), direction("worse"))
	case better:
		return all(sizes(-high, -low), direction("better"))
	case worse:
		return all(sizes(low, high), direction("worse"))
	}
	return all(word("within"), say("0.01%"), direction(""))
}
