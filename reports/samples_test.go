package reports

import (
	"fmt"
	"math"
)

var nan = math.NaN()

func sampled(from, to float64, n int, f func(float64) float64) (x, y []float64) {
	for i := range n {
		x = append(x, from+(to-from)*float64(i)/float64(n-1))
		y = append(y, f(x[i]))
	}
	return x, y
}

func wave(peak, height float64) func(float64) float64 {
	return func(t float64) float64 { return height / math.Cosh((t-peak)/35) }
}

func curve(color, dash, style string, n int, f func(float64) float64) Series {
	x, y := sampled(0, 365, n, f)
	return Series{Color: color, Dash: dash, Style: style, X: x, Y: y}
}

func hospitalModel() Model {
	m := Model{Name: "hospital", Controls: []Variable{{Name: "u", Definition: "0 to 0.8", Doc: "intervention"}},
		Terms: []Variable{{Name: "overflow", Definition: "max(a - capacity, 0)"}},
		Flows: []Flow{
			{"s", "i", "beta * (1 - u) * s * i"}, {"i", "d", "nu * i"}, {"i", "a", "xi_i * i"}, {"d", "a", "xi_d * d"},
			{"i", "r", "gamma_i * i"}, {"d", "r", "gamma_d * d"}, {"a", "r", "gamma_a * a"},
			{"a", "e", "mu * a + (mu_hat - mu) * overflow"},
		}}
	for _, s := range [][2]string{{"a", "0"}, {"d", "0"}, {"e", "0"}, {"i", "1e-5"}, {"r", "0"}, {"s", "1 - 1e-5"}} {
		m.States = append(m.States, Variable{Name: s[0], Definition: s[1]})
	}
	return m
}

func modelOf(flows ...Flow) Model {
	m, seen := Model{Flows: flows}, map[string]bool{"": true}
	for _, f := range flows {
		for _, name := range []string{f.From, f.To} {
			if !seen[name] {
				seen[name], m.States = true, append(m.States, Variable{Name: name, Definition: "0"})
			}
		}
	}
	return m
}

func sampleModels() map[string]Model {
	var groups, chain, ageing []Flow
	for g := 1; g <= 16; g++ {
		name := func(s string) string { return fmt.Sprint(s, g) }
		groups = append(groups, Flow{name("S"), name("E"), name("force") + " * " + name("S")}, Flow{name("E"), name("I"), "sigma * " + name("E")},
			Flow{name("I"), name("R"), "gamma * (1 - fatal) * " + name("I")}, Flow{name("I"), name("D"), "gamma * fatal * " + name("I")})
		if g < 16 {
			chain = append(chain, Flow{name("X"), fmt.Sprint("X", g+1), "k * " + name("X")})
			for _, s := range []string{"S", "E", "I", "R"} {
				ageing = append(ageing, Flow{name(s), fmt.Sprint(s, g+1), "age * " + name(s)})
			}
		}
	}
	cycle := modelOf(Flow{"I", "R", "gamma * I"}, Flow{"R", "S", "omega * R"}, Flow{"S", "I", "beta * S * I / N"},
		Flow{"", "S", "mu * N"}, Flow{"S", "", "mu * S"}, Flow{"I", "", "mu * I"}, Flow{"R", "", "mu * R"})
	cycle.States[2].Definition = "N - 1"
	return map[string]Model{
		"hospital": hospitalModel(), "groups": modelOf(groups...), "chain": modelOf(chain...), "cycle": cycle,
		"ageing": modelOf(append(ageing, groups...)...),
		"derivatives": {
			States: []Variable{{Name: "hares"}, {Name: "lynx"}, {Name: "pelts"}}, Terms: []Variable{{Name: "kills", Definition: "b * hares * lynx"}},
			Derivatives: map[string]string{"hares": "a * hares - kills", "lynx": "c * kills - d * lynx - u * lynx", "pelts": "u * lynx"},
		},
	}
}

func heatFigure(name string, mark *float64) Figure {
	f := Figure{Name: name, Title: "Figure 10: Deaths under uncertainty", Section: "declared", Kind: "chart", Columns: 3}
	for k := range 8 {
		h := &Heat{Z: Axis{Label: "Deaths", Percent: mark == nil, Mark: mark}}
		h.X, _ = sampled(3.17, 3.38, 50, math.Abs)
		h.Y, _ = sampled(0.0039, 0.0133, 50, math.Abs)
		for _, ifr := range h.Y {
			for _, r0 := range h.X {
				size := math.Pow10(-k / 3)
				if mark != nil {
					size = 150
				}
				h.Values = append(h.Values, size*ifr*math.Exp((r0-3.27)*float64(k+1)))
			}
		}
		f.Panels = append(f.Panels, Panel{Title: fmt.Sprint("Strategy ", k+1), X: Axis{Label: "R0"}, Y: Axis{Label: "IFR", Percent: true}, Heat: h})
	}
	return f
}

func sampleFigures() []Figure {
	days, deaths := Axis{Label: "Time (days)"}, Axis{Label: "Deaths", Percent: true}
	chart := func(name, title, section string, columns int, panels ...Panel) Figure {
		return Figure{Name: name, Title: title, Section: section, Kind: "chart", Columns: columns, Panels: panels, Caption: "A caption."}
	}
	var facets []Panel
	for k := range 9 {
		p := Panel{Title: fmt.Sprintf("nu = %v, theta_a = %d", 0.05*float64(k%3), 50000*(k/3)), Shade: true, X: Axis{Label: "Cost", Percent: true}, Y: deaths}
		p.Y.Log = true
		for c := range 3 {
			x, y := sampled(0, 1-0.05*float64(c)-0.2*float64(k%3), 28, func(x float64) float64 { return 0.016 * math.Exp(-x*x*float64(4+c+k)) })
			p.Series = append(p.Series, Series{Color: fmt.Sprintf("capacity = %de-5", 222+111*c), Style: "line", X: x, Y: y})
		}
		facets = append(facets, p)
	}
	control, dead := Panel{X: days, Y: Axis{Label: "Intervention u"}}, Panel{X: days, Y: deaths}
	for k, name := range []string{"no testing", "slow testing", "fast testing"} {
		u := wave(100+40*float64(k), 0.65-0.2*float64(k))
		control.Series = append(control.Series, curve(name, "optimal", "line", 366, u),
			curve(name, "four policies", "steps", 366, func(t float64) float64 { return math.Round(u(t)*6) / 6 }))
		dead.Series = append(dead.Series, curve(name, "optimal", "line", 366, func(t float64) float64 { return 0.01 / float64(k+1) / (1 + math.Exp((150-t)/25)) }))
	}
	fan := curve("", "", "line", 366, wave(150, 21000))
	for i, label := range []string{"5–95%", "25–75%"} {
		spread := 0.4 / float64(i+1)
		fan.Bands = append(fan.Bands, Band{label, curve("", "", "", 366, wave(150, 21000*(1-spread))).Y, curve("", "", "", 366, wave(150, 21000*(1+spread))).Y})
	}
	crowd := Panel{X: days, Y: Axis{Label: "Infected", Log: true}}
	for k := range 30 {
		crowd.Series = append(crowd.Series, curve(fmt.Sprint("R0 = ", 20+k), "", "line", 366, wave(300-8*float64(k), 0.002*float64(k+1))))
	}
	return []Figure{
		chart("frontier", "Figure 2: Deaths against cost", "declared", 3, facets...),
		chart("auto-strategies", "The strategies over time", "answer", 2, control, dead),
		chart("auto-fan", "Beds over the samples", "study:doubt", 1, Panel{Series: []Series{fan},
			X: Axis{Label: "Date", Dates: &Time{Unit: "day", Start: "2020-02-24"}}, Y: Axis{Label: "Beds (persons)", Mark: new(25000.0), MarkLabel: "capacity"}}),
		chart("crowd", "Thirty waves", "declared", 1, crowd),
		chart("extra", "Figure 4: Extra cost", "declared", 2,
			Panel{X: Axis{Label: "Policies"}, Y: Axis{Label: "Extra cost", Percent: true}, Series: []Series{{Color: "mean", Style: "marked",
				X: []float64{2, 3, 4, 6, 10, 14}, Y: []float64{.04, .012, .005, .003, .001, .0005},
				Bands: []Band{{"range", []float64{.02, .007, .002, .001, .0005, .0002}, []float64{.07, .02, .0075, .004, .002, .001}}}}}},
			Panel{X: Axis{Categories: []string{"reproduction number", "fatality", "testing rate", "capacity"}}, Y: Axis{Label: "Sobol index"},
				Series: []Series{{Color: "total", Style: "points", X: []float64{0, 1, 2, 3}, Y: []float64{.7, .3, .1, 0},
					Bands: []Band{{"", []float64{.6, .25, .05, -.02}, []float64{.8, .35, .15, .02}}}}}}),
		heatFigure("heat", nil), heatFigure("two-sided", new(1.0)),
		{Name: "worst", Title: "Table 1: Worst cases", Section: "declared", Kind: "table", Header: []Axis{{Label: "Case"}, deaths},
			Cells: []TableRow{{[]string{"mild"}, []float64{0.0174312}}, {[]string{"strict"}, []float64{nan}}}},
	}
}

func plainRun(number int, name, strategy string, effort, deaths float64) Run {
	return Run{Number: number, Case: name, Strategy: strategy, Status: "ok", Objective: effort, Gap: nan, Policies: nan, Switches: nan,
		Residual: nan, Parameters: []float64{3.27, 0.250912345678, 0.01}, Metrics: []float64{deaths, effort}}
}

func plainClaim(name string, measured float64) Claim {
	return Claim{Name: name, Value: "deaths", Min: nan, Max: 0.01, Near: nan, Within: nan, Percent: true,
		Low: measured, High: measured, Rows: 1, Holds: measured <= 0.01, Failed: measured > 0.01}
}

// sampleExperiment has something for every section of a report.
func sampleExperiment() *Experiment {
	best := plainRun(0, "mild", "optimal", 25.12345, 0.0099999999)
	best.Gap, best.Reason, best.Accurate = 0, "the gradient vanished", []float64{0.0103412, 25.12345}
	best.Limits = []Limit{{Metric: "deaths", Relation: "≤", Bound: 0.01, Value: 0.0099999999, Binding: true, Price: 1234.5}}
	best.Alternatives = []Alternative{{Kind: "second-optimum", Objective: 30.4212, Metrics: []float64{0.00123456, 30.4212}}}
	few := plainRun(1, "mild", "few", 25.28172, 0.0099712)
	few.Gap, few.Policies, few.Switches = 0.0063, 2, 2
	few.Schedule = []Period{{0, 56, "", []float64{0}}, {56, 122, "", []float64{0.45}}, {122, 365, "", []float64{0}}}
	impossible := plainRun(2, "strict", "optimal", 116.8123, 0.00002)
	impossible.Status, impossible.Reason, impossible.Parameters[2] = "infeasible", "deaths cannot go below 0.002%", 1e-6
	disputed := plainClaim("The tolerance is met", 0.0103412)
	disputed.Failed, disputed.Disputed, disputed.Source = false, "Only with Euler steps.", "Section 3"
	return &Experiment{
		Name: "sample", Title: "A sample", Doc: "What is the least effort\nthat will do?\n\nA second paragraph.",
		Model: hospitalModel(), Time: Time{Horizon: 365, Step: 1, Method: "euler", Unit: "day"},
		Parameters: []Variable{{Name: "R0", Source: "Yuan et al. 2020"}, {Name: "beta", Unit: "1/day", Definition: "R0 * gamma"}, {Name: "tolerance", Percent: true}},
		Metrics:    []Variable{{Name: "deaths", Percent: true, Definition: "final e"}, {Name: "effort", Definition: "integral of u^2 / 2"}},
		Varied:     []string{"tolerance"}, Goal: &Goal{Objective: "effort", Limits: []string{"deaths ≤ tolerance"}},
		Strategies: map[string]string{"few": "at most 2 policies and 2 switches"}, Runs: []Run{best, few, impossible},
		Claims: []Claim{plainClaim("Few die", 0.0099712), disputed, plainClaim("None too many", 0.010000031)},
		Studies: []Study{{Name: "doubt", Design: "1000 space-filling samples, seed 1", Samples: 1000, BandSamples: 200,
			Ranges: []Range{{Parameter: "R0", Description: "uniform from 3.17 to 3.38"}},
			Outcomes: []Outcome{{Run: 0, Failed: 3, Reason: "i overflows on day 12",
				Spreads:     []Spread{{.006123, .006512, .008123, .01001, .01234, .01612, .01743, .01051}, {25.1, 25.1, 25.1, 25.1, 25.1, 25.1, 25.1, 25.1}},
				Worst:       []WorstSample{{"deaths", 17, 0.01743, []float64{3.37981}}},
				Breaches:    []Breach{{Limit: "deaths ≤ tolerance", Share: 0.503}},
				Sensitivity: []Sensitivity{{"deaths", "R0", 0.712, 0.68, 0.74, 0.8, 0.77, 0.83}},
			}}}},
		Figures: sampleFigures(), Warnings: []string{"Columns R and r differ only in case."},
	}
}

func manyRuns(n int) *Experiment {
	e := sampleExperiment()
	e.Runs, e.Claims, e.Figures, e.Swept, e.Varied = nil, nil, nil, []string{"R0"}, nil
	outcome := e.Studies[0].Outcomes[0]
	e.Studies[0].Outcomes = nil
	for i := range n {
		run := sampleRuns[i%2]
		run.Number, run.Case, run.Objective, run.Parameters = i, "", 20+float64(i)/7, []float64{float64(i / 2), 1, 0.01}
		if i%100 == 99 {
			run.Status, run.Reason = "failed", fmt.Sprint("overflow on day ", i)
		}
		outcome.Run = i
		e.Runs, e.Studies[0].Outcomes = append(e.Runs, run), append(e.Studies[0].Outcomes, outcome)
		e.Claims = append(e.Claims, plainClaim(fmt.Sprint("claim ", i), 0.005))
	}
	return e
}

var sampleRuns = sampleExperiment().Runs
