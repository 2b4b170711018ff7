// How much of the worst case does feedback remove?
//
// Kasis et al. (2022) find that their plans overshoot up to 11.6 times if R0 and the fatality rate are
// misjudged, and leave feedback as an open question. Here their eight strategies are made anew every
// 14 days, by a planner who sees the true states but keeps believing R0 = 3.27 and a fatality rate of 0.66%.
package replanning

// The 95% confidence intervals of R0 (Yuan et al. 2020) and of the fatality rate (Verity et al. 2020).
_ranges: {R0: {min: 3.17, max: 3.38}, ifr: {min: 0.0039, max: 0.0133}}
_corner: {R0: _ranges.R0.max, ifr: _ranges.ifr.max}

// The paper's Table 3, as in experiments/paper. tolerance is a share of the population, and nu the testing rate.
_eight: {
	none_1: {tolerance: 0.01, nu: 0, theta_a: 0, theta_e: 1600}
	slow_1: {tolerance: 0.01, nu: 0.05, theta_a: 0, theta_e: 400}
	none_01: {tolerance: 0.001, nu: 0, theta_a: 100000, theta_e: 600}
	slow_01: {tolerance: 0.001, nu: 0.05, theta_a: 100000, theta_e: 1000}
	fast_01: {tolerance: 0.001, nu: 0.1, theta_a: 50000, theta_e: 1000}
	none_001: {tolerance: 0.0001, nu: 0, theta_a: 0, theta_e: 25000}
	slow_001: {tolerance: 0.0001, nu: 0.05, theta_a: 0, theta_e: 18000}
	fast_001: {tolerance: 0.0001, nu: 0.1, theta_a: 0, theta_e: 10000}
}

// The worst case of the fixed plan in multiples of the tolerance, which agrees with the paper's Figure 5,
// and the percentage of its excess over the tolerance that reviews remove.
_found: {
	none_1: {fixed: 1.74, prompt: 4, late: 0}
	slow_1: {fixed: 1.65, prompt: 1, late: 0}
	none_01: {fixed: 2.94, prompt: 30, late: 28}
	slow_01: {fixed: 2.87, prompt: 21, late: 16}
	fast_01: {fixed: 2.83, prompt: 9, late: 2}
	none_001: {fixed: 5.71, prompt: 68, late: 65}
	slow_001: {fixed: 8.48, prompt: 76, late: 73}
	fast_001: {fixed: 11.55, prompt: 76, late: 74}
}

_cases: [for name, _ in _eight {name}]
_reviewed: ["prompt", "late"]
_strategies: ["optimal", "prompt", "late"]

_testing: {"0": "no", "0.05": "slow", "0.1": "fast"}
_percent: {"0.01": "1%", "0.001": "0.1%", "0.0001": "0.01%"}
_label: {for name, s in _eight {(name): "\(_percent["\(s.tolerance)"]) tolerance, \(_testing["\(s.nu)"]) testing"}}
_labels: {case: _label, strategy: {optimal: "fixed", prompt: "reviewed", late: "reviewed, 14 days late"}}

// The paper counts deaths one day before the horizon.
_overshoot: "deaths_364 / tolerance"
_worstTable: {draw: "table", where: {case: _cases, strategy: _strategies}, rows: "case", columns: "strategy", over: "max", labels: _labels}

// Both experiments use the paper's model and numerics: 365 Euler steps of one day.
experiments: [_]: {
	model: "sidare"
	time: {horizon: 365, method: "euler"}
	parameters: tolerance: {value: 0.01, title: "Tolerance", percent: true}
	metrics: deaths_364: {value: "e", at: 364, percent: true, title: "Deaths by day 364"}
	replan: {prompt: every: 14, late: {every: 14, delay: 14}}
}

experiments: weights: {
	title: "The paper's strategies: reviews correct a wrong R0, but not a wrong fatality rate"
	doc:   "Reviews remove most of the worst case of the strictest plans, and little of the others'."
	cases: _eight
	optimize: minimize: "cost"

	// Both wrong at once, and each alone. The grids include the ends.
	perturb: {
		both: {ranges: _ranges, grid: 6}
		R0: {ranges: R0: _ranges.R0, grid: 6}
		fatality: {ranges: ifr: _ranges.ifr, grid: 6}
	}

	for study, wrong in {both: "R0 and the fatality rate are", R0: "only R0 is", fatality: "only the fatality rate is"} {
		figures: "worst_\(study)": {_worstTable, title: "Most deaths ÷ tolerance, if \(wrong) misjudged", where: "study": study, y: {value: _overshoot, label: "Times the tolerance"}}
	}
	figures: overshoot: {
		title: "Deaths at the highest fatality rate"
		where: {study: "both", ifr: _corner.ifr, case: _cases, strategy: _strategies}
		x: "R0"
		y: {value: _overshoot, label: "Deaths ÷ tolerance", log: true, mark: 1, mark_label: "tolerance"}
		color:   "strategy"
		columns: "case"
		labels:  _labels
	}

	expect: "A fixed plan overshoots up to 11.6 times": {value: _overshoot, where: {study: "both", strategy: "optimal"}, over: "max", near: 11.6, within: 0.06, source: "Kasis et al., on Figure 5"}
	expect: "A reviewed plan overshoots up to 3.5 times": {value: _overshoot, where: {study: "both", strategy: "prompt"}, over: "max", near: 3.5, within: 0.05}
	expect: "With a delay of 14 days, up to 3.8 times": {value: _overshoot, where: {study: "both", strategy: "late"}, over: "max", near: 3.8, within: 0.05}

	// A strict plan holds the epidemic near R = 1 all year, where an error in R0 compounds until a review stops it.
	// The looser plans are less sensitive to R0, and most of their overshoot comes from the fatality rate.
	for name, found in _found {
		expect: "\(_label[name]): the fixed plan overshoots up to \(found.fixed) times": {
			value: _overshoot
			where: {study: "both", case: name, strategy: "optimal"}
			over:   "max"
			near:   found.fixed
			within: 0.01
		}
		for strategy in _reviewed {
			expect: "\(_label[name]): \(strategy) reviews remove \(found[strategy])% of that excess": {
				value: "(\(found.fixed) - \(_overshoot)) / (\(found.fixed) - 1)"
				where: {study: "both", case: name, "strategy": strategy}
				over:    "min"
				near:    found[strategy] / 100
				within:  0.015
				percent: true
			}
		}
	}

	let corner = {value: _overshoot, where: {study: "both", case: "fast_001", _corner}, within: 0.002, source: "A separate implementation"}
	expect: "In the corner, with fast testing, the reviewed 0.01% plan overshoots 3.489 times": corner & {where: strategy: "prompt", near: 3.489}
	expect: "In the corner, with fast testing, the late one overshoots 3.769 times": corner & {where: strategy: "late", near: 3.769}

	// A wrong R0 shows in the number of infected, on which the planner acts.
	expect: "With only R0 wrong, a fixed plan costs up to 20% more than hindsight": {value: "cost / cordon_hindsight - 1", where: {study: "R0", strategy: "optimal"}, over: "max", near: 0.2, within: 0.01, percent: true}
	expect: "With only R0 wrong, a reviewed plan costs under 2% more": {value: "cost / cordon_hindsight - 1", where: {study: "R0", strategy: _reviewed}, min: -1e-5, max: 0.02, percent: true}

	// A wrong fatality rate shows in the number of dead, but the cost is linear in deaths: those so far change
	// nothing about what is best from here on. The planner still expects the old rate, and plans as before.
	for name, _ in _eight {
		expect: "\(_label[name]): against a wrong fatality rate alone, reviews change the effort by under 1%": {
			value: "effort"
			where: {study: "fatality", case: name, strategy: _reviewed}
			relative_to: {case: name, strategy: "optimal"}
			near:    1
			within:  0.01
			percent: true
		}
	}
}

// A planner who must keep the tolerance does count the dead: each one leaves less for the time that remains.
experiments: limit: {
	title: "The tolerance as a limit: reviews miss it no less often, but by far less"
	doc:   "With the least effort that keeps the tolerance as their goal, reviews also make up for most of a wrong fatality rate. They do so late: once the limit is out of reach, the planner comes as close as it can, whatever the effort."
	cases: {for name, s in _eight {(name): {tolerance: s.tolerance, nu: s.nu}}}
	optimize: {minimize: "effort", limits: deaths: max: "tolerance"}
	perturb: both: {ranges: _ranges, grid: 3}

	let overshoot = "deaths / tolerance"
	figures: worst: {_worstTable, title: "Most deaths ÷ tolerance", where: study: "both", y: {value: overshoot, label: "Times the tolerance"}}
	figures: effort: {_worstTable, title: "Most effort", where: study: "both", y: "effort"}

	expect: {
		"A fixed plan overshoots up to 10.8 times": {value: overshoot, where: {study: "both", strategy: "optimal"}, over: "max", near: 10.8, within: 0.1}
		"A reviewed plan overshoots up to 1.4 times": {value: overshoot, where: {study: "both", strategy: "prompt"}, over: "max", near: 1.4, within: 0.05}
		"With a delay of 14 days, up to 1.6 times": {value: overshoot, where: {study: "both", strategy: "late"}, over: "max", near: 1.6, within: 0.05}
		"At the highest fatality rate, no reviewed plan keeps the tolerance": {value: overshoot, where: {study: "both", ifr: _corner.ifr, strategy: _reviewed}, min: 1}
		"In the corner, the reviewed 1% plans take over 2.5 times the effort of hindsight": {value: "effort / cordon_hindsight", where: {study: "both", _corner, tolerance: 0.01, strategy: _reviewed}, min: 2.5}
		"Hindsight's effort for 0.01% without testing, in the corner": {value: "cordon_hindsight", where: {study: "both", _corner, case: "none_001"}, near: 72.51, within: 0.04, source: "A separate implementation"}
	}
}
