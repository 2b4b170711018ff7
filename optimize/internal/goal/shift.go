// The shift that makes a panel's quantile that of all the seen draws.

package goal

import (
	"math"

	"github.com/cordon-sim/cordon/model"
)

func (g *Goal) jointValue(levels []float64) float64 {
	return g.exact(g.nominal(), levels).metric(g.joint())
}

func (g *Goal) shiftTo(quantile float64, levels []float64) {
	if change := quantile - g.jointValue(levels); model.Finite(change) {
		g.chance.shift += change
	}
}

// confirmShare reports whether all the seen draws agree with the panel on some levels. If not, it shifts that.
func (g *Goal) confirmShare(s *State, levels []float64) bool {
	if g.joint() < 0 {
		return true
	}
	c := g.chance
	r, err := g.rankSeen(g.Chance.Seen, levels)
	if err != nil {
		return true // the context is done, or the next subdivision meets the same trouble
	}
	count := float64(len(r))
	if c.margin == 0 {
		held := make([]float64, len(r))
		// Draws that tie are ranked as they come, so to part them would look like a trend along the sequence.
		quantile := r.at(g.tail()).severity
		for _, draw := range r {
			if draw.severity <= quantile {
				held[draw.index] = 1
			}
		}
		c.margin = min(max(batchError(held), 1/count), widestMargin*(1-g.Chance.Share))
	}
	tail := g.tail()
	tolerance := max(shareTolerance*math.Sqrt(tail*(1-tail)/count), 1/count)
	believed := g.jointValue(levels) <= feasibilityTolerance
	meets := r.broken() <= tail+min(tolerance, c.margin)
	// A limit that does not bind has room that nothing wants.
	wasteful := r.broken() < tail-tolerance && c.easings < mostEasings &&
		g.jointValue(levels) > r.quantile(tail)+bindingSlack
	if believed && meets && !wasteful {
		return true
	}
	if meets {
		c.easings++
	}
	g.shiftTowards(r.quantile(tail), meets, levels)
	clear(s.scenarios[0].offsets)
	return !believed && !meets
}

// shiftTowards makes up for a quantile that is off 0. A solve follows the panel, and the true quantile may move
// further than the panel's does. So once two solves have missed on either side, the next lies between them.
func (g *Goal) shiftTowards(quantile float64, meets bool, levels []float64) {
	c := g.chance
	if meets {
		quantile = min(quantile, 0)
	}
	last, now := c.lastMiss, miss{shift: c.shift, quantile: quantile}
	if math.Abs(g.jointValue(levels)) > bindingSlack {
		now = miss{}
	}
	if now.quantile*last.quantile < 0 {
		c.shift += float64((last.shift - now.shift) * now.quantile / (now.quantile - last.quantile))
	} else {
		g.shiftTo(quantile, levels)
	}
	c.lastMiss = now
}

// A miss is the true quantile at which a solve ended, with the panel's at 0 under a shift.
type miss struct{ shift, quantile float64 }
