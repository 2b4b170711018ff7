package runner

import (
	"context"

	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/presenting/outdir"
	"github.com/cordon-sim/cordon/runner/internal/presenting/record"
	"github.com/cordon-sim/cordon/runner/internal/reviewing/changes"
)

// A Plan is what Run would do. Its Computed counts are upper bounds, since steps whose
// inputs are not known yet may turn out to be cached.
type Plan struct {
	Counts
	Kinds       map[string]Counts `json:"kinds"`
	Experiments []ExperimentPlan  `json:"experiments"`
	Warnings    []string          `json:"warnings"`
	// Graph is the steps as a Mermaid flowchart, with one node for each strategy and study.
	Graph string `json:"graph"`
}

// An ExperimentPlan is one experiment's part of a Plan. A shared step counts in each experiment.
type ExperimentPlan struct {
	Name string `json:"name"`
	Counts
	// Changes are the inputs that differ from the output folder's manifest.
	Changes []Change `json:"changes"`
	// Why is a sentence: "R0: 3.27 → 3.3, so 8 optimize steps and 24 after them".
	Why string `json:"why"`
}

// A Change is one input that differs. An empty side means that it is absent there.
type Change struct {
	Input string `json:"input"`
	Old   string `json:"old"`
	New   string `json:"new"`
}

// Plan says what Run would compute and why. It writes nothing.
func (p *Project) Plan(ctx context.Context, options Options) (*Plan, error) {
	engine, planned, err := options.prepare(p.resolved)
	if err != nil {
		return nil, err
	}
	if err := inPhases(engine, planned, func() error { return engine.Survey(ctx) }); err != nil {
		return nil, err
	}
	result := &Plan{Warnings: append([]string{}, engine.Warnings()...), Graph: plan.Mermaid(engine, planned[0])}
	result.Counts, result.Kinds = countsOf(engine)
	result.Counts = result.withRestComputed()
	for kind, counts := range result.Kinds {
		result.Kinds[kind] = counts.withRestComputed()
	}
	manifest, err := outdir.Read(options.out())
	if err != nil {
		result.Warnings = append(result.Warnings, err.Error())
	}
	previous := record.Parse(manifest.Run)
	for _, e := range planned[0] {
		forecast := changes.Explain(engine, e, previous, Version())
		result.Experiments = append(result.Experiments,
			ExperimentPlan{
				Name: e.Name, Counts: Counts(forecast.Tally), Changes: changesOf(forecast.Inputs), Why: forecast.Why,
			})
	}
	return result, nil
}

func (c Counts) withRestComputed() Counts {
	c.Computed = c.Steps - c.Cached - c.Failed
	return c
}

func changesOf(inputs []changes.Input) []Change {
	list := make([]Change, len(inputs))
	for i, input := range inputs {
		list[i] = Change{input.Name, input.Old, input.New}
	}
	return list
}
