// Package waves tells whether a trajectory ends in a growing wave, from the equations alone and no names.
//
// waves.go says which growth counts, parts.go which states are added up, roles.go what role a compartment plays,
// and rates.go evaluates the equations.
package waves

import (
	"cmp"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
)

// A state is growing if, going on as it ends, it would gain leastGain of itself within lookahead of the horizon's
// length. That leaves out what drifts to an equilibrium, or rides along a cap.
const (
	leastGain = 0.05
	lookahead = 0.25
)

// A Finder looks for waves in the runs of one experiment. It serves one goroutine.
type Finder struct {
	experiment           *resolve.Experiment
	rates                *rates
	compartments, strata []part
	// compartmentOf is by state, and reads says by compartment which others its change depends on.
	compartmentOf []int
	reads         map[int]map[int]bool
}

// NewFinder returns a Finder, which compiles equations only as it needs them.
func NewFinder(e *resolve.Experiment) *Finder {
	f := &Finder{
		experiment: e, rates: newRates(e), compartmentOf: make([]int, len(e.States)), reads: map[int]map[int]bool{},
	}
	f.compartments, f.strata = partsOf(e)
	for _, p := range f.compartments {
		for _, state := range p.states {
			f.compartmentOf[state] = p.compartment
		}
	}
	return f
}

// Growing returns the largest state of a wave that grows at the horizon, or nil. States that spread come first,
// then those that only follow, such as beds. In a model without contagion, any growth that feeds on itself counts.
// With groups it returns a total: that of a compartment or, failing that, of one of its strata.
func (f *Finder) Growing(parameters []float64, trajectory results.Trajectory) *reports.Wave {
	end := f.endOf(parameters, trajectory)
	rising := slices.Concat(end.rising(f.compartments), end.rising(f.strata))
	for _, isWave := range []func(part) bool{end.spreads, end.follows, end.snowballs} {
		if i := slices.IndexFunc(rising, isWave); i >= 0 {
			p := rising[i]
			value := p.sum(end.last)
			rate := f.rates.of(p.states, end.last) / value
			return &reports.Wave{State: f.experiment.States[p.states[0]], Value: value, Rate: rate, Total: p.total}
		}
	}
	return nil
}

// An ending is one run at its horizon.
type ending struct {
	*Finder
	// last holds the states at the horizon, and before and earlier those of the two grid times before it.
	last, before, earlier []float64
	// scales holds each state's largest size in the run.
	scales []float64
	// probed has the rates that rateWith has found.
	probed map[probe]float64
}

func (f *Finder) endOf(parameters []float64, trajectory results.Trajectory) *ending {
	e := f.experiment
	states := len(e.States)
	row := func(back int) []float64 { return trajectory.States[max(e.Grid.Steps-back, 0)*states:][:states] }
	end := &ending{Finder: f, last: row(0), before: row(1), earlier: row(2), scales: make([]float64, states)}
	end.probed = map[probe]float64{}
	for i, x := range trajectory.States {
		end.scales[i%states] = max(end.scales[i%states], math.Abs(x))
	}
	// Just inside the horizon, since a schedule in the equations may end with it.
	const inside = 1 - 1e-9
	controls := trajectory.Controls[len(trajectory.Controls)-len(e.Controls):]
	f.rates.set(inside*e.Time(e.Grid.Steps), parameters, controls)
	return end
}

// rising lists those of some parts that are growing, the largest first.
func (e *ending) rising(parts []part) []part {
	parts = slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return !e.rises(p) })
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(b.sum(e.last), a.sum(e.last)) })
	return parts
}

// rises reports whether a part is growing, and not slowing to a halt.
func (e *ending) rises(p part) bool {
	last, before := p.sum(e.last), p.sum(e.before)
	gain := last - before
	if gain <= 0 || last <= 0 {
		return false
	}
	steps := lookahead * float64(e.experiment.Grid.Steps)
	if previous := before - p.sum(e.earlier); gain < previous {
		// Gains that shrink by a constant ratio add up to those of this many steps.
		steps = min(steps, gain/(previous-gain))
	}
	// The rate is asked too, since the last gain may be an event's.
	return steps*gain > leastGain*last && e.rates.of(p.states, e.last) > 0
}

// accelerates reports whether a part gains more in the last step than in the one before.
func (e *ending) accelerates(p part) bool {
	return p.sum(e.last)-p.sum(e.before) > (1+noise)*(p.sum(e.before)-p.sum(e.earlier))
}
