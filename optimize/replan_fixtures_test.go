package optimize_test

import (
	"maps"
	"testing"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
)

// reopening is an epidemic whose first wave, up to day 84, was met by a lockdown.
var reopening = fixture{
	model.Definition{
		States:   texts{"S": "1 - 1e-5", "I": "1e-5", "H": "0"},
		Controls: control("0", "0.8"),
		Flows: []model.Flow{
			{From: "S", To: "I", Rate: "R0 * gamma * (1 - u) * S * I"}, {From: "I", To: "H", Rate: "gamma * severe * I"},
			{From: "I", Rate: "gamma * (1 - severe) * I"}, {From: "H", Rate: "H / 10"},
		},
		Metrics: metrics{
			"effort": {Kind: "integral", Of: "u^2", From: "84"}, "strain": {Kind: "integral", Of: "H^2", From: "84"},
			"beds": {Kind: "peak", Of: "H", From: "84"}, "crest": {Kind: "highest", Of: "H", From: "84"},
			"cost": formula("effort + 4e6 * strain"),
		},
		Past: &model.Past{Until: 84, Levels: map[string]model.Series{"u": {Times: []float64{0, 27}, Levels: []string{"0", "0.75"}}}},
	},
	texts{"R0": "2.6", "gamma": "0.2", "severe": "0.02"},
}

// busy has all that a clock can get wrong: a season, series, events on and between reviews, and a rule in its past.
var busy = fixture{
	model.Definition{
		States:   texts{"S": "0.99", "I": "0.01", "V": "0"},
		Controls: control("0", "0.8"),
		Terms:    texts{"contact": "beta * (1 + 0.1 * cos(t / 5)) * mixing * school * if(t >= 31, later, 1)"},
		Series: map[string]model.Series{
			"mixing": {Times: []float64{0, 17.5, 40}, Levels: []string{"1", "1.2", "0.9"}, Linear: true},
			"school": {Times: []float64{0, 16, 27}, Levels: []string{"1", "0.9", "term"}},
		},
		Flows: []model.Flow{{From: "S", To: "I", Rate: "contact * (1 - u) * S * I"}, {From: "I", Rate: "0.2 * I"}},
		Events: []model.Event{
			{At: []string{"16", "22.5"}, From: "S", To: "I", Amount: "imported"},
			{At: []string{"4"}, Every: "6", From: "S", To: "V", Amount: "0.01 * S * (1 + t / 50)"},
			{At: []string{"28"}, From: "I", Amount: "0.2 * u * I"},
		},
		Metrics: metrics{
			"effort": integral("u^2"), "sick": integral("I"), "end": final("I"),
			"early":  {Kind: "integral", Of: "I * t", From: "12.5", Until: "25.5"},
			"midway": {Kind: "value", Of: "I * (1 + u)", At: "22"},
			"top":    {Kind: "peak", Of: "I", From: "10"}, "crest": {Kind: "highest", Of: "I"},
			"trough": {Kind: "lowest", Of: "-I", From: "12", Until: "37"},
			"when":   {Kind: "peak_time", Of: "I"}, "alarm": {Kind: "first", Of: "S < 0.8"},
			"long": {Kind: "duration", Of: "S < 0.8"},
		},
		Past: &model.Past{Until: 10, Rules: texts{"u": "if(I > 0.02, 0.3, 0)"}},
	},
	texts{"beta": "0.4", "later": "1.1", "term": "1.05", "imported": "0.004"},
}

// world has some parameters changed.
func (f fixture) world(t testing.TB, p optimize.Problem, set values) optimize.World {
	world := optimize.World{Parameters: make([]float64, len(p.Parameters))}
	f.resolver(t, p.Model, set)(world.Parameters, nil)
	return world
}

func (f fixture) withMetrics(more metrics) fixture {
	f.Metrics = maps.Clone(f.Metrics)
	maps.Copy(f.Metrics, more)
	return f
}

func planner(t testing.TB, p optimize.Problem, every, delay int) (*optimize.Planner, optimize.Result) {
	t.Helper()
	first := solve(t, p)
	made, err := optimize.NewPlanner(t.Context(), p, first.Strategy, optimize.Reviews{Every: every, Delay: delay})
	check(t, err)
	return made, first
}

func follow(t testing.TB, p *optimize.Planner, world optimize.World) optimize.Course {
	t.Helper()
	course, err := p.Follow(t.Context(), world)
	check(t, err)
	return course
}

func in(p optimize.Problem, world optimize.World) optimize.Problem {
	p.Parameters = world.Parameters
	return p
}
