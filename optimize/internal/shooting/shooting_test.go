package shooting

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/dense"
)

// everything has a kink, a break, events on and off the grid, a series, a past, and each kind of reading.
var everything = model.Definition{
	States:   map[string]string{"S": "0.9", "I": "0.1", "D": "0", "unread": "1"},
	Controls: map[string]model.Control{"u": {Min: "0", Max: "0.8"}, "v": {Min: "0.01", Max: "0.05"}},
	Series:   map[string]model.Series{"season": {Times: []float64{0, 2.5, 9}, Levels: []string{"1", "2", "1"}, Linear: true}},
	Derivatives: map[string]string{
		"S": "-season * (1 - u)^2 * S * I - v * S", "I": "season * (1 - u)^2 * S * I - if(t < 4.3, 0.3, 0.5) * I",
		"D": "max(I - 0.15, 0) * exp(v)", "unread": "-unread",
	},
	Events: []model.Event{{At: []string{"3", "5.25", "8"}, From: "S", To: "I", Amount: "v * S^2"}},
	Past:   &model.Past{Until: 1, Levels: map[string]model.Series{"u": held("0.1"), "v": held("0.02")}},
	Metrics: map[string]model.Metric{
		"effort": {Kind: "integral", Of: "u^2 * I", From: "1.5"}, "deaths": {Kind: "final", Of: "D * (1 + u)"},
		"then": {Kind: "value", Of: "S * I", At: "4"}, "top": {Kind: "highest", Of: "I * (1 + v)"},
		"least": {Kind: "lowest", Of: "S", Until: "6.1"}, "busy": {Kind: "peak", Of: "u * S"},
		"mixed": {Kind: "formula", Of: "deaths * then + busy^2"},
	},
}

func held(level string) model.Series {
	return model.Series{Times: []float64{0}, Levels: []string{level}}
}

var formulas = []string{"effort^2 + deaths + top", "least", "mixed", "top"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func pose(t *testing.T, method string, elastic bool) (*model.Model, model.Evaluation, *Worker) {
	m := must(model.Compile(everything))
	e := model.Evaluation{Grid: model.Grid{Steps: 8, Step: 1, Method: method, Accuracy: 1e-5}, Substeps: 2, Formulas: formulas}
	p := must(New(Spec{
		Transcription: must(m.Transcribe(t.Context(), e, nil)), Euler: method == "euler", Sign: 1, Elastic: elastic,
		Limits: []Limit{{Metric: "least", Sign: -1, Unit: 1}, {Metric: "mixed", Sign: 1, Unit: 2}, {Metric: "top", Sign: 1, Unit: 3}},
		Low:    []float64{0, 0.01}, High: []float64{0.8, 0.05}, Starts: []int{1, 4, 7},
	}))
	w := must(p.NewWorker())
	t.Cleanup(w.Close)
	return m, e, w
}

func TestStagesMeasureWhatTheModelDoes(t *testing.T) {
	for _, method := range []string{"rk4", "euler"} {
		m, e, w := pose(t, method, false)
		shares := [][]float64{{0.1, 0.9}, {0.4, 0.2}, {0.2, 0.5}}
		levels := make([]float64, 16)
		for step := 1; step < 8; step++ {
			for control := range 2 {
				levels[2*step+control] = w.Level(control, shares[(step-1)/3][control])
			}
		}
		want := make([]float64, len(formulas))
		evaluator := must(m.NewEvaluator(e, nil))
		evaluator.Values(want, levels)
		evaluator.Close()

		start, rows := slices.Clone(w.Initial), make([]float64, len(w.Rows))
		follow := func() float64 {
			states := slices.Clone(start)
			for k := range shares {
				w.EvaluateWithCrests(k, states, shares[k], states, rows)
			}
			return w.Conclude(states, rows)
		}
		follow()
		w.LowerCeilings(start, rows, 0)
		got := []float64{follow(), math.Inf(-1), math.Inf(-1), math.Inf(-1)}
		for i, row := range w.Rows {
			if row.Limit != NoLimit {
				got[1+row.Limit] = max(got[1+row.Limit], rows[i])
			}
		}
		got[1] = -got[1]
		for i := range want {
			// The end of a window is read off another interpolant than the model's.
			if math.Abs(got[i]-want[i]) > 1e-6 {
				t.Errorf("%s, %s: got %v, want %v", method, formulas[i], got[i], want[i])
			}
		}
		if w.carried != 4 {
			t.Errorf("it carries %d values, though one state is never read", w.carried)
		}
	}
}

func TestDerivativesAgreeWithDifferences(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	fill := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = 0.1 + 0.5*random.Float64()
		}
		return values
	}
	for i, method := range []string{"rk4", "euler", "rk4"} {
		_, _, w := pose(t, method, i == 2)
		w.SetRounding(0.3)
		all, final := w.NewDerivatives(), len(w.Stages)-1
		for k, stage := range w.Stages {
			costates, multipliers := fill(w.States), fill(len(w.Rows))
			// lagrangian returns the weighted sum, and its gradient from the derivatives.
			lagrangian := func(x []float64) (sum float64, gradient []float64) {
				ends, rows, d := make([]float64, w.States), make([]float64, len(w.Rows)), &all[k]
				gradient = make([]float64, w.Width)
				if k == final {
					sum = w.Conclude(x, rows)
					w.DifferentiateFinal(x, 1, multipliers, d)
					copy(gradient, d.End)
				} else {
					w.Evaluate(k, x[:w.States], x[w.States:], ends, rows)
					sum = dense.Dot(ends, costates)
					w.PullBack(k, costates, multipliers, make([]float64, w.States))
					w.Differentiate(k, d)
					dense.AddRows(gradient, costates, 1, d.End, dense.Offsets(w.States, w.Width))
				}
				dense.AddRows(gradient, multipliers[stage.FirstRow:], 1, d.Rows, dense.Offsets(stage.EndRow-stage.FirstRow, w.Width))
				return sum + dense.Dot(rows, multipliers), gradient
			}
			x := fill(w.States + w.Controls)
			_, gradient := lagrangian(x)
			hessian := slices.Clone(all[k].Hessian)
			for row := range x {
				const h = 1e-5
				x[row] += h
				above, slopesAbove := lagrangian(x)
				x[row] -= 2 * h
				below, slopesBelow := lagrangian(x)
				x[row] += h
				if want := (above - below) / (2 * h); math.Abs(gradient[row]-want) > 1e-6*(1+math.Abs(want)) {
					t.Errorf("%s, stage %d: slope %d is %v, want %v", method, k, row, gradient[row], want)
				}
				for column := range row + 1 {
					got, want := hessian[row*w.Width+column], (slopesAbove[column]-slopesBelow[column])/(2*h)
					if math.Abs(got-want) > 1e-5*(1+math.Abs(want)) {
						t.Errorf("%s, stage %d: curvature %d, %d is %v, want %v", method, k, row, column, got, want)
					}
				}
			}
		}
	}
}

func TestWhatJumpsWithTheStatesHasNoTranscription(t *testing.T) {
	for _, metric := range []model.Metric{
		{Kind: "integral", Of: "if(x > 1, 1, 0)"}, {Kind: "integral", Of: "if(u > 0, 1, 0)"}, {Kind: "peak", Of: "floor(x)"},
		{Kind: "first", Of: "x > 1"}, {Kind: "peak_time", Of: "x"},
	} {
		m := must(model.Compile(model.Definition{
			States: map[string]string{"x": "0"}, Derivatives: map[string]string{"x": "u"},
			Controls: map[string]model.Control{"u": {Min: "0", Max: "1"}}, Metrics: map[string]model.Metric{"m": metric},
		}))
		e := model.Evaluation{Grid: model.Grid{Steps: 2, Step: 1, Method: "rk4", Accuracy: 1e-5}, Formulas: []string{"m"}}
		if must(m.Transcribe(t.Context(), e, nil)) != nil {
			t.Errorf("%v has one", metric)
		}
	}
}
