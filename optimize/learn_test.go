package optimize_test

import (
	"math"
	"slices"
	"testing"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
)

// learningPlanner believes that contact is 0.4, and gets the daily count of a share of the infections.
func learningPlanner(t *testing.T, delay int) (optimize.Problem, model.Strategy, *optimize.Planner) {
	const days, now = 112, 14
	p := posed(t, model.Definition{
		States:   map[string]string{"S": "1 - 1e-4", "I": "1e-4"},
		Controls: control("0", "0.9"),
		Terms:    map[string]string{"infections": "(contact + if(t > 49, surge, 0)) * (1 - u) * S * I"},
		Flows:    []model.Flow{{From: "S", To: "I", Rate: "infections"}, {From: "I", Rate: "0.2 * I"}},
		Metrics:  map[string]model.Metric{"cost": {Kind: "integral", Of: "u^2 + 3000 * I^2", From: "14"}},
		Past:     &model.Past{Until: now, Levels: map[string]model.Series{"u": {Times: []float64{0}, Levels: []string{"0"}}}},
	}, model.Grid{Steps: days, Step: 1, Method: "rk4", Accuracy: 1e-5}, map[string]float64{"contact": 0.4, "surge": 0})
	p.Objective, p.Every = "cost", 14
	first := solve(t, p).Strategy
	fit := optimize.FitProblem{
		Model: p.Model, Grid: p.Grid, Unknowns: []optimize.Unknown{between("contact", 0.1, 1)}, Parameters: map[string]string{"surge": "0"},
		Observations: []optimize.Observation{{Of: "2e4 * infections", Integral: true, Noise: optimize.Poisson, Rows: regular(1, make([]float64, now)...)}},
	}
	report(t, &fit, nil, 0.4)
	for i, row := range fit.Observations[0].Rows {
		fit.Observations[0].Rows[i].Value = math.Round(row.Value)
	}
	planner, err := optimize.NewPlanner(t.Context(), p, first, optimize.Reviews{Every: 14, Delay: delay, Learn: &optimize.Learning{
		Fit: fit, Schedule: [][]optimize.Row{regular(1, make([]float64, days)...)}, Start: []float64{0.4},
		Parameters: func(dst, unknowns []float64) { dst[0], dst[1] = unknowns[0], 0 },
	}})
	check(t, err)
	return p, first, planner
}

func learnedWorld(contact, surge float64, seed uint64) optimize.World {
	return optimize.World{Parameters: []float64{contact, surge}, Fit: map[string]float64{"contact": contact, "surge": surge}, Seed: [2]uint64{seed, 1}}
}

func TestLearningApproachesTheTruthAndItsCost(t *testing.T) {
	p, fixed, planner := learningPlanner(t, 7)
	const worlds = 8
	var firstError, lastError, fixedRegret, regret float64
	for seed := range uint64(worlds) {
		contact := []float64{0.33, 0.5}[seed%2]
		world := learnedWorld(contact, 0, seed)
		course, err := planner.Follow(t.Context(), world)
		check(t, err)
		firstError += math.Abs(course.Reviews[0].Estimates[0]-contact) / worlds
		lastError += math.Abs(course.Reviews[len(course.Reviews)-1].Estimates[0]-contact) / worlds
		known, err := planner.Hindsight(t.Context(), world, course.Strategy)
		check(t, err)
		p.Parameters = world.Parameters
		fixedRegret += (measure(t, p, fixed, "cost")/known.Objective - 1) / worlds
		regret += (measure(t, p, course.Strategy, "cost")/known.Objective - 1) / worlds
	}
	t.Logf("the error falls from %.2g to %.2g; the regret is %.2g, and %.2g without reviews", firstError, lastError, regret, fixedRegret)
	if !(firstError > 1e-3 && lastError < firstError/5 && regret >= 0 && regret < 0.005 && fixedRegret > 0.2) {
		t.Fail()
	}
}

// The worlds part on day 49. With a delay of 7 days, the review of day 56 cannot know that.
func TestLearnerSeesNothingInsideItsDelay(t *testing.T) {
	_, _, planner := learningPlanner(t, 7)
	calm, err := planner.Follow(t.Context(), learnedWorld(0.45, 0, 1))
	check(t, err)
	surging, err := planner.Follow(t.Context(), learnedWorld(0.45, 0.2, 1))
	check(t, err)
	for i, review := range calm.Reviews {
		if same := slices.Equal(review.Levels, surging.Reviews[i].Levels); same != (review.Step <= 56) {
			t.Errorf("the review of day %d is the same in both: %t", review.Step, same)
		}
	}
}

func TestLearnerKeepsTheRealRows(t *testing.T) {
	_, _, planner := learningPlanner(t, 0)
	var firsts, lasts []float64
	for seed := range uint64(2) {
		world := learnedWorld(0.41, 0, seed)
		world.KeepsRows = true
		course, err := planner.Follow(t.Context(), world)
		check(t, err)
		firsts, lasts = append(firsts, course.Reviews[0].Estimates[0]), append(lasts, course.Reviews[len(course.Reviews)-1].Estimates[0])
	}
	if firsts[0] != firsts[1] || !isClose(firsts[0], 0.4, 0.002) || lasts[0] == lasts[1] || !isClose(lasts[0], 0.41, 0.002) {
		t.Errorf("the estimates go from %v to %v", firsts, lasts)
	}
}
