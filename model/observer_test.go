package model_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cordon-sim/cordon/model"
)

// observedSIR has the unknowns a and b, wherever a change puts them.
func observedSIR(change func(d *model.Definition)) model.Definition {
	d := model.Definition{
		Parameters: []string{"a", "b", "beta", "gamma"},
		States:     map[string]string{"S": "0.99", "I": "0.01", "R": "0"},
		Controls:   map[string]model.Control{"u": {Min: "0", Max: "1"}},
		Terms:      map[string]string{"infections": "beta * (1 - u) * S * I"},
		Flows:      []model.Flow{{From: "S", To: "I", Rate: "infections"}, {From: "I", To: "R", Rate: "gamma * I"}},
		Past:       &model.Past{Until: 20, Levels: map[string]model.Series{"u": {Times: []float64{0, 6}, Levels: []string{"0", "0.3"}}}},
		Outputs:    map[string]model.Output{"ill": {Of: "b * I + u"}, "cases": {Of: "infections", Integral: true}},
	}
	change(&d)
	return d
}

var observedChanges = map[string]func(d *model.Definition){
	"rates":          func(*model.Definition) {},
	"initial values": func(d *model.Definition) { d.States["S"], d.States["I"] = "1 - a / 10", "a / 10" },
	"a break":        func(d *model.Definition) { d.Terms["infections"] = "if(t < 17 * a, beta, b) * (1 - u) * S * I" },
	"a crossing":     func(d *model.Definition) { d.Terms["infections"] = "if(R < a / 4, beta, b) * (1 - u) * S * I" },
	"a kink":         func(d *model.Definition) { d.Flows[1].Rate = "gamma * min(I, a / 5)" },
	"an event": func(d *model.Definition) {
		d.Events = []model.Event{{At: []string{"9 * a"}, Every: "11 * b", From: "S", To: "I", Amount: "b * S / 20"}}
	},
	"a series": func(d *model.Definition) {
		d.Series = map[string]model.Series{"m": {Times: []float64{0, 7.5, 30}, Levels: []string{"1", "a", "b"}, Linear: true}}
		d.Terms["infections"] = "m * beta * (1 - u) * S * I"
	},
	"a listed past": func(d *model.Definition) {
		d.Past.Levels["u"] = model.Series{Times: []float64{0, 6, 11}, Levels: []string{"0", "a", "a * b"}}
	},
	"a ruled past": func(d *model.Definition) {
		d.Controls["v"] = model.Control{Min: "0", Max: "1"}
		d.Controls["u"] = model.Control{Min: "b / 10", Max: "1"}
		d.Past.Levels = map[string]model.Series{"v": {Times: []float64{0, 5}, Levels: []string{"0.1", "b"}}}
		d.Past.Rules = map[string]string{"u": "u / 2 + a * I + v / 4 + t / 200 + 0.03"}
		d.Events = []model.Event{{At: []string{"8"}, From: "S", To: "I", Amount: "a * v * S / 20"}}
	},
}

func observe(t *testing.T, d model.Definition, grid model.Grid, times ...float64) (*model.Model, *model.Observer) {
	t.Helper()
	m, err := model.Compile(d)
	if err != nil {
		t.Fatal(err)
	}
	o, err := m.NewObserver(model.Observing{
		Grid: grid, Unknowns: []string{"a", "b"}, Parameters: map[string]string{"beta": "gamma + a", "gamma": "1 / 8"},
		Quantities: []model.Quantity{
			{Of: d.Outputs["ill"].Of, At: times},
			{Of: d.Outputs["cases"].Of, Integral: true, From: times[:len(times)-1], At: times[1:]},
		},
		Formulas: []string{"beta / b"},
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(o.Close)
	return m, o
}

func TestObserverAgreesWithSimulate(t *testing.T) {
	for name, change := range observedChanges {
		for _, method := range []string{"rk4", "euler"} {
			grid, _ := model.NewGrid(20, 1, method, 1e-9)
			m, o := observe(t, observedSIR(change), grid, 0, 6, 8, 15)
			got := make([]float64, 8)
			if !o.Forward(got, []float64{0.43, 0.37}, map[string]int{"rk4": 256, "euler": 1}[method]) {
				t.Fatalf("%s by %s has no value", name, method)
			}
			run, err := m.Simulate(t.Context(), grid, []float64{0.43, 0.37, 0.555, 0.125}, model.Strategy{})
			if err != nil {
				t.Fatal(name, err)
			}
			cases := func(from, to int) (total float64) {
				for step := from + 1; step <= to; step++ {
					total += run.Outputs[2*step]
				}
				return total
			}
			want := []float64{run.Outputs[1], run.Outputs[13], run.Outputs[17], run.Outputs[31], cases(0, 6), cases(6, 8), cases(8, 15), 1.5}
			if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-7 }) {
				t.Errorf("%s by %s: %v, want %v", name, method, got, want)
			}
		}
	}
}

func TestObserverGradientsMatchDifferences(t *testing.T) {
	weights := []float64{1, -2, 3, 1.5, 2, 0.5, -1, 4, 2, 0.1}
	for name, change := range observedChanges {
		for _, method := range []string{"rk4", "euler"} {
			grid, _ := model.NewGrid(20, 1, method, 1e-9)
			_, o := observe(t, observedSIR(change), grid, 0, 2.5, 7, 7.25, 19.9)
			sum := func(x ...float64) (total float64) {
				values := make([]float64, len(weights))
				if !o.Forward(values, x, map[string]int{"rk4": 3, "euler": 1}[method]) {
					t.Fatalf("%s by %s has no value", name, method)
				}
				for i, value := range values {
					total += weights[i] * value
				}
				return total
			}
			const a, b, h = 0.43, 0.37, 1e-6
			want := []float64{(sum(a+h, b) - sum(a-h, b)) / (2 * h), (sum(a, b+h) - sum(a, b-h)) / (2 * h)}
			got := make([]float64, 2)
			sum(a, b)
			o.Backward(got, weights)
			if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-6 }) {
				t.Errorf("%s by %s: %v, want %v", name, method, got, want)
			}
		}
	}
}

func TestObserverReadsBetweenGridTimes(t *testing.T) {
	d := model.Definition{
		Parameters: []string{"a", "b"}, States: map[string]string{"x": "b"}, Derivatives: map[string]string{"x": "-a * x"},
		Outputs: map[string]model.Output{"ill": {Of: "x"}, "cases": {Of: "a * x", Integral: true}},
	}
	for method, x := range map[string][2]float64{"rk4": {3 * math.Exp(-0.1*1.5), 3 * math.Exp(-0.1*7)}, "euler": {3 * 0.85, 1.5 * 0.8}} {
		grid, _ := model.NewGrid(10, 5, method, 1e-9)
		_, o := observe(t, d, grid, 1.5, 7)
		got := make([]float64, 4)
		o.Forward(got, []float64{0.1, 3}, map[string]int{"rk4": 64, "euler": 1}[method])
		if want := []float64{x[0], x[1], x[0] - x[1]}; !slices.EqualFunc(got[:3], want, func(x, y float64) bool { return math.Abs(x-y) < 1e-9 }) {
			t.Errorf("%s: %v, want %v", method, got, want)
		}
	}
}

func TestObserverRefusesWildParameters(t *testing.T) {
	grid, _ := model.NewGrid(20, 1, "rk4", 1e-5)
	for name, c := range map[string]struct {
		change func(d *model.Definition)
		a, b   float64
	}{
		"a negative compartment":  {observedChanges["initial values"], 11, 1},
		"a past out of bounds":    {observedChanges["a listed past"], 1.5, 0.1},
		"an event before time 0":  {observedChanges["an event"], -0.01, 1},
		"events without end":      {observedChanges["an event"], 1, 1e-6},
		"an explosion":            {observedChanges["rates"], 1e9, 1},
		"a formula with no value": {observedChanges["rates"], 1, 0},
		"a cycle too fast":        {func(d *model.Definition) { d.Terms["infections"] = "(2 + sin(t / b)) * S * I" }, 1, 1e-9},
	} {
		_, o := observe(t, observedSIR(c.change), grid, 0, 20)
		if o.Forward(make([]float64, 4), []float64{c.a, c.b}, 1) {
			t.Errorf("%s has a value", name)
		}
		if !o.Forward(make([]float64, 4), []float64{0.4, 0.4}, 1) {
			t.Errorf("after %s, nothing has a value", name)
		}
	}
}

func TestObservedKeepsJustTheCauses(t *testing.T) {
	d := observedSIR(func(d *model.Definition) {
		d.Parameters = append(d.Parameters, "late", "stay")
		d.States["H"] = "0"
		d.Flows = append(d.Flows, model.Flow{From: "I", To: "H", Rate: "a*I"}, model.Flow{From: "H", Rate: "H / stay"})
		d.Events = []model.Event{{At: []string{"3", "12"}, To: "I", Amount: "b"}, {At: []string{"11"}, To: "I", Amount: "late"}, {At: []string{"1"}, To: "H", Amount: "stay"}}
		d.Past.Levels["u"] = model.Series{Times: []float64{0, 10, 11}, Levels: []string{"0", "0.5", "late"}}
		d.Series = map[string]model.Series{"m": {Times: []float64{0, 12, 15}, Levels: []string{"1", "2", "late"}, Linear: true}}
	})
	got, err := d.Observed(10, "m*I")
	if err != nil {
		t.Fatal(err)
	}
	want := model.Definition{
		Parameters: []string{"a", "b", "beta", "gamma"},
		States:     map[string]string{"S": "0.99", "I": "0.01"},
		Controls:   d.Controls,
		Terms:      got.Terms,
		Flows:      []model.Flow{{From: "I", Rate: got.Flows[0].Rate}, {From: "I", Rate: got.Flows[1].Rate}, {From: "S", To: "I", Rate: "infections"}},
		Events:     []model.Event{{At: []string{"3"}, To: "I", Amount: "b"}},
		Series:     map[string]model.Series{"m": {Times: []float64{0, 12}, Levels: []string{"1", "2"}, Linear: true}},
		Past:       &model.Past{Until: 10, Levels: map[string]model.Series{"u": {Times: []float64{0, 10}, Levels: []string{"0", "0.5"}}}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestObserverNeedsAPastForItsControls(t *testing.T) {
	m, _ := model.Compile(observedSIR(func(d *model.Definition) { d.Past = nil }))
	grid, _ := model.NewGrid(20, 1, "rk4", 1e-5)
	_, err := m.NewObserver(model.Observing{Grid: grid, Quantities: []model.Quantity{{Of: "I", At: []float64{1}}}})
	if err == nil || !strings.Contains(err.Error(), "the control u") {
		t.Errorf("got %v", err)
	}
}

func TestContinuedObserverFollowsTheLevelsAfterThePast(t *testing.T) {
	for _, name := range []string{"a listed past", "a ruled past"} {
		d := observedSIR(observedChanges[name])
		d.Past.Until = 12
		grid, _ := model.NewGrid(20, 1, "rk4", 1e-9)
		m, whole := observe(t, d, grid, 0, 13, 15, 20)
		levels := make([]float64, 20*len(m.Controls()))
		for i := range levels {
			levels[i] = float64(i%7) / 10
		}
		o, err := whole.Continued([]int{3, 2}, 16, m.Controls(), levels)
		if err != nil {
			t.Fatal(err)
		}
		defer o.Close()
		run, err := m.Simulate(t.Context(), grid, []float64{0.43, 0.37, 0.555, 0.125}, model.Strategy{Levels: levels})
		if err != nil {
			t.Fatal(err)
		}
		got, moved, gradient := make([]float64, 6), make([]float64, 6), make([]float64, 2)
		o.Forward(moved, []float64{0.43 + 1e-7, 0.37}, 64)
		o.Forward(got, []float64{0.43, 0.37}, 64)
		o.Backward(gradient, []float64{0, 0, 1, 0, 0, 0})
		if math.Abs(got[2]-run.Outputs[31]) > 1e-7 || math.Abs(got[4]-run.Outputs[28]-run.Outputs[30]) > 1e-7 ||
			math.Abs(gradient[0]-(moved[2]-got[2])/1e-7) > 1e-5 {
			t.Errorf("%s: %v with the gradient %v, want %v", name, got, gradient, run.Outputs[26:32])
		}
	}
}
