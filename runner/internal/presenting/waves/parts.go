package waves

import (
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/presenting/declared"
)

// A part is some states of one compartment, which are added up. A compartment is a state with all its members.
type part struct {
	compartment int
	states      []int
	// total says what is added up. It is empty for a lone state.
	total string
}

// partsOf returns the compartments, and the strata in which a wave may grow while the total falls:
// the states of one region, say, or of one strain.
func partsOf(e *resolve.Experiment) (compartments, strata []part) {
	states := make([]reports.Variable, len(e.States))
	for i, name := range e.States {
		states[i].Name = name
	}
	declared.In(e).Relate(states)
	for i, state := range states {
		f := state.Family
		switch {
		case f == nil:
			compartments = append(compartments, part{compartment: len(compartments), states: []int{i}})
		case f.Members[0].Index == i:
			whole := partOf(len(compartments), f, -1, 0)
			compartments = append(compartments, whole)
			strata = append(strata, strataOf(e, whole.compartment, f)...)
		}
	}
	return compartments, strata
}

func strataOf(e *resolve.Experiment, compartment int, f *reports.Family) (strata []part) {
	for subscript, g := range f.Groups {
		if isChain(e, resolve.FamilyOf(f.Name), subscript) {
			continue
		}
		for position := range g.Members {
			if stratum := partOf(compartment, f, subscript, position); stratum.states != nil {
				strata = append(strata, stratum)
			}
		}
	}
	return strata
}

// isChain reports whether flows lead along a subscript in one direction, as through the stages of an illness.
// A late stage fills while a wave is ebbing, so it is no wave of its own.
func isChain(e *resolve.Experiment, family string, subscript int) bool {
	var forward, backward bool
	for _, flow := range e.Model.Flows {
		if resolve.FamilyOf(flow.From) == family && resolve.FamilyOf(flow.To) == family {
			from := e.Positions(flow.From, e.Spec.Subscripts)[subscript]
			to := e.Positions(flow.To, e.Spec.Subscripts)[subscript]
			forward = forward || from < to
			backward = backward || from > to
		}
	}
	return forward != backward
}

// partOf takes the members that have one subscript at a position, or all of them if the subscript is negative.
func partOf(compartment int, f *reports.Family, subscript, position int) part {
	p := part{compartment: compartment}
	for _, m := range f.Members {
		if subscript < 0 || m.At[subscript] == position {
			p.states = append(p.states, m.Index)
		}
	}
	if len(p.states) <= 1 {
		return p
	}
	name, over := resolve.FamilyOf(f.Name), f.Indices()
	if subscript >= 0 {
		subscripts := f.Indices()
		subscripts[subscript] = f.Groups[subscript].Members[position]
		name += "[" + strings.Join(subscripts, ", ") + "]"
		over = slices.Delete(over, subscript, subscript+1)
	}
	p.total = name + ", summed over " + declared.List(over) + ","
	return p
}

func (p part) sum(values []float64) (total float64) {
	for _, state := range p.states {
		total += values[state]
	}
	return total
}
