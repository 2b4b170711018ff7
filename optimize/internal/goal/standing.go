package goal

import "slices"

// A Standing is how some levels meet one of the user's limits, under a Chance.
type Standing struct {
	Constraint
	// Value and Bound are those of the draw at Point, where the limit by itself is at the quantile.
	Value, Bound float64
	Point        []float64
	// Weight is the limit's part in the constraint with the Index: the derivative of that excess by its own.
	Index  int
	Weight float64
}

// Standings returns one for each of the user's limits, and the share of seen draws in which the uncertain hold.
func (g *Goal) Standings(levels []float64) (all []Standing, share float64, err error) {
	c := g.chance
	surveyed, err := g.survey(g.Chance.Seen, levels)
	if err != nil {
		return nil, 0, err
	}
	out := g.exact(g.nominal(), levels)
	broken := c.rank(g.Chance.Seen, surveyed, c.uncertain...).broken()
	for i, limit := range c.limits {
		standing := Standing{Constraint: limit, Index: slices.Index(c.certain, i), Weight: 1}
		if standing.Index >= 0 {
			standing.Value, standing.Bound = out.metric(standing.Index), out.bound(standing.Index)
		} else {
			draw := c.rank(g.Chance.Seen, surveyed, i).standing(g.tail(), broken, 1-g.Chance.Share)
			standing.Value, standing.Bound, standing.Point = draw.outputs.metric(i), draw.outputs.bound(i), draw.point
			standing.Index, standing.Weight = g.joint(), g.plain.sweeper.(*panel).partOf(i)
		}
		all = append(all, standing)
	}
	return all, 1 - broken, nil
}

// NeverComes names a "first" that the objective reads, and that does not come at some point of its mean.
func (g *Goal) NeverComes(levels []float64) string {
	g.exact(g.nominal(), levels)
	for i, seat := range g.plain.sweeper.(*panel).seats {
		if g.chance.members[i].objectiveWeight == 0 || seat.Evaluator == nil {
			continue
		}
		for _, onset := range seat.Onsets() {
			if onset.Time > onset.Last && outputs(onset.Change).objective() != 0 {
				return onset.Metric
			}
		}
	}
	return ""
}
