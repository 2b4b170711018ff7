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

	"github.com/cordon-sim/cordon/optimize/internal/parallel"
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
	// Under leastWidth, the members' own smoothing would reorder them. It also serves where all severities are equal.
	leastWidth = 0.01
	leastPanel = 8
	// The share of the seen draws is right within shareTolerance of its binomial error.
	shareTolerance = 0.1
	// widestMargin is the most of the tail that is given up for the error of the seen draws.
	widestMargin = 0.1
	// A solve has ended on the panel's quantile if that is within bindingSlack of 0. Less is not worth gaining.
	bindingSlack = 1e-4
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

	members  []member
	quantile smoothQuantile
	shift    float64
	easings  int
	lastMiss miss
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
				varies[i] = varies[i] || differ(value, nominal[i])
			}
		}
	}
	return varies, nil
}

// differ is false for what may be rounding error, and for NaN.
func differ(a, b float64) bool { return math.Abs(a-b) > spreadNoise*min(math.Abs(a), math.Abs(b)) }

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
	// An Evaluator keeps the finer steps that a draw's pulses need. So each run of draws has its own,
	// and no value depends on which worker takes it.
	const run, runsPerBatch = 64, 16
	rows := g.stepLevels(levels)
	all := make([]outputs, len(points))
	for first := 0; first < len(points); first += run * runsPerBatch {
		var draws []*realization
		for _, point := range points[first:min(first+run*runsPerBatch, len(points))] {
			draws = append(draws, g.draw(point))
		}
		runs := slices.Collect(slices.Chunk(draws, run))
		errs := make([]error, len(runs))
		parallel.Share(g.Workers, len(runs), func(_, i int) { errs[i] = g.surveyRun(all[first+i*run:], runs[i], rows) })
		if err := cmp.Or(g.Err(), cmp.Or(errs...)); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (g *Goal) surveyRun(dst []outputs, draws []*realization, rows []float64) error {
	e, err := g.Model.NewEvaluator(g.evaluation(g.chance.formulas, false), g.Parameters)
	if err != nil {
		return err
	}
	defer e.Close()
	for i, draw := range draws {
		dst[i] = slices.Repeat([]float64{math.NaN()}, len(g.chance.formulas))
		if g.Err() == nil && g.Model.Check(g.Grid, draw.parameters) == nil {
			e.SetParameters(draw.parameters)
			e.Values(dst[i], rows)
		}
	}
	return nil
}

// excess is that of a limit in one draw. It is +Inf where that has no value.
func (c *chance) excess(limit int, out outputs) (excess, slope float64) {
	excess, slope = c.limits[limit].Excess(out.metric(limit), out.bound(limit))
	return nanAsWorst(excess), slope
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

// DrawOnQuantile is DesignPoint among all the seen draws.
// Of draws that tie there, it takes the first to get worse as the levels move towards bolder ones.
func (g *Goal) DrawOnQuantile(levels, bolder []float64) ([]float64, error) {
	r, err := g.rankSeen(g.Chance.Seen, levels)
	if err != nil {
		return nil, err
	}
	chosen := r.at(g.tail())
	var tied [][]float64
	for _, draw := range r {
		if draw.severity == chosen.severity {
			tied = append(tied, draw.point)
		}
	}
	const firstMove = 1.0 / 1024
	for move := firstMove; len(tied) > 1 && move <= 1; move *= 2 {
		moved := slices.Clone(levels)
		for i := range moved {
			moved[i] += float64(move * (bolder[i] - levels[i]))
		}
		if r, err = g.rankSeen(tied, moved); err != nil {
			return nil, err
		}
		if r[0].severity > chosen.severity {
			return g.draw(r[0].point).parameters, nil
		}
	}
	return g.draw(chosen.point).parameters, nil
}

// Tails is how many of the seen draws break an uncertain limit, over how many may.
func (g *Goal) Tails(levels []float64) float64 {
	r, err := g.rankSeen(g.Chance.Seen, levels)
	if err != nil {
		return math.Inf(1)
	}
	return r.broken() / g.tail()
}

// Reaches reports whether some levels keep the certain limits, and the others in enough of the seen draws.
func (g *Goal) Reaches(levels []float64) bool {
	for i, excess := range g.Excesses(levels)[:len(g.chance.certain)] {
		if !g.Constraints[i].Holds(excess) {
			return false
		}
	}
	return g.Tails(levels) <= 1
}

// CertainObjective reports whether the objective is the same in every draw.
func (g *Goal) CertainObjective() bool { return g.certainObjective }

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
	c.shift, c.easings, c.lastMiss = 0, 0, miss{}
	// Draws that hardly differ need few to stand for them.
	if r.at(g.tail()-g.window()).severity-r.at(g.tail()+g.window()).severity < leastWidth/2 && r[0].severity != 0 {
		size = leastPanel
	}
	if err := g.seat(g.choose(r, g.affordable(size))); err != nil {
		return err
	}
	s.scenarios[0].peaks = nil
	clear(s.scenarios[0].offsets)
	g.shiftTo(r.quantile(g.tail()), levels)
	return nil
}

// affordable cuts a panel down for a model that is dear.
func (g *Goal) affordable(size int) int {
	const work, alwaysAfforded = 4_000_000, 64
	return min(size, max(alwaysAfforded, work/g.trajectoryWork()))
}
