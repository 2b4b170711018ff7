// Times that never come. The model gives a solver a stand-in for one: after the end of its window, and the later the
// further the condition stays from holding. That guides a search, but is no value to report or to trade against cost.
//
//   - Where the objective or a limit is better off with the time, a search that ends without it must be repeated
//     under the constraint that it comes, in every scenario.
//   - Where the objective is better off without, it reads never as the end of the window: the time is censored.
//     A search that ends there is repeated under the constraint that the time stays away, to optimise the rest.

package goal

import (
	"cmp"
	"slices"

	"github.com/cordon-sim/cordon/model"
)

// onsets describes each "first" at a realization.
func (g *Goal) onsets(r *realization, levels []float64) []model.Onset {
	if !g.Model.MeasuresTime() || g.Uncertain() {
		return nil
	}
	g.exact(r, levels)
	g.Trajectories-- // no search spends it
	return g.plain.sweeper.(*model.Evaluator).Onsets()
}

// Onsets describes each "first" under levels, in one scenario of s after another.
func (g *Goal) Onsets(s *State, levels []float64) (all []model.Onset) {
	for _, sc := range s.scenarios {
		all = append(all, g.onsets(sc.realization, levels)...)
	}
	return all
}

// censor finds the times that the objective would put off.
func (g *Goal) censor() error {
	for _, onset := range g.onsets(g.nominal(), g.Constant(0.5)) {
		if g.Sign*outputs(onset.Change).objective() > 0 {
			g.censored = append(g.censored, onset.Metric)
		}
	}
	if g.censored == nil {
		return nil
	}
	return g.Subdivide(g.Mesh)
}

// A Miss is a time that never comes in some scenario.
type Miss struct {
	model.Onset
	// Always says that it comes in none.
	Always bool
}

// Misses returns those among the Onsets of s.
func (s *State) Misses(onsets []model.Onset) (misses []Miss) {
	counts := map[string]int{}
	for _, onset := range onsets {
		if !(onset.Time > onset.Last) {
			continue
		}
		if counts[onset.Metric] == 0 {
			misses = append(misses, Miss{Onset: onset})
		}
		counts[onset.Metric]++
	}
	for i, miss := range misses {
		misses[i].Always = counts[miss.Metric] == len(s.scenarios)
	}
	return misses
}

// Movable returns the Onsets that come, and that the objective would have later or earlier.
// Each is from the scenario in which it is worst.
func (g *Goal) Movable(onsets []model.Onset) (later, earlier []model.Onset) {
	all := slices.DeleteFunc(slices.Clone(onsets), func(o model.Onset) bool { return !(o.Time <= o.Last) })
	slices.SortStableFunc(all, func(a, b model.Onset) int {
		return cmp.Or(cmp.Compare(a.Metric, b.Metric), cmp.Compare(a.Time, b.Time))
	})
	for i, onset := range all {
		isEarliest := i == 0 || all[i-1].Metric != onset.Metric
		isLatest := i == len(all)-1 || all[i+1].Metric != onset.Metric
		if isEarliest && slices.Contains(g.censored, onset.Metric) {
			later = append(later, onset)
		}
		if isLatest && g.Sign*outputs(onset.Change).objective() < 0 {
			earlier = append(earlier, onset)
		}
	}
	return later, earlier
}

// Implied returns the constraints that misses call for, and that the problem lacks.
func (g *Goal) Implied(misses []Miss) (implied []Constraint) {
	for _, miss := range misses {
		c := Constraint{Metric: miss.Metric, Bound: miss.End, Sign: 1, Implied: true}
		if !g.relieves(miss.Change) {
			c.Sign = -1
		}
		known := func(other Constraint) bool { return other.Implied && other.Metric == c.Metric }
		alwaysCensored := miss.Always && slices.Contains(g.censored, c.Metric)
		if (c.Sign > 0 || alwaysCensored) && !slices.ContainsFunc(g.Constraints, known) {
			implied = append(implied, c)
		}
	}
	return implied
}

// relieves reports whether a change of the outputs helps the objective or a constraint.
func (g *Goal) relieves(change outputs) bool {
	for i, constraint := range g.Constraints {
		if moved := constraint.Sign * change.metric(i); moved < 0 || constraint.Equality && moved != 0 {
			return true
		}
	}
	return g.Sign*change.objective() < 0
}
