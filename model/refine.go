package model

import (
	"context"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/scheme"
)

// The choice of mesh for rk4. The whole trajectory is integrated on a mesh and on its double. While they disagree,
// the mesh is doubled; where that would take long, it is adapted step by step instead (see adapt.go).
//
// Invariants:
//   - Nothing is accepted but by such a comparison of whole trajectories.
//   - The states come from the first mesh at which they all agree with its double.
//   - Each metric comes from the first since then at which it agrees, so one that is hard to settle changes no other.

const (
	// maxWork, in operations, ends the search for accuracy within seconds.
	// A higher one would admit stiffer models, and take longer to refuse a hopeless one.
	maxWork   = 4e9
	rk4Stages = 4
	// errorPerDoubling is by how much a doubling divides the error of rk4.
	errorPerDoubling = 16
	// Up to evenGrowth times the first mesh, to double every step is cheaper than to find those that need it.
	evenGrowth = 8
	// maxAdaptations is followed by doubling alone. Each allows a step stricterBy times less error than the last.
	maxAdaptations = 3
	stricterBy     = 8
	// leastCoprimeParts is a prime that divides no usual step or period.
	leastCoprimeParts = 11
)

// A refinement is the progress of the search.
type refinement struct {
	run
	// budget is the most parts that a checking solution may have.
	budget int
	// base is the mesh that was given or last adapted, and growth how much finer the present one is.
	base        scheme.Mesh
	growth      int
	adaptations int
	// accepted is nil until the states agree. It then gathers the metrics, each as it is settled.
	accepted *solution
	settled  []bool
}

// refine returns the accepted solution, and the last mesh that was needed. mostParts bounds those of a whole solution.
func (r run) refine(ctx context.Context, mesh scheme.Mesh, mostParts int) (*solution, scheme.Mesh, error) {
	f := &refinement{run: r, base: mesh, growth: 1, settled: make([]bool, len(r.system.Measured))}
	f.budget = min(mostParts, int(maxWork/float64(rk4Stages*r.plain.Size)))
	if least := r.line.Least; least.Finest >= scheme.MaxParts || least.Finest > 1 && !f.affords(least) {
		return nil, mesh, r.tooFast()
	}
	coarse, err := r.solve(ctx, mesh, false, nil)
	var buffer []float64
	for err == nil {
		var fine *solution
		fine, err = r.solve(ctx, coarse.mesh.Map(r.checkingParts), true, buffer)
		if err != nil {
			break
		}
		var witnesses []*solution
		witnesses, err = f.witnesses(ctx, coarse, fine)
		if err != nil {
			break
		}
		remaining := f.accept(coarse, witnesses)
		if remaining == nil {
			return f.accepted, coarse.mesh, nil
		}
		buffer = nil
		if coarse != f.accepted {
			buffer = coarse.rows
		}
		coarse, err = f.improve(ctx, coarse.mesh, fine, *remaining)
	}
	return nil, mesh, err
}

// checkingParts is the subdivision that checks another. A cycle of the states, whose period no one knows
// beforehand, could be met at one phase by a mesh and by its double, so that is checked by a coprime count.
func (m *Model) checkingParts(parts int) int {
	if m.system.StatePeriods {
		return max(2*parts+1, leastCoprimeParts)
	}
	return 2 * parts
}

// affords reports whether a mesh can be checked.
func (f *refinement) affords(mesh scheme.Mesh) bool {
	return 2*mesh.Finest <= scheme.MaxParts && 2*f.line.Parts(mesh, f.grid.Step) <= f.budget
}

// witnesses returns fine and, if that confirms the states, any other solution that must agree too.
func (f *refinement) witnesses(ctx context.Context, coarse, fine *solution) ([]*solution, error) {
	if !f.system.LooseKinks || f.accepted == nil && differingState(coarse, fine) != nil {
		return []*solution{fine}, nil
	}
	located, err := f.located(ctx, fine)
	if located == nil {
		return []*solution{fine}, err
	}
	return []*solution{fine, located}, nil
}

// accept takes from coarse what all the witnesses confirm. It returns nil once nothing is left.
func (f *refinement) accept(coarse *solution, witnesses []*solution) (remaining *discrepancy) {
	if f.accepted == nil {
		for _, witness := range witnesses {
			if differing := differingState(coarse, witness); differing != nil {
				return differing
			}
		}
		// Where a step is adapted, each overshoot is looked into. Any that is left then is real, or is reported.
		if overshoot := coarse.overshoot(); overshoot != nil && f.adaptations == 0 {
			return overshoot
		}
		f.accepted = coarse
	}
	f.accepted.crests = witnesses[0].crests
	for i, metric := range f.system.Measured {
		if f.settled[i] {
			continue
		}
		ratio := 0.0
		for _, witness := range witnesses {
			ratio = max(ratio, metricExcess(coarse, witness, metric))
		}
		if ratio <= 1 {
			f.accepted.adopt(coarse, metric)
			f.settled[i] = true
		} else if remaining == nil || ratio > remaining.ratio {
			remaining = &discrepancy{what: metric.Describe(), step: -1, ratio: ratio}
		}
	}
	return remaining
}

// adopt takes a metric from another solution, and all the rows of one that counts by step.
func (s *solution) adopt(other *solution, metric *scheme.Metric) {
	s.measured[metric.Index] = other.measured[metric.Index]
	for at := s.column(s.cell.Integrals + metric.Index); metric.ByStep && at < len(s.rows); at += s.rowWidth() {
		s.rows[at] = other.rows[at]
	}
}

// improve returns a solution on a finer mesh than the one that fine found wanting.
func (f *refinement) improve(ctx context.Context, mesh scheme.Mesh, fine *solution, d discrepancy) (*solution, error) {
	// Where the states are settled, no mesh will define a metric that is not.
	if f.accepted != nil && fine.hasUndefined() {
		return nil, fine.explain(ctx, nil)
	}
	doubled := mesh.Map(func(parts int) int { return 2 * parts })
	if f.system.LooseKinks && f.adaptations == maxAdaptations && !f.affords(doubled) {
		// A step may hide a kink from its own check, and so lag far behind the finest.
		doubled = doubled.Map(func(parts int) int { return min(parts, mesh.Finest) })
	}
	switch affordable := f.affords(doubled) && doubled.Total() > mesh.Total(); {
	case f.adaptations < maxAdaptations && (f.isHard(d, fine) || !affordable):
		return f.adapt(ctx)
	case !affordable:
		return nil, fine.explain(ctx, &d)
	}
	f.growth *= 2
	if doubled.Total() != fine.mesh.Total() || len(f.system.StateSwitches) > 0 {
		return f.solve(ctx, doubled, false, nil)
	}
	return fine, nil
}

// isHard reports whether doubling is set to go past evenGrowth. The first doublings may only be taming an instability,
// and one that the finer mesh is free of says nothing of the error.
func (f *refinement) isHard(d discrepancy, fine *solution) bool {
	tamed := d.ratio*f.grid.tolerance() > 1 && slices.Max(fine.scales) < divergedSize
	return f.growth >= evenGrowth || 2*f.growth == evenGrowth && d.ratio > errorPerDoubling && !tamed
}

func (f *refinement) adapt(ctx context.Context) (*solution, error) {
	a := adaptation{
		run: f.run, least: f.base, budget: f.budget,
		tolerance: f.grid.tolerance() / stepShares / math.Pow(stricterBy, float64(f.adaptations)),
		thorough:  f.adaptations > 0,
		columns:   len(f.system.States),
	}
	if f.accepted != nil {
		a.least = a.least.AtLeast(f.accepted.mesh)
		a.columns += len(f.system.Integrals)
	}
	s, err := a.solve(ctx)
	if err != nil {
		return nil, err
	}
	f.adaptations++
	f.base, f.growth = s.mesh, 1
	return s, nil
}
