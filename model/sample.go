package model

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/kernel"
	"github.com/cordon-sim/cordon/model/internal/scheme"
)

// A sample may have sampleRefinement times the parts that the strategy has, and always sampleParts.
// Higher limits rescue stiffer samples, and let a few hopeless ones take longer than all the rest.
const (
	sampleRefinement = 16
	sampleParts      = 2_000_000
)

// Sample runs one strategy under count rows of parameters, and writes as many rows of metrics.
// For a sample that cannot be integrated it calls failed, and writes NaN.
//
// It is several times faster than Simulate for each row, provided that
// the strategy's subdivision is enough for most of them, and that the model neither breaks nor jumps.
func (m *Model) Sample(
	ctx context.Context, grid Grid, strategy Strategy, metrics, parameters []float64, count int,
	failed func(sample int, err error),
) error {
	parameterCount := count * len(m.system.Parameters)
	metricCount := count * len(m.system.metricNames)
	if len(parameters) < parameterCount || len(metrics) < metricCount {
		return fmt.Errorf("%d samples need %d parameters and room for %d metrics", count, parameterCount, metricCount)
	}
	if err := grid.check(); err != nil {
		return err
	}
	mesh, err := grid.mesh(strategy.Substeps, strategy.Parts)
	if err != nil {
		return err
	}
	s := sampler{Model: m, grid: grid, mesh: mesh, strategy: strategy, parameters: parameters, results: metrics}
	defer s.release()
	if m.system.NeedsPieces(grid.Method) || m.definition.Past != nil && !s.sharePast(ctx, count) {
		return s.sampleSingly(ctx, count, failed)
	}
	if err := s.start(); err != nil {
		return err
	}
	for first := 0; first < count; first += kernel.Lanes {
		if err := ctx.Err(); err != nil {
			return err
		}
		// An odd sample at the end fills both lanes.
		last := min(first+1, count-1)
		if err := s.samplePair(ctx, first, last, failed); err != nil {
			return err
		}
	}
	return nil
}

// A sampler integrates two samples at once, and keeps no trajectory.
// Anything unusual is left to simulate, which refines it or names the trouble.
type sampler struct {
	*Model
	grid     Grid
	strategy Strategy
	// parameters and results have a row for each sample.
	parameters, results []float64
	mesh                scheme.Mesh
	// integrators has, for rk4, a second one with twice the substeps to check the first.
	integrators []*integrator
	// scheduled says that the integrators have the stops of a sample that passed Check.
	scheduled bool
	// times is scratch space.
	times []float64
}

func (s *sampler) parametersOf(sample int) []float64 {
	width := len(s.system.Parameters)
	return s.parameters[sample*width:][:width]
}

func (s *sampler) resultsOf(sample int) []float64 {
	width := len(s.system.metricNames)
	return s.results[sample*width:][:width]
}

// sharePast puts the past into the strategy, and reports whether all samples can then follow the same levels.
func (s *sampler) sharePast(ctx context.Context, count int) bool {
	if s.pastVaries() || count == 0 || s.Check(s.grid, s.parametersOf(0)) != nil {
		return false
	}
	levels, err := s.afterPast(ctx, s.grid, s.parametersOf(0), s.strategy.Levels)
	if err == nil {
		s.strategy.Levels = levels
	}
	return err == nil
}

func (s *sampler) start() error {
	meshes := []scheme.Mesh{s.mesh}
	if s.grid.Method != "euler" {
		meshes = append(meshes, s.mesh.Map(s.checkingParts))
	}
	for _, mesh := range meshes {
		in, err := s.newIntegrator(codeKey{purpose: toSample}, s.grid, mesh)
		if err != nil {
			return err
		}
		s.integrators = append(s.integrators, in)
		if err := in.setLevels(s.strategy.Levels); err != nil {
			return err
		}
	}
	s.times = make([]float64, len(s.system.Points))
	return nil
}

func (s *sampler) release() {
	for _, in := range s.integrators {
		in.Release()
	}
}

func (s *sampler) samplePair(ctx context.Context, first, last int, failed func(sample int, err error)) error {
	usable, err := s.integratePair(ctx, s.parametersOf(first), s.parametersOf(last))
	if err != nil {
		return err
	}
	for lane := range last - first + 1 {
		sample := first + lane
		row := s.resultsOf(sample)
		if usable[lane] {
			s.metrics.Run(row, s.integrators[0].lanes[lane].inputs, 1)
			continue
		}
		if err := s.simulateSample(ctx, sample, failed); err != nil {
			return err
		}
	}
	return nil
}

func (s *sampler) runOf(parameters []float64) run {
	return run{Model: s.Model, grid: s.grid, parameters: parameters, levels: s.strategy.Levels}
}

// sampleSingly serves a model whose samples each have their own breaks and crossings.
func (s *sampler) sampleSingly(ctx context.Context, count int, failed func(sample int, err error)) error {
	err := s.checkLevels(s.strategy.Levels, s.grid.Steps, len(s.system.Controls))
	if err != nil && s.PastSteps(s.grid) < s.grid.Steps {
		return err
	}
	for sample := range count {
		if err := s.simulateSample(ctx, sample, failed); err != nil {
			return err
		}
	}
	return nil
}

func (s *sampler) simulateSample(ctx context.Context, sample int, failed func(sample int, err error)) error {
	mostParts := max(sampleParts, sampleRefinement*s.mesh.Total())
	solution, _, err := s.runOf(s.parametersOf(sample)).simulate(ctx, s.strategy, mostParts)
	row := s.resultsOf(sample)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err == nil:
		solution.writeMetrics(row)
		return nil
	}
	failed(sample, err)
	graph.FillNaN(row)
	return nil
}

// integratePair reports for each lane whether its metrics can be taken as they are.
func (s *sampler) integratePair(ctx context.Context, first, second []float64) (usable [kernel.Lanes]bool, err error) {
	for lane, parameters := range [...][]float64{first, second} {
		s.scheduleOnce(parameters)
		usable[lane] = s.fitsSchedule(parameters) && s.resolvesForcing(parameters)
	}
	if !usable[0] && !usable[1] {
		return usable, nil
	}
	for _, in := range s.integrators {
		in.setParameters(0, first)
		in.setParameters(1, second)
		if err := in.measure(ctx); err != nil {
			return usable, err
		}
	}
	for lane := range usable {
		usable[lane] = usable[lane] && s.integrators[0].inRange(lane) && s.accurate(lane)
	}
	return usable, nil
}

// scheduleOnce takes the stops from the first sample that passes Check.
func (s *sampler) scheduleOnce(parameters []float64) {
	if s.scheduled || s.Check(s.grid, parameters) != nil {
		return
	}
	s.scheduled = true
	for _, in := range s.integrators {
		in.schedule(parameters)
	}
}

// fitsSchedule reports whether a sample's metrics are read at the times that the integrators stop at.
func (s *sampler) fitsSchedule(parameters []float64) bool {
	s.plain.At.Run(s.times, parameters, 1)
	return s.scheduled && slices.Equal(s.times, s.integrators[0].pointTimes)
}

// resolvesForcing reports whether the mesh is fine enough for a sample's pulses and cycles to show.
func (s *sampler) resolvesForcing(parameters []float64) bool {
	if s.system.ForcingCount == 0 || s.grid.Method == "euler" {
		return true
	}
	line, err := s.timeline(s.grid, parameters)
	return err == nil && s.mesh.Covers(line.Least)
}

// inRange reports whether all is finite, no compartment has been negative, and no rule has left its bounds.
func (in *integrator) inRange(lane int) bool {
	for _, value := range in.lanes[lane].inputs {
		if !Finite(value) {
			return false
		}
	}
	for i, compartment := range in.system.Compartment {
		if compartment && in.get(in.cell.States+i, lane) < 0 {
			return false
		}
	}
	return in.get(in.cell.Lowest, lane) >= 0 && in.statesFinite(lane)
}

// accurate compares the two subdivisions of rk4: the metrics, and the final states on the scale of the largest.
func (s *sampler) accurate(lane int) bool {
	if len(s.integrators) == 1 {
		return true
	}
	coarse, fine := s.integrators[0], s.integrators[1]
	tolerance := s.grid.tolerance()
	for i, value := range fine.lanes[lane].measured {
		if !Finite(value) || !(math.Abs(coarse.lanes[lane].measured[i]-value) <= tolerance*math.Abs(value)) {
			return false
		}
	}
	for _, metric := range s.system.Integrals {
		// Both may have stepped over a brief excursion past a kink, which only simulate looks for.
		if metric.Kinked && s.system.LooseKinks && fine.lanes[lane].measured[metric.Index] == 0 {
			return false
		}
	}
	size := largest(coarse.lanes[lane].initial)
	difference := 0.0
	turned := false
	for cell := s.cell.States; cell < s.cell.Integrals; cell++ {
		size = max(size, math.Abs(coarse.get(cell, lane)))
		difference = max(difference, math.Abs(coarse.get(cell, lane)-fine.get(cell, lane)))
		turned = turned || coarse.get(cell, lane)*coarse.lanes[lane].initial[cell-s.cell.States] < 0
	}
	return difference <= tolerance*size && (!turned || !s.overshoots(lane))
}

// overshoots reports whether a state of a lane has ended beyond a stop at 0.
func (s *sampler) overshoots(lane int) bool {
	in := s.integrators[0]
	final := make([]float64, len(s.system.States))
	levels := make([]float64, len(s.system.Controls))
	for i := range final {
		final[i] = in.get(s.cell.States+i, lane)
	}
	for i := range levels {
		levels[i] = in.get(s.cell.Levels+i, lane)
	}
	r := s.runOf(in.lanes[lane].inputs[:len(s.system.Parameters)])
	return r.overshooter(s.grid.time(s.grid.Steps), in.lanes[lane].initial, final, levels) >= 0
}
