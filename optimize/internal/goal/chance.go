// Limits that must hold together in a share of some draws. A draw's severity is its largest excess, so they
// are one constraint: that a quantile of the severities is not positive.
//
// There are thousands of draws, and too many to descend on. So the Goal evaluates a panel of a few dozen
// (panel.go), most of them from near the quantile, each weighted by the draws that it stands for. A shift makes
// the panel's quantile that of all the draws. The panel is chosen, and the shift set, under some levels, and a solver
// renews both as it moves away from those. To all else in this package, the problem is then a nominal one.

package goal

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/team"
)

// A Chance is an optimize.Confidence, without what the solver must not see.
type Chance struct {
	Share      float64
	Parameters func(dst, point []float64)
	Seen       [][]float64
	Points     [][]float64
	Weights    []float64
}

const (
	// What is the same in probedDraws, under each of probedShares of the controls, is taken to be certain.
	probedDraws = 128
	// A panel is chosen from rankedDraws, or from enough for rankedInTail to lie beyond the quantile.
	rankedDraws, rankedInTail = 2048, 100
	// The quantile is smoothed over windowShare of the tail on either side.
	windowShare = 0.6
	// fallbackWidth serves where the severities there are all equal.
	fallbackWidth = 0.01
	// The share of the seen draws is right within shareTolerance of its binomial error.
	shareTolerance = 0.1
	// widestMargin is the most of the tail that is given up for the error of the seen draws.
	widestMargin = 0.1
	// After mostEasings, a shift only rises, so that a search over few schedules cannot go round in circles.
	mostEasings = 4
)

var probedShares = []float64{0.5, 0, 1, 0.25}

// chance is what a Goal knows of its Chance.
type chance struct {
	// limits are the user's constraints. certain and uncertain list them by index.
	limits             []Constraint
	certain, uncertain []int
	// formulas are those of one draw.
	formulas []string
	// scouts evaluate draws that are not on the panel, one for each worker.
	scouts []*model.Evaluator

	members  []member
	quantile smoothQuantile
	shift    float64
	easings  int
	// margin is added to the share, for the error of the seen draws. It is 0 until it is measured.
	margin float64
}

// A member of the panel has a weight among the draws, or else in the mean of the objective.
type member struct {
	*realization
	weight, objectiveWeight float64
}

// Uncertain reports whether the problem has a Chance.
func (g *Goal) Uncertain() bool { return g.chance != nil }

// joint is the index of the constraint that stands for the uncertain limits, or -1.
func (g *Goal) joint() int {
	if g.chance == nil || len(g.chance.uncertain) == 0 {
		return -1
	}
	return len(g.chance.certain)
}

func (g *Goal) draw(point []float64) *realization {
	r := &realization{point: point, parameters: make([]float64, len(g.Parameters))}
	g.Chance.Parameters(r.parameters, point)
	return r
}

// takeChance turns a nominal Goal, which has its scales, into one whose constraints are the certain and the joint.
func (g *Goal) takeChance() error {
	c := &chance{limits: g.Constraints, formulas: g.formulas}
	g.chance = c
	varies, err := g.probe()
	if err != nil {
		return err
	}
	g.certainObjective = !varies[objectiveIndex]
	g.Constraints = nil
	for i, limit := range c.limits {
		switch {
		case !varies[metricIndex(i)] && !varies[metricIndex(i)+1]:
			c.certain = append(c.certain, i)
			g.Constraints = append(g.Constraints, limit)
		case limit.Equality:
			return fmt.Errorf("%s differs from draw to draw, so it equals %s in hardly any: give it a min and a max",
				limit.Metric, limit.Bound)
		default:
			c.uncertain = append(c.uncertain, i)
		}
	}
	if len(c.uncertain) > 0 {
		g.Constraints = append(g.Constraints, Constraint{Bound: "0", Sign: 1, scale: 1})
	}
	g.outputs = make(outputs, metricIndex(len(g.Constraints)))
	g.adjoints = make(outputs, len(g.outputs))
	g.violations = make([]float64, len(g.Constraints))
	return g.seat(nil)
}

// probe marks the formulas that differ between draws.
func (g *Goal) probe() (varies []bool, err error) {
	varies = make([]bool, len(g.formulas))
	points := slices.Concat(spread(g.Chance.Seen, probedDraws), g.Chance.Points)
	for _, share := range probedShares {
		levels := g.Constant(share)
		nominal := slices.Clone(g.exact(g.nominal(), levels))
		all, err := g.survey(points, levels)
		if err != nil {
			return nil, err
		}
		for _, out := range all {
			for i, value := range out {
				varies[i] = varies[i] || value != nominal[i] && !math.IsNaN(value+nominal[i]) && !isRounding(value, nominal[i])
			}
		}
	}
	return varies, nil
}

func isRounding(a, b float64) bool { return math.Abs(a-b) <= spreadNoise*math.Abs(a) }

// spread returns about count of the points, in runs from all over them. A stride would resonate with a sequence.
func spread(points [][]float64, count int) (chosen [][]float64) {
	const runs = 16
	if len(points) <= count {
		return points
	}
	for run := range runs {
		chosen = append(chosen, points[run*len(points)/runs:][:count/runs]...)
	}
	return chosen
}

// survey returns the formulas at each point. They are NaN where the model has no value.
func (g *Goal) survey(points [][]float64, levels []float64) ([]outputs, error) {
	const batch = 512
	c := g.chance
	for len(c.scouts) < max(g.Workers, 1) {
		scout, err := g.Model.NewEvaluator(g.evaluation(c.formulas, false), g.Parameters)
		if err != nil {
			return nil, err
		}
		c.scouts = append(c.scouts, scout)
	}
	rows := g.stepLevels(levels)
	all := make([]outputs, 0, len(points))
	for some := range slices.Chunk(points, batch) {
		draws := make([]*realization, len(some))
		for i, point := range some {
			draws[i] = g.draw(point)
		}
		found := make([]outputs, len(some))
		team.Share(len(c.scouts), len(some), func(worker, i int) {
			found[i] = slices.Repeat([]float64{math.NaN()}, len(c.formulas))
			if g.Err() == nil && g.Model.Check(g.Grid, draws[i].parameters) == nil {
				c.scouts[worker].SetParameters(draws[i].parameters)
				c.scouts[worker].Values(found[i], rows)
			}
		})
		all = append(all, found...)
	}
	return all, g.Err()
}

// excess is that of a limit in one draw. It is +Inf where that has no value.
func (c *chance) excess(limit int, out outputs) (excess, slope float64) {
	excess, slope = c.limits[limit].Excess(out.metric(limit), out.bound(limit))
	return nanAsWorst(excess), slope
}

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

// tail is the share of the seen draws that may break a limit.
func (g *Goal) tail() float64 { return 1 - g.Chance.Share - g.chance.margin }

func (g *Goal) window() float64 { return windowShare * min(g.tail(), 1-g.tail()) }

func (g *Goal) rankSeen(points [][]float64, levels []float64) (ranking, error) {
	all, err := g.survey(points, levels)
	if err != nil {
		return nil, err
	}
	return g.chance.rank(points, all, g.chance.uncertain...), nil
}

func (g *Goal) rankSome(levels []float64) (ranking, error) {
	return g.rankSeen(spread(g.Chance.Seen, max(rankedDraws, int(rankedInTail/g.tail()))), levels)
}

// DesignPoint returns the parameters of the draw at the quantile, under some levels.
func (g *Goal) DesignPoint(levels []float64) ([]float64, error) {
	r, err := g.rankSome(levels)
	if err != nil {
		return nil, err
	}
	return g.draw(r.at(g.tail()).point).parameters, nil
}

// Empanel chooses a panel of at most this size under some levels. It keeps the multipliers of s.
func (g *Goal) Empanel(s *State, levels []float64, size int) error {
	if g.joint() < 0 {
		return nil
	}
	c := g.chance
	r, err := g.rankSome(levels)
	if err != nil {
		return err
	}
	c.quantile = smoothQuantile{tail: g.tail(), width: r.width(g.tail(), g.window())}
	c.shift, c.easings = 0, 0
	if err := g.seat(g.choose(r, size)); err != nil {
		return err
	}
	s.scenarios[0].peaks = nil
	clear(s.scenarios[0].offsets)
	g.shiftTo(r.quantile(g.tail()), levels)
	return nil
}

// width is half the range of the severities within a window around the quantile.
func (r ranking) width(tail, window float64) float64 {
	const leastWidth = 1e-7
	worst, middle, best := r.at(tail-window).severity, r.at(tail).severity, r.at(tail+window).severity
	for _, width := range []float64{(worst - best) / 2, middle - best, r[0].severity - middle} {
		if width > leastWidth && model.Finite(width) {
			return width
		}
	}
	return fallbackWidth
}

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
		for _, draw := range r[int(g.tail()*count):] {
			held[draw.index] = 1
		}
		c.margin = min(max(batchError(held), 1/count), widestMargin*(1-g.Chance.Share))
	}
	tail := g.tail()
	tolerance := max(shareTolerance*math.Sqrt(tail*(1-tail)/count), 1/count)
	believed := g.jointValue(levels) <= feasibilityTolerance
	meets := r.broken() <= tail+min(tolerance, c.margin)
	// A limit that does not bind has room that nothing wants.
	wasteful := r.broken() < tail-tolerance && c.easings < mostEasings &&
		g.jointValue(levels) > r.quantile(tail)+float64(c.quantile.width*tolerance/g.window())
	if believed && meets && !wasteful {
		return true
	}
	if meets {
		c.easings++
	}
	g.shiftTo(r.quantile(tail), levels)
	if meets && r.quantile(tail) > 0 {
		g.shiftTo(0, levels)
	}
	clear(s.scenarios[0].offsets)
	return !believed && !meets
}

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

// Standings returns one for each of the user's limits, and the share of the seen draws in which all uncertain ones hold.
func (g *Goal) Standings(levels []float64) (all []Standing, share float64, err error) {
	c := g.chance
	surveyed, err := g.survey(g.Chance.Seen, levels)
	if err != nil {
		return nil, 0, err
	}
	out := g.exact(g.nominal(), levels)
	for i, limit := range c.limits {
		standing := Standing{Constraint: limit, Index: slices.Index(c.certain, i), Weight: 1}
		if standing.Index >= 0 {
			standing.Value, standing.Bound = out.metric(standing.Index), out.bound(standing.Index)
		} else {
			draw := c.rank(g.Chance.Seen, surveyed, i).at(g.tail())
			standing.Value, standing.Bound, standing.Point = draw.outputs.metric(i), draw.outputs.bound(i), draw.point
			standing.Index, standing.Weight = g.joint(), g.plain.sweeper.(*panel).partOf(i)
		}
		all = append(all, standing)
	}
	return all, 1 - c.rank(g.Chance.Seen, surveyed, c.uncertain...).broken(), nil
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
