package optimize_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
)

// The least effort that keeps prevalence under 8%, and then the best single lockdown that does.
func Example() {
	sir, err := model.Compile(model.Definition{
		States:   map[string]string{"S": "0.99", "I": "0.01"},
		Controls: map[string]model.Control{"u": {Min: "0", Max: "0.5"}},
		Flows:    []model.Flow{{From: "S", To: "I", Rate: "0.5 * (1 - u) * S * I"}, {From: "I", Rate: "0.25 * I"}},
		Metrics:  map[string]model.Metric{"effort": {Kind: "integral", Of: "u^2"}, "prevalence": {Kind: "peak", Of: "I"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	problem := optimize.Problem{
		Model: sir, Grid: model.Grid{Steps: 100, Step: 1, Method: "rk4", Accuracy: 1e-5},
		Objective: "effort", Limits: []optimize.Limit{{Metric: "prevalence", Max: "0.08"}},
	}
	best, err := optimize.Solve(context.Background(), problem, optimize.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: effort %.2f\n", best.Status, best.Objective)

	once, err := optimize.Discretize(context.Background(), problem, best.Strategy, optimize.Restrictions{
		Switches: new(2),
		Menu:     []optimize.Policy{{Name: "open", Levels: []float64{0}}, {Name: "closed", Levels: []float64{0.3}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, period := range once.Periods {
		fmt.Println(period.Policy, "from day", period.Start)
	}
	// Output:
	// ok: effort 0.96
	// open from day 0
	// closed from day 8
	// open from day 23
}

// A fit of a daily decay, whose counts scatter as Poisson's do.
func ExampleFit() {
	m, err := model.Compile(model.Definition{
		Parameters: []string{"rate", "start"},
		States:     map[string]string{"ill": "start"},
		Flows:      []model.Flow{{From: "ill", Rate: "rate * ill"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	rows := []optimize.Row{{At: 0, Value: 400}, {At: 1, Value: 200}, {At: 2, Value: 100}, {At: 3, Value: 50}}
	result, err := optimize.Fit(context.Background(), optimize.FitProblem{
		Model: m, Grid: model.Grid{Steps: 3, Step: 1, Method: "rk4", Accuracy: 1e-6},
		Unknowns:     []optimize.Unknown{{Name: "rate", Min: 0, Max: 5}, {Name: "start", Min: 1, Max: 1e6, Log: true}},
		Observations: []optimize.Observation{{Of: "ill", Noise: optimize.Poisson, Rows: rows}},
	}, optimize.FitSettings{})
	if err != nil {
		log.Fatal(err)
	}
	rate := result.Estimates[0]
	fmt.Printf("%s: %.3f (%.2f to %.2f)\n", result.Status, rate.Value, rate.Low, rate.High)
	// Output: ok: 0.693 (0.62 to 0.77)
}
