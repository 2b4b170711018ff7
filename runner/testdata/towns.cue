// Enough members, runs and studies for every way in which a report summarises groups. Some members
// are figures, and some are part of another's name.
models: towns: {
	groups: {
		town: ["north", "north east", "east", "1001", "1002", "<5"]
		age: ["0-4", "5+"]
		stage: 3
	}
	parameters: {
		"size[town]": {value: [10, 20, 30, 40, 50, 60], title: "People in 2020", unit: "thousands"}
		"mix[age, age']": {value: [[0.3, 0.1], [0.2, 0.4]], title: "Contacts in 24 hours"}
		"cap[town]":  0.05
		"pull[town]": [1, 1.1, 1.2, 1.3, 1.4, 1.5]
		"wane[age]": {value: [0.1, 0.12], percent: true}
		speed: 1
	}
	series: {
		"rain[age]": [{from: 0, level: 0}, {from: 2, level: 0.001}]
		inflow: {file: "groups/inflow.csv", time: "date", column: "litres"}
	}
	states: {
		"S[town, age]": 0.99
		"I[town, age]": {value: 0.01, title: "Ill"}
		"Q[stage]": [1, 2, 3]
	}
	controls: {"u[town]": {min: 0, max: 0.8}, "v[age]": {min: 0, max: 0.1}}
	terms: "force[town, age]": "speed * pull[town] * (1 - u[town]) * sum(age', mix[age, age'] * I[town, age'])"
	flows: [
		{from: "S[town, age]", to: "I[town, age]", rate: "force[town, age] * S[town, age]"},
		{from: "I[town, age]", rate: "(wane[age] + v[age]) * I[town, age]"},
	]
	derivatives: "Q[stage]": "inflow + sum(age, rain[age]) - Q[stage]"
	outputs: "ill[town]": "sum(age, I[town, age])"
	metrics: {
		"top[town]": {final: "sum(age, I[town, age])", title: "Ill on day 6", percent: true}
		effort: {integral: "sum(town, u[town]^2) + 10 * sum(age, v[age]^2)", title: "Effort"}
	}
}

experiments: [_]: {model: "towns", time: {start: "2024-01-01", horizon: 6, method: "euler"}}

let idle = {"u[town]": 0, "v[age]": 0}

experiments: tiers: {
	parameters: "cap[town]": 0.09
	past: {until: 1, controls: {"u[town]": "I[town, 5+]", "v[age]": [{from: 0, level: 0.01}]}}
	optimize: {minimize: "effort", limits: {"top[town]": max: "cap[town]", effort: max: 50}, every: 5}
	discretize: one: policies: 1
	simulate: {none: idle, most: {"u[town]": 0.8, "u[1002]": 0, "v[age]": 0}}
}

experiments: robust: {
	optimize: {
		minimize: "effort"
		limits: "top[town]": max: "cap[town]"
		robust: ranges: {"pull[east]": {min: 1, max: 2}, "mix[0-4, 5+]": {min: 0, max: 0.2}}
		every: 6
	}
}

experiments: studied: {
	simulate: {none: idle, half: {"u[town]": 0.5, "v[age]": 0}}
	metrics: {
		"alarm[town]": {first: "sum(age, I[town, age]) > 0.1", title: "Alarm"}
		"fine[town, age, stage]": final: "I[town, age] * Q[stage]"
	}
	perturb: pulls: {ranges: {"pull[town]": {min: 0.5, max: 2}, "wane[age]": {min: 0.05, max: 0.2}}, samples: 64, sensitivity: ["top[town]"]}
}

experiments: swept: {
	cases: {even: "pull[town]": 1, odd: {"pull[town]": 1, "pull[north east]": 2}}
	sweep: speed: [0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1]
	simulate: none: idle
}

experiments: series: {
	past: {until: 6, controls: {"u[town]": 0, "v[age]": [for i in [0, 1, 2, 3, 4, 5] {from: i, level: i / 100}]}}
}
