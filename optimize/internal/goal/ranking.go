package goal

import (
	"cmp"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
)

// A ranking is some draws under some levels, the worst first.
type ranking []ranked

type ranked struct {
	index    int
	point    []float64
	outputs  outputs
	severity float64
}

// rank goes by some of the limits.
func (c *chance) rank(points [][]float64, all []outputs, limits ...int) ranking {
	r := make(ranking, len(points))
	for i, out := range all {
		r[i] = ranked{index: i, point: points[i], outputs: out, severity: math.Inf(-1)}
		for _, limit := range limits {
			excess, _ := c.excess(limit, out)
			r[i].severity = max(r[i].severity, excess)
		}
	}
	slices.SortStableFunc(r, func(a, b ranked) int { return cmp.Compare(b.severity, a.severity) })
	return r
}

// at returns the worst draw that is left once a share has been let go.
func (r ranking) at(tail float64) ranked { return r[max(0, min(int(tail*float64(len(r))), len(r)-1))] }

// standing is the draw at the tail that was aimed for. The solver may miss that by a few draws and still break
// no more than is allowed. Those are then let go too, so that a limit that is met never shows a value beyond it.
func (r ranking) standing(aimed, broken, allowed float64) ranked {
	halfDraw := 0.5 / float64(len(r))
	if broken >= aimed-halfDraw && broken <= allowed+halfDraw {
		return r.at(broken + halfDraw)
	}
	return r.at(aimed)
}

// broken is the share of the draws in which a limit does not hold.
func (r ranking) broken() float64 {
	count := slices.IndexFunc(r, func(draw ranked) bool { return draw.severity <= feasibilityTolerance })
	if count < 0 {
		return 1
	}
	return float64(count) / float64(len(r))
}

// quantile goes on below 0 where many draws rest there, as those do that spend no day over a cap.
// It follows the slope of the draws that break a limit, so that a solver sees how much room it has.
func (r ranking) quantile(tail float64) float64 {
	q, broken := r.at(tail).severity, r.broken()
	if q != 0 || broken >= tail {
		return q
	}
	if slope := r.at(broken/2).severity / (broken / 2); broken > 0 && model.Finite(slope) {
		return -min(slope*(tail-broken), 1)
	}
	return q
}

// width is half the range of the severities within a window around the quantile.
func (r ranking) width(tail, window float64) float64 {
	worst, middle, best := r.at(tail-window).severity, r.at(tail).severity, r.at(tail+window).severity
	for _, width := range []float64{(worst - best) / 2, middle - best, r[0].severity - middle} {
		if width > 0 && model.Finite(width) {
			return max(width, leastWidth)
		}
	}
	return leastWidth
}
