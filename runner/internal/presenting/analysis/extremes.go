package analysis

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
)

// extremes finds the worst samples of one run, and counts those that break a limit.
type extremes struct {
	table *rows.Table
	// uncertain holds the positions of the study's parameters.
	uncertain []int
	limits    []breachCount
	// declarations has one for each side of a limit as it was written.
	declarations []*declaredLimit
	worst        []worst
	// worstOf has each metric's position in worst, where nothing is optimised.
	worstOf []int
	samples int
	// objective is the metric that is optimised, if the objective is just that.
	objective reports.Variable
}

// A declaredLimit is broken in a sample if any of its members is.
type declaredLimit struct {
	text string
	// broken says so by the ordinal of the sample, and count is how many are.
	broken []bool
	count  int
	// member is the one that most samples break, if there are several, and mostBroken counts those.
	member     string
	mostBroken int
}

// An excessIn is by how much the sample with an ordinal passes a bound.
type excessIn struct {
	sample int
	by     float64
}

// A breachCount counts the samples that break one limit.
type breachCount struct {
	results.Limit
	// metric is a position in the metrics, and worst one in extremes.worst.
	metric, worst int
	broken        int
	declaration   *declaredLimit
	// pastZero holds the excesses over a bound of 0, which are judged once the metric's scale is known.
	pastZero []excessIn
}

type worst struct {
	reports.WorstSample
	badness float64
}

func newExtremes(t *rows.Table, study reports.Study) *extremes {
	e := &extremes{table: t}
	for _, r := range study.Ranges {
		e.uncertain = append(e.uncertain, slices.Index(t.Outline.Parameters, r.Parameter))
	}
	var watched []string
	// A family has one worst sample, which is that of its worst member.
	watch := func(metric int) int {
		name := familyName(t.Report.Metrics[metric])
		if !slices.Contains(watched, name) {
			watched = append(watched, name)
		}
		return slices.Index(watched, name)
	}
	for _, l := range t.Limits {
		metric := slices.Index(t.Outline.Metrics, l.Metric)
		e.limits = append(e.limits, breachCount{
			Limit: l, metric: metric, worst: watch(metric), declaration: e.declare(cmp.Or(l.Declared, l.Text)),
		})
	}
	switch {
	case watched != nil:
	case t.Spec.Optimize != nil:
		watched = []string{query.Objective}
		e.objective, _ = t.Variable(strings.TrimSpace(t.Report.Goal.Objective))
	default:
		for metric := range t.Outline.Metrics {
			e.worstOf = append(e.worstOf, watch(metric))
		}
	}
	e.worst = slices.Repeat([]worst{{badness: math.Inf(-1)}}, len(watched))
	return e
}

func (e *extremes) declare(text string) *declaredLimit {
	if i := slices.IndexFunc(e.declarations, func(d *declaredLimit) bool { return d.text == text }); i >= 0 {
		return e.declarations[i]
	}
	e.declarations = append(e.declarations, &declaredLimit{text: text})
	return e.declarations[len(e.declarations)-1]
}

func (e *extremes) add(batch *results.Batch, i int) {
	e.samples++
	count := len(e.table.Outline.Metrics)
	metrics := batch.Metrics[i*count:][:count]
	switch goal := e.table.Spec.Optimize; {
	case e.limits != nil:
		for k := range e.limits {
			l := &e.limits[k]
			x := neverLast(e.table.Report.Metrics[l.metric], metrics[l.metric])
			excess := l.count(e.samples, x, batch.Bounds[i*len(e.limits)+k])
			e.consider(&e.worst[l.worst], l.Metric, excess, x, batch, i)
		}
	case goal != nil && goal.Maximize != "":
		x := neverLast(e.objective, batch.Objectives[i])
		e.consider(&e.worst[0], query.Objective, -x, x, batch, i)
	case goal != nil:
		x := neverLast(e.objective, batch.Objectives[i])
		e.consider(&e.worst[0], query.Objective, x, x, batch, i)
	default:
		for m, x := range metrics {
			x = neverLast(e.table.Report.Metrics[m], x)
			e.consider(&e.worst[e.worstOf[m]], e.table.Outline.Metrics[m], x, x, batch, i)
		}
	}
}

// neverLast makes a time that never comes later than any other.
func neverLast(metric reports.Variable, x float64) float64 {
	if metric.Never && math.IsNaN(x) {
		return math.Inf(1)
	}
	return x
}

// count notes whether x breaks the limit, and returns by how much, relative to a bound other than 0.
func (l *breachCount) count(sample int, x, bound float64) float64 {
	excess := l.Excess(x, bound)
	if bound != 0 {
		excess /= math.Abs(bound)
	}
	switch {
	case bound == 0 && excess > 0:
		l.pastZero = append(l.pastZero, excessIn{sample, excess})
	case excess > results.Tolerance || math.IsNaN(excess):
		l.breakIn(sample)
	}
	return excess
}

func (l *breachCount) breakIn(sample int) {
	l.broken++
	d := l.declaration
	if sample >= len(d.broken) {
		d.broken = append(d.broken, make([]bool, sample+1-len(d.broken))...)
	}
	if !d.broken[sample] {
		d.broken[sample] = true
		d.count++
	}
}

func (e *extremes) consider(w *worst, metric string, badness, value float64, batch *results.Batch, i int) {
	if badness > w.badness {
		w.badness = badness
		w.Metric = metric
		w.Sample = batch.First + i
		w.Value = value
		w.Parameters = w.Parameters[:0]
		for _, at := range e.uncertain {
			w.Parameters = append(w.Parameters, batch.Parameters[i*len(e.table.Outline.Parameters)+at])
		}
	}
}

func (e *extremes) worstSamples() []reports.WorstSample {
	var found []reports.WorstSample
	for _, w := range e.worst {
		if w.Parameters != nil {
			found = append(found, w.WorstSample)
		}
	}
	return found
}

func (e *extremes) breaches(spreads []reports.Spread) []reports.Breach {
	for k := range e.limits {
		l := &e.limits[k]
		scale := max(math.Abs(spreads[l.metric].Min), math.Abs(spreads[l.metric].Max))
		for _, excess := range l.pastZero {
			if excess.by > results.Tolerance*scale || math.IsInf(excess.by, 1) {
				l.breakIn(excess.sample)
			}
		}
		if d := l.declaration; l.Declared != "" && l.broken > d.mostBroken {
			d.member = l.Metric
			d.mostBroken = l.broken
		}
	}
	var shares []reports.Breach
	for _, d := range e.declarations {
		share := float64(d.count) / float64(e.samples)
		shares = append(shares, reports.Breach{Limit: d.text, Share: share, Member: d.member})
	}
	return shares
}
