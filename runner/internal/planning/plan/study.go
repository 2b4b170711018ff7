package plan

import (
	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/schema"
)

// A trial plans the perturb steps of one run, whose simulation is planned already.
type trial struct {
	*builder
	experiment *resolve.Experiment
	run        *Run
	borrowed   map[string]float64
}

func (t trial) study(study *resolve.Study) Study {
	planned := Study{Name: study.Name}
	if !study.Covers(t.run.Strategy.Name) {
		return planned
	}
	e, spec := t.experiment, study.Spec
	part := func(part perturb.Part) perturb.Study {
		if spec.Grid > 0 {
			return perturb.Study{Part: part, Grid: spec.Grid}
		}
		return perturb.Study{Part: part, Seed: spec.Seed}
	}
	planned.Samples = t.steps(part(perturb.Samples), spec.Ranges, study.Samples, e.ChunkSize(), e.Metrics...)
	if metrics := e.Sensitive(study); len(metrics) > 0 {
		planned.Sobol = t.steps(part(perturb.Sobol), spec.Ranges, study.Samples, e.SobolChunkSize(study), metrics...)
	}
	planned.Bands = t.steps(part(perturb.Bands), spec.Ranges, e.BandSamples(study), study.Samples)[0]
	return planned
}

func (t trial) robustObjective() *execute.Node {
	goal := t.experiment.Goal
	robust := t.experiment.Robust()
	part := perturb.Study{Part: perturb.Mean, Objective: goal.Objective}
	if robust.Objective == "worst" {
		part = perturb.Study{Part: perturb.Worst, Objective: goal.Objective, Maximize: goal.Maximize}
	}
	return t.steps(part, robust.Ranges, 0, 1, goal.Objective)[0]
}

// steps cuts a part of a study into chunks, one at least, which compute the formulas that it needs.
func (t trial) steps(
	part perturb.Study, ranges map[string]schema.Range, samples, chunk int, needs ...string,
) (nodes []*execute.Node) {
	reduce := t.systems.of
	if part.Part == perturb.Bands {
		reduce = t.systems.traced
	}
	system := reduce(t.experiment, t.run.Strategy, needs...)
	part.Variation = t.experiment.Vary(t.run.Point, ranges, system.names, t.borrowed)
	for first := 0; first == 0 || first < samples; first += chunk {
		part.First = first
		part.Count = min(chunk, samples-first)
		settings := &perturb.Settings{Grid: t.experiment.Grid, Study: part}
		nodes = append(nodes, t.add(settings, system, strategyOf(t.run.Simulate, simulate.Followed)))
	}
	return nodes
}
