package timeline

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/scheme"
)

// Two meshes that both step over a pulse, or both meet a cycle at one phase, agree on a wrong answer.
// So before any comparison, parts are made short enough that no sine, exponential, tanh, power or
// quotient of time can move through much of its range within one. Its samples then show it,
// and the control of errors does the rest.

// maxSwing is that share of the range. It gives a cycle six parts at least.
const maxSwing = 0.5

type resolver struct {
	*builder
	// allowed is by function. It is not finite for one without bounds, which is let be.
	allowed []float64
	bounds  []graph.Interval
	parts   []int
}

func (b *builder) resolveForcing(segments []Segment) scheme.Mesh {
	count := b.System.ForcingCount
	r := resolver{builder: b, bounds: make([]graph.Interval, count), parts: slices.Repeat([]int{1}, b.Steps)}
	each := func(visit func(from, to float64)) {
		for i, segment := range segments {
			end := b.horizon
			if i+1 < len(segments) {
				end = segments[i+1].Start
			}
			copy(b.modes, segment.Modes)
			if segment.Start < end {
				visit(segment.Start, end)
			}
		}
	}
	ranges := slices.Repeat([]graph.Interval{graph.Nothing}, count)
	each(func(from, to float64) {
		r.enclose(from, to)
		for i, bounds := range r.bounds {
			ranges[i] = ranges[i].Hull(bounds)
		}
	})
	for _, whole := range ranges {
		r.allowed = append(r.allowed, maxSwing*whole.Width())
	}
	each(r.resolveSteps)
	return scheme.MeshOf(r.parts)
}

func (r *resolver) enclose(from, to float64) {
	r.System.Forcing.Enclose(r.bounds, r.cells, r.timeCell(), graph.Interval{Low: from, High: to})
	r.enclosures++
}

func (r *resolver) isCalm(from, to float64) bool {
	r.enclose(from, to)
	for i, bounds := range r.bounds {
		if bounds.Width() > r.allowed[i] {
			return false
		}
	}
	return true
}

// resolveSteps halves a stretch at grid times, until it is calm or lies within one step.
func (r *resolver) resolveSteps(from, to float64) {
	if r.isCalm(from, to) {
		return
	}
	first, last := int(from/r.Step+Snap), int(math.Ceil(to/r.Step-Snap))
	if last-first > 1 {
		middle := float64((first+last)/2) * r.Step
		r.resolveSteps(from, middle)
		r.resolveSteps(middle, to)
		return
	}
	step := min(first, r.Steps-1)
	r.parts[step] = max(r.parts[step], r.halve(from, to, 1))
}

// halve returns the parts that a step needs for this one of its parts, which is not calm, to be resolved.
func (r *resolver) halve(from, to float64, parts int) int {
	if parts >= scheme.MaxParts || r.enclosures > r.maxEnclosures {
		return scheme.MaxParts
	}
	needed := 2 * parts
	middle := (from + to) / 2
	for _, half := range [...][2]float64{{from, middle}, {middle, to}} {
		if needed < scheme.MaxParts && !r.isCalm(half[0], half[1]) {
			needed = max(needed, r.halve(half[0], half[1], 2*parts))
		}
	}
	return needed
}
