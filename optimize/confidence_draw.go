package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/optimize/internal/continuous"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// Optima for single draws start the search under a confidence. Where the same draws are the severe ones whatever is
// done, the optimum for the draw on the quantile is also the answer. A smoothed quantile can miss that,
// if the limit has a corner or a jump there.

const (
	// The optimum for one draw is followed up if at most nearTails times as many draws break it as may.
	// Under spareTails times as many, a strategy may be more cautious than it needs to be.
	nearTails, spareTails = 3, 0.95
	// clearGain is the share of the objective that another strategy must gain. Less is within the share's tolerance.
	clearGain = 2e-3
	// edgeHalvings find where a line between two strategies begins to reach the confidence.
	edgeHalvings = 12
	// If a miss is mended for under the share cheapMend of the objective, the search had all but ended.
	cheapMend = 0.01
	// Making the share right seldom costs the share dearShift of the objective.
	dearShift = 0.03

	atEdge = "converged at a jump: the best strategy found was moved until it just reached the confidence"
	atDraw = "converged: the optimum for the draw on the quantile reaches the confidence"
)

// certainOptima each have the best levels first. A solve that fails leaves none.
type certainOptima struct {
	// severe are for a draw that is as severe as the confidence asks to withstand.
	nominal, severe [][]float64
}

func (p Problem) certainOptima(g *goal.Goal, settings Settings) (c certainOptima) {
	c.nominal, _ = p.optimaAt(g, settings, p.Parameters)
	if len(c.nominal) == 0 {
		return c
	}
	if parameters, err := g.DesignPoint(c.nominal[0]); err == nil {
		c.severe, _ = p.optimaAt(g, settings, parameters)
	}
	return c
}

// optimaAt returns the best levels first, and the status of those.
func (p Problem) optimaAt(g *goal.Goal, settings Settings, parameters []float64) (all [][]float64, status Status) {
	p.Confidence, p.Parameters, settings.Progress = nil, parameters, nil
	result, err := Solve(g.Context(), p, settings)
	if err != nil {
		return nil, ""
	}
	all = append(all, g.ByDecision(result.Strategy.Levels))
	if result.Second != nil {
		all = append(all, g.ByDecision(result.Second.Strategy.Levels))
	}
	return all, result.Status
}

// A contest sets other strategies against the result of a search.
type contest struct {
	g *goal.Goal
	// Result is the best so far, at the levels.
	Result
	levels []float64
	// unshifted is as in continuous.Optimum.
	unshifted []float64
}

// challenge returns the best of a contest, once it has met the optima for single draws and what lies between.
func (p Problem) challenge(c contest, settings Settings, optima certainOptima) (Result, error) {
	g := c.g
	safer := slices.Concat(optima.severe, [][]float64{g.Constant(1), g.Constant(0.5), g.Constant(0)})
	if c.Status == Infeasible {
		c.mend(c.levels, safer)
	}
	// A search that has paid dearly for the last of its share has fitted its panel, and not the draws.
	if c.unshifted != nil && c.gain(c.unshifted) > dearShift*math.Abs(c.Objective) {
		c.mend(c.unshifted, safer)
	}
	promising := len(optima.severe) > 0 && (c.Status != OK || c.mayLoseTo(optima.severe[0]))
	promising = promising && g.Tails(optima.severe[0]) <= nearTails
	if promising {
		c.enter(optima.severe[0], c.Status == OK, atDraw)
	}
	c.ease(slices.Concat(optima.severe, optima.nominal))
	if !promising {
		return c.Result, g.Err()
	}
	// The draws are ranked best under the levels that came closest.
	parameters, err := g.DrawOnQuantile(c.levels, optima.nominal[0])
	if err != nil {
		return Result{}, err
	}
	if found, status := p.optimaAt(g, settings, parameters); status == OK {
		c.meetDraw(found[0])
	}
	return c.Result, g.Err()
}

// meetDraw is given the optimum for the draw on the quantile, which also confirms a result that costs about as much.
// It says nothing of a mean.
func (c *contest) meetDraw(levels []float64) {
	telling := c.g.CertainObjective()
	c.enter(levels, telling || c.Status == OK, atDraw)
	c.ease([][]float64{levels})
	if c.Status == NotConverged && telling && math.Abs(c.gain(levels)) <= cheapMend*math.Abs(c.Objective) {
		c.Status, c.Reason = OK, "converged: the optimum for the draw on the quantile costs about as much"
	}
}

// ease moves a result that has room to spare towards each of some cheaper levels, as far as the confidence allows.
func (c *contest) ease(cheaper [][]float64) {
	for _, levels := range cheaper {
		if c.Status != Infeasible && c.mayLoseTo(levels) && c.g.Tails(c.levels) < spareTails {
			c.enter(edge(c.g, levels, c.levels), c.Status == OK, atEdge)
		}
	}
}

func (c *contest) objective(levels []float64) float64 {
	return userObjective(c.g, c.g.Score(c.g.NewState(), levels))
}

func (c *contest) gain(levels []float64) float64 {
	return c.g.Sign * (c.Objective - c.objective(levels))
}

// mayLoseTo goes by the objective alone.
func (c *contest) mayLoseTo(levels []float64) bool {
	return c.Status == Infeasible || c.gain(levels) > clearGain*math.Abs(c.Objective)
}

// enter takes some levels for the best, if they are clearly better and reach the confidence.
func (c *contest) enter(levels []float64, converged bool, reason string) {
	if !c.mayLoseTo(levels) {
		return
	}
	o, err := continuous.Assess(c.g, levels)
	if err != nil || !o.Feasible() {
		return
	}
	rival, err := newResult(c.g, o.State, levels, reason)
	if err != nil || rival.Status != OK {
		return
	}
	if !converged {
		rival.Status, rival.Reason = NotConverged, unsettled
	}
	c.Result, c.levels = rival, levels
}

// mend moves levels that miss the confidence towards each of some others that reach it, as little as it takes.
func (c *contest) mend(short []float64, others [][]float64) {
	objective := c.objective(short)
	for _, other := range others {
		if c.g.Reaches(other) {
			mended := edge(c.g, short, other)
			cheap := math.Abs(c.objective(mended)-objective) <= cheapMend*math.Abs(objective)
			c.enter(mended, cheap || c.Status == OK, atEdge)
		}
	}
}

// edge returns the levels that just reach the confidence, on the line to some that are enough.
// It needs no gradient, which a limit that jumps lacks.
func edge(g *goal.Goal, short, enough []float64) []float64 {
	for range edgeHalvings {
		middle := floats.AddTo(make([]float64, len(short)), short, enough)
		floats.Scale(0.5, middle)
		if g.Reaches(middle) {
			enough = middle
		} else {
			short = middle
		}
	}
	return enough
}
