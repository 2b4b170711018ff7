// Limits that hold with a confidence. Each evaluation takes a whole panel of draws, so there is no multistart:
// the caller finds the basins on single draws. Each start is solved roughly, on small panels that are chosen anew
// as the levels move. The best goes on with large ones, and is then shifted until the share is right.

package continuous

import (
	"cmp"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

const (
	// SmallPanel also serves the search for a schedule.
	SmallPanel, largePanel, largestPanel = 24, 64, 512
	// A panel is chosen anew until the levels move by less than settledRadius, and at most maxPanels times.
	settledRadius, maxPanels = 0.01, 5
	// Levels that never rest are no optimum if the last panel still changed the objective by maxSwing of its Scale.
	maxSwing = 0.05
	// maxShifts bounds the solves that make the share right.
	maxShifts = 12
	// The last solves end far inside the sampling error of the share, which is worth some tenths of a percent.
	panelDecrease, panelGap = 1e-7, 5e-5
	// A time has a corner or a jump in each draw, and a solve would spend all its iterations on those.
	timedDecrease, timedGap = 1e-5, 1e-3
)

func (s *search) panelSettings() goal.Settings {
	settings := goal.Settings{
		Decrease: panelDecrease, Gap: panelGap,
		OuterIterations: fineOuterIterations, InnerIterations: mediumInnerIterations,
	}
	if s.Model.MeasuresTime() {
		settings.Decrease, settings.Gap = timedDecrease, timedGap
	}
	return settings
}

// SearchWithConfidence returns the best optimum that the starts, the Guess and the Candidates lead to.
// It leaves g at the subdivision and with the panel of that.
func SearchWithConfidence(g *goal.Goal, starts [][]float64, options Options) (*Optimum, error) {
	s := search{Goal: g, Options: options, coarse: newBlocks(g, coarseBlocks), told: goal.Undefined}
	g.Progress = s.tell
	if s.Guess != nil {
		starts = append(slices.Clip(starts), s.Guess)
	}
	candidates, err := s.confidentCandidates()
	if err != nil {
		return nil, err
	}
	if err := s.findBasins(slices.Concat(starts, levelsOfAll(candidates))); err != nil {
		return nil, err
	}
	// Limits out of reach of those may be met from the ends of the ranges.
	if len(s.basins) == 0 || s.basins[0].coarseScore().Violation > 0 {
		if err := s.findBasins([][]float64{s.Constant(1), s.Constant(0.5), s.Constant(0)}); err != nil {
			return nil, err
		}
	}
	if len(s.basins) == 0 {
		return nil, s.diagnose()
	}
	best := s.basins[0]
	if err := s.finishWithConfidence(best); err != nil {
		return nil, err
	}
	for _, c := range candidates {
		if byScore(c, best) < 0 {
			c.Converged = best.Converged && !s.clearlyBetter(c, best, contenderMargin)
			best = c
			err = cmp.Or(s.Empanel(c.State, c.Levels, largePanel), s.measure(c))
		}
	}
	return best, cmp.Or(g.Err(), err)
}

// Assess scores some levels on all the seen draws. It leaves g at their subdivision and with their panel.
func Assess(g *goal.Goal, levels []float64) (*Optimum, error) {
	s := search{Goal: g, coarse: newBlocks(g, coarseBlocks)}
	o := &Optimum{Levels: levels, State: g.NewState()}
	if err := g.Empanel(o.State, levels, largePanel); err != nil {
		return nil, err
	}
	return o, s.measure(o)
}

// confidentCandidates returns those that meet the limits often enough.
func (s *search) confidentCandidates() (feasible []*Optimum, err error) {
	for _, levels := range s.Candidates {
		c := &Optimum{Levels: levels, State: s.NewState()}
		if err := s.Empanel(c.State, levels, SmallPanel); err != nil {
			return nil, err
		}
		if s.Score(c.State, levels).Violation <= coarseViolation && s.measure(c) == nil && c.Feasible() {
			feasible = append(feasible, c)
		}
	}
	return feasible, nil
}

func (s *search) findBasins(starts [][]float64) error {
	var tried [][]float64
	for _, levels := range starts {
		o := &Optimum{Levels: levels, State: s.NewState(), coarse: s.coarse.fit(levels)}
		if slices.ContainsFunc(tried, func(x []float64) bool { return distance(x, o.coarse) < sameBasinRadius }) {
			continue
		}
		tried = append(tried, o.coarse)
		if _, err := s.followPanels(o, coarseBlocks, SmallPanel, coarseSettings); err != nil {
			return err
		}
		if o.Score != goal.Undefined {
			s.addBasin(o)
		}
	}
	return nil
}

// followPanels solves until the levels rest. It scores them on a panel that they were not solved for.
// It returns by how much the last solve changed the objective, if the levels have not come to rest.
func (s *search) followPanels(o *Optimum, blocks, size int, settings goal.Settings) (swing float64, err error) {
	for count, moved := 0, true; ; count++ {
		o.State = o.State.WarmStart(s.NewState())
		if err := s.Empanel(o.State, o.Levels, size); err != nil {
			return 0, err
		}
		if !moved {
			swing = 0
		}
		if !moved || count == maxPanels {
			s.rescore(o)
			return swing, nil
		}
		before, last := o.coarse, o.Objective
		s.solveOnBlocks(o, blocks, settings)
		swing = math.Abs(o.Objective - last)
		known := func(basin *Optimum) bool { return basin != o && distance(o.coarse, basin.coarse) < sameBasinRadius }
		moved = distance(before, o.coarse) > settledRadius && !slices.ContainsFunc(s.basins, known)
		// Levels that move with each large panel follow its errors.
		if moved && count > 0 && size >= largePanel {
			size = min(2*size, largestPanel)
		}
		if o.Violation > coarseViolation {
			o.State = s.NewState()
			moved = moved && count == 0
		}
	}
}

// rescore lets a solve that was feasible on its own panel count as that, at the cost of what it now misses by.
func (s *search) rescore(o *Optimum) {
	wasFeasible := o.Violation <= coarseViolation
	o.Score = s.Score(o.State, o.Levels)
	o.Estimate = o.Objective
	for i, excess := range s.Excesses(o.Levels) {
		o.Estimate += float64(o.State.Multiplier(i) * excess)
	}
	if wasFeasible && model.Finite(o.Estimate) {
		o.Violation = 0
	}
}

func (s *search) finishWithConfidence(o *Optimum) error {
	s.basins = nil
	swing, err := s.followPanels(o, s.Decisions, largePanel, mediumSettings)
	if err != nil {
		return err
	}
	o.Unshifted = slices.Clone(o.Levels)
	for solves := range maxShifts {
		mesh, err := s.AccurateMesh(o.State, o.Levels)
		if err == nil && !mesh.Equal(s.Mesh) {
			err = s.Subdivide(mesh)
		}
		if err != nil {
			return err
		}
		if s.ConfirmWorstCases(o.State, o.Levels) && solves > 0 && mesh.Equal(o.Mesh) {
			o.Score = s.Score(o.State, o.Levels)
			o.Converged = o.Converged && swing <= maxSwing*s.Scale(o.Objective)
			return nil
		}
		s.solveOnBlocks(o, s.Decisions, s.panelSettings())
	}
	o.Converged = false
	return nil
}
