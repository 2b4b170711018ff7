package execute

import (
	"testing"
)

func TestStepsThatAreAddedLaterBuildOnEarlierOnes(t *testing.T) {
	g := &sums{}
	sound, failed := g.add(sum{Constant: 3}), g.add(sum{Fail: "no"})
	double := sum{Weights: map[string]float64{"x": 2}}
	g.add(double, from("x", sound))
	engine := g.run(t, t.TempDir(), 2)

	optional := from("x", failed)
	optional.Optional = true
	refused := g.add(sum{Constant: 7}, Source{Refusal: "never"})
	stopped := map[*Node]string{
		g.add(double, from("x", failed)):  "no",
		refused:                           "never",
		g.add(double, from("x", refused)): "never",
		g.add(double, from("x", sound), Source{Refusal: "nor this"}): "nor this",
	}
	again := g.add(double, from("x", sound))
	hopeful := g.add(sum{Weights: map[string]float64{"x": 10}}, optional, from("x", sound))
	if err := engine.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	if a, b := valueOf(t, engine, again), valueOf(t, engine, hopeful); a != 6 || b != 30 {
		t.Errorf("got %v and %v, want 6 and 30", a, b)
	}
	for node, reason := range stopped {
		if got := engine.Outcome(node); got.State != Stopped || got.Verdict.Reason != reason {
			t.Errorf("got %+v, want it stopped by %q", got, reason)
		}
	}
	if got, _ := engine.Tallies(); got != (Tally{Steps: 8, Computed: 3, Failed: 5}) {
		t.Errorf("the counts are %+v", got)
	}
}
