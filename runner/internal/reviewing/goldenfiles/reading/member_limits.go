package reading

import (
	"cmp"
	"math"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

// maxBinding is how many of the members for which a limit binds are named.
const maxBinding = 8

func (l limitAt) isOfMany() bool { return l.Declared != "" }

// tightness is 0 for a limit that binds, and else the slack as a negative share of a bound other than 0.
func (l limitAt) tightness() float64 {
	if l.Binding {
		return 0
	}
	by := choose(l.Relation == "≥", l.Bound-l.Value, l.Value-l.Bound)
	return choose(l.Bound == 0, by, by/math.Abs(l.Bound))
}

// listMemberLimits has a row for each declaration and run or, of many runs, for each declaration and strategy.
func (r *results) listMemberLimits(limits []limitAt) {
	setsBy := func(name func(*run) string) [][]limitAt {
		return groupBy(limits, func(l limitAt) [2]string { return [2]string{name(l.run), l.Declared} })
	}
	byRun := len(setsBy(r.name)) <= maxRows
	name := choose(byRun, r.name, strategyOf)
	sets := setsBy(name)
	t := r.table("the limits on members", 2, choose(byRun, "Run", "Strategy"), "Limit", "Binds for", "Tightest",
		"Worst at", "Price of the tightest")
	for _, set := range head(sets, maxRows) {
		tightest := spanOf(set, limitAt.tightness).highest
		if s := spanOf(set, limitAt.saving); !s.empty() {
			tightest = s.highest
		}
		t.add(exactly(name(set[0].run), set[0].Declared),
			[]cell{r.binding(set), r.tightest(tightest, byRun), r.point(tightest.Worst)}, r.price([]limitAt{tightest}))
	}
	r.cut(maxRows, len(sets), "limits")
}

func (r *results) tightest(l limitAt, byRun bool) cell {
	if l.run == nil {
		return cell{}
	}
	metric := r.variable(l.Metric)
	name := semicolons(r.memberLabel(l.Metric), choose(byRun, "", r.setting(l.run)))
	value := choose(l.Binding && l.Bound == 0, 0, l.Value)
	return worded(all(start(name+":"), say(resultOf(metric)(value), inputOf(metric)(l.Bound))))
}

// binding counts and names the members for which a limit binds in any of the runs.
func (r *results) binding(set []limitAt) cell {
	binds := map[int]bool{}
	for _, l := range set {
		i := r.metricIndex[l.Metric]
		binds[i] = binds[i] || l.Binding
	}
	var names []string
	for _, m := range r.variable(set[0].Metric).Family.Members {
		if binds[m.Index] {
			names = append(names, m.Label)
		}
	}
	switch len(names) {
	case 0:
		return worded(all(say("none"), counts(len(binds))))
	case len(binds):
		return worded(all(say("all"), counts(len(binds))))
	}
	listed := strings.Join(head(names, maxBinding), "; ") + choose(len(names) > maxBinding, "; …", "")
	return worded(all(counts(len(names), len(binds)), say(": "+listed), end))
}

// brokenIn has one entry for each declaration that a run breaks: of many members, that of the worst.
func brokenIn(one *run) (broken []brokenAt) {
	for _, set := range groupBy(one.Broken, func(e reports.Excess) string { return cmp.Or(e.Declared, e.Limit) }) {
		if set[0].Declared == "" {
			for _, excess := range set {
				broken = append(broken, brokenAt{excess, one, 1})
			}
			continue
		}
		worst := set[0]
		if s := spanOf(set, func(e reports.Excess) float64 { return e.By }); !s.empty() {
			worst = s.highest
		}
		worst.Limit = worst.Declared
		broken = append(broken, brokenAt{worst, one, len(set)})
	}
	return broken
}

// worstMember takes the words around a member, so that "north" is not found in "north east".
func (r *results) worstMember(b brokenAt) facts {
	switch label := r.memberLabel(b.Metric); {
	case b.Declared == "":
		return nil
	case b.members == 1:
		return say("for " + label + " alone")
	default:
		return all(say("for "+label+", the"), counts(b.members))
	}
}
