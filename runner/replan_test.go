package runner_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// basin has plans that can be worked out by hand. With n steps left and the level x, the cheapest is to pump
// (x + n*inflow) / (n + 1) in each.
const basin = `
models: basin: {
	parameters: {inflow: 1, most: 10}
	states: x: 0
	controls: u: {min: -10, max: "most"}
	derivatives: x: "inflow - u"
	metrics: {left: final: "x", effort: integral: "u^2", cost: "effort + left^2"}
}
_basin: {model: "basin", time: horizon: 6, ...}
`

const basinSteps = 6

// reviewedCost is that of a planner who believes that the inflow is 1.
func reviewedCost(inflow float64, every, delay int) float64 {
	var x, u, effort float64
	for k := range basinSteps {
		if k%every == 0 {
			believed := x - float64(min(k, delay))*(inflow-1)
			left := float64(basinSteps - k)
			u = (believed + left) / (left + 1)
		}
		x += inflow - u
		effort += u * u
	}
	return effort + x*x
}

func hindsightCost(inflow float64) float64 {
	total := basinSteps * inflow
	return total * total / (basinSteps + 1)
}

// reviewedBasin has the runs late, optimal and prompt. Its nine samples take two steps.
const reviewedBasin = basin + `
experiments: e: {
	_basin
	optimize: minimize: "cost"
	replan: {prompt: every: 1, late: {every: 2, delay: 1}}
	perturb: wrong: {ranges: inflow: {min: 0.6, max: 2.2}, grid: 9}
	expect: same: {value: "abs(gap)", max: 1e-6}
	expect: bound: {value: "cost - cordon_hindsight", where: study: "wrong", min: -1e-6}
	expect: counted: {value: "cordon_reviews", where: {study: "wrong", strategy: "late"}, near: 3, within: 0.1}
}
`

func basinInflows() (inflows []float64) {
	for i := range 9 {
		inflows = append(inflows, 0.6+0.2*float64(i))
	}
	return inflows
}

func mapped(values []float64, f func(float64) float64) []float64 {
	results := make([]float64, len(values))
	for i, x := range values {
		results[i] = f(x)
	}
	return results
}

func meanOf(values []float64) (mean float64) {
	for _, x := range values {
		mean += x / float64(len(values))
	}
	return mean
}

func TestAPlannerStartsAnewInEachSample(t *testing.T) {
	l := newLab(t, reviewedBasin)
	if k := l.run().Kinds; k["replan"].Computed != 6 || k["hindsight"].Computed != 2 {
		t.Errorf("the run has %+v", k)
	}
	costs := func(every, delay int) []float64 {
		return mapped(basinInflows(), func(inflow float64) float64 { return reviewedCost(inflow, every, delay) })
	}
	late, fixed, prompt := costs(2, 1), costs(basinSteps, 0), costs(1, 0)
	least := mapped(basinInflows(), hindsightCost)
	samples, runs := l.table("e", "perturbations"), l.table("e", "runs")
	l.within(1e-5, "the costs", samples.numbers["cost"], slices.Concat(late, fixed, prompt)...)
	l.within(1e-6, "hindsight", samples.numbers["cordon_hindsight"], slices.Concat(least, least, least)...)
	l.near("the reviews", runs.numbers["cordon_reviews"], 3, null, 6)
	l.near("the unconverged reviews", runs.numbers["cordon_unconverged_reviews"], 0, null, 0)

	// The last level of prompt at the highest inflow is the top of its band.
	bands, highest := l.table("e", "envelopes"), 0.0
	for i, run := range bands.numbers["run"] {
		if run == 2 && bands.texts["variable"][i] == "u" && bands.numbers["time"][i] == 1 {
			highest = bands.numbers["max"][i]
		}
	}
	l.within(1e-5, "the highest second level", []float64{highest}, (2.2-6.0/7+5)/6)

	removed := (meanOf(fixed) - meanOf(prompt)) / (meanOf(fixed) - meanOf(least))
	l.contains(l.read(l.Out, "e", "report.md"), fmt.Sprintf("reviews remove %.1f%% of the gap", 100*removed),
		"planned anew every 2 days from the states of 1 day before", "auto-study-wrong-reviews.svg", "Format 3")
	l.contains(l.read(l.Out, "e", "figures", "auto-study-wrong-reviews.svg"), "prompt, where inflow = 2.2")
}

func TestANewMetricRepeatsNoReview(t *testing.T) {
	l := newLab(t, reviewedBasin)
	l.run()
	l.edit("replan: {", `metrics: top: peak: "x", outputs: twice: "2 * x", replan: {`)
	if k := l.run().Kinds; k["replan"].Computed+k["hindsight"].Computed > 0 || k["perturb"].Computed == 0 {
		t.Errorf("the run has %+v", k)
	}
	l.edit("delay: 1", "delay: 2")
	l.contains(l.plan().Experiments[0].Why, "replan.late.delay: 1 → 2", "3 replan steps")
}

func TestReviewsDoNotDependOnJobsOrOnTheLengthOfAStudy(t *testing.T) {
	project := strings.Replace(reviewedBasin, "grid: 9", "samples: 11", 1)
	one, two := newLab(t, project), newLab(t, project)
	one.Jobs, two.Jobs = 1, 3
	one.run()
	two.run()
	one.holds(one.Out, two.files(two.Out))
	two.edit("samples: 11", "samples: 10")
	two.run()
	one.within(0, "the costs", two.table("e", "perturbations").numbers["cost"][:10],
		one.table("e", "perturbations").numbers["cost"][:10]...)
}

func TestReviewsWithoutAPlanAreCounted(t *testing.T) {
	l := newLab(t, basin+`
experiments: e: {
	_basin
	parameters: most: 1.2
	optimize: {minimize: "effort", limits: left: max: 1}
	replan: daily: every: 1
	perturb: wrong: {ranges: inflow: {min: 1, max: 2}, grid: 2, strategies: ["daily"]}
}`)
	l.run()
	// At an inflow of 2 the level is 7/6 after a day, and 7/6 + 5 - 5*1.2 is within the limit. After two days
	// it is 2.13, and 2.13 + 4 - 4*1.2 is not.
	samples := l.table("e", "perturbations")
	l.near("the infeasible reviews", samples.numbers["cordon_infeasible_reviews"], 0, 4)
	l.within(1e-4, "what is left", samples.numbers["left"], 1, 12-5.0/6-31.0/30-4*1.2)
	l.equal("the statuses", samples.texts["status"], "ok", "ok")
	l.contains(l.read(l.Out, "e", "report.md"), "4 of 12 reviews found no plan within the limits",
		"it breaks a limit in 50% of the samples (by up to 433% of the bound), and the fixed plan in 50% (by up to 600% of the bound)")
}

func TestSobolIndicesAreOfReviewedPlans(t *testing.T) {
	// A fixed plan's effort is the same in every world, and so has no indices.
	l := newLab(t, basin+`
experiments: e: {
	model: "basin"
	time: horizon: 2
	parameters: price: 1
	metrics: bill: "price * left"
	optimize: minimize: "cost"
	replan: daily: every: 1
	perturb: s: {ranges: {inflow: {min: 0, max: 2}, price: {min: 1, max: 2}}, samples: 32, sensitivity: ["effort"], strategies: ["daily"]}
}`)
	l.run()
	l.within(0.2, "the total indices", l.table("e", "sensitivity").numbers["total"], 1, 0)
}

func TestAWorldInWhichThePlannerFailsIsAFailedSample(t *testing.T) {
	l := newLab(t, basin+`
experiments: e: {
	_basin
	parameters: {root: 1, inflow: "sqrt(root)"}
	optimize: minimize: "cost"
	replan: daily: every: 2
	perturb: s: {ranges: root: {min: -1, max: 3}, grid: 3, strategies: ["daily"]}
}`)
	l.attempt()
	samples := l.table("e", "perturbations")
	l.equal("the statuses", samples.texts["status"], "failed", "ok", "ok")
	l.within(1e-5, "the costs", samples.numbers["cost"], null, hindsightCost(1), reviewedCost(math.Sqrt(3), 2, 0))
	l.near("the reviews", samples.numbers["cordon_reviews"], null, 3, 3)
	l.contains(l.read(l.Out, "e", "report.md"), "Some samples failed")
}

// learning has the runs also, learner, optimal and seer.
const learning = basin + `
experiments: e: {
	model: "basin"
	time: horizon: 9
	parameters: noise: 1e-4
	past: {until: 3, controls: u: 0}
	fit: {
		observe: level: {value: "x", noise: normal: sd: "noise", data: [for day in [1, 2, 3] {at: day, value: day}]}
		estimate: inflow: {min: 0, max: 3}
	}
	optimize: minimize: "cost"
	replan: {learner: {every: 2, learn: true}, also: {every: 2, delay: 1, learn: true}, seer: every: 2}
	perturb: wrong: {ranges: inflow: {min: 0.5, max: 2}, samples: 3, seed: 1}
}
`

func TestAPlannerWhoLearnsComesCloseToHindsight(t *testing.T) {
	l := newLab(t, learning)
	l.run()
	samples := l.table("e", "perturbations")
	// After nine days the inflow has brought 9*inflow, and six days of pumping are left.
	least := mapped(samples.numbers["inflow"][:3], func(inflow float64) float64 { return 81 * inflow * inflow / 7 })
	l.within(1e-6, "hindsight", samples.numbers["cordon_hindsight"][:3], least...)
	l.within(1e-4, "the costs of those who learn", samples.numbers["cost"][:6], slices.Concat(least, least)...)
	if seer := samples.numbers["cost"][9:]; meanOf(seer) < 1.001*meanOf(least) {
		t.Errorf("a planner with the wrong inflow has the costs %v, and hindsight %v", seer, least)
	}
	l.contains(l.read(l.Out, "e", "report.md"), "auto-study-wrong-reviews-learner-estimates.svg")
}

func TestTheNoiseOfReportsFollowsTheSeed(t *testing.T) {
	// Every world has the same parameters, so only the noise sets their costs apart.
	l := newLab(t, strings.NewReplacer("1e-4", "1", "inflow: {min: 0.5, max: 2}", "inflow: {min: 1, max: 1}").Replace(learning))
	l.run()
	costs := l.table("e", "perturbations").numbers["cost"][3:6]
	l.edit("seed: 1", "seed: 2")
	l.run()
	all := slices.Concat(costs, l.table("e", "perturbations").numbers["cost"][3:6])
	slices.Sort(all)
	if len(slices.Compact(all)) != 6 {
		t.Errorf("two seeds give the costs %v", all)
	}
}

func TestVetReplan(t *testing.T) {
	const optimal = `optimize: minimize: "cost", `
	const fit = `past: {until: 2, controls: u: 0}, fit: {estimate: half: {min: 0, max: 1}, observe: o: ` +
		`{value: "x", noise: normal: sd: 1, data: [{at: 1, value: 1}, {at: 3, value: 1}]}}, `
	for _, c := range []struct{ experiment, want string }{
		{"replan: r: every: 2", `has "replan" without "optimize"`},
		{optimal + "replan: r: {}", `"every"`},
		{optimal + "replan: r: every: 0", "above 0"},
		{optimal + "replan: r: every: 2.5", "every is 2.5, which is not a multiple of the step 1"},
		{optimal + "replan: r: every: 1e-12", "not a multiple of the step"},
		{optimal + "replan: r: {every: 2, delay: 0.5}", "delay is 0.5, which is not a multiple"},
		{optimal + "replan: r: {every: 2, learn: true}", "is to learn, but nothing is fitted"},
		{optimal + "replan: optimal: every: 2", "reserved"},
		{optimal + "replan: r: every: 2, simulate: r: u: 0", "used by both simulate and replan"},
		{optimal + "replan: r: every: 2, discretize: r: switches: 1", "used by both discretize and replan"},
		{optimal + `optimize: method: "forward-backward", replan: r: every: 2`, "cannot review a plan"},
		{optimal + `replan: r: every: 2, simulate: s: strategy: {experiment: "e", name: "r"}`, "no levels to replay"},
		{optimal + fit + "fit: until: 3, replan: r: {every: 2, learn: true}", "cannot know at its first review, at time 2"},
		{optimal + fit + "optimize: robust: ranges: half: {min: 0, max: 1}, replan: r: {every: 2, learn: true}", "same draws of that"},
		{optimal + "replan: r: every: 1, time: horizon: 10000", "over the limit of 25,000,000"},
		{optimal + "replan: r: every: 1, perturb: s: {ranges: half: {min: 0, max: 1}, samples: 1e6}", "1,000,000 worlds"},
		{optimal + "replan: r: every: 1, time: horizon: 400, perturb: s: {ranges: half: {min: 0, max: 1}, samples: 1e5}", "reviews, over the limit"},
		{optimal + `expect: c: {value: "cordon_reviews", min: 0}`, "cordon_reviews"},
	} {
		problems := newLab(t, "experiments: e: {"+c.experiment+"}").problems()
		if text := problems.Error(); len(problems) != 1 || !strings.Contains(text, c.want) || !strings.Contains(text, "project.cue:") {
			t.Errorf("%s gives %s, want %q", c.experiment, text, c.want)
		}
	}
}
