package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports/internal/digits"
	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// A Coverage is how often a strategy keeps the limits, in draws that no solver saw. It is not meant for callers.
type Coverage struct {
	// Share is that of the Draws in which all limits hold together.
	Share, StandardError float64
	// Failed counts the draws that could not be integrated, in which no limit holds.
	Draws, Failed int
	// Short says that the share is under the goal's confidence, by more than chance explains.
	Short   bool
	ByLimit []LimitShare
}

// A LimitShare is how often one side of a limit holds. It is not meant for callers.
type LimitShare struct {
	// Limit, Metric and Declared are as in an Excess.
	Limit, Metric, Declared string
	Share                   float64
}

// Confident reports whether the limits are to hold with a stated confidence. It is not meant for callers.
func (e *Experiment) Confident() bool { return e.Goal != nil && e.Goal.Confidence > 0 }

// NominalName is what the optimum is called that ignores the goal's uncertainty. It is not meant for callers.
func (e *Experiment) NominalName() string {
	return choose(e.Fitting != nil, "plan for the best fit alone", "plan for the nominal values alone")
}

// Held returns the share of the draws that keep the limits, and its standard error. Both are NaN without a coverage.
// It is not meant for callers.
func (c *Coverage) Held() (share, standardError float64) {
	if c == nil {
		return math.NaN(), math.NaN()
	}
	return c.Share, c.StandardError
}

// Percent prints a share to the first digit of the standard error, and never rounds a few draws to none.
// It is not meant for callers.
func (c *Coverage) Percent(share float64) string {
	if share == 0 || share == 1 {
		return digits.Share(share)
	}
	// One limit's share may be far less certain than that of all together.
	own := math.Sqrt(share * (1 - share) / float64(c.Draws))
	decimals := max(decimalsOf(max(c.StandardError, own)), decimalsOf(min(share, 1-share)))
	return digits.Fixed(100*share, decimals) + "%"
}

// decimalsOf is how many show the first digit of a share, as a percentage.
func decimalsOf(share float64) int {
	const most = 4
	return int(min(max(1, -math.Floor(math.Log10(100*digits.Round(share, 1))+1e-9)), most))
}

func (c *Coverage) margin() string {
	return digits.Fixed(100*c.StandardError, decimalsOf(c.StandardError))
}

func isCovered(run *Run) bool { return run.Coverage != nil }

func fallsShort(run *Run) bool { return isCovered(run) && run.Coverage.Short }

func heldIn(run *Run) float64 {
	share, _ := run.Coverage.Held()
	return share
}

func (r *report) asked() string { return digits.Percent(r.Goal.Confidence, digits.Given) }

func (r *report) hasOneLimit() bool {
	i := slices.IndexFunc(r.all, isCovered)
	return i >= 0 && len(r.all[i].Coverage.ByLimit) == 1
}

func (r *report) theLimits() string { return choose(r.hasOneLimit(), "the limit", "the limits") }

// heldInWords reads like "95.2% (± 0.5)". Of several runs it has the ends, and the largest standard error.
func heldInWords(runs []*Run) string {
	s := spanOf(runs, heldIn)
	widest := spanOf(runs, func(run *Run) float64 { return run.Coverage.StandardError }).highest
	return noted(between(s.lowest.Coverage.Percent(s.low), s.highest.Coverage.Percent(s.high)),
		"± "+widest.Coverage.margin())
}

// coverageInWords is the part of the headline that says how sure the optima are.
func (r *report) coverageInWords(optima []*Run) string {
	optima = filter(optima, isCovered)
	if len(optima) == 0 {
		return ""
	}
	draws := spanOf(optima, func(run *Run) float64 { return float64(run.Coverage.Draws) })
	text := fmt.Sprintf("%s held in %s of %s draws that the solver did not see; %s were asked for.",
		choose(r.hasOneLimit(), "The limit", "The limits"), heldInWords(optima),
		draws.text(func(n float64) string { return digits.Grouped(digits.Fixed(n, 0)) }), r.asked())
	if short := filter(optima, fallsShort); len(short) > 0 {
		where := choose(len(optima) > 1, " in "+count(len(short), "run", "runs"), "")
		text += " That falls short" + where + ", by more than chance explains."
	}
	return text
}

// confidenceInWords has the findings of a confidence: its cost, and what should make a reader doubt it.
func (r *report) confidenceInWords() []string {
	if !r.Confident() {
		return nil
	}
	return slices.Concat([]string{r.costInWords(), r.lostDrawsInWords()}, r.shortfallsInWords())
}

// costInWords sets the optima against those that ignore the uncertainty.
func (r *report) costInWords() string {
	pairs := slices.DeleteFunc(r.comparisons("nominal"), func(c comparison) bool { return c.other.Coverage == nil })
	if len(pairs) == 0 {
		return ""
	}
	s := spanOf(pairs, func(c comparison) float64 { return 1 - c.other.Coverage.Share })
	breaks := fmt.Sprintf("breaks %s in %s of the draws.", choose(r.hasOneLimit(), "the limit", "a limit"),
		between(s.lowest.other.Coverage.Percent(s.low), s.highest.other.Coverage.Percent(s.high)))
	objective, gaps := r.objective(), spanOf(pairs, r.robustGap)
	own, other := objective.amount(pairs[0].run.Objective), objective.amount(pairs[0].other.Objective)
	var cost string
	switch {
	case !gaps.empty():
		amounts := choose(len(pairs) == 1, own+" against "+other, "")
		cost = worseInWords(gaps.low, gaps.high) + " that of the " + noted(r.NominalName(), amounts)
	case len(pairs) == 1:
		cost = own + ", against " + other + " for the " + r.NominalName()
	default:
		return "The " + r.NominalName() + " " + breaks
	}
	return "What confidence costs: " + objective.label() + " is " + cost + ". That plan " + breaks
}

func (r *report) lostDrawsInWords() string {
	s := spanOf(filter(r.good, isCovered), func(run *Run) float64 { return float64(run.Coverage.Failed) })
	if s.empty() || s.high == 0 {
		return ""
	}
	return fmt.Sprintf("Under %s, the model could not be integrated in %d of the draws. Those count as breaking %s.",
		r.label(s.highest), s.highest.Coverage.Failed, r.theLimits())
}

func (r *report) shortfallsInWords() (sentences []string) {
	for _, strategy := range r.strategies {
		runs := filter(strategy.runs, isOK)
		short := filter(runs, fallsShort)
		if len(short) == 0 || strategy.key == optimal {
			continue
		}
		text := fmt.Sprintf("Strategy %s keeps %s in %s of the draws, which is too few",
			strategy.key, r.theLimits(), heldInWords(short))
		if len(runs) > 1 {
			text += fmt.Sprintf(" in %d of %d runs", len(short), len(runs))
		}
		sentences = append(sentences,
			text+". It is not compared with the optimum"+choose(len(short) < len(runs), " there.", "."))
	}
	if len(sentences) <= maxBroken {
		return sentences
	}
	total := count(len(filter(r.good, fallsShort)), "run falls", "runs fall")
	return append(sentences[:maxBroken], "In all, "+total+" short of the confidence.")
}

// A plan is a row of the tables of coverage: a run, or the nominal optimum beside one.
type plan struct {
	*Coverage
	name      string
	objective float64
}

func (r *report) plans() (plans []plan) {
	for _, run := range filter(r.good, isCovered) {
		plans = append(plans, plan{run.Coverage, join(", ", r.setting(run), run.Strategy), run.Objective})
		for _, other := range run.Alternatives {
			if other.Coverage != nil {
				name := join(", ", r.setting(run), r.NominalName())
				plans = append(plans, plan{other.Coverage, name, other.Objective})
			}
		}
	}
	return plans
}

func (r *report) writeConfidence() {
	r.doc.Heading(2, "Confidence")
	text := fmt.Sprintf("All limits must hold together in %s of the draws, and the objective is its mean over them. ",
		r.asked())
	if r.Goal.Sampled {
		text += "The estimated parameters are drawn from the posterior: the solver sees half of its chains, " +
			"and the other half measures every plan." + choose(len(r.Goal.Ranges) > 0, " These are drawn as well:", "")
	} else {
		text += "The solver sees one set of draws, and another measures every plan. They come from these ranges:"
	}
	r.doc.Paragraph(Escape(text))
	r.writeRanges(r.Goal.Ranges)
	if plans := r.plans(); len(plans) > 0 {
		r.writePlans(plans)
		r.writeLimitShares(plans)
	}
	if r.Reviewed {
		r.doc.Paragraph("A strategy that is reviewed has no share here, " +
			"since it would choose other levels in each draw. A study measures it.")
	}
	r.writeFigures("confidence")
}

func (r *report) writePlans(plans []plan) {
	objective := r.objective()
	var rows [][]string
	for _, p := range head(plans, maxRows) {
		rows = append(rows, []string{
			Escape(p.name), Escape(p.Percent(p.Share)), Escape(p.margin() + "%"),
			choose(p.Short, markdown.Bold("no"), "yes"), cell(p.objective, objective.result),
		})
	}
	r.doc.Table(slices.Concat(markdown.Labels("Plan"), markdown.Numbers("Limits held in", "Standard error"),
		markdown.Labels("Enough"), markdown.Numbers(objective.heading())), rows)
	r.cut(maxRows, len(plans), "plans", "runs")
	r.doc.Paragraph("A share is enough if it is no more than two standard errors under the confidence. " +
		"The figure after ± is one standard error. The draws cover only the stated uncertainty: " +
		"the model itself, and every other parameter, are taken to be right.")
}

// writeLimitShares has a row for each plan and declared limit, where there are several limits.
func (r *report) writeLimitShares(plans []plan) {
	if len(plans[0].ByLimit) < 2 {
		return
	}
	var rows [][]string
	for _, p := range plans {
		for _, set := range partition(p.ByLimit, func(l LimitShare) string { return cmp.Or(l.Declared, l.Limit) }) {
			s := spanOf(set, func(l LimitShare) float64 { return l.Share })
			least := ""
			if set[0].Declared != "" {
				least = r.memberLabel(s.lowest.Metric)
			}
			rows = append(rows, []string{
				Escape(p.name), Escape(cmp.Or(set[0].Declared, set[0].Limit)), Escape(s.text(p.Percent)), Escape(least),
			})
		}
	}
	r.doc.Paragraph("Each limit by itself holds at least as often as all do together:")
	r.doc.Table(slices.Concat(markdown.Labels("Plan", "Limit"), markdown.Numbers("Held in"),
		markdown.Labels("Least often for")), head(rows, maxRows))
	r.cut(maxRows, len(rows), "limits", "")
}
