package optimize_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
)

// ward fills at 1 - u a day, and takes a shock on day 4, which the planner believes to be 0.
var ward = fixture{
	model.Definition{
		States: texts{"x": "1"}, Controls: control("0", "2"), Derivatives: texts{"x": "inflow - u"},
		Events: []model.Event{{At: []string{"4"}, To: "x", Amount: "shock"}},
		Metrics: metrics{
			"effort": integral("u^2"), "spent": integral("u + if(t < 4, levy, 0)"), "end": final("x"),
			"beds": peak("x"), "crest": {Kind: "highest", Of: "x"}, "room": {Kind: "lowest", Of: "2 - x"},
			"early": {Kind: "value", Of: "x", At: "4"}, "over": {Kind: "duration", Of: "x > 1.5"},
			"alarm": {Kind: "first", Of: "x > 1.5"},
		},
	},
	texts{"inflow": "1", "shock": "0", "levy": "0"},
}

func statuses(course optimize.Course) (initials string) {
	for _, r := range course.Reviews {
		initials += string(r.Status[0])
	}
	return initials
}

func expectCourse(t *testing.T, course optimize.Course, initials string, levels []float64, tolerance float64) {
	t.Helper()
	got := course.Strategy.Levels
	if statuses(course) != initials || !(floats.Distance(got, levels, math.Inf(1)) <= tolerance) {
		t.Errorf("the course is %s %.4f, want %s %.4f", statuses(course), got, initials, levels)
	}
}

func TestABrokenCapIsRegainedAtOnceAndThenHeld(t *testing.T) {
	for _, limit := range []optimize.Limit{atMost("beds", "1"), atMost("crest", "1"), {Metric: "room", Min: "1"}} {
		p := ward.pose(t, rk4(12, 1), nil, "effort", limit)
		reviewer, _ := planner(t, p, 4, 0)
		course := follow(t, reviewer, ward.world(t, p, values{"shock": 2.5}))
		// It takes two days and a half to drain the shock.
		want := []float64{1, 1, 1, 1, 2, 2, 1.5, 1, 1, 1, 1, 1}
		expectCourse(t, course, "oio", want, 2e-3)
	}
}

func TestACapLooksOnlyAhead(t *testing.T) {
	p := ward.pose(t, rk4(12, 1), nil, "effort + beds", atMost("beds", "1"))
	reviewer, _ := planner(t, p, 4, 0)
	course := follow(t, reviewer, ward.world(t, p, values{"shock": 0.5}))
	expectCourse(t, course, "ooo", []float64{1, 1, 1, 1, 1.5, 1, 1, 1, 1, 1, 1, 1}, 2e-3)
	world := in(p, ward.world(t, p, values{"shock": 0.5}))
	whole := measure(t, world, course.Strategy, "effort") + measure(t, world, course.Strategy, "beds")
	near(t, "the objective, which counts the shock", course.Reviews[2].Objective, whole, 1e-9)
}

func TestALostLimitLeavesTheOthersInForce(t *testing.T) {
	steady := slices.Repeat([]float64{1}, 12)
	cases := map[string]struct {
		limits []optimize.Limit
		world  values
		want   []float64
	}{
		"a spent budget and a cap":  {[]optimize.Limit{atMost("spent", "13"), atMost("beds", "1")}, values{"levy": 5}, steady},
		"a spent budget and an aim": {[]optimize.Limit{atMost("spent", "13"), atMost("end", "1")}, values{"levy": 5}, steady},
		"a value that has happened": {
			[]optimize.Limit{atMost("early", "1"), atMost("end", "1")}, values{"shock": 4},
			slices.Concat(steady[:4], slices.Repeat([]float64{1.5}, 8)),
		},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			p := ward.pose(t, rk4(12, 1), nil, "effort", c.limits...)
			reviewer, _ := planner(t, p, 4, 0)
			expectCourse(t, follow(t, reviewer, ward.world(t, p, c.world)), "oii", c.want, 1e-3)
		})
	}
}

// The last plan would stay over the threshold to the end, where no small change shortens the time.
func TestALostDurationIsKeptShort(t *testing.T) {
	p := ward.pose(t, rk4(12, 1), nil, "effort", atMost("over", "0.5"))
	reviewer, _ := planner(t, p, 4, 0)
	world := ward.world(t, p, values{"shock": 3})
	course := follow(t, reviewer, world)
	before := 1 + 4 - floats.Sum(course.Strategy.Levels[:4])
	near(t, "the time over, at full effort", measure(t, in(p, world), course.Strategy, "over"), before+3-1.5, 0.01)
}

func TestATimeThatHasComeIsFixed(t *testing.T) {
	p := ward.pose(t, rk4(12, 1), nil, "effort", optimize.Limit{Metric: "alarm", Min: "12"})
	reviewer, _ := planner(t, p, 4, 0)
	course := follow(t, reviewer, ward.world(t, p, values{"shock": 1}))
	expectCourse(t, course, "oii", slices.Concat(slices.Repeat([]float64{1 - 0.5/12}, 4), make([]float64, 8)), 1e-3)
}

func TestATimeThatIsOverdue(t *testing.T) {
	for _, until := range []string{"", "3"} {
		f := ward.withMetrics(metrics{"alarm": {Kind: "first", Of: "x > 1.5", Until: until}})
		p := f.pose(t, rk4(12, 1), nil, "effort", atMost("alarm", "3.5"))
		reviewer, _ := planner(t, p, 4, 0)
		course := follow(t, reviewer, f.world(t, p, values{"inflow": 0.1}))
		expectCourse(t, course, "oii", make([]float64, 12), 1e-3)
	}
}

func TestLimitsInConflictAreAllNearlyMet(t *testing.T) {
	p := ward.pose(t, rk4(12, 1), nil, "effort", atMost("spent", "12.5"), atMost("end", "1"))
	reviewer, _ := planner(t, p, 4, 0)
	world := ward.world(t, p, values{"shock": 1})
	course := follow(t, reviewer, world)
	if statuses(course) != "oii" {
		t.Error(statuses(course))
	}
	// The shock must be paid for by one or the other, and nothing more than that.
	spent, end := measure(t, in(p, world), course.Strategy, "spent"), measure(t, in(p, world), course.Strategy, "end")
	near(t, "the two breaches", max(spent-12.5, 0)+max(end-1, 0), 0.5, 5e-3)
}

func TestEachReviewIsRobustFromWhatItSees(t *testing.T) {
	nominal := ward.pose(t, rk4(12, 1), nil, "effort", atMost("end", "1"))
	box := ward.over(t, nominal, map[string][2]float64{"inflow": {0.8, 1.2}})
	draws := withConfidence(nominal, 0.9, 1000, map[string]distuv.Quantiler{"inflow": distuv.Uniform{Min: 0.75, Max: 1.25}})
	for name, p := range map[string]optimize.Problem{"a box": box, "a confidence": draws} {
		t.Run(name, func(t *testing.T) {
			reviewer, _ := planner(t, p, 4, 0)
			// Both plan for an inflow of 1.2, and get back the margin that was not needed.
			var want []float64
			for x, left := 1.0, 12.0; left > 0; left -= 4 {
				level := 1.2 + (x-1)/left
				want, x = append(want, level, level, level, level), x+4*(1-level)
			}
			expectCourse(t, follow(t, reviewer, ward.world(t, p, nil)), "ooo", want, 5e-3)
		})
	}
}

func TestUncertainLimitsThatAreLost(t *testing.T) {
	nominal := ward.pose(t, rk4(12, 1), nil, "effort", atMost("beds", "2"), atMost("spent", "16"))
	box := ward.over(t, nominal, map[string][2]float64{"inflow": {0.8, 1.2}})
	draws := withConfidence(nominal, 0.9, 1000, map[string]distuv.Quantiler{"inflow": distuv.Uniform{Min: 0.75, Max: 1.25}})
	for name, p := range map[string]optimize.Problem{"a box": box, "a confidence": draws} {
		for _, set := range []values{{"shock": 3}, {"levy": 5}} {
			t.Run(fmt.Sprint(name, set), func(t *testing.T) {
				reviewer, _ := planner(t, p, 4, 0)
				course := follow(t, reviewer, ward.world(t, p, set))
				if course.Reviews[1].Status != optimize.Infeasible {
					t.Error(statuses(course))
				}
				// From day 4 the worst case is an inflow of 1.2, under which the plan of then ends at the cap.
				plan := course.Reviews[1].Levels
				near(t, "the worst end", 1+4+set["shock"]+8*1.2-floats.Sum(plan), 2, 0.05)
			})
		}
	}
}

func TestAReviewLeavesABasinThatHasBecomeTheWrongOne(t *testing.T) {
	set := values{"nu": 0.05, "theta_e": 6000}
	p := sidare.pose(t, euler(365, 1), set, "cost")
	reviewer, _ := planner(t, p, 14, 0)
	set["R0"] = 2
	world := sidare.world(t, p, set)
	for _, r := range follow(t, reviewer, world).Reviews[3:9] {
		truth, err := p.Model.Simulate(t.Context(), p.Grid, world.Parameters, model.Strategy{Levels: r.Levels})
		check(t, err)
		rest := sidare
		rest.States = texts{}
		for i, name := range p.Model.States() {
			rest.States[name] = fmt.Sprint(truth.States[r.Step*len(p.Model.States())+i])
		}
		cold := solve(t, rest.pose(t, euler(365-r.Step, 1), values{"nu": 0.05, "theta_e": 6000}, "cost"))
		spent := floats.Dot(r.Levels[:r.Step], r.Levels[:r.Step]) / 2
		near(t, fmt.Sprint("the cost at step ", r.Step), r.Objective, spent+cold.Objective, 5e-3*r.Objective)
	}
}

func TestReviewsThatMakeNoSenseAreRefused(t *testing.T) {
	p := ward.pose(t, rk4(12, 1), nil, "effort")
	plan := model.Strategy{Levels: make([]float64, 12)}
	for _, reviews := range []optimize.Reviews{{}, {Every: 1, Delay: -1}} {
		if _, err := optimize.NewPlanner(t.Context(), p, plan, reviews); err == nil {
			t.Errorf("%+v is taken", reviews)
		}
	}
	if _, err := optimize.NewPlanner(t.Context(), p, model.Strategy{}, optimize.Reviews{Every: 1}); err == nil {
		t.Error("an empty plan is taken")
	}
	reviewer, _ := planner(t, p, math.MaxInt, math.MaxInt)
	if got := statuses(follow(t, reviewer, ward.world(t, p, nil))); got != "o" {
		t.Errorf("the reviews are %q", got)
	}
	if _, err := reviewer.Follow(t.Context(), optimize.World{}); err == nil {
		t.Error("a world without parameters is taken")
	}
}
