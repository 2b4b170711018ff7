package waves

import (
	"math"
	"slices"
)

const (
	// trace is the share of its scale at which a probe holds a state that is absent. At 0, shares would be 0/0.
	trace = 1e-12
	// noise is the relative difference between rates that traces and rounding may cause.
	noise = 1e-6
)

// absent stands in a probe for no compartment.
const absent = -1

// A probe asks for the rate of change of a compartment when only two are present, or fewer.
type probe struct{ of, first, second int }

// rateWith takes whole compartments, so that its cost grows with the members and not with their pairs.
func (e *ending) rateWith(of, first, second int) float64 {
	asked := probe{of, first, second}
	if rate, known := e.probed[asked]; known {
		return rate
	}
	states := slices.Clone(e.scales)
	for state, compartment := range e.compartmentOf {
		if compartment != first && compartment != second {
			states[state] *= trace
		}
	}
	e.probed[asked] = e.rates.of(e.compartments[of].states, states)
	return e.probed[asked]
}

// dependsOn reports whether the change of a compartment reads any state of another.
func (f *Finder) dependsOn(compartment, other int) bool {
	if f.reads[compartment] == nil {
		f.reads[compartment] = map[int]bool{}
		for _, state := range f.rates.statesIn(f.compartments[compartment].states) {
			f.reads[compartment][f.compartmentOf[state]] = true
		}
	}
	return f.reads[compartment][other]
}

// drains reports whether a compartment empties by itself, as the ill recover. A sink such as deaths does not.
func (e *ending) drains(compartment int) bool {
	return e.rateWith(compartment, compartment, absent) < e.rateWith(compartment, absent, absent)
}

// depletes reports whether the two together take more out of the pool than each does alone: the mark
// of contagion. The recovered, who only dilute contacts or refill the pool, lack it.
func (e *ending) depletes(agent, pool int) bool {
	if agent == pool || !e.dependsOn(pool, agent) {
		return false
	}
	together := e.rateWith(pool, pool, agent)
	poolAlone := e.rateWith(pool, pool, absent)
	agentAlone := e.rateWith(pool, agent, absent)
	neither := e.rateWith(pool, absent, absent)
	interaction := together - poolAlone - agentAlone + neither
	size := max(math.Abs(together), math.Abs(poolAlone), math.Abs(agentAlone))
	// The floor keeps what the traces do among themselves from counting.
	floor := e.compartments[pool].sum(e.scales) / e.experiment.Time(e.experiment.Grid.Steps) * math.Sqrt(trace) * noise
	return interaction < -max(noise*size, floor)
}

// spreads is true of the infectious: they deplete some pool, and leave their compartment again.
func (e *ending) spreads(p part) bool {
	// A stock of doses depletes the pool too, but the pool depletes it in turn.
	infects := func(pool part) bool {
		return e.depletes(p.compartment, pool.compartment) && !e.depletes(pool.compartment, p.compartment)
	}
	return e.drains(p.compartment) && slices.ContainsFunc(e.compartments, infects)
}

// isPool is true of the susceptible, whose refilling is no wave.
func (e *ending) isPool(compartment int) bool {
	return slices.ContainsFunc(e.compartments, func(agent part) bool {
		return e.depletes(agent.compartment, compartment)
	})
}

// follows is true of passing states whose peak the user measures, such as those in hospital.
func (e *ending) follows(p part) bool {
	measured := e.rates.peakStates()
	return slices.ContainsFunc(p.states, func(state int) bool { return measured[state] }) &&
		e.drains(p.compartment) && !e.isPool(p.compartment)
}

// snowballs is true of growth that speeds up and depends on itself, in a model that has no pool to deplete.
func (e *ending) snowballs(p part) bool {
	return e.accelerates(p) && e.dependsOn(p.compartment, p.compartment) &&
		!slices.ContainsFunc(e.compartments, e.spreads)
}
