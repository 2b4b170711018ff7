package solve

import (
	"slices"
	"testing"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

func TestACandidateOutOfBoundsIsLeftOut(t *testing.T) {
	m, err := model.Compile(model.Definition{
		States:      map[string]string{"x": "1"},
		Controls:    map[string]model.Control{"u": {Min: "0", Max: "0.5"}},
		Derivatives: map[string]string{"x": "-u * x"},
	})
	if err != nil {
		t.Fatal(err)
	}
	offer := func(levels ...float64) step.Input {
		return step.Input{Name: CandidateInput, Value: step.StrategyValue(model.Strategy{Levels: levels})}
	}
	problem := optimize.Problem{Model: m, Grid: model.Grid{Steps: 2, Step: 1, Method: "euler"}}
	kept := candidates(problem, step.Inputs{offer(0, 0.75), offer(0.5, 0.25)})
	if len(kept) != 1 || !slices.Equal(kept[0].Levels, []float64{0.5, 0.25}) {
		t.Errorf("the candidates are %v", kept)
	}
}
