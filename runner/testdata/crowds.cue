import "list"

// More members, runs and levels than a report has room for.
models: cells: {
	groups: {cell: 52, pair: ["a", "b"], five: 5}
	parameters: {"w[cell]": [for i in list.Range(1, 53, 1) {i}], "g[five]": [1, 2, 3, 4, 5], goal: 1}
	series: {
		"some[pair]": {file: "crowds.csv", time: "day", column: "some"}
		"each[pair]": {file: "crowds.csv", time: "day", column: "each", where: early: 1}
	}
	states: {"x[five]": 0, "y[pair]": 1}
	controls: "u[five]": {min: 0, max: 1}
	derivatives: {"x[five]": "u[five]", "y[pair]": "some[pair] - each[pair]"}
	events: [{at: 2, to: "y[pair]", amount: 1}]
	metrics: {
		"far[five]": final: "x[five]"
		effort: integral:   "sum(five, u[five]^2)"
	}
}

experiments: [_]: {model: "cells", time: horizon: 16}

experiments: many: {
	sweep: goal: {from: 0.1, to: 1, count: 50}
	optimize: {minimize: "effort", limits: "far[five]": min: "goal * g[five]", every: 16}
	simulate: slow: "u[five]": 0.1
}

experiments: long: {
	past: {until: 15, controls: "u[five]": [for i in list.Range(0, 15, 1) {from: i, level: i / 100}]}
	metrics: {"void[five]": "log(-1 - far[five])", "wide[cell]": "w[cell] * effort"}
}

experiments: robust: optimize: {
	minimize: "effort"
	limits: "far[five]": min: "g[five]"
	robust: ranges: "g[five]": {min: 1, max: 6}
	every: 16
}
