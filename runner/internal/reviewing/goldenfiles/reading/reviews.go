package reading

import (
	"math"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/reports"
)

// removedSlack is how far a share of a gap may move. It is a ratio of differences between optima,
// and so has fewer good digits than they have.
const removedSlack = 0.005

// closestPlans has the reviews that found no plan within the limits, at the nominal parameters.
func (r *results) closestPlans() (statements []statement) {
	for _, runs := range r.strategies {
		made, infeasible := 0, 0
		for _, one := range filter(runs, isOK) {
			made += one.Reviews.Made
			infeasible += one.Reviews.Infeasible
		}
		if infeasible > 0 {
			statements = append(statements, statement{
				subject: "the reviews of " + runs[0].Strategy,
				facts:   all(say(runs[0].Strategy), counts(infeasible, made)),
			})
		}
	}
	return head(statements, maxNamed)
}

// reviewFindings has one for each reviewed run of a study or, if they are many, for those of its worst point.
func (r *results) reviewFindings(s *reports.Study) (findings []facts) {
	appraisals := s.Appraisals
	if len(appraisals) > 1 && len(appraisals)*len(appraisals[0].Reviewed) > maxRanged {
		trouble := func(a reports.Appraisal) []float64 {
			fixed := a.Fixed
			gap := math.Abs(fixed.Objective.Mean/a.Hindsight.Objective.Mean - 1)
			return []float64{choose(fixed.Breaks > 0, fixed.Overshoot, 0), gap}
		}
		byTrouble := func(a, b reports.Appraisal) int { return slices.Compare(trouble(a), trouble(b)) }
		appraisals = []reports.Appraisal{slices.MaxFunc(appraisals, byTrouble)}
	}
	for _, a := range appraisals {
		for _, reviewed := range a.Reviewed {
			findings = append(findings, r.reviewFinding(s, a, reviewed))
		}
	}
	return head(findings, maxRanged)
}

func breachesOf(p reports.Performance) facts {
	measured := p.Breaks > 0 && p.Overshoot > 0 && !math.IsInf(p.Overshoot, 1)
	return all(say(share(p.Breaks)), choose(measured, shareOfGap(p.Overshoot), nil))
}

func (r *results) reviewFinding(s *reports.Study, a reports.Appraisal, reviewed reports.Reviewed) facts {
	objective := r.variable(r.Goal.Objective)
	said := all(r.label(objective), amount(objective, reviewed.Objective.Mean),
		say(r.outcomeName(outcome{Run: reviewed.Run})),
		amount(objective, a.Fixed.Objective.Mean), amount(objective, a.Hindsight.Objective.Mean))
	switch removed := reviewed.MeanRemoved; {
	case reviewed.Breaks > 0 || a.Fixed.Breaks > 0:
		said = all(said, breachesOf(reviewed.Performance), breachesOf(a.Fixed))
	case reviewed.Compared == s.Samples && !math.IsNaN(removed):
		said = all(said, word(choose(removed < 0, "widen", "remove"), "widen", "remove"), shareOfGap(math.Abs(removed)))
	}
	count := reviewed.Reviews
	return all(said, choose(count.Infeasible > 0, counts(count.Infeasible, count.Made), nil),
		choose(count.NotConverged > 0, counts(count.NotConverged, count.Made), nil))
}

func shareOfGap(x float64) facts {
	return all(anyBound(), around(x, removedSlack*max(1, math.Abs(x)), true))
}

func (r *results) listAppraisals(s *reports.Study) {
	if len(s.Appraisals) == 0 {
		return
	}
	shown := head(s.Appraisals, max(1, maxRows/(len(s.Appraisals[0].Reviewed)+2)))
	r.listPerformances(s, shown)
	r.listReviews(s, shown)
	r.cut(len(shown), len(s.Appraisals), "cases and sweep points")
}

func (r *results) listPerformances(s *reports.Study, appraisals []reports.Appraisal) {
	t := r.table("the plans of the study "+s.Name, 2,
		"Where", "Plan", "Mean", "5%", "Median", "95%", "Worst", "Samples that break a limit")
	t.fits = r.inStudy(s.Name)
	for _, a := range appraisals {
		where := r.setting(r.byNumber[a.Reviewed[0].Run])
		t.add(exactly(where, "the fixed plan"), r.performance(s, a.Fixed))
		for _, reviewed := range a.Reviewed {
			t.add(exactly(where, r.byNumber[reviewed.Run].Strategy), r.performance(s, reviewed.Performance))
		}
		t.add(exactly(where, "with hindsight"), r.performance(s, a.Hindsight))
	}
}

func (r *results) performance(s *reports.Study, p reports.Performance) []cell {
	objective, q := r.variable(r.Goal.Objective), p.Objective
	show := resultOf(objective).orEmpty
	worst := show(choose(r.Goal.Maximize, q.Min, q.Max))
	if !s.Sampled || math.IsNaN(q.Median) {
		return exactly(show(q.Mean), show(q.P5), show(q.Median), show(q.P95), worst, notation(share).orEmpty(p.Breaks))
	}
	const p5, median, p95, mean = 1, 3, 5, 7
	drawn := r.drawnSpread(s, objective, q)
	return []cell{drawn[mean], drawn[p5], drawn[median], drawn[p95], anyway(worst), r.drawnShare(s, p.Breaks)}
}

func (r *results) listReviews(s *reports.Study, appraisals []reports.Appraisal) {
	t := r.studyTable(s, "the reviews", 0, "Reviews", "No plan within the limits", "Not converged",
		"Samples compared", "Mean gap removed", "Widest gap removed")
	for _, a := range appraisals {
		for _, reviewed := range a.Reviewed {
			count := reviewed.Reviews
			row := exactly(strconv.Itoa(count.Made), choose(len(r.Goal.Limits) > 0, strconv.Itoa(count.Infeasible), ""),
				strconv.Itoa(count.NotConverged), strconv.Itoa(reviewed.Compared))
			for _, x := range []float64{reviewed.MeanRemoved, reviewed.WidestRemoved} {
				row = append(row, remark(notation(share).orEmpty(x), shareOfGap(x)))
			}
			for i := 1; s.Sampled && i < len(row); i++ {
				row[i] = anyway(row[i].text)
			}
			t.add(exactly(r.outcomeName(outcome{Run: reviewed.Run})), row)
		}
	}
}
