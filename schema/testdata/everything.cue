// Every field of the language, once.
models: m: {
	title: "M", doc: "A model", source: "A book"
	parameters: {
		a: 1.0
		b: "2 * a"
		c: {value: 1e-5, min: 0, max: 1, title: "C", doc: "A share", unit: "1/day", source: "A paper", percent: true}
	}
	states: {S: "1 - c", I: {value: "c", unit: "share"}}
	controls: u: {min: 0, max: 0.8}
	terms: force: "a * I"
	flows: [{from: "S", to: "I", rate: "force * S"}, {from: "I", rate: 0.1}]
	derivatives: S: "b"
	metrics: {
		last: final: "I"
		then: {value: "I", at: 10, percent: true}
		effort: integral: "u"
		top: peak:        "I"
		cost: "effort + last"
		long: {formula: "2 * cost", title: "Long"}
		most: {highest: "I", from: "now", until: "2020-03-09"}
		least: {lowest: "S", from: 7}
		when: {peak_time: "I", until: "b"}
		onset: first:   "I > c"
		over: duration: "I > c"
	}
	events: [
		{at: 3, to: "I", amount: 0.01},
		{at: ["2020-03-09", "b"], from: "S", to: "I", amount: "c * S"},
		{at: {from: 1, every: 7}, from: "S", amount: "c"},
	]
}

experiments: given: {
	model: "m"
	time: {horizon: 1e2, step: 0.5, method: "euler", accuracy: 1e-7, unit: "week", start: "2020-02-24"}
	parameters: {a: 2, d: {value: 3, min: 1, max: 4}}
	cases: {low: a: 1, plain: {}}
	sweep: {b: [3, 1.0], c: {from: 0.01, to: 1, count: 3.0, scale: "log"}}
	metrics: more: "d * cost"
	simulate: {
		fixed: u: 0.5
		rule: u:  "if(I > 0.1, 0.5, 0)"
		steps: u: [{from: 0, level: 0}, {from: "2020-03-09", level: "c"}]
		sheet: u: {file: "levels.csv", time: "week", column: "u"}
		again: strategy: {experiment: "best", name: "optimal"}
	}
	perturb: {
		square: {ranges: a: {min: 1, max: 2}, grid: 5, strategies: ["fixed"]}
		cloud: {
			ranges: {
				a: {min: 1, mode: 1.5, max: 2}
				b: normal: {mean: 1, sd: 0.1}
				c: normal: ci95: [0.1, 0.2]
				d: lognormal: ci95: [1, 3]
			}
			samples: 1e4
			sensitivity: ["cost"]
		}
	}
	expect: {
		near: {value: "cost", where: {case: "low", b: [1, 3]}, near: -200, within: "0.5%", percent: true, source: "Table 1"}
		span: {value: "last", relative_to: {experiment: "best"}, over: "max", min: 0, max: 1, disputed: "It is higher"}
	}
	figures: {
		one: {title: "One", doc: "Lines", x: "time", y: {value: "I", label: "Ill", percent: true, log: true, min: 0.1, max: 1, mark: 0.5, relative_to: case: "low"}, color: "case", dash: "strategy", shade: true, labels: case: low: "Low"}
		two: panels: [{title: "Map", draw: "heatmap", where: study: "square", x: "a", y: "b", z: "cost", rows: "case", columns: "c"}, {draw: "table", y: "cost", over: "max"}]
	}
}

experiments: best: {
	model: "m"
	time: horizon: 10
	optimize: {minimize: "effort", limits: top: {min: 0, max: 0.5}, robust: ranges: a: {min: 1, max: 2}}
	discretize: {
		named: {switches: 0, menu: levels: {open: 0, shut: u: 0.8}, hold: 7}
	}
	replan: weekly: {every: 7, delay: 1, learn: false}
}

experiments: paper: {
	model: "m"
	time: horizon: 10
	optimize: {maximize: "-cost", method: "forward-backward", start: u: 0.4}
	discretize: four: {policies: 4, switches: 6, menu: step: 0.01, method: "local-search"}
}

experiments: fitted: {
	model: "m"
	time: {horizon: 10, start: "2020-02-24"}
	past: {until: 7, controls: u: 0}
	fit: {
		observe: {
			ill: {value: "I", data: [{at: 1, value: 2}, {at: "2020-02-26", value: 3}], noise: "poisson", label: "Ill", unit: "people"}
			new: {integral: "force", data: [{at: 2, value: 2}], period: 1, dated: "start", cumulative: false, noise: negative_binomial: size: "b"}
			load: {value: "I", data: {file: "levels.csv", time: "week", column: "u"}, noise: normal: sd: 1}
			share: {value: "I", data: [{at: 1, value: 2, trials: 5}], noise: binomial: {}}
		}
		estimate: {a: {min: 0.1, max: 2, scale: "log"}, b: gamma: {shape: 2, mean: 1}, c: beta: {a: 1, b: 9}}
		until: "now"
		posterior: {draws: 400, seed: 2}
	}
	perturb: {
		drawn: {posterior: true, seed: 3}
		wider: {posterior: true, samples: 100, ranges: d: exponential: mean: 1}
	}
}
