package optimize_test

import (
	"slices"
	"testing"

	"github.com/cordon-sim/cordon/optimize"
)

func TestRobustWorstCaseInsideTheRange(t *testing.T) {
	f := fixture{cart.Definition, texts{"p": "0", "gain": "1 + (p - 0.3141)^2"}}
	p := f.over(t, f.pose(t, rk4(20, 0.05), nil, "effort", optimize.Limit{Metric: "end", Min: "1"}), map[string][2]float64{"p": {0, 1}})
	result := solve(t, p)
	near(t, "effort", result.Objective, 1, 1e-5)
	near(t, "worst point", result.Limits[0].Worst[0], 0.3141, 1e-3)
}

func TestRobustObjectives(t *testing.T) {
	p := cart.over(t, cart.pose(t, rk4(20, 0.05), nil, "(end - 1)^2"), map[string][2]float64{"gain": {1, 3}})
	near(t, "mean", solve(t, p).Objective, 1.0/13, 1e-7)
	p.Robust.Worst = true
	near(t, "worst", solve(t, p).Objective, 0.25, 1e-5)
	p.Objective, p.Maximize = "-(end - 1)^2", true
	near(t, "worst of a maximum", solve(t, p).Objective, -0.25, 1e-5)
}

func TestRobustLimitHoldsOnAGrid(t *testing.T) {
	p := sidare.over(t, sidare.pose(t, year, nil, "effort", atMost("deaths", "0.01")), map[string][2]float64{"R0": {3.17, 3.38}, "ifr": {0.0039, 0.0133}})
	continuous := solve(t, p)
	noMore(t, "effort", continuous.Objective, 21.158104*1.00001)
	few := discretize(t, p, continuous, optimize.Restrictions{Policies: new(3), Switches: new(3), MenuStep: 0.05})
	for i := range 201 {
		at := p
		at.Parameters = slices.Clone(p.Parameters)
		p.Robust.Parameters(at.Parameters, []float64{3.17 + 0.21*float64(i)/200, 0.0133})
		noMore(t, "deaths", measure(t, at, continuous.Strategy, "deaths"), 0.01000001)
		noMore(t, "deaths with few policies", measure(t, at, few.Strategy, "deaths"), 0.01000001)
	}
}

// The peak falls on another step as beta changes, so the worst case has a local maximum for each step.
func TestRobustCapHoldsBetweenItsLocalMaxima(t *testing.T) {
	p := lockdown.over(t, lockdown.pose(t, euler(40, 2.5), nil, "effort", atMost("prevalence", "0.06")), map[string][2]float64{"beta": {0.4, 0.6}})
	result := solve(t, p)
	for i := range 2001 {
		p.Robust.Parameters(p.Parameters, []float64{0.4 + 1e-4*float64(i)})
		noMore(t, "peak", measure(t, p, result.Strategy, "prevalence"), 0.06*(1+1e-6))
	}
}

// The cap binds at dozens of points, under a penalty at which the KKT residual says nothing.
func TestRobustCapOnASmoothModelConverges(t *testing.T) {
	t.Parallel()
	p := secondWave(t, 7)
	p.Robust = &optimize.Robust{Low: []float64{2.4, 0.014}, High: []float64{2.8, 0.028}, Parameters: p.Confidence.Parameters, Worst: true}
	p.Confidence, p.Limits = nil, []optimize.Limit{atMost("beds", "1.5e-3")}
	result := solve(t, p)
	for r0 := 2.4; r0 < 2.8; r0 += 0.013 {
		p.Parameters = []float64{r0, 0.028}
		noMore(t, "the peak", measure(t, p, result.Strategy, "beds"), 1.5e-3*(1+1e-6))
	}
}
