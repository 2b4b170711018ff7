// Package discrete finds schedules: strategies with few policies and few switches. A policy is a level for each
// control, and a period is a run of steps under one policy.
//
// Exhaustive tries every schedule (exhaustive.go), and LocalSearch is the paper's method (localsearch.go).
// Search is a memetic algorithm, followed by rounding:
//
//  1. Seeds follow the continuous optimum, or ignore it (seeds.go, cluster.go, segment.go, sumup.go).
//  2. For a given order of policies, the switch times and levels are optimised as real numbers (relax.go).
//  3. A pool of such relaxed schedules evolves by mutation of the order (evolve.go, mutate.go).
//  4. Diving puts the levels on a stepped menu, where the pool evolves again (dive.go).
//  5. The best are rounded to whole steps (repair.go), and polished against the exact model
//     (polish.go, coordinate.go, freelevels.go, iterated.go).
//
// Every random choice comes from one stream with a fixed seed, so the order of the draws is part of the result.
// Budgets count evaluations, and never time.
package discrete

import (
	"math/rand/v2"
	"slices"

	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

const (
	// phaseTrajectories is the count after which a phase starts nothing new: a second or so for a small model.
	phaseTrajectories = 200_000

	// Constraints cut the schedules into islands that mutation seldom leaves, so it pays to start afresh. There are
	// up to maxRestarts, and fewer for a dear model: one for every scoresPerRestart that polishWork pays for.
	maxRestarts      = 3
	scoresPerRestart = 2000

	// boundTolerance is the share of the Scale by which a relaxed schedule may trail the incumbent, and yet be
	// polished. It allows for the relaxation's own error, and a wider one polishes more schedules in vain.
	boundTolerance = 2e-5
	// polishedResolution is the number of steps within which two rounded schedules' switches count as the same.
	polishedResolution = 2

	// The smoothing starts narrower than in a continuous search, since each of many solves has few outer iterations.
	initialKinkWidth = 0.01
	initialPeakWidth = 0.1

	// A proposal has at most these counts. More would fit more optima, and slow each continuous search that asks.
	proposalPolicies = 4
	proposalSwitches = 4
)

// A Solution is a schedule that the rules allow, with its exact score and the State that gives that.
type Solution struct {
	Schedule
	goal.Score
	State *goal.State
}

func (s Solution) beats(other Solution) bool { return s.Tolerant().Better(other.Tolerant()) }

// better prefers the incumbent in a tie.
func better(incumbent, challenger Solution) Solution {
	if challenger.beats(incumbent) {
		return challenger
	}
	return incumbent
}

type search struct {
	space
	// continuous is the levels of the continuous optimum.
	continuous []float64
	random     *rand.Rand
	// initial is the State that solves start from. It has the worst cases of the continuous optimum.
	initial *goal.State
	// onMenu says that candidates have the menu's policies, and no longer any levels.
	onMenu bool

	// rows and table are working memory. Only one relaxation can use the rows at a time.
	rows  []float64
	table segmentTable
}

func newSearch(g *goal.Goal, rules Rules, continuous []float64) *search {
	s := &search{
		space:      newSpace(g, rules),
		continuous: continuous,
		random:     rand.New(rand.NewPCG(1, 2)),
		initial:    g.NewState(),
		rows:       make([]float64, g.Decisions*blendedWidth(g.Controls())),
	}
	s.initial.SetSmoothing(initialKinkWidth, initialPeakWidth)
	g.AddWorstCases(s.initial, continuous, relaxedSettings.Samples)
	return s
}

// Search looks for the best schedule, and returns none worse than the warm starts, which the rules must allow.
func Search(g *goal.Goal, rules Rules, continuous []float64, warmStarts ...Schedule) (Solution, error) {
	if err := g.Blend(); err != nil {
		return Solution{}, err
	}
	s := newSearch(g, rules, continuous)
	pool := s.buildPool(warmStarts)
	for range s.restarts() {
		if s.Trajectories < phaseTrajectories {
			pool = append(pool, s.buildPool(nil)...)
		}
	}
	slices.SortStableFunc(pool, byScore)

	incumbent := Solution{Schedule: s.round(constantSchedule(s.Low)), Score: goal.Undefined, State: s.initial}
	for _, schedule := range warmStarts {
		incumbent = better(incumbent, s.polish(schedule, s.initial))
	}
	incumbent = s.polishPool(pool, incumbent)
	if !s.freeLevels() {
		schedule := s.iteratedLocalSearch(incumbent)
		incumbent = better(incumbent, s.polish(schedule, incumbent.State))
	}
	return incumbent, g.Err()
}

// Propose returns the levels of a good schedule with few switches, as a start for a continuous search.
// If it finds none, it returns the levels that it was given.
func Propose(g *goal.Goal, continuous []float64) []float64 {
	s := newSearch(g, Rules{MaxPolicies: proposalPolicies, MaxSwitches: proposalSwitches, Hold: 1}, continuous)
	if err := g.Blend(); err != nil {
		return continuous
	}
	pool := s.buildPool(nil)
	if len(pool) == 0 {
		return continuous
	}
	return s.round(pool[0].Schedule).Levels(s.steps)
}

func (s *search) restarts() int {
	if !s.Constrained() {
		return 0
	}
	return min(maxRestarts, s.ScoresWithin(polishWork)/scoresPerRestart)
}

// buildPool returns the best relaxed schedules that come of one set of seeds, the best first.
func (s *search) buildPool(warmStarts []Schedule) (pool []candidate) {
	s.onMenu = s.Menu != nil
	for _, seed := range s.seeds() {
		pool = s.admit(pool, s.solveRelaxed(s.repair(seed), s.initial))
	}
	pool = s.evolve(pool)
	if !s.stepped() {
		return pool
	}
	s.onMenu = true
	return s.evolve(s.moveOntoMenu(pool, warmStarts))
}

// polishPool rounds and polishes each candidate that may beat the incumbent, and returns the new incumbent.
func (s *search) polishPool(pool []candidate, incumbent Solution) Solution {
	polished := map[uint64]bool{}
	limit := s.Trajectories + phaseTrajectories
	for _, c := range pool {
		if s.Trajectories >= limit {
			break
		}
		rounded := s.round(c.Schedule)
		key := rounded.hash(polishedResolution)
		if polished[key] || !s.mayBeat(c, incumbent) {
			continue
		}
		polished[key] = true
		incumbent = better(incumbent, s.polish(rounded, c.state))
	}
	return incumbent
}

// mayBeat takes a relaxed schedule's score as a lower bound on what rounding it can give.
func (s *search) mayBeat(c candidate, incumbent Solution) bool {
	if incumbent.Violation > 0 {
		return true
	}
	cutoff := incumbent.Objective + float64(boundTolerance*s.Scale(incumbent.Objective))
	return c.score.Violation == 0 && c.score.Objective < cutoff
}

// target is the continuous optimum's policy at a step.
func (s *search) target(step int) []float64 { return s.continuous[step*s.Controls():][:s.Controls()] }

// uniform draws from [0, 1). The conversion keeps the generator's own scaling from being fused with a sum.
func (s *search) uniform() float64 { return float64(s.random.Float64()) }

// oneIn is true with a probability of 1/n.
func (s *search) oneIn(n int) bool { return s.random.IntN(n) == 0 }

// favourFirst draws an index below n: 0 half of the time, and otherwise any.
func (s *search) favourFirst(n int) int {
	coin := s.random.IntN(2)
	return coin * s.random.IntN(n)
}
