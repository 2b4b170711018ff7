package continuous

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// integralGoal minimises the integral of a cost over ten steps, with u from -1 to 3 and v from 0 to 0.5.
func integralGoal(t *testing.T, cost string) *goal.Goal {
	m, err := model.Compile(model.Definition{
		States:   map[string]string{"x": "0"},
		Controls: map[string]model.Control{"u": {Min: "-1", Max: "3"}, "v": {Min: "0", Max: "0.5"}},
		Metrics:  map[string]model.Metric{"cost": {Kind: "integral", Of: cost}},
	})
	if err != nil {
		t.Fatal(err)
	}
	g, err := goal.New(t.Context(), goal.Spec{Model: m, Grid: model.Grid{Steps: 10, Step: 0.1, Method: "euler"}, Objective: "cost", Sign: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(g.Close)
	return g
}

func TestBlocksPullBackAndFit(t *testing.T) {
	g := integralGoal(t, "u + v")
	weights := floats.Span(make([]float64, 20), -1, 2)
	for _, count := range []int{1, 3, 10} {
		b := newBlocks(g, count)
		x, got := floats.Span(make([]float64, 2*count), 0.1, 0.9), make([]float64, 2*count)
		want := fd.Gradient(nil, func(x []float64) float64 { return floats.Dot(weights, b.Levels(x)) }, x, nil)
		b.Pullback(got, weights)
		if !floats.EqualApprox(got, want, 1e-5) {
			t.Errorf("%d blocks: gradient %v, want %v", count, got, want)
		}
		if fitted := b.fit(b.Levels(x)); !floats.EqualApprox(fitted, x, 1e-12) {
			t.Errorf("%d blocks: fitted %v, want %v", count, fitted, x)
		}
	}
}

func TestSweepEndsAtTheBoundsThatTheCostFavours(t *testing.T) {
	for cost, want := range map[string][]float64{"u - v": {-1, 0.5}, "(u - 9)^2 + (v + 1)^2": {3, 0}} {
		g := integralGoal(t, cost)
		levels := g.Constant(0.5)
		_, err := Sweep(g, levels, 0, 1)
		if err != nil || !floats.Equal(levels[:2], want) {
			t.Errorf("%s: %v, %v, want %v", cost, levels[:2], err, want)
		}
	}
}

func TestOnlyABarrierSeparatesOptima(t *testing.T) {
	// Both costs are 0 at either end of u's range.
	for cost, want := range map[string]bool{"(u + 1) * (3 - u)": true, "0 * u": false} {
		g := integralGoal(t, cost)
		s := search{Goal: g, coarse: newBlocks(g, coarseBlocks)}
		at := func(share float64) *Optimum {
			return &Optimum{Levels: g.Constant(share), State: g.NewState(), coarse: s.coarse.fit(g.Constant(share))}
		}
		if s.separated(at(0), at(1)) != want {
			t.Errorf("%s: want %t", cost, want)
		}
	}
}

func TestSearchFindsBothWells(t *testing.T) {
	// The wells are at u = 0 and u = 2, and the tilt makes the second deeper.
	g := integralGoal(t, "u^2 * (u - 2)^2 - (3 * u^2 - u^3) / 40 + 10 * v^2")
	best, second, err := Search(g, Options{Propose: func(levels []float64) []float64 { return levels }})
	if err != nil || second == nil {
		t.Fatal(second, err)
	}
	if math.Abs(best.Objective+0.1) > 1e-7 || second.Objective < best.Objective+0.009 {
		t.Errorf("the optima are %g and %g", best.Objective, second.Objective)
	}
}
