// Between them, these experiments reach each method of each kind of step. Add one for each new path.

models: outbreak: {
	parameters: {gamma: 0.25, R0: {value: 2, min: 0}, beta: "R0 * gamma", cap: 0.1}
	states: {S: 0.99, I: 0.01}
	controls: u: {min: 0, max: 0.6}
	flows: [{from: "S", to: "I", rate: "beta * (1 - u) * S * I"}, {from: "I", rate: "gamma * I"}]
	metrics: {
		effort: integral: "u^2"
		spared: final:    "S"
		top: peak:        "I"
		early: {value: "I", at: 10}
		cost: "effort - 8 * spared"
	}
}

// Two controls, every function, kinks and a jump.
models: rough: {
	parameters: {beta: 0.5, beds: 0.05}
	states: {S: 0.99, I: 0.01, D: 0}
	controls: {u: {min: 0, max: 0.6}, v: {min: 0, max: 0.02}}
	terms: season: "1 + 0.1 * cos(t / 7) + 0.05 * sin(t / 3) * exp(-t / 50) + 0.01 * tanh(log(1 + t))"
	flows: [
		{from: "S", to: "I", rate: "beta * season * (1 - u) * S^1.1 * I"},
		{from: "S", rate: "v * S"},
		{from: "I", rate: "0.25 * min(I, 0.5) * sqrt(1 + abs(I))"},
	]
	derivatives: D: "0.01 * I + 0.05 * max(I - beds, 0)"
	metrics: {effort: integral: "u^2 + 200 * v^2", deaths: final: "D", crowded: integral: "if(I > beds, 1, 0)"}
}

// Two basins: hold x near 0, or let it go to 1.
models: wells: {
	states: x: 0.45
	controls: u: {min: -1, max: 1}
	derivatives: x: "0.1 * u"
	metrics: cost: integral: "x^2 * (1 - x)^2 + 0.002 * x + 0.01 * u^2"
}

// Each step has two basins of its own.
models: ripples: {
	states: x: 0
	controls: u: {min: 0, max: 1}
	derivatives: x: "u - 0.4"
	metrics: cost: integral: "u * (1 - u) + 0.01 * x^2"
}

// Breaks, events, a threshold that slides, hard days, and each metric that looks between grid times.
models: abrupt: {
	parameters: {beta: 0.5, t0: 11.3}
	states: {S: 0.99, I: 0.01, V: 0}
	controls: u: {min: 0, max: 0.6}
	flows: [
		{from: "S", to: "I", rate: "beta * (1 - u) * if(t > t0 && mod(t, 7) < 5, 1.2, 1) * S * I + 0.001 * exp(-(t - 3)^2 * 50) * S"},
		{from: "I", rate: "0.25 * I"},
	]
	events: [{at: {from: 5, every: 9}, from: "S", to: "V", amount: "0.05 * u * S"}]
	metrics: {
		effort: integral: "u^2"
		top: highest:     "I"
		least: {lowest: "S", until: 20.5}
		top_at: peak_time: "I"
		onset: first:      "I > 0.04"
		days: duration:    "I > 0.06"
		counted: {integral: "if(I > 0.06, 2, 0)", from: 1}
	}
}

models: timed: models.outbreak & {
	metrics: {top_at: peak_time: "I", days: duration: "I > 0.06", onset: first: "I > 0.06", gone: first: "I < 0.009"}
}

// An excursion past a kink that a plain mesh steps over.
models: brief: {
	states: y:      0
	derivatives: y: "1"
	metrics: area: integral: "max(0.01 - (y - 4.3)^2, 0)"
}

models: held: {
	states: {S: 0.99, I: 0.01, D: 0.1}
	flows: [
		{from: "S", to: "I", rate: "if(I > 0.03, 0.1, 0.5) * S * I"},
		{from: "I", rate: "0.25 * I"},
		{from: "D", rate: "0.0026 * D / (D + 1e-5)"},
	]
	metrics: spared: final: "S"
}

// It leaves the numbers where k is above 1.
models: blowup: {
	parameters: k:  0.5
	states: x:      1
	derivatives: x: "sqrt(1 - k) * x / 40"
	metrics: end: final: "x"
}

experiments: [_]: {
	model: *"outbreak" | string
	time: {horizon: 40, step: 2, method: *"euler" | string}
}

_doubt: R0: {min: 1.7, max: 2.2}
_window: u: [{from: 0, level: 0}, {from: 8, level: 0.4}, {from: 24, level: 0.1}]

experiments: {
	for name in ["euler", "rk4"] {
		"given_\(name)": {
			time: method: name
			simulate: {window: _window, rule: u: "if(I > 0.05 && t >= 4, 0.5, u / 2)"}
			perturb: samples: {ranges: _doubt, samples: 9, sensitivity: ["top"]}
		}
		"free_\(name)": {
			time: method:       name
			optimize: minimize: "cost"
			discretize: few: {policies: 3, switches: 3}
		}
		"rough_\(name)": {
			model: "rough"
			time: method:       name
			optimize: minimize: "effort + 100 * deaths"
			discretize: few: {policies: 2, switches: 2}
		}
	}

	for name in ["euler", "rk4"] {
		"abrupt_\(name)": {
			model: "abrupt"
			time: method: name
			optimize: {minimize: "effort + (days + counted - top_at - onset) / 100", method: "forward-backward", passes: 5}
			discretize: few: {switches: 1, menu: levels: {open: 0, mild: 0.2, strict: 0.5}}
			perturb: when: {ranges: t0: {min: 5, max: 15}, samples: 4, strategies: ["optimal"]}
		}
	}
	abrupt_cap: {model: "abrupt", optimize: {minimize: "effort", limits: {top: max: 0.08, onset: min: 12}}}
	rounded_times: {model: "timed", optimize: maximize: "top_at - days - 20 * effort"}
	put_off: {model: "timed", optimize: maximize: "onset - effort"}
	brought_on: {model: "timed", optimize: minimize: "gone + 100 * effort"}
	brief: {model: "brief", time: method: "rk4"}
	held: {model: "held", time: method: "rk4"}

	designs: {
		simulate: window: _window
		perturb: grid: {ranges: {_doubt, gamma: {min: 0.2, max: 0.3}}, grid: 3}
		perturb: bells: {ranges: {R0: normal: {mean: 2, sd: 1}, gamma: lognormal: ci95: [0.2, 0.3]}, samples: 8, seed: 7}
		perturb: tent: {ranges: R0: {min: 1.5, mode: 2, max: 2.2}, samples: 8}
	}
	failing: {
		model: "blowup"
		time: method: "rk4"
		sweep: k: [0.5, 2]
		perturb: some: {ranges: k: {min: 0, max: 1.5}, samples: 8}
	}

	sweep: optimize: {minimize: "cost", method: "forward-backward", damping: 0.9, passes: 50}
	started: optimize: {maximize: "-cost", start: u: "t / 100"}
	basins: {model: "wells", optimize: minimize: "cost"}
	ripples: {model: "ripples", optimize: minimize: "cost"}
	jump: {model: "rough", optimize: {minimize: "effort", limits: crowded: max: 6}}
	schedules: {
		optimize: minimize: "cost"
		discretize: {
			stepped: {policies: 4, switches: 6, menu: step: 0.01, hold: 4}
			named: {switches: 2, menu: levels: {open: 0, mild: 0.2, strict: 0.5}}
			long_menu: {switches: 8, menu: levels: {a: 0, b: 0.1, c: 0.2, d: 0.3, e: 0.5}}
			constant: {policies: 1, switches: 0, menu: step: 0.05, method: "local-search"}
			local: {policies: 3, switches: 4, menu: step: 0.05, method: "local-search"}
		}
	}

	capped: {
		optimize: {minimize: "effort", limits: top: max: "cap"}
		discretize: {free: {policies: 2, switches: 2}, named: {switches: 2, menu: levels: {open: 0, mild: 0.2, strict: 0.5}}}
	}
	floored: optimize: {minimize: "effort", limits: {spared: min: 0.4, early: max: 0.05}}
	equal: optimize: {maximize: "spared", limits: effort: {min: 2, max: 2}}
	infeasible: optimize: {minimize: "effort", limits: top: max: 0.001}

	robust_mean: {
		optimize: {minimize: "effort + top", limits: spared: min: 0.4, robust: ranges: _doubt}
		discretize: few: {policies: 2, switches: 1}
		simulate: window: _window
	}
	robust_peak: optimize: {minimize: "effort", limits: top: max: "cap", robust: ranges: _doubt}
	robust_worst: {
		optimize: {minimize: "cost", robust: {ranges: {_doubt, gamma: {min: 0.2, max: 0.3}}, objective: "worst"}}
		simulate: window: _window
	}
	robust_many: {
		parameters: weight: 1
		optimize: {
			minimize: "effort + weight * (top - cap)^2"
			robust: ranges: {_doubt, gamma: {min: 0.2, max: 0.3}, cap: {min: 0.05, max: 0.1}, weight: {min: 50, max: 90}}
		}
	}
	// The worst value lies inside the range, where only a search finds it.
	robust_inside: {
		optimize: {maximize: "spared - effort / 8 + (R0 - 1.9)^2 * 20", robust: {ranges: _doubt, objective: "worst"}}
		simulate: window: _window
	}
}

// Series, outputs, groups and a past, with a rule in it.
models: regions: {
	groups: region: ["north", "south"]
	parameters: {
		R0: 2
		"M[region, region']": [[0.9, 0.1], [0.2, 0.8]]
		beta: "0.25 * R0 / spectral_radius(region, region', M[region, region'])"
	}
	series: season: [{from: 0, level: 1}, {from: 17.5, level: 0.8}]
	states: {"S[region]": 0.99, "I[region]": 0.001, "I[north]": 0.01}
	controls: "u[region]": {min: 0, max: 0.8}
	terms: "cases[region]": "beta * season * (1 - u[region]) * S[region] * sum(region', M[region, region'] * I[region'])"
	flows: [{from: "S[region]", to: "I[region]", rate: "cases[region]"}, {from: "I[region]", rate: "I[region] / 4"}]
	outputs: {cases: integral: "sum(region, cases[region])", ill: "sum(region, I[region])"}
	metrics: {effort: integral: "sum(region, u[region]^2)", "top[region]": {peak: "I[region]", from: "now"}}
}
experiments: regions: {
	model: "regions"
	past: {until: 10, controls: {"u[region]": 0, "u[north]": "if(I[north] > 0.02, 0.3, 0)"}}
	optimize: {minimize: "effort", limits: "top[region]": max: 0.07, every: 4}
	discretize: few: {policies: 2, switches: 1}
	perturb: doubt: {ranges: R0: {min: 1.8, max: 2.2}, samples: 8, strategies: ["few"]}
}

experiments: confident: {
	optimize: {minimize: "effort", limits: top: max: "cap", every: 10, robust: {ranges: R0: normal: {mean: 2, sd: 0.1}, confidence: 0.9}}
}

// A fit under a past, with later rows, a forecast and a study of its posterior.
experiments: fitted: {
	time: method:       "rk4"
	parameters: spread: 0.1
	past: {until: 16, controls: u: 0.1}
	fit: {
		observe: ill: {value: "I", data: [{at: 3, value: 0.017}, {at: 9, value: 0.052}, {at: 15, value: 0.09}, {at: 21, value: 0.1}], noise: lognormal: sd: "spread"}
		observe: cases: {integral: "1000 * beta * (1 - u) * S * I", data: [for i, n in [24, 55, 97, 141] {at: 4*i + 4, value: n}], noise: "poisson"}
		estimate: {R0: {min: 1, max: 4}, gamma: lognormal: ci95: [0.15, 0.4]}
		posterior: draws: 2000
	}
	perturb: doubt: {posterior: true, ranges: cap: {min: 0, max: 1}, samples: 9}
}

// Reviews with a delay, in the worlds of a study and of its Sobol indices.
experiments: reviewed: {
	optimize: {minimize: "cost", every: 4}
	replan: late: {every: 8, delay: 4}
	perturb: doubt: {ranges: R0: {min: 1.8, max: 2.2}, samples: 2, sensitivity: ["effort"], strategies: ["late"]}
}

// A planner who learns from drawn rows.
experiments: learning: {
	past: {until: 8, controls: u: 0}
	fit: {
		observe: ill: {value: "I", data: [{at: 4, value: 0.023}, {at: 8, value: 0.046}], noise: lognormal: sd: 0.1}
		estimate: R0: {min: 1, max: 4}
	}
	optimize: {minimize: "cost", every: 8}
	replan: learner: {every: 8, learn: true}
}
