package optimize_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
)

// withConfidence makes some parameters uncertain, with Halton's sequence for points.
func withConfidence(p optimize.Problem, share float64, count int, doubts map[string]distuv.Quantiler) optimize.Problem {
	names, nominal := p.Model.Parameters(), p.Parameters
	points := make([][]float64, 2*count)
	var positions []int
	for position, name := range names {
		if doubts[name] == nil {
			continue
		}
		base := []int{2, 3, 5, 7}[len(positions)]
		positions = append(positions, position)
		for i := range points {
			u, digit := 0.0, 1.0
			for rest := i + 1; rest > 0; rest /= base {
				digit /= float64(base)
				u += digit * float64(rest%base)
			}
			points[i] = append(points[i], doubts[name].Quantile(u))
		}
	}
	p.Confidence = &optimize.Confidence{
		Share: share, Seen: points[:count], Unseen: points[count:], Points: points[:63], Weights: slices.Repeat([]float64{1.0 / 63}, 63),
		Parameters: func(dst, point []float64) {
			copy(dst, nominal)
			for i, position := range positions {
				dst[position] = point[i]
			}
		},
	}
	return p
}

func posed(t testing.TB, d model.Definition, grid model.Grid, parameters map[string]float64) optimize.Problem {
	for name := range parameters {
		d.Parameters = append(d.Parameters, name)
	}
	m, err := model.Compile(d)
	check(t, err)
	p := optimize.Problem{Model: m, Grid: grid}
	for _, name := range m.Parameters() {
		p.Parameters = append(p.Parameters, parameters[name])
	}
	return p
}

// tanks has two that must each be filled past an uncertain need, a and b. The second costs nine times as much.
func tanks(t testing.TB, share float64, limits ...optimize.Limit) optimize.Problem {
	p := posed(t, model.Definition{
		States:      map[string]string{"x": "0", "y": "0"},
		Controls:    map[string]model.Control{"u": {Min: "0", Max: "2"}, "v": {Min: "0", Max: "2"}},
		Derivatives: map[string]string{"x": "u", "y": "v"},
		Metrics: map[string]model.Metric{
			"first_tank": final("x"), "second_tank": final("y"), "effort": integral("u^2 + 9 * v^2"),
			"waste": formula("(first_tank - a)^2"), "dry": {Kind: "duration", Of: "x < a - 10 + t", From: "9"},
			"full": {Kind: "first", Of: "x > a"},
		},
	}, rk4(10, 1), map[string]float64{"a": 5, "b": 5})
	p.Objective, p.Limits = "effort", limits
	need := distuv.Normal{Mu: 5, Sigma: 1}
	return withConfidence(p, share, 8192, map[string]distuv.Quantiler{"a": need, "b": need})
}

var (
	fillsFirst  = optimize.Limit{Metric: "first_tank", Min: "a"}
	fillsSecond = optimize.Limit{Metric: "second_tank", Min: "b"}
)

// wantShare allows the solver its margin.
func wantShare(t *testing.T, what string, got, share float64) {
	t.Helper()
	if got < share-0.002 || got > share+0.006 {
		t.Errorf("%s: the limits hold in %.4f of the draws, want %v", what, got, share)
	}
}

func TestConfidenceIsAQuantile(t *testing.T) {
	t.Parallel()
	for share, limits := range map[float64][]optimize.Limit{
		0.3: {{Metric: "full", Max: "10"}}, 0.9: {fillsFirst, {Metric: "dry", Max: "0"}}, 0.99: {fillsFirst},
	} {
		for _, limit := range limits {
			p := tanks(t, share, limit)
			result := solve(t, p)
			filled := measure(t, p, result.Strategy, "first_tank")
			wantShare(t, limit.Metric, distuv.UnitNormal.CDF(filled-5), share)
			wantShare(t, limit.Metric, result.Coverage.Share, share)
			near(t, "the effort", result.Objective, filled*filled/10, 2e-3)
			if c := result.Coverage; c.Draws != 8192 || !isClose(c.StandardError, math.Sqrt(c.Share*(1-c.Share)/8192), 1e-4) || !result.Limits[0].Binding {
				t.Errorf("%+v, %+v", c, result.Limits)
			}
			if price := result.Limits[0].Price; limit == fillsFirst && !isClose(price, filled/5, 0.05*filled/5) {
				t.Errorf("the price is %v, want %v", price, filled/5)
			}
		}
	}
}

func TestConfidenceOfTimes(t *testing.T) {
	t.Parallel()
	// To fill steadily at the rate u leaves the first tank dry once t > (10 - a) / (1 - u). That can be bettered.
	p := tanks(t, 0.9, optimize.Limit{Metric: "dry", Max: "0.3"})
	result := solve(t, p)
	wantShare(t, "a short time dry", result.Coverage.Share, 0.9)
	const rate = 1 - (10-6.3)/9.7
	noMore(t, "the effort", result.Objective, 10*rate*rate)
	p = tanks(t, 0.9, optimize.Limit{Metric: "full", Min: "9.5"})
	p.Objective = "effort - 10 * first_tank"
	result = solve(t, p)
	wantShare(t, "not full too soon", result.Coverage.Share, 0.9)
	if l := result.Limits[0]; l.Metric != "full" || l.Relation != "≥" || l.Bound != 9.5 || !isClose(l.Value, 9.5, 0.05) {
		t.Errorf("%+v", l)
	}
}

// It is cheapest to fill steadily for six days and then stop. That is a corner, which a smoothed quantile rounds off.
func TestConfidenceAtACorner(t *testing.T) {
	t.Parallel()
	p := posed(t, model.Definition{
		States: texts{"x": "0"}, Controls: control("0", "2"), Derivatives: texts{"x": "u"},
		Metrics: metrics{"effort": integral("u^2"), "short": {Kind: "duration", Of: "x < a"}},
	}, euler(10, 1), map[string]float64{"a": 5})
	p.Objective, p.Limits = "effort", []optimize.Limit{atMost("short", "6")}
	need := distuv.Normal{Mu: 5, Sigma: 1}
	result := solve(t, withConfidence(p, 0.9, 8192, map[string]distuv.Quantiler{"a": need}))
	wantShare(t, "six days short", result.Coverage.Share, 0.9)
	near(t, "the effort", result.Objective, math.Pow(need.Quantile(0.9), 2)/6, 0.02)
}

// With Euler's steps a peak comes on a whole day, so the quantile jumps as the levels move.
func TestConfidenceAtAJump(t *testing.T) {
	t.Parallel()
	p := posed(t, model.Definition{
		States: texts{"x": "0"}, Controls: control("0", "4"), Derivatives: texts{"x": "a + u - t"},
		Metrics: metrics{"effort": integral("u^2"), "when": {Kind: "peak_time", Of: "x"}},
	}, euler(10, 1), map[string]float64{"a": 5})
	p.Objective, p.Limits, p.Every = "effort", []optimize.Limit{{Metric: "when", Min: "7"}}, 10
	doubt := distuv.Normal{Mu: 5, Sigma: 0.5}
	result := solve(t, withConfidence(p, 0.9, 2048, map[string]distuv.Quantiler{"a": doubt}))
	near(t, "the level under which x still rises on day 6", result.Strategy.Levels[0], 6-doubt.Quantile(0.1), 0.03)
}

// The cheap tank takes far less of the risk. To share that evenly would cost 5% more.
func TestConfidenceSharesTheRiskAmongLimits(t *testing.T) {
	t.Parallel()
	p := tanks(t, 0.9, fillsFirst, fillsSecond)
	result := solve(t, p)
	first := distuv.UnitNormal.CDF(measure(t, p, result.Strategy, "first_tank") - 5)
	second := distuv.UnitNormal.CDF(measure(t, p, result.Strategy, "second_tank") - 5)
	wantShare(t, "both", first*second, 0.9)
	least := math.Inf(1)
	for x := 5.0; x < 10; x += 0.001 {
		if rest := first * second / distuv.UnitNormal.CDF(x-5); rest < 1 {
			y := 5 + distuv.UnitNormal.Quantile(rest)
			least = min(least, (x*x+9*y*y)/10)
		}
	}
	noMore(t, "the effort", result.Objective, 1.005*least)
	if by := result.Coverage.ByLimit; !isClose(by[0], first, 0.003) || !isClose(by[1], second, 0.003) {
		t.Errorf("the limits hold in %v, want %v and %v", by, first, second)
	}
}

func TestConfidenceKeepsCertainLimitsAndAveragesTheObjective(t *testing.T) {
	t.Parallel()
	p := tanks(t, 0.9, fillsFirst, optimize.Limit{Metric: "second_tank", Min: "3", Max: "3"})
	p.Objective = "waste"
	result := solve(t, p)
	filled := measure(t, p, result.Strategy, "first_tank")
	wantShare(t, "the first", distuv.UnitNormal.CDF(filled-5), 0.9)
	near(t, "the second tank", measure(t, p, result.Strategy, "second_tank"), 3, 1e-6)
	waste := 0.0
	for i, point := range p.Confidence.Points {
		waste += p.Confidence.Weights[i] * (filled - point[0]) * (filled - point[0])
	}
	near(t, "the mean waste", result.Objective, waste, 1e-6)
}

func TestConfidenceThatNeedsNoCare(t *testing.T) {
	t.Parallel()
	p := tanks(t, 0.9, fillsFirst)
	p.Objective = "(first_tank - 12)^2"
	if result := solve(t, p); result.Objective > 1e-6 || result.Coverage.Share != 1 || result.Limits[0].Binding {
		t.Errorf("%+v", result)
	}
}

func TestConfidenceOutOfReach(t *testing.T) {
	t.Parallel()
	result, err := optimize.Solve(t.Context(), tanks(t, 0.9, fillsFirst, optimize.Limit{Metric: "effort", Max: "2.5"}), optimize.Settings{})
	check(t, err)
	if result.Status != optimize.Infeasible || !strings.Contains(result.Reason, "first_tank ≥ a in 90% of the draws") {
		t.Errorf("%s: %s", result.Status, result.Reason)
	}
	_, err = optimize.Solve(t.Context(), tanks(t, 0.9, optimize.Limit{Metric: "first_tank", Min: "a", Max: "a"}), optimize.Settings{})
	if err == nil || !strings.Contains(err.Error(), "differs from draw to draw") {
		t.Errorf("an equality gives %v", err)
	}
}

func TestConfidenceIsMeasuredOnWhatTheSolverDidNotSee(t *testing.T) {
	t.Parallel()
	p := tanks(t, 0.9, fillsFirst)
	honest := solve(t, p)
	for _, point := range p.Confidence.Unseen {
		point[0] += 0.5
	}
	misled, err := optimize.Solve(t.Context(), p, optimize.Settings{Workers: 2})
	check(t, err)
	if !reflect.DeepEqual(misled.Strategy, honest.Strategy) || misled.Status != optimize.NotConverged || !isClose(misled.Coverage.Share, 0.785, 0.01) {
		t.Errorf("%s: %s", misled.Status, misled.Reason)
	}
}

func TestConfidenceOfASchedule(t *testing.T) {
	t.Parallel()
	p := tanks(t, 0.9, fillsFirst)
	continuous := solve(t, p)
	one := 1
	wantShare(t, "one free level", discretize(t, p, continuous, optimize.Restrictions{Policies: &one}).Coverage.Share, 0.9)
	// Six steps at the full level hold in 84% of the draws, and seven in 98%.
	onOff := discretize(t, p, continuous, optimize.Restrictions{Switches: &one, Menu: []optimize.Policy{{Levels: []float64{0, 0}}, {Levels: []float64{1, 0}}}})
	near(t, "the effort", onOff.Objective, 7, 1e-9)
}

// secondWave is one whose size and severity are uncertain.
func secondWave(t testing.TB, every int) optimize.Problem {
	p := posed(t, model.Definition{
		States:   map[string]string{"S": "1 - 1e-5", "I": "1e-5", "H": "0"},
		Controls: control("0", "0.8"),
		Flows: []model.Flow{
			{From: "S", To: "I", Rate: "R0 * 0.2 * (1 - u) * S * I"}, {From: "I", To: "H", Rate: "0.2 * severe * I"},
			{From: "I", Rate: "0.2 * (1 - severe) * I"}, {From: "H", Rate: "H / 10"},
		},
		Metrics: map[string]model.Metric{"effort": {Kind: "integral", Of: "u^2", From: "84"}, "beds": {Kind: "peak", Of: "H", From: "84"}},
		Past:    &model.Past{Until: 84, Levels: map[string]model.Series{"u": {Times: []float64{0, 27}, Levels: []string{"0", "0.75"}}}},
	}, model.Grid{Steps: 266, Step: 1, Method: "rk4", Accuracy: 1e-5}, map[string]float64{"R0": 2.6, "severe": 0.02})
	p.Objective, p.Limits, p.Every = "effort", []optimize.Limit{atMost("beds", "4e-4")}, every
	return withConfidence(p, 0.9, 8192, map[string]distuv.Quantiler{
		"R0": distuv.Normal{Mu: 2.6, Sigma: 0.04}, "severe": distuv.LogNormal{Mu: math.Log(0.014*0.028) / 2, Sigma: math.Ln2 / 2 / 1.959964},
	})
}

// The least effort known is from a separate solver.
func TestConfidenceUnderACap(t *testing.T) {
	t.Parallel()
	result, err := optimize.Solve(t.Context(), secondWave(t, 14), optimize.Settings{Workers: 2})
	check(t, err)
	t.Logf("%s: %v, %+v", result.Status, result.Objective, result.Coverage)
	wantShare(t, "the cap", result.Coverage.Share, 0.9)
	if result.Status != optimize.OK || result.Objective > 1.005*34.42691 {
		t.Errorf("%s, with the effort %v", result.Status, result.Objective)
	}
}

// With next to no doubt, the plan is that for the nominal values.
func TestConfidenceWithLittleDoubt(t *testing.T) {
	t.Parallel()
	p := secondWave(t, 14)
	p.Confidence = nil
	nominal := solve(t, p)
	result := solve(t, withConfidence(p, 0.9, 512, map[string]distuv.Quantiler{"severe": distuv.Normal{Mu: 0.02, Sigma: 1e-6}}))
	if result.Objective < nominal.Objective || result.Objective > 1.001*nominal.Objective || result.Coverage.Share < 0.89 {
		t.Errorf("the effort is %v, and %v without doubt; %+v", result.Objective, nominal.Objective, result.Coverage)
	}
}
