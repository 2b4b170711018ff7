package analysis_test

import (
	"math"
	"testing"

	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
)

const (
	// In this run x = 0, 4, 8, 12, 16, u = 2 and size = 4.
	oneTrajectory = `table: "trajectories", where: {case: "low", k: 2, strategy: "few"}, `
	// Here size = 0, 0.02, ..., 2.
	oneStudy    = `value: "size", where: {study: "wide", case: "low", k: 1}, `
	withIndices = "perturb: wide: sensitivity: [\"size\"]\n"
)

func TestClaimsOverTables(t *testing.T) {
	for _, c := range []struct {
		claim     string
		low, high float64
		rows      int
	}{
		{oneTrajectory + `value: "x"`, 0, 16, 5},
		{oneTrajectory + `value: "x + u + size + k + time + t", where: time: 3`, 26, 26, 1},
		{oneTrajectory + `value: "x", where: time: [4, 1, 1.0000000001], over: "sum"`, 20, 20, 2},
		{oneTrajectory + `value: "x", where: time: 1e-12`, 0, 0, 1},
		{oneTrajectory + `value: "x", over: "mean"`, 8, 8, 5},
		{oneTrajectory + `value: "x", over: "sd"`, math.Sqrt(40), math.Sqrt(40), 5},
		{oneTrajectory + `value: "x^2", over: "median"`, 64, 64, 5},
		{oneTrajectory + `value: "x^2", over: quantile: 0.9`, 211.2, 211.2, 5},
		{oneTrajectory + `value: "x", over: quantile: 0`, 0, 0, 5},
		{oneTrajectory + `value: "x", over: quantile: 1`, 16, 16, 5},
		{oneTrajectory + `value: "x", relative_to: {case: "low", k: 1, strategy: "optimal", time: 2}`, 0, 8, 5},
		{oneTrajectory + `value: "x", relative_to: {experiment: "other", case: "low", strategy: "few", time: 4}`, 0, 0.4, 5},
		{`table: "trajectories", value: "x", over: "count"`, 90, 90, 90},
		{`value: "size", where: k: 3, over: "count"`, 0, 0, 0},
		{`value: "size", where: case: "low", over: "sum"`, 42, 42, 9},
		{`value: "size", where: {case: "low", k: [1, 4], strategy: ["few", "plain"]}, over: "median"`, 5.5, 5.5, 4},
		{oneStudy + `over: "sum"`, 101, 101, 101},
		{oneStudy + `over: "sd"`, 0.02 * math.Sqrt(101*102/12.0), 0.02 * math.Sqrt(101*102/12.0), 101},
		{oneStudy + `over: quantile: 0.955`, 1.91, 1.91, 101},
		{`table: "sensitivity", value: "first"`, 0.1, 0.8, 12},
		{`table: "sensitivity", value: "total - first", where: {study: "wide", metric: "size", parameter: "scale", k: 2}`, 0.1, 0.1, 2},
		{`table: "sensitivity", value: "total", where: scale: 10, over: "count"`, 6, 6, 6},
		{`table: "sensitivity", value: "total", where: strategy: "few", over: "count"`, 0, 0, 0},
		{`table: "sensitivity", value: "first", relative_to: {study: "wide", parameter: "scale", case: "low", k: 1}`, 0.125, 1, 12},
	} {
		got := fill(t, withIndices+"expect: c: {min: 0, "+c.claim+"}").Claims[0]
		if !near(got.Low, c.low) || !near(got.High, c.high) || got.Rows != c.rows || got.Failed {
			t.Errorf("%s: got %+v", c.claim, got)
		}
	}
}

func TestClaimsOverTablesThatCannotBeMeasuredFail(t *testing.T) {
	spoil := func(r *results.Results, s *source) { r.Report.Runs[0].Status, s.failing = "not-converged", 50 }
	for claim, trouble := range map[string]string{
		`table: "trajectories", value: "x", where: time: 1`:                                                          "run 0 (high, k = 1, optimal) has the status not-converged",
		`table: "trajectories", value: "x", over: "count"`:                                                           "has the status not-converged",
		`table: "trajectories", value: "x", where: k: 3, over: "sum"`:                                                "no row has k = 3",
		`table: "trajectories", value: "policies", where: k: 2`:                                                      "policies has no value in run 3 (high, k = 2, optimal) at time 0",
		`table: "sensitivity", value: "first"`:                                                                       "has the status not-converged",
		`table: "sensitivity", value: "first", where: case: "low"`:                                                   "sample 50 of run 9 (low, k = 1, optimal) failed",
		`table: "sensitivity", value: "first", where: strategy: "few"`:                                               "no row has strategy = few",
		`value: "size", where: k: 3, over: "median"`:                                                                 "no row has",
		`value: "policies", where: k: 2, over: "count"`:                                                              "policies has no value",
		oneStudy + `over: "median"`:                                                                                  "sample 50",
		oneTrajectory + `value: "1 / (x - 8)", over: "median"`:                                                       "not a finite number in run 13 (low, k = 2, few) at time 2",
		oneTrajectory + `value: "1e308", over: "sum"`:                                                                "too large",
		oneTrajectory + `value: "x", where: time: 1, over: "sd"`:                                                     "needs two rows",
		oneTrajectory + `value: "x", relative_to: {k: 2, time: 1}`:                                                   "must pick one row, and picks 6",
		oneTrajectory + `value: "x", relative_to: {k: 3, time: 1}`:                                                   "must pick one row, and picks 0",
		oneTrajectory + `value: "x", relative_to: {k: 1, time: 1}`:                                                   "in relative_to, run 0",
		`table: "trajectories", value: "x", where: k: 2, relative_to: {case: "low", k: 2, strategy: "few", time: 0}`: "at time 0, where the value is 0",
	} {
		got := fill(t, withIndices+"expect: c: {near: 0, within: 1e300, "+claim+"}", spoil).Claims[0]
		contains(t, got.Trouble, trouble)
		if got.Holds || !got.Failed {
			t.Errorf("%s: got %+v", claim, got)
		}
	}
}

func TestABrokenClaimNamesItsRow(t *testing.T) {
	for claim, want := range map[string]string{
		oneTrajectory + `value: "x", max: 16`:             "",
		oneTrajectory + `value: "x", max: 15`:             "broken by run 13 (low, k = 2, few) at time 4",
		oneTrajectory + `value: "x", max: 7`:              "broken by 3 rows, first by run 13 (low, k = 2, few) at time 2",
		oneTrajectory + `value: "x", max: 7, over: "max"`: "",
		`value: "size", max: 7`:                           "",
	} {
		if got := fill(t, "expect: c: {"+claim+"}").Claims[0].Breach; got != want {
			t.Errorf("%s: got %q, want %q", claim, got, want)
		}
	}
}
