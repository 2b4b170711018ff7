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
	index      int // of the point
	point      resolve.Point
	borrowed   map[string]float64
}

func (t trial) study(study *resolve.Study) Study {
	planned := Study{Name: study.Name}
	if !study.Covers(t.run.Strategy.Name) {
		return planned
	}
	e, spec := t.experiment, study.Spec
	ranges := e.Uncertain(t.point, study)
	var design perturb.Study
	if spec.Posterior {
		design.Drawn = t.run.Fit.Unknowns
	}
	if spec.Grid > 0 {
		design.Grid = spec.Grid
	} else if len(spec.Ranges) > 0 {
		design.Seed = spec.Seed
	}
	part := func(part perturb.Part) perturb.Study {
		design.Part = part
		return design
	}
	if t.run.Strategy.Reviews != nil {
		return t.reviewedStudy(study, part)
	}
	planned.Samples = t.steps(part(perturb.Samples), ranges, study.Samples, e.ChunkSize(), e.Metrics...)
	if metrics := e.Sensitive(study); len(metrics) > 0 {
		planned.Sobol = t.steps(part(perturb.Sobol), ranges, study.Samples, e.SobolChunkSize(study), metrics...)
	}
	planned.Bands = t.steps(part(perturb.Bands), ranges, e.BandSamples(study), study.Samples)[0]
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
	part.Variation = t.experiment.Vary(t.point, ranges, system.names, t.borrowed)
	sources := []execute.Source{strategyOf(t.run.Simulate, simulate.Followed)}
	if len(part.Drawn) > 0 {
		sources = append(sources, t.run.Fit.estimates())
	}
	for first := 0; first == 0 || first < samples; first += chunk {
		part.First = first
		part.Count = min(chunk, samples-first)
		settings := &perturb.Settings{Grid: t.experiment.Grid, Study: part}
		nodes = append(nodes, t.add(settings, system, sources...))
	}
	return nodes
}
