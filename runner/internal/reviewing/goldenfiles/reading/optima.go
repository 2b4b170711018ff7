package reading

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

// A limitAt is a limit as one run meets it.
type limitAt struct {
	reports.Limit
	run *run
}

func (r *results) listLimits() {
	if r.Goal == nil {
		return
	}
	var limits []limitAt
	for _, one := range r.good {
		for _, limit := range one.Limits {
			limits = append(limits, limitAt{limit, one})
		}
	}
	r.listMemberLimits(filter(limits, limitAt.isOfMany))
	limits = slices.DeleteFunc(limits, limitAt.isOfMany)
	if len(limits) > maxRows {
		r.listLimitRanges(limits)
		return
	}
	t := r.table("the limits", 2, "Run", "Limit", "Value", "Worst at", "Binds", "Price")
	for _, l := range limits {
		metric := r.variable(l.Metric)
		value := choose(l.Binding && l.Bound == 0, 0, l.Value)
		t.add(exactly(r.name(l.run)), r.bounds([]limitAt{l}), exactly(resultOf(metric).orEmpty(value)),
			[]cell{r.point(l.Worst)}, exactly(choose(l.Binding, "yes", "no")), r.price([]limitAt{l}))
	}
}

func (r *results) listLimitRanges(limits []limitAt) {
	type kind struct {
		metric, relation string
		zero             bool
	}
	kinds := groupBy(limits, func(l limitAt) kind { return kind{l.Metric, l.Relation, l.Bound == 0} })
	t := r.table("the limits", 1, "Limit", "Binds in", "Price")
	for _, ofKind := range head(kinds, maxRows) {
		binding := filter(ofKind, func(l limitAt) bool { return l.Binding })
		t.add(r.bounds(ofKind), []cell{worded(counts(len(binding), len(ofKind)))}, r.price(ofKind))
	}
	r.cut(maxRows, len(kinds), "limits")
}

// bounds is the cell that names limits of one kind.
func (r *results) bounds(limits []limitAt) []cell {
	metric := r.variable(limits[0].Metric)
	bounds := spanOf(limits, func(l limitAt) float64 { return l.Bound }).text(inputOf(metric))
	return []cell{anyOf(r.labels("", metric, " "+limits[0].Relation+" "+bounds))}
}

func (r *results) point(values map[string]float64) cell {
	var parts []string
	names := slices.SortedFunc(maps.Keys(values), naturally)
	inOrder := make([]float64, len(names))
	for i, name := range names {
		inOrder[i] = values[name]
	}
	for _, q := range r.gather(names) {
		value := q.namedRange([][]float64{inOrder}, resultOf(q.Variable))
		parts = append(parts, q.Name+" = "+cmp.Or(value, notApplicable))
	}
	// Subscripts have commas too, so their parts cannot be told apart.
	if r.Written != nil {
		return cell{text: oneLine(commas(parts...))}
	}
	return inAnyOrder(parts)
}

// saving is what the objective gains from 1% of slack, or from a whole unit where the bound is 0.
func (l limitAt) saving() float64 {
	switch {
	case !l.Binding:
		return math.NaN()
	case l.Bound == 0:
		return l.Price
	}
	return l.Price * math.Abs(l.Bound) / 100
}

// price is the cell that says what slack would save, in limits of one kind.
func (r *results) price(limits []limitAt) []cell {
	s := spanOf(limits, limitAt.saving)
	if s.empty() {
		return exactly("")
	}
	rough := func(x float64) string {
		if math.Abs(x) < noise {
			return "0"
		}
		return notation(given).scaled(round(x, 2), r.objective().Percent)
	}
	l := limits[0]
	improves := s.high > 0 || l.Relation != "="
	if !improves {
		s.low, s.high = math.Abs(s.high), math.Abs(s.low)
	}
	return []cell{worded(all(
		word(choose(l.Relation == "≥", "lowering", "raising"), "lowering", "raising"),
		say(choose(l.Bound == 0, "", "1%")),
		word(choose(improves == r.Goal.Maximize, "raise", "lower"), "raise", "lower", "not"),
		oneOf(r.objectiveLabels("")...), say(ends(rough(s.low), rough(s.high))...), unitOf(r.objective()),
	))}
}

// A comparison is a run beside one of its alternatives.
type comparison struct {
	run   *run
	other reports.Alternative
	// ownGap and otherGap say how much worse each is than the other. One of them is NaN.
	ownGap, otherGap float64
}

// The kinds of alternative.
const (
	secondOptimum = "second-optimum"
	nominal       = "nominal"
)

func (r *results) comparisons(kind string) (found []comparison) {
	if r.Goal == nil {
		return nil
	}
	for _, one := range r.good {
		for _, other := range one.Alternatives {
			switch {
			case other.Kind != kind:
			case kind == nominal:
				found = append(found, comparison{one, other, r.worse(one.Objective, other.Objective), math.NaN()})
			default:
				found = append(found, comparison{one, other, math.NaN(), r.worse(other.Objective, one.Objective)})
			}
		}
	}
	return found
}

// worse is how much worse an objective is than base, relative to base, and NaN if that is 0.
func (r *results) worse(objective, base float64) float64 {
	change := shift(base, objective)
	if math.IsInf(change, 0) {
		return math.NaN()
	}
	return choose(r.Goal.Maximize, -change, change)
}

func (r *results) secondOptima() []statement {
	found := r.comparisons(secondOptimum)
	if len(found) == 0 {
		return nil
	}
	var said facts
	if r.setting(found[0].run) != "" {
		said = counts(len(found))
	}
	if s := spanOf(found, func(c comparison) float64 { return c.otherGap }); !s.empty() {
		said = all(said, worseBy(s.low, s.high))
	}
	return []statement{{subject: "the second optima", facts: said, optional: len(said) == 0}}
}

func (r *results) listSecondOptima() {
	found := r.comparisons(secondOptimum)
	if len(found) == 0 {
		return
	}
	if len(found) > maxComparisons {
		// The closest are shown, by their gaps as printed.
		closeness := func(c comparison) float64 {
			return choose(math.IsNaN(c.otherGap), math.Inf(1), math.Round(c.otherGap*1e4))
		}
		slices.SortStableFunc(found, func(a, b comparison) int { return cmp.Compare(closeness(a), closeness(b)) })
	}
	r.state(r.secondOptima()...)
	t := r.table("the second optima", 0, "Run", "Optimum")
	t.columns = append(t.columns, r.objectiveLabels(bracketed(r.objective().Unit)))
	r.addComparisons(t, found, "best", "second", r.objective())
}

func (r *results) priceOfRobustness() []statement {
	s := spanOf(r.comparisons(nominal), func(c comparison) float64 { return c.ownGap })
	if s.empty() || r.Confident() {
		return nil
	}
	return []statement{{subject: "the price of robustness", facts: worseBy(s.low, s.high)}}
}

func (r *results) listRobustness() {
	if r.Goal == nil || r.Goal.Robust == "" {
		return
	}
	if r.Confident() {
		r.listConfidence()
		return
	}
	r.listRanges(r.Goal.Ranges, "the robust goal", r.inStudy(""))
	r.state(r.priceOfRobustness()...)
	objective := r.variable(r.Goal.Objective)
	t := r.table("the robust and the nominal optimum", 0, "Run", "Optimum", "Objective"+bracketed(objective.Unit))
	r.addComparisons(t, r.comparisons(nominal), "robust", nominal, objective)
}

// listRanges takes of each range its kind, which comes first, and its figures.
func (r *results) listRanges(ranges []reports.Range, owner string, fits func(place) bool) {
	var statements []statement
	members := map[string]int{}
	for _, p := range ranges {
		members[p.Declared]++
	}
	for _, p := range ranges {
		if p.Declared != "" && members[p.Declared] == 0 {
			continue
		}
		name := cmp.Or(p.Declared, p.Parameter)
		kind, _, _ := strings.Cut(p.Description, " ")
		sharing := choose(p.Declared == "", nil, counts(members[p.Declared]))
		statements = append(statements, statement{
			subject: "the range of " + name + " in " + owner,
			facts:   all(say(name, kind), figuresOf(p.Description), sharing),
			fits:    fits,
		})
		delete(members, p.Declared)
	}
	r.state(head(statements, maxRows)...)
	r.cut(maxRows, len(statements), "ranges")
}

// addComparisons gives each pair two rows, named own and other, in a table that has its columns up to the objective.
func (r *results) addComparisons(t *table, found []comparison, own, other string, objective reports.Variable) {
	metrics := head(r.metrics, maxColumns)
	t.columns = append(t.columns, column{"Worse by"})
	for _, metric := range metrics {
		t.columns = append(t.columns, r.headings(metric.Variable))
	}
	add := func(setting, name string, value, gap float64, values []float64) {
		row := []string{setting, name, resultOf(objective).orEmpty(value), notation(relative).orEmpty(gap)}
		for _, metric := range metrics {
			row = append(row, choose(r.isObjective(metric.Variable), "", metric.result(values)))
		}
		t.add(exactly(row...))
	}
	for _, c := range head(found, maxComparisons) {
		name := choose(c.run.Strategy == optimal, r.setting, r.name)
		add(name(c.run), own, c.run.Objective, c.ownGap, c.run.Metrics)
		add("", other, c.other.Objective, c.otherGap, c.other.Metrics)
	}
	r.cut(maxComparisons, len(found), "pairs")
}
