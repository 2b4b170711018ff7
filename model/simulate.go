package model

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/scheme"
)

// A Strategy sets the controls that have no rule.
type Strategy struct {
	// Levels has a row for each step, with a level for each control.
	// Those of the past are not looked at. It may be empty if every control has a rule, or all is past.
	Levels []float64 `json:"levels,omitempty"`
	// Substeps is the least number of parts that rk4 cuts each step into.
	Substeps int `json:"substeps,omitempty"`
	// Parts, unless empty, gives that number for each step by itself, in place of Substeps.
	Parts []int `json:"parts,omitempty"`
}

// A Trajectory is what a strategy leads to.
type Trajectory struct {
	// States and Controls have a row for each grid time. The last row repeats the last levels.
	States, Controls []float64
	// Outputs has such rows too. An integral is NaN at time 0, and any other output where it has no value.
	Outputs []float64
	// Metrics are finite, except for a formula such as 0/0, and a "first" that never holds, which is NaN.
	Metrics []float64
	// Highest has an entry for each metric: for a "peak", the largest value between grid times too; else NaN.
	Highest []float64
	// Parts is the subdivision of each step at which every state and metric is accurate, and Substeps the
	// finest of those. Parts is nil where they are all the same.
	Substeps int
	Parts    []int
}

// Simulate integrates the model. Numerical trouble is an error that names the expression,
// the time, the values and a remedy.
//
// With rk4 it steps exactly to each break and crossing, and refines the subdivision of the steps until
// doubling it moves nothing by more than half the accuracy. The states, and each metric, come from the
// first subdivision that is enough for them.
func (m *Model) Simulate(ctx context.Context, grid Grid, parameters []float64, strategy Strategy) (Trajectory, error) {
	r := run{Model: m, grid: grid, parameters: parameters, levels: strategy.Levels}
	s, mesh, err := r.simulate(ctx, strategy, math.MaxInt)
	if err != nil {
		return Trajectory{}, err
	}
	t := Trajectory{
		States:   s.columns(m.cell.States, m.cell.Integrals),
		Controls: s.columns(m.cell.Controls, m.cell.Levels),
		Outputs:  s.outputRows(),
		Metrics:  make([]float64, len(m.system.metricNames)),
		Highest:  slices.Repeat([]float64{math.NaN()}, len(m.system.metricNames)),
		Substeps: mesh.Finest,
		Parts:    slices.Clone(mesh.Parts),
	}
	s.writeMetrics(t.Metrics)
	for i, metric := range m.system.Extrema {
		at := slices.Index(m.system.metricNames, metric.Name)
		t.Highest[at] = t.Metrics[at]
		if crest := s.crests[i]; metric.Kind.Sign*(crest-t.Metrics[at]) > 0 {
			t.Highest[at] = crest
		}
	}
	return t, nil
}

func (s *solution) writeMetrics(dst []float64) {
	s.metrics.Run(dst, slices.Concat(s.parameters, s.measured), 1)
}

// simulate returns a sound solution, and the mesh on which all of it is accurate.
func (r run) simulate(ctx context.Context, strategy Strategy, mostParts int) (*solution, scheme.Mesh, error) {
	if err := r.Check(r.grid, r.parameters); err != nil {
		return nil, scheme.Mesh{}, err
	}
	mesh, err := r.grid.mesh(strategy.Substeps, strategy.Parts)
	if err != nil {
		return nil, mesh, err
	}
	r.levels, err = r.afterPast(ctx, r.grid, r.parameters, r.levels)
	if err != nil {
		return nil, mesh, err
	}
	r.line, err = r.timeline(r.grid, r.parameters)
	if err != nil {
		return nil, mesh, err
	}
	var s *solution
	if r.grid.Method != "euler" {
		s, mesh, err = r.refine(ctx, mesh.AtLeast(r.line.Least), mostParts)
	} else {
		s, err = r.solve(ctx, mesh, false, nil)
	}
	switch {
	case err != nil:
		return nil, mesh, err
	case r.grid.Method == "euler" && s.hasUndefined():
		return nil, mesh, s.explain(ctx, nil)
	}
	return s, mesh, s.outOfRange(ctx)
}

// mesh is the subdivision that the method takes when it is asked for this one.
func (g Grid) mesh(substeps int, parts []int) (scheme.Mesh, error) {
	allowed := func(parts int) int { return min(max(parts, 1), scheme.MaxParts/2) }
	switch {
	case g.Method == "euler":
		return scheme.Uniform(g.Steps, 1), nil
	case len(parts) == 0:
		return scheme.Uniform(g.Steps, allowed(substeps)), nil
	case len(parts) != g.Steps:
		return scheme.Mesh{}, fmt.Errorf("the subdivision is for %d steps, and the grid has %d", len(parts), g.Steps)
	}
	return scheme.MeshOf(parts).Map(allowed), nil
}
