package steps_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/schema"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A probe is one computed step of testdata/probes.cue.
type probe struct {
	*execute.Node
	execute.Outcome
	label   string
	payload []byte
	// settled says that its settings may hold fitted values.
	settled bool
}

func runProbes(t *testing.T) (probes []probe) {
	project, problems := resolve.Resolve(must(schema.Load("testdata/probes.cue")), nil, nil)
	if problems != nil {
		t.Fatal(problems)
	}
	var graph execute.Graph
	plans := must(plan.Begin(&graph, project.Experiments))
	engine := execute.New(&graph, execute.Options{Kinds: steps.Kinds, Store: must(cache.Open(t.TempDir())), Jobs: 2})
	if err := errors.Join(engine.Run(t.Context()), plan.Complete(engine, plans), engine.Run(t.Context())); err != nil {
		t.Fatal(err)
	}
	seen := map[*execute.Node]bool{}
	for _, p := range plans {
		for _, run := range p.Runs {
			for i, node := range run.Nodes() {
				outcome := engine.Outcome(node)
				if seen[node] || outcome.State == execute.Stopped {
					continue
				}
				seen[node] = true
				payload, _, err := engine.Store.Get(outcome.Key)
				if err != nil {
					t.Fatal(err, outcome.Verdict)
				}
				settled := run.Fit != nil && node != run.Fit.Fit && node != run.Fit.Predict
				probes = append(probes, probe{node, outcome, fmt.Sprintf("%s, %s, step %d: %s", p.Name, p.Label(&run), i, node.Kind().Name), payload, settled})
			}
		}
	}
	return probes
}

func TestEveryKind(t *testing.T) {
	probes := runProbes(t)
	for _, kind := range steps.Kinds {
		if !slices.ContainsFunc(probes, func(p probe) bool { return p.Kind() == kind }) {
			t.Errorf("testdata/probes.cue has no %s step", kind.Name)
		}
	}
	t.Run("changes its results only with its version", func(t *testing.T) { checkVersions(t, probes) })
	t.Run("reads back what it stores", func(t *testing.T) {
		for _, p := range probes {
			if again := must(step.Encode(must(p.Kind().Decode(p.payload, true)))); !bytes.Equal(again, p.payload) {
				t.Errorf("%s: the payload changes when it is read", p.label)
			}
			if slices.ContainsFunc(p.Result.Arrays().Bulk, func(array *[]float64) bool { return array != nil && *array != nil }) {
				t.Errorf("%s: its bulk stays in memory", p.label)
			}
			if _, err := p.Kind().Decode(p.payload[:len(p.payload)-1], true); err == nil {
				t.Errorf("%s: a payload that is cut short is read", p.label)
			}
		}
	})
	t.Run("reaches a worker whole", func(t *testing.T) {
		for _, p := range probes {
			thawed := p.Kind().NewSettings()
			if err := json.Unmarshal(must(json.Marshal(p.Settings)), thawed); err != nil {
				t.Fatal(err)
			}
			if !bytes.Equal(must(step.Spec{Settings: thawed, System: p.System}.Text()), must(p.Text())) {
				t.Errorf("%s: its settings change when they are read", p.label)
			}
		}
	})
	t.Run("gives no result when interrupted", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		for _, p := range probes {
			idle := step.Inputs{{Name: step.StrategyInput, Value: step.StrategyValue(model.Strategy{})}}
			idle = append(idle, step.Input{Name: step.EstimatesInput, Value: step.Estimates{Best: []float64{2, 0.2}, Draws: []float64{2, 0.2}, Chains: 1}.Value()})
			if result, err := p.Compute(ctx, idle); result != nil || !errors.Is(err, context.Canceled) {
				t.Errorf("%s gives %v, %v", p.label, result, err)
			}
		}
	})
}
