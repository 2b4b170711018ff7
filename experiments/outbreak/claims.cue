// Is the answer of outbreak.cue right, and what does its confidence cost?
package outbreak

// reports.csv is simulated from the model with these values and seed 1, by golden/outbreak_test.go.
_truth: {R0: 2, seed: 40, effect: 0.6, reported: 0.3, k: 20}

_question: experiments.reopening
_setting: {model: _question.model, time: _question.time, past: _question.past}
_cap: _question.optimize.limits.beds.max
_withoutDoubt: {every: _question.optimize.every, minimize: "effort", limits: beds: max: _cap}
_keepsCap: {value: "if(beds <= \(_cap), 1, 0)", where: study: "doubt", over: "mean", percent: true}

experiments: reopening: {
	title: "A plan for 19 of 20 futures"
	perturb: doubt: {posterior: true, samples: 4000}

	// Each interval misses the truth for 1 seed in 20, so these claims are about these data.
	for name, truth in _truth {
		expect: "The interval of \(name) holds the true \(truth)": {
			table: "estimates"
			where: parameter: name
			value: "(\(truth) - low) / (high - low)"
			min:   0
			max:   1
		}
	}
	expect: {
		"The cap holds in 19 of 20 draws that the solver did not see": {value: "cordon_coverage", near: 0.95, within: 0.015, percent: true}
		"A study of the whole posterior agrees": {_keepsCap, near: 0.95, within: 0.01}
		"Confidence takes about 11% more effort": {value: "effort", relative_to: {experiment: "best_fit", strategy: "optimal"}, near: 1.11, within: 0.02, percent: true}
	}
}

experiments: best_fit: {
	_setting
	title:    "A plan for the best fit alone"
	fit:      _question.fit
	optimize: _withoutDoubt
	perturb: doubt: {posterior: true, samples: 4000}

	// It runs along the cap for months, so an error either way breaks it: early if the epidemic is faster, late if it is slower.
	expect: "It keeps the cap in about 1 draw of 10": {_keepsCap, near: 0.1, within: 0.05}
}

experiments: truth: {
	_setting
	title: "Both plans in the true epidemic"
	doc:   "The strategy optimal is that of a planner who knows the true parameters."
	parameters: {R0: _truth.R0, seed: _truth.seed, effect: _truth.effect}
	optimize: _withoutDoubt
	simulate: {
		confident: strategy: {experiment: "reopening", name: "optimal"}
		best_fit: strategy: {experiment: "best_fit", name: "optimal"}
	}
	figures: beds: {
		title: "Beds in the true epidemic"
		x:     "time"
		y: {value: "H", label: "Beds in use", mark: _cap, mark_label: "cap"}
		color: "strategy"
		labels: strategy: {optimal: "knowing the truth", confident: "with 95% confidence", best_fit: "for the best fit"}
	}
	expect: {
		"The plan with confidence keeps the cap": {value: "beds", where: strategy: "confident", max: _cap}
		"The plan for the best fit breaks it": {value: "beds", where: strategy: "best_fit", min: _cap}
		"Not knowing the truth takes about 10% more effort": {value: "effort", where: strategy: "confident", relative_to: strategy: "optimal", near: 1.1, within: 0.02, percent: true}
	}
}
