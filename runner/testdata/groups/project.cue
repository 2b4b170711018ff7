// Eight tanks, whose answers can be worked out by hand. With euler, tank number n holds n litres
// at the start, and keeps 1 - u of what it holds in each step.
models: tanks: {
	groups: {
		tank: ["north", "10+", "2", "Korea, South", "a|b", "<b>", "*x*", "[z]"]
		side: ["left", "right"]
		stage: 3
	}
	parameters: {
		"size[tank]": {value: [1, 2, 3, 4, 5, 6, 7, 8], unit: "litres"}
		"pipe[side, side']": [[1, 2], [3, 4]]
		"link[tank, side]":  "size[tank] * pipe[left, side]"
		"room[tank]":        6
		"room[*x*]":         3.5
		total:               "sum(tank, size[tank])"
	}
	series: inflow: {file: "inflow.csv", time: "date", column: "litres", between: "linear"}
	states: {
		"x[tank]": {value: "size[tank]", title: "Water", unit: "litres"}
		"queue[stage]": 0
	}
	controls: "u[tank]": {min: 0, max: 0.5}
	flows: [
		{from: "x[tank]", to: "queue[1]", rate: "u[tank] * x[tank]"},
		{from: "queue[stage]", to: "queue[stage+1]", rate: "queue[stage] / 2"},
		{to: "queue[3]", rate: "inflow"},
	]
	outputs: {
		"share[tank]": "x[tank] / sum(tank', x[tank'])"
		drained: integral: "sum(tank, u[tank] * x[tank])"
	}
	metrics: {
		"left[tank]": {final: "x[tank]", title: "Left", unit: "litres"}
		"carried[tank, side]": final: "link[tank, side] * x[tank]"
		effort: integral:             "sum(tank, u[tank]^2)"
	}
}

experiments: [_]: {model: "tanks", time: {start: "2024-01-01", horizon: 6, method: "euler"}}

experiments: plan: {
	past: {until: "2024-01-03", controls: {"u[tank]": 0, "u[2]": [{from: 0, level: 0}, {from: 1, level: 0.5}]}}
	optimize: {
		minimize: "effort + 0 * sum(tank, left[tank])"
		limits: "left[tank]": max: "room[tank]"
		every: 2
	}
	simulate: {shut: "u[tank]": 0, open: "u[tank]": 0.5}

	// Under open, a sixteenth is left. So each of two tanks is too full in half of the grid, and either in three quarters.
	perturb: cramped: {ranges: {"room[north]": {min: 0, max: 0.125}, "room[10+]": {min: 0, max: 0.25}}, grid: 2, strategies: ["open"]}
	expect: all: {value: "sum(tank, left[tank])", where: strategy: "shut", near: 34.5, within: 1e-9}
	figures: total: {x: "time", y: {value: "sum(tank, x[tank])", relative_to: strategy: "shut"}, color: "strategy"}
}

experiments: carried: {
	past: {until: 2, controls: "u[tank]": 0.5}
	cases: {small: "size[tank]": 1, uneven: {"size[tank]": 1, "size[a|b]": 9}}
	outputs: "odd[tank]": "1 / (t - size[tank])"
	metrics: "none[tank]": "log(left[tank] - 1)"
}
