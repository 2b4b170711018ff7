package reading

import (
	"cmp"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
)

func isCovered(one *run) bool { return one.Coverage != nil }

func fallsShort(one *run) bool { return isCovered(one) && one.Coverage.Short }

func heldIn(one *run) float64 {
	share, _ := one.Coverage.Held()
	return share
}

func (r *results) asked() facts {
	if !r.Confident() {
		return nil
	}
	return say(notation(given).scaled(r.Goal.Confidence, true))
}

// printedSlack covers the rounding of a share to the first digit of its standard error, and a few draws
// that sit right on a limit.
func printedSlack(c *reports.Coverage, x float64) float64 {
	const coarsest, onLimit = 0.001, 3
	own := math.Sqrt(x * (1 - x) / float64(c.Draws))
	return halfDigit*min(coarsest, max(c.StandardError, own)) + onLimit/float64(c.Draws)
}

func (r *results) shareSlack(c *reports.Coverage, x float64) float64 {
	return printedSlack(c, x) + choose(r.Goal.Sampled, redrawnShare(c, x), 0)
}

// heldShare is a share of a coverage's draws.
func (r *results) heldShare(c *reports.Coverage, x float64) facts {
	return around(x, r.shareSlack(c, x), true)
}

// heldOver has the ends of the shares of some runs, and their largest standard error.
func (r *results) heldOver(runs []*run) facts {
	s := spanOf(runs, heldIn)
	widest := spanOf(runs, func(one *run) float64 { return one.Coverage.StandardError }).highest.Coverage
	return all(oneOrTwo(r.heldShare(s.lowest.Coverage, s.low), r.heldShare(s.highest.Coverage, s.high)),
		around(100*widest.StandardError, 100*printedSlack(widest, widest.Share), false))
}

// coverageOf is the part of the headline that says how sure the optima are.
func (r *results) coverageOf(optima []*run) facts {
	optima = filter(optima, isCovered)
	if len(optima) == 0 {
		return nil
	}
	draws := spanOf(optima, func(one *run) float64 { return float64(one.Coverage.Draws) })
	said := all(r.heldOver(optima), say(ends(grouped(draws.low), grouped(draws.high))...), r.asked())
	if short := filter(optima, fallsShort); len(short) > 0 {
		return all(said, say("short"), choose(len(optima) > 1, counts(len(short)), nil))
	}
	return all(said, without("falls short"))
}

func grouped(n float64) string {
	text := given(n)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

func (r *results) confidenceFindings() []statement {
	if !r.Confident() {
		return nil
	}
	return slices.Concat(r.costOfConfidence(), r.lostDraws(), r.shortfalls())
}

func (r *results) costOfConfidence() []statement {
	pairs := filter(r.comparisons(nominal), func(c comparison) bool { return c.other.Coverage != nil })
	if len(pairs) == 0 {
		return nil
	}
	var said facts
	if s := spanOf(pairs, func(c comparison) float64 { return c.ownGap }); !s.empty() {
		said = worseBy(s.low, s.high)
	}
	if len(pairs) == 1 {
		said = all(said, amount(r.objective(), pairs[0].run.Objective), amount(r.objective(), pairs[0].other.Objective))
	}
	s := spanOf(pairs, func(c comparison) float64 { return 1 - c.other.Coverage.Share })
	broken := oneOrTwo(r.heldShare(s.lowest.other.Coverage, s.low), r.heldShare(s.highest.other.Coverage, s.high))
	return []statement{{subject: "the cost of confidence", facts: all(said, broken)}}
}

func (r *results) lostDraws() []statement {
	s := spanOf(filter(r.good, isCovered), func(one *run) float64 { return float64(one.Coverage.Failed) })
	if s.empty() || s.high == 0 {
		return nil
	}
	return []statement{{subject: "the draws that failed", facts: all(say(r.name(s.highest)), counts(int(s.high)))}}
}

func (r *results) shortfalls() (statements []statement) {
	for _, runs := range r.strategies {
		good, name := filter(runs, isOK), runs[0].Strategy
		if short := filter(good, fallsShort); len(short) > 0 && name != optimal {
			said := all(say(name), r.heldOver(short), choose(len(good) > 1, counts(len(short), len(good)), nil))
			statements = append(statements, statement{subject: "the shortfall of " + name, facts: said})
		}
	}
	if len(statements) <= maxBroken {
		return statements
	}
	return append(statements[:maxBroken], bareCounts("the runs that fall short", len(filter(r.good, fallsShort))))
}

// A plan is a run, or the nominal optimum beside one.
type plan struct {
	*reports.Coverage
	name      string
	objective float64
	// solved is true of one that a solver made from draws, and cost is then what their confidence cost.
	solved bool
	cost   float64
}

func (r *results) plans() (plans []plan) {
	for _, one := range filter(r.good, isCovered) {
		plans = append(plans, plan{
			one.Coverage, commas(r.setting(one), one.Strategy), one.Objective, isSolved(one), r.costAt(one),
		})
		for _, other := range one.Alternatives {
			if other.Coverage != nil {
				name := commas(r.setting(one), r.NominalName())
				plans = append(plans, plan{Coverage: other.Coverage, name: name, objective: other.Objective})
			}
		}
	}
	return plans
}

func (r *results) listConfidence() {
	r.state(statement{subject: "the confidence", facts: r.asked()})
	r.listRanges(r.Goal.Ranges, "the confidence", r.inStudy(""))
	plans := r.plans()
	t := r.table("the plans", 1, "Plan", "Limits held in", "Standard error", "Enough")
	t.columns = append(t.columns, r.objectiveLabels(bracketed(r.objective().Unit)))
	for _, p := range head(plans, maxRows) {
		standardError := worded(around(p.StandardError, printedSlack(p.Coverage, p.Share), true))
		results := exactly(choose(p.Short, "no", "yes"), resultOf(r.objective()).orEmpty(p.objective))
		if r.Goal.Sampled {
			standardError, results = anyway(standardError.text), r.redrawnResults(p, results)
		}
		t.add(exactly(p.name), []cell{worded(r.heldShare(p.Coverage, p.Share)), standardError}, results)
	}
	r.cut(maxRows, len(plans), "plans")
	if len(plans) > 0 && len(plans[0].ByLimit) > 1 {
		r.listLimitShares(plans)
	}
}

func (r *results) listLimitShares(plans []plan) {
	t := r.table("each limit's share", 2, "Plan", "Limit", "Held in", "Least often for")
	name := func(l reports.LimitShare) string { return cmp.Or(l.Declared, l.Limit) }
	for _, p := range plans {
		for _, set := range groupBy(p.ByLimit, name) {
			s := spanOf(set, func(l reports.LimitShare) float64 { return l.Share })
			held := oneOrTwo(r.heldShare(p.Coverage, s.low), r.heldShare(p.Coverage, s.high))
			t.add(exactly(p.name, name(set[0])), []cell{worded(held), r.leastHeld(p.Coverage, set)})
		}
	}
	r.cut(maxRows, len(t.rows), "limits")
	t.rows = head(t.rows, maxRows)
}

// leastHeld names the member that holds least often, or any that may change places with it.
func (r *results) leastHeld(c *reports.Coverage, set []reports.LimitShare) cell {
	if set[0].Declared == "" {
		return cell{}
	}
	s := spanOf(set, func(l reports.LimitShare) float64 { return l.Share })
	forms := []string{r.memberLabel(s.lowest.Metric)}
	for _, l := range set {
		if l.Share <= s.low+r.shareSlack(c, s.low) {
			forms = append(forms, r.memberLabel(l.Metric))
		}
	}
	return anyOf(forms)
}
