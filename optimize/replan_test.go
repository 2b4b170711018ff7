package optimize_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
)

func TestReviewsKeepThePlanWhenTheModelIsRight(t *testing.T) {
	cases := map[string]struct {
		objective string
		limits    []optimize.Limit
	}{
		"integrals and points": {objective: "effort + 3 * sick + 0.2 * early + 30 * midway + 50 * end"},
		"a peak":               {objective: "effort + 200 * top"},
		"a cap on a peak":      {"effort", []optimize.Limit{atMost("top", "0.06")}},
		"a cap on a highest":   {"effort", []optimize.Limit{atMost("crest", "0.06")}},
		"a floor on a lowest":  {"effort", []optimize.Limit{{Metric: "trough", Min: "-0.06"}}},
		"a budget":             {"sick", []optimize.Limit{atMost("effort", "3")}},
		"limits that close":    {"effort", []optimize.Limit{atMost("early", "12"), {Metric: "midway", Min: "0.07", Max: "0.07"}}},
		"a time":               {"effort + sick", []optimize.Limit{{Metric: "alarm", Min: "20"}}},
		"a duration":           {"effort + sick", []optimize.Limit{atMost("long", "26")}},
	}
	settings := []struct {
		grid         model.Grid
		holds, delay int
	}{{rk4(46, 1), 2, 0}, {euler(46, 1), 4, 3}, {rk4(92, 0.5), 4, 12}}
	for name, c := range cases {
		for i, s := range settings {
			// A search for a time is dear, so one grid must do.
			if (name == "a time" || name == "a duration") && i != 1 {
				continue
			}
			t.Run(fmt.Sprint(name, s), func(t *testing.T) {
				t.Parallel()
				p := busy.pose(t, s.grid, nil, c.objective, c.limits...)
				p.Every = s.holds
				reviewer, first := planner(t, p, int(6/s.grid.Step), s.delay)
				course := follow(t, reviewer, busy.world(t, p, nil))
				if len(course.Reviews) != 6 {
					t.Errorf("%d reviews", len(course.Reviews))
				}
				now := p.Model.PastSteps(p.Grid)
				for _, r := range course.Reviews {
					if r.Status != optimize.OK {
						t.Errorf("step %d: %s", r.Step, r.Status)
					}
					near(t, fmt.Sprint("the objective at step ", r.Step), r.Objective, first.Objective, 1e-4*first.Objective)
					change := floats.Distance(r.Levels[now:], first.Strategy.Levels[now:], math.Inf(1))
					noMore(t, fmt.Sprint("the change at step ", r.Step), change, 5e-3)
				}
			})
		}
	}
}

// With one level to choose from, a review reports what it makes of the metric, and a simulation is the answer.
func TestReviewsCountWhatHasReallyHappened(t *testing.T) {
	fixed := busy.withMetrics(metrics{"alarm": {Kind: "first", Of: "S < 0.7"}, "long": {Kind: "duration", Of: "S < 0.7"}})
	fixed.Controls, fixed.Past = control("0.2", "0.2"), nil
	for _, name := range []string{"sick", "end", "early", "midway", "top", "crest", "trough", "when", "alarm", "long"} {
		for delay, grid := range map[int]model.Grid{0: rk4(46, 1), 3: euler(46, 1)} {
			t.Run(name+" "+grid.Method, func(t *testing.T) {
				t.Parallel()
				p := fixed.pose(t, grid, nil, name)
				// The world differs from the belief on day 16, and last on day 22.5.
				world := fixed.world(t, p, values{"imported": 0.1})
				reviewer, first := planner(t, p, 4, delay)
				truth := measure(t, in(p, world), first.Strategy, name)
				if math.Abs(truth-first.Objective) < 1e-3*math.Abs(truth) {
					t.Errorf("the world has %g, as was believed", truth)
				}
				for _, r := range follow(t, reviewer, world).Reviews {
					if seen := r.Step - delay; seen < 16 {
						near(t, fmt.Sprint("at step ", r.Step), r.Objective, first.Objective, 2e-5*math.Abs(truth))
					} else if seen > 22 {
						near(t, fmt.Sprint("at step ", r.Step), r.Objective, truth, 2e-5*math.Abs(truth))
					}
				}
			})
		}
	}
}

// A value that reads a level is the plan's to choose at its own time, and has happened once that is seen.
func TestReviewsReadTheLevelOfTheStepThatBegins(t *testing.T) {
	f := cart.withMetrics(metrics{"dash": {Kind: "value", Of: "u", At: "4"}})
	p := f.pose(t, rk4(8, 1), nil, "effort - 2 * dash")
	for _, delay := range []int{0, 2} {
		reviewer, _ := planner(t, p, 2, delay)
		course := follow(t, reviewer, f.world(t, p, nil))
		expectCourse(t, course, "oooo", []float64{0, 0, 0, 0, 1, 0, 0, 0}, 1e-5)
		near(t, "the last objective", course.Reviews[3].Objective, -1, 1e-8)
	}
}

func TestReviewsOfAWave(t *testing.T) {
	p := reopening.pose(t, rk4(266, 1), nil, "cost")
	p.Every = 14
	for delay, want := range map[int]map[float64]float64{0: {2.4: 47.94401, 2.8: 34.50281}, 14: {2.4: 48.37161, 2.8: 35.42539}} {
		reviewer, _ := planner(t, p, 14, delay)
		for r0, cost := range want {
			world := reopening.world(t, p, values{"R0": r0})
			followed := follow(t, reviewer, world).Strategy
			near(t, fmt.Sprint("the cost at ", r0, " with a delay of ", delay), measure(t, in(p, world), followed, "cost"), cost, 1e-4*cost)
			known, err := reviewer.Hindsight(t.Context(), world, followed)
			check(t, err)
			near(t, "hindsight", known.Objective, solve(t, in(p, world)).Objective, 1e-6*cost)
			noMore(t, "hindsight", known.Objective, cost)
		}
	}
}

// To bring x to 0 at the least ∫u² + x(T)², a planner who believes x' = u holds u = -x / (1 + T - t).
func TestReviewsOfALinearQuadraticProblem(t *testing.T) {
	const gain, horizon, every = 1.5, 12, 3
	away := cart
	away.States = texts{"x": "1"}
	p := away.pose(t, rk4(horizon, 1), nil, "effort + end^2")
	for _, delay := range []int{0, 2, 5} {
		reviewer, _ := planner(t, p, every, delay)
		levels := follow(t, reviewer, away.world(t, p, values{"gain": gain})).Strategy.Levels
		var want []float64
		for step := 0; step < horizon; step += every {
			seen := max(step-delay, 0)
			believed := 1 + gain*floats.Sum(want[:seen]) + floats.Sum(want[seen:])
			want = append(want, slices.Repeat([]float64{-believed / float64(1+horizon-step)}, every)...)
		}
		noMore(t, fmt.Sprint("the error with a delay of ", delay), floats.Distance(levels, want, math.Inf(1)), 1e-5)
	}
}

func TestAPlannerNeverSeesWhatItCouldNotKnow(t *testing.T) {
	p := busy.pose(t, rk4(46, 1), nil, "effort + sick", atMost("crest", "0.07"))
	// Each parameter first shows in the states of this day.
	shows := map[string]int{"imported": 16, "term": 28, "later": 32}
	for _, delay := range []int{0, 5} {
		reviewer, _ := planner(t, p, 3, delay)
		usual := follow(t, reviewer, busy.world(t, p, values{"beta": 0.42}))
		for name, day := range shows {
			other := follow(t, reviewer, busy.world(t, p, values{"beta": 0.42, name: 0.01}))
			for i, r := range other.Reviews {
				same := slices.Equal(r.Levels, usual.Reviews[i].Levels) && r.Objective == usual.Reviews[i].Objective
				if same != (r.Step-delay < day) {
					t.Errorf("%s, with a delay of %d: the same at step %d is %v", name, delay, r.Step, same)
				}
			}
		}
		again := follow(t, reviewer, busy.world(t, p, values{"beta": 0.42}))
		if !slices.Equal(again.Strategy.Levels, usual.Strategy.Levels) {
			t.Error("one world has changed the course of another")
		}
	}
}
