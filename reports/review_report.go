package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/reports/internal/digits"
	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// The rows of an appraisal that are no run's.
const (
	fixedPlan     = "the fixed plan"
	withHindsight = "with hindsight"
)

// tellsOfReviews reports whether the report has any fact that only a replan strategy gives.
func (e *Experiment) tellsOfReviews() bool {
	return slices.ContainsFunc(e.Runs, func(run Run) bool { return run.Reviews.Infeasible > 0 }) ||
		slices.ContainsFunc(e.Studies, func(s Study) bool { return len(s.Appraisals) > 0 })
}

// closestInWords says which strategies had to break the limits by their own reckoning, at the nominal parameters.
func (r *report) closestInWords() (sentences []string) {
	for _, strategy := range r.strategies {
		var total ReviewCount
		for _, run := range filter(strategy.runs, isOK) {
			total.Made += run.Reviews.Made
			total.Infeasible += run.Reviews.Infeasible
		}
		if total.Infeasible > 0 {
			sentences = append(sentences, "Under "+strategy.key+", "+total.infeasibleInWords()+".")
		}
	}
	return head(sentences, maxNamed)
}

func (c ReviewCount) infeasibleInWords() string {
	return fmt.Sprintf("%d of %d reviews found no plan within the limits, and followed the closest",
		c.Infeasible, c.Made)
}

// reviewsInWords has a finding for each reviewed run of a study or, if they are many,
// for those of the point at which the fixed plan does worst.
func (r *report) reviewsInWords(s *Study) (findings []string) {
	appraisals, lead := s.Appraisals, ""
	if len(appraisals) > 1 && len(appraisals)*len(appraisals[0].Reviewed) > maxRanged {
		appraisals = []Appraisal{slices.MaxFunc(appraisals, byNeedOfReviews)}
		lead = "where the fixed plan does worst, "
	}
	for _, a := range appraisals {
		for _, reviewed := range a.Reviewed {
			findings = append(findings, lead+r.reviewedInWords(s, a, reviewed))
		}
	}
	return head(findings, maxRanged)
}

// byNeedOfReviews goes by how far the fixed plan passes a limit, and then by how far it trails hindsight.
func byNeedOfReviews(a, b Appraisal) int {
	overshoot := func(a Appraisal) float64 {
		if a.Fixed.Breaks > 0 {
			return a.Fixed.Overshoot
		}
		return 0
	}
	gap := func(a Appraisal) float64 { return math.Abs(a.Fixed.Objective.Mean/a.Hindsight.Objective.Mean - 1) }
	return cmp.Or(cmp.Compare(overshoot(a), overshoot(b)), cmp.Compare(gap(a), gap(b)))
}

func (p Performance) overshootInWords() string {
	if !(p.Breaks > 0 && p.Overshoot > 0) || math.IsInf(p.Overshoot, 1) {
		return ""
	}
	whole := digits.Percent(p.Overshoot, func(percent float64) string { return digits.Fixed(percent, 0) })
	return " (by up to " + choose(p.Overshoot < 1, digits.Share(p.Overshoot), whole) + " of the bound)"
}

func (r *report) reviewedInWords(s *Study, a Appraisal, reviewed Reviewed) string {
	objective := r.variable(r.Goal.Objective)
	text := fmt.Sprintf("the mean %s is %s under %s, against %s for the fixed plan and %s with hindsight",
		objective.label(), objective.amount(reviewed.Objective.Mean), r.outcomeLabel(Outcome{Run: reviewed.Run}),
		objective.amount(a.Fixed.Objective.Mean), objective.amount(a.Hindsight.Objective.Mean))
	switch removed := reviewed.MeanRemoved; {
	case reviewed.Breaks > 0 || a.Fixed.Breaks > 0:
		text += fmt.Sprintf("; it breaks a limit in %s of the samples%s, and the fixed plan in %s%s",
			digits.Share(reviewed.Breaks), reviewed.overshootInWords(),
			digits.Share(a.Fixed.Breaks), a.Fixed.overshootInWords())
	case reviewed.Compared < s.Samples || math.IsNaN(removed):
	case removed < 0:
		text += ": reviews widen the gap to hindsight by " + digits.Share(-removed)
	default:
		text += ": reviews remove " + digits.Share(removed) + " of the gap to hindsight"
	}
	if reviewed.Reviews.Infeasible > 0 {
		text += "; " + reviewed.Reviews.infeasibleInWords()
	}
	if count := reviewed.Reviews; count.NotConverged > 0 {
		text += fmt.Sprintf("; %d of %d reviews did not converge", count.NotConverged, count.Made)
	}
	return text
}

// designInWords leads to the ranges of a study.
func (s *Study) designInWords() string {
	if len(s.Appraisals) == 0 {
		return "Each strategy is kept as it is, and tried on " + s.Design + ":"
	}
	return "Each strategy is tried on " + s.Design + ". A planner reviews its plan anew in each sample, " +
		"whose parameters it is not told, and any other strategy is kept as it is:"
}

func (r *report) writeAppraisals(s *Study) {
	if len(s.Appraisals) == 0 {
		return
	}
	shown := head(s.Appraisals, max(1, maxRows/(len(s.Appraisals[0].Reviewed)+2)))
	r.writePerformances(shown)
	r.writeReviews(shown)
	r.cut(len(shown), len(s.Appraisals), "cases and sweep points", "perturbations")
}

func (r *report) writePerformances(appraisals []Appraisal) {
	objective := r.variable(r.Goal.Objective)
	var rows [][]string
	for _, a := range appraisals {
		add := func(plan string, p Performance) {
			row := []string{Escape(r.setting(r.byNumber[a.Reviewed[0].Run])), Escape(plan)}
			q := p.Objective
			worst := q.Max
			if r.Goal.Maximize {
				worst = q.Min
			}
			for _, x := range []float64{q.Mean, q.P5, q.Median, q.P95, worst} {
				row = append(row, cell(x, objective.result))
			}
			rows = append(rows, append(row, cell(p.Breaks, digits.Share)))
		}
		add(fixedPlan, a.Fixed)
		for _, reviewed := range a.Reviewed {
			add(r.byNumber[reviewed.Run].Strategy, reviewed.Performance)
		}
		add(withHindsight, a.Hindsight)
	}
	r.doc.Paragraph("What reviews are worth, by the objective. The fixed plan is " + markdown.Code(optimal) +
		", followed whatever happens. Hindsight is the optimum for each sample's own parameters, " +
		"which no planner could have known:")
	r.doc.Table(slices.Concat(markdown.Labels("Where", "Plan"),
		markdown.Numbers("Mean", "5%", "Median", "95%", "Worst", "Samples that break a limit")), rows)
}

func (r *report) writeReviews(appraisals []Appraisal) {
	limited := len(r.Goal.Limits) > 0
	var rows [][]string
	for _, a := range appraisals {
		for _, reviewed := range a.Reviewed {
			count := reviewed.Reviews
			rows = append(rows, []string{
				Escape(r.outcomeLabel(Outcome{Run: reviewed.Run})), strconv.Itoa(count.Made),
				choose(limited, strconv.Itoa(count.Infeasible), ""), strconv.Itoa(count.NotConverged),
				strconv.Itoa(reviewed.Compared),
				cell(reviewed.MeanRemoved, digits.Share), cell(reviewed.WidestRemoved, digits.Share),
			})
		}
	}
	lead := "How the reviews went, and how much of the gap between the fixed plan and hindsight they remove"
	if limited {
		lead += ". Breaking a limit may be cheap, so that counts only the samples in which all three keep the limits"
	}
	r.doc.Paragraph(lead + ":")
	r.doc.Table(slices.Concat(markdown.Labels("Run"), markdown.Numbers("Reviews", "No plan within the limits",
		"Not converged", "Samples compared", "Mean gap removed", "Widest gap removed")), rows)
}
