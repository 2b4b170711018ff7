package optimize_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
)

// campaign shares a stock of doses among groups. It counts people in units of 1/people, and doses in 1/doses.
func campaign(seed uint64) fixture {
	random := rand.New(rand.NewPCG(seed, 7))
	groups := 2 + random.IntN(3)
	f := fixture{
		model.Definition{
			States: texts{"D": "0", "stock": "0"}, Controls: map[string]model.Control{}, Derivatives: texts{},
			Metrics: metrics{"deaths": final("D"), "left": {Kind: "lowest", Of: "stock"}, "overdraft": peak("-stock")},
		},
		texts{"people": "1", "doses": "1", "credit": "0", "clinics": "0.025", "uptake": "0.7"},
	}
	var given, dying []string
	for i := range groups {
		var force []string
		for j := range groups {
			force = append(force, fmt.Sprintf("%.3f * I%d", (0.2+0.6*random.Float64())/float64(groups), j))
		}
		infection := fmt.Sprintf("(%s) * S%d / people", strings.Join(force, " + "), i)
		f.States[fmt.Sprint("S", i)], f.States[fmt.Sprint("I", i)] = "people", "1e-3 * people"
		f.Controls[fmt.Sprint("v", i)] = model.Control{Min: "0", Max: "0.03 * doses"}
		f.Derivatives[fmt.Sprint("S", i)] = fmt.Sprintf("-%s - 0.8 * v%d / doses * S%[2]d", infection, i)
		f.Derivatives[fmt.Sprint("I", i)] = fmt.Sprintf("%s - I%d / 4", infection, i)
		given = append(given, fmt.Sprint("v", i))
		dying = append(dying, fmt.Sprintf("%.4f * I%d", 0.01*random.Float64(), i))
	}
	total := "(" + strings.Join(given, " + ") + ")"
	// Nothing arrives at first, and nothing at the end.
	f.Derivatives["stock"] = fmt.Sprintf("if(t >= %d && t < 40, 0.03 * doses, 0) - %s", 2*random.IntN(5), total)
	f.Derivatives["D"] = strings.Join(dying, " + ")
	f.Metrics["busiest"], f.Metrics["first"] = peak(total), integral("v0")
	return f
}

func (f fixture) ration(t *testing.T, set values) optimize.Problem {
	return f.pose(t, rk4(45, 2), set, "deaths", optimize.Limit{Metric: "left", Min: "-credit * doses"},
		atMost("busiest", "clinics * doses"), atMost("first", "uptake * doses"))
}

const campaigns = 3

func TestALooserLimitNeverCostsMore(t *testing.T) {
	t.Parallel()
	for seed := range uint64(campaigns) {
		previous := math.Inf(1)
		for _, credit := range []float64{0, 1e-7, 1e-5, 1e-3, 0.1} {
			result := solve(t, campaign(seed).ration(t, values{"credit": credit}))
			noMore(t, fmt.Sprint("seed ", seed, ", credit ", credit), result.Objective, previous*(1+1e-6))
			noMore(t, "residual", result.Optimality, 1e-4)
			previous = result.Objective
		}
	}
}

func TestEachPriceOfARationIsTheSlopeOfSolvingAgain(t *testing.T) {
	t.Parallel()
	binding := 0
	for seed := range uint64(campaigns) {
		at := values{"credit": 0.05, "clinics": 0.027, "uptake": 0.2}
		result := solve(t, campaign(seed).ration(t, at))
		for i, name := range []string{"credit", "clinics", "uptake"} {
			deaths := func(change float64) float64 {
				moved := values{"credit": at["credit"], "clinics": at["clinics"], "uptake": at["uptake"]}
				moved[name] += change
				return solve(t, campaign(seed).ration(t, moved)).Objective
			}
			// The optimum is piecewise smooth, so at a corner the price lies between the two slopes.
			h := 2e-3 * at[name]
			below, above := (deaths(-h)-result.Objective)/h, (result.Objective-deaths(h))/h
			slack := math.Abs(below-above)/2 + 5e-3*below + 1e-4*result.Objective/at[name]
			near(t, fmt.Sprint("seed ", seed, ", ", name), result.Limits[i].Price, (below+above)/2, slack)
			if result.Limits[i].Price > slack {
				binding++
			}
		}
	}
	if binding < campaigns {
		t.Errorf("only %d prices are above their tolerance, which shows little", binding)
	}
}

func TestAChangeOfUnitsChangesNoRation(t *testing.T) {
	t.Parallel()
	for seed := range uint64(campaigns) {
		plain := solve(t, campaign(seed).ration(t, nil))
		for _, units := range []values{{"people": 1e7, "doses": 1e7}, {"people": 1e-3, "doses": 1e9}} {
			scaled := solve(t, campaign(seed).ration(t, units))
			// Each is integrated to the accuracy of the grid.
			near(t, fmt.Sprint(seed, units), scaled.Objective/units["people"], plain.Objective, 1e-5*plain.Objective)
			noMore(t, "overdraft", -scaled.Limits[0].Value/units["doses"], 1e-7)
		}
	}
}

// A dose is worth less the later it is given, so each is best given as soon as the stock and the clinics allow.
func TestAStockIsSpentAsSoonAsItMay(t *testing.T) {
	f := fixture{Definition: model.Definition{
		States: texts{"stock": "0"}, Controls: control("0", "2"), Derivatives: texts{"stock": "-u"},
		Events:  []model.Event{{At: []string{"2", "7"}, To: "stock", Amount: "3"}},
		Metrics: metrics{"worth": integral("u * (20 - t)"), "left": {Kind: "lowest", Of: "stock"}},
	}}
	p := f.pose(t, rk4(12, 1), nil, "worth", optimize.Limit{Metric: "left", Min: "0"})
	p.Maximize = true
	result := solve(t, p)
	for step, want := range []float64{0, 0, 2, 1, 0, 0, 0, 2, 1, 0, 0, 0} {
		near(t, fmt.Sprint("step ", step), result.Strategy.Levels[step], want, 1e-6)
	}
	near(t, "worth", result.Objective, 2*17.5+16.5+2*12.5+11.5, 1e-5)
}

func TestWorkersAndProgressChangeNoBit(t *testing.T) {
	t.Parallel()
	p := campaign(3).ration(t, nil)
	p.Grid = rk4(225, 0.4)
	var told [][2]float64
	progress := func(objective, breach float64) { told = append(told, [2]float64{objective, breach}) }
	shared, err := optimize.Solve(t.Context(), p, optimize.Settings{Workers: 3, Progress: progress})
	check(t, err)
	if !reflect.DeepEqual(shared, solve(t, p)) {
		t.Error("three workers give another result than one")
	}
	near(t, "the last objective told", told[len(told)-1][0], shared.Objective, 1e-3*shared.Objective)
	noMore(t, "its breach", told[len(told)-1][1], 1e-6)
}

func TestALargeModelThatCannotMeetItsLimitsSaysHowClose(t *testing.T) {
	t.Parallel()
	f := fixture{Definition: model.Definition{States: texts{}, Controls: map[string]model.Control{}, Derivatives: texts{}}}
	for _, name := range []string{"a", "b", "c", "d"} {
		f.States[name], f.Derivatives[name] = "0", "1 - u"+name
		f.Controls["u"+name] = model.Control{Min: "0", Max: "0.75"}
	}
	f.Metrics = metrics{"top": peak("a + b + c + d"), "effort": integral("ua^2 + ub^2 + uc^2 + ud^2")}
	result, err := optimize.Solve(t.Context(), f.pose(t, rk4(10, 1), nil, "effort", atMost("top", "8")), optimize.Settings{})
	check(t, err)
	if result.Status != optimize.Infeasible || !strings.Contains(result.Reason, "the closest reached is 10)") {
		t.Errorf("%s: %s", result.Status, result.Reason)
	}
}

// The best strategy lies in a well that is too narrow for any start to find.
func TestAnOptimumIsNeverWorseThanACandidate(t *testing.T) {
	f := fixture{Definition: model.Definition{
		States: texts{"x": "0"}, Controls: control("0", "1"), Derivatives: texts{"x": "u"},
		Metrics: metrics{"cost": integral("u^2 - exp(-1e6 * (u - 0.6137)^2)"), "top": peak("x")},
	}}
	constant := func(level float64) model.Strategy { return model.Strategy{Levels: slices.Repeat([]float64{level}, 8)} }
	uneven := constant(0.6137)
	uneven.Levels[1] = 0
	for name, c := range map[string]struct {
		limits    []optimize.Limit
		every     int
		candidate model.Strategy
		want      float64
	}{
		"without limits":          {nil, 0, constant(0.6135), 8 * (0.6137*0.6137 - 1)},
		"within a limit":          {[]optimize.Limit{atMost("top", "5")}, 0, constant(0.6135), 8 * (0.6137*0.6137 - 1)},
		"past a limit":            {[]optimize.Limit{atMost("top", "0.5")}, 0, constant(0.6137), 0},
		"changing out of turn":    {nil, 4, uneven, 0},
		"outside the bounds":      {nil, 0, constant(2), 0},
		"of the wrong length too": {nil, 0, model.Strategy{Levels: []float64{0.6137}}, 0},
	} {
		p := f.pose(t, rk4(8, 1), nil, "cost", c.limits...)
		p.Every = c.every
		result, err := optimize.Solve(t.Context(), p, optimize.Settings{Candidates: []model.Strategy{c.candidate}})
		check(t, err)
		if result.Status != optimize.OK {
			t.Errorf("%s: %s: %s", name, result.Status, result.Reason)
		}
		near(t, name, result.Objective, c.want, 1e-4)
	}
}
