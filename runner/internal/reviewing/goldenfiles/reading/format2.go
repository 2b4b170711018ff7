package reading

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
)

// Format 2 gives no more than this many of each a sentence.
const (
	maxBroken = 8
	maxRanged = 8
)

// breaksLimit is false in format 1, which gives such a run its gap like any other.
func (r *results) breaksLimit(one *run) bool { return r.format > 1 && one.Breaks() }

// A brokenAt is a limit that one run breaks.
type brokenAt struct {
	reports.Excess
	run *run
	// members counts those that break a limit on many. Excess is then that of the worst, under the declaration's name.
	members int
}

func (r *results) brokenLimits() (statements []statement) {
	for _, runs := range r.strategies {
		good := filter(runs, isOK)
		var broken []brokenAt
		for _, one := range filter(good, r.breaksLimit) {
			broken = append(broken, brokenIn(one)...)
		}
		for _, ofLimit := range groupBy(broken, func(b brokenAt) string { return b.Limit }) {
			statements = append(statements, r.brokenLimit(ofLimit, len(good)))
		}
	}
	if len(statements) <= maxBroken {
		return statements
	}
	total := len(filter(r.good, r.breaksLimit))
	return append(statements[:maxBroken], bareCounts("the runs that break a limit", total))
}

func (r *results) brokenLimit(broken []brokenAt, runs int) statement {
	worst := broken[0]
	if s := spanOf(broken, func(b brokenAt) float64 { return b.By }); !s.empty() {
		worst = s.highest
	}
	said := all(say(worst.run.Strategy), word("break", "keep", "hold", "meet", "not"), say(worst.Limit),
		choose(runs > 1, counts(len(broken), runs), nil), r.excess(worst.Excess), r.worstMember(worst),
		say(r.setting(worst.run)))
	return statement{subject: "a limit that " + worst.run.Strategy + " breaks", facts: said}
}

func (r *results) excess(excess reports.Excess) facts {
	metric := r.variable(excess.Metric)
	switch {
	case math.IsNaN(excess.By):
		return say("not")
	case isNever(metric, excess.By):
		return say(never)
	case metric.Percent:
		return amount(reports.Variable{}, 100*excess.By)
	}
	return amount(reports.Variable{Unit: metric.Unit}, excess.By)
}

func (r *results) brokenCell(one *run) cell {
	if !isOK(one) || !r.breaksLimit(one) {
		return cell{}
	}
	if fallsShort(one) {
		return worded(say("confidence"))
	}
	var said facts
	for _, b := range brokenIn(one) {
		said = all(said, say(b.Limit), r.excess(b.Excess), choose(b.Declared == "", nil, counts(b.members)))
	}
	return worded(said)
}

// valued counts the runs that a range is of, where some have no value.
func (r *results) valued(runs []*run, value func(*run) float64) facts {
	n := len(filter(runs, func(one *run) bool { return !math.IsNaN(value(one)) }))
	return choose(r.format > 1 && n > 0 && n < len(runs), counts(n), nil)
}

func (r *results) missedPeaks() (said facts) {
	if r.format == 1 {
		return nil
	}
	for _, peak := range head(r.MissedPeaks, maxNamed) {
		metric := r.variable(peak.Metric)
		name := r.outcomeName(outcome{Run: peak.Run})
		said = all(said, r.label(metric), say(name), amount(metric, peak.OnGrid), amount(metric, peak.Highest))
	}
	return said
}

// waves has how many of some runs leave a wave growing, and the largest of those.
func (r *results) waves(runs []*run) facts {
	growing := filter(runs, func(one *run) bool { return r.Waves[one.Number] != nil })
	if r.format == 1 || len(growing) == 0 {
		return nil
	}
	largest := spanOf(growing, func(one *run) float64 { return r.Waves[one.Number].Value }).highest
	wave := r.Waves[largest.Number]
	state := reports.Variable{Name: wave.State}
	if i := indexOf(r.Model.States, wave.State); i >= 0 {
		state = r.Model.States[i]
	}
	subject := choose(wave.Total == "", r.label(state), say(wave.Total+" ends"))
	return all(choose(len(runs) > 1, counts(len(growing), len(runs)), nil),
		say(choose(len(r.runs) > 1, r.name(largest), "")), subject, amount(state, wave.Value),
		word("rise", "fall"), say(relative(wave.Rate)), r.unitOfTime())
}

func (r *results) wavesOfSchedules() []statement {
	said := r.waves(filter(r.good, hasSchedule))
	if len(said) == 0 {
		return nil
	}
	return []statement{{subject: "the waves that schedules leave", facts: said}}
}

// findingsByRun is a study's findings, in which no range spans several runs.
func (r *results) findingsByRun(s *reports.Study) (statements []statement) {
	var findings []facts
	if shares := breachShares(s); shares.empty() {
		findings = r.ranges(s)
	} else if shares.high != 0 {
		findings = []facts{r.breaches(s, shares)}
	}
	// The empty finding is that no sample breaks a limit.
	for _, said := range slices.Concat(r.reviewFindings(s), findings, r.neverShares(s), []facts{failures(s), nil}) {
		statements = append(statements, statementsOf(s, said)...)
	}
	return statements
}

// ranges has those of each run or, of many runs, the widest of each metric.
func (r *results) ranges(s *reports.Study) (findings []facts) {
	metrics := head(r.varying(s), maxNamed)
	if len(s.Outcomes) > maxRanged && len(metrics) > 0 {
		said := counts(len(s.Outcomes))
		for _, i := range metrics {
			widest := spanOf(s.Outcomes, func(o outcome) float64 { return spread(o, i).Max - spread(o, i).Min }).highest
			said = all(said, r.rangeOf(widest, i), say(r.outcomeName(widest)))
		}
		return []facts{said}
	}
	for _, o := range s.Outcomes {
		var said facts
		for _, i := range metrics {
			said = all(said, r.rangeOf(o, i))
		}
		if len(said) > 0 {
			findings = append(findings, all(say(r.outcomeName(o)), said))
		}
	}
	return findings
}

func (r *results) rangeOf(o outcome, i int) facts {
	metric, q := r.Metrics[i], spread(o, i)
	if math.IsNaN(q.Min) {
		return nil
	}
	low := resultOf(metric)(q.Min)
	const partly = "where it happens"
	return all(r.label(metric), say(choose(low == resultOf(metric)(q.Max), "", low)), amount(metric, q.Max),
		choose(at(o.Never, i) > 0, say(partly), without(partly)))
}

func (r *results) neverShares(s *reports.Study) (findings []facts) {
	for _, q := range r.metrics {
		if q.grouped() {
			findings = append(findings, r.neverByMember(s, q)...)
			continue
		}
		shares := spanOf(s.Outcomes, func(o outcome) float64 { return at(o.Never, q.members[0].Index) })
		if shares.empty() || shares.high == 0 {
			continue
		}
		said := all(r.label(q.Variable), say(never, share(shares.high)))
		if share(shares.low) != share(shares.high) {
			said = all(said, say(r.outcomeName(shares.highest), share(shares.low), r.outcomeName(shares.lowest)))
		} else if len(s.Outcomes) == 1 {
			said = all(said, say(r.outcomeName(shares.highest)))
		}
		findings = append(findings, said)
	}
	return head(findings, maxNamed)
}

func (r *results) listNever(s *reports.Study) {
	t := r.studyTable(s, "the times that never come", 1, "Metric", "Samples in which it never happens")
	r.addOutcomes(t, s.Outcomes, func(o outcome) (rows [][]cell) {
		for _, q := range r.metrics {
			if shares := q.span(o.Never); shares.high > 0 {
				said := exactly(shares.text(share))[0]
				if s.Sampled {
					said = choose(q.grouped(), anyway(said.text), r.drawnShare(s, shares.high))
				}
				rows = append(rows, []cell{anyOf(r.labels("", q.Variable, "")), said})
			}
		}
		return rows
	})
}

func (r *results) listEvents(events []reports.Event) {
	t := r.table("the events", 0, "Event", "From", "To", "Amount moved at once")
	for _, e := range head(events, maxInputs) {
		t.add(exactly(formula(e.When), e.From, e.To, formula(e.Amount)))
	}
	r.cut(maxInputs, len(events), "events")
}
