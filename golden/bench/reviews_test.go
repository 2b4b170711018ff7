//go:build unix

package bench

import (
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/cordon-sim/cordon/model"
	solver "github.com/cordon-sim/cordon/optimize"
)

// reopening is a year that follows a first wave and its lockdown. Its one parameter is R0.
func reopening(b *testing.B, objective string, limits ...solver.Limit) solver.Problem {
	d := model.Definition{
		Parameters: []string{"R0"},
		States:     map[string]string{"S": "1 - 1e-5", "I": "1e-5", "H": "0"},
		Controls:   map[string]model.Control{"u": {Min: "0", Max: "0.8"}},
		Flows: []model.Flow{
			{From: "S", To: "I", Rate: "R0 * 0.2 * (1 - u) * S * I"}, {From: "I", To: "H", Rate: "0.004 * I"},
			{From: "I", Rate: "0.196 * I"}, {From: "H", Rate: "H / 10"},
		},
		Metrics: map[string]model.Metric{
			"effort": {Kind: "integral", Of: "u^2", From: "84"}, "strain": {Kind: "integral", Of: "H^2", From: "84"},
			"beds": {Kind: "peak", Of: "H", From: "84"},
		},
		Past: &model.Past{Until: 84, Levels: map[string]model.Series{"u": {Times: []float64{0, 27}, Levels: []string{"0", "0.75"}}}},
	}
	needed := []string{objective}
	for _, limit := range limits {
		needed = append(needed, limit.Metric)
	}
	d, err := d.Reduce(needed...)
	check(b, err)
	m, err := model.Compile(d)
	check(b, err)
	return solver.Problem{
		Model: m, Grid: model.Grid{Steps: 84 + 364, Step: 1, Method: "rk4", Accuracy: 1e-5},
		Parameters: []float64{2.6}, Objective: objective, Limits: limits, Every: 7,
	}
}

// BenchmarkReviews compares a year of fortnightly reviews, in a world whose R0 is 5% higher, with one cold solve.
// Neither includes compiling.
func BenchmarkReviews(b *testing.B) {
	const target, higher = 5, 1.05
	m, parameters := compiled(b)
	problems := []struct {
		name string
		solver.Problem
	}{
		{"cost", reopening(b, "effort + 4e6 * strain")},
		{"cap", reopening(b, "effort", solver.Limit{Metric: "beds", Max: "4e-4"})},
		{"paper", solver.Problem{Model: m, Grid: year, Parameters: parameters, Objective: "cost"}},
	}
	for _, p := range problems {
		b.Run(p.name, func(b *testing.B) {
			first, err := solver.Solve(b.Context(), p.Problem, solver.Settings{})
			check(b, err)
			planner, err := solver.NewPlanner(b.Context(), p.Problem, first.Strategy, solver.Reviews{Every: 14})
			check(b, err)
			world := solver.World{Parameters: slices.Clone(p.Parameters)}
			names := p.Model.Parameters()
			world.Parameters[max(slices.Index(names, "R0"), slices.Index(names, "beta"))] *= higher
			reviews := cpuPerCall(b, func() error { _, err := planner.Follow(b.Context(), world); return err })
			solve := cpuPerCall(b, func() error { _, err := solver.Solve(b.Context(), p.Problem, solver.Settings{}); return err })
			report(b, 1e3*reviews, 1e3*solve, "ms", target)
		})
	}
}

// cpuPerCall repeats a job for a second of CPU time, after one call that compiles what it needs.
func cpuPerCall(b *testing.B, job func() error) float64 {
	spent := func() float64 {
		var used syscall.Rusage
		check(b, syscall.Getrusage(syscall.RUSAGE_SELF, &used))
		return time.Duration(used.Utime.Nano() + used.Stime.Nano()).Seconds()
	}
	check(b, job())
	began, calls := spent(), 0.0
	for ; spent()-began < 1; calls++ {
		check(b, job())
	}
	return (spent() - began) / calls
}
