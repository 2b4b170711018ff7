package interior

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/optimize/internal/dense"
)

// A direction is Newton's step in every variable.
type direction struct {
	// variables has a row of the problem's Width for each stage: its states, and then its shares.
	variables, slacks []float64
	duals
}

func (s *Solver) newDirection() direction {
	return direction{
		variables: make([]float64, len(s.Stages)*s.Width), slacks: make([]float64, len(s.Rows)), duals: s.newDuals(),
	}
}

// residuals are what a step is to remove: the gap after each stage, and what the slack leaves of each row.
type residuals struct {
	gaps, misfits []float64
	// gapCosts has, for each stage, what its gap adds to the gradient of the cost to go from the next.
	gapCosts []float64
	// pulls has, for each row, the step in its multiplier were its value to stay. reduced has, for each stage,
	// the gradient of the cost to go, and then that by each share as it is eliminated.
	pulls, reduced, ahead []float64
}

func (s *Solver) newResiduals() residuals {
	return residuals{
		gaps: make([]float64, s.decisions*s.States), misfits: make([]float64, len(s.Rows)),
		pulls: make([]float64, len(s.Rows)), reduced: make([]float64, len(s.Stages)*s.Width),
		ahead: make([]float64, s.Width), gapCosts: make([]float64, s.decisions*s.Width),
	}
}

// takeResiduals adds those of a point to a multiple of the present ones. The system must have been factored.
func (s *Solver) takeResiduals(p *point, kept float64) {
	if kept == 0 {
		clear(s.gaps)
		clear(s.misfits)
	}
	for i, end := range p.ends {
		s.gaps[i] = float64(kept*s.gaps[i]) + (end - p.states[s.States+i])
	}
	for i, value := range p.rows {
		s.misfits[i] = float64(kept*s.misfits[i]) + (value + p.slacks[i])
	}
	clear(s.gapCosts)
	for k := range s.decisions {
		costs := s.row(s.gapCosts, k)[:dense.Width(s.States)]
		dense.AddRows(costs, s.statesOf(s.gaps, k), 1, s.costToGoOf(k+1), s.offsets[:s.States])
	}
}

// solve finds the step that removes the residuals, from the factors.
func (s *Solver) solve(d *direction, aim targets) {
	for i, misfit := range s.misfits {
		if !s.Rows[i].Equality {
			misfit += aim.rows[i]/s.multipliers[i] - s.at.slacks[i]
		}
		s.pulls[i] = s.stiffness[i] * misfit
	}
	for k := s.decisions; k >= 0; k-- {
		s.reduceStage(k, aim)
	}
	first := s.row(d.variables, 0)
	clear(first)
	free := slices.Clone(s.row(s.reduced, 0))
	s.reduce(free, s.States-s.Ceilings, s.freeGains, s.Ceilings)
	s.substitute(first, free, s.States-s.Ceilings, s.freeGains, s.freePivots)
	for k := range s.Stages {
		s.advance(d, k)
	}
	for i, share := range s.at.shares {
		move := s.shareStep(d, i)
		d.lower[i] = (aim.lower[i]-float64(s.lower[i]*move))/share - s.lower[i]
		d.upper[i] = (aim.upper[i]+float64(s.upper[i]*move))/(1-share) - s.upper[i]
	}
}

func (s *Solver) shareStep(d *direction, i int) float64 {
	return d.variables[i/s.Controls*s.Width+s.States+i%s.Controls]
}

// reduceStage finds the gradient of the cost to go from stage k, given that from the next.
func (s *Solver) reduceStage(k int, aim targets) {
	gradient, states := s.row(s.reduced, k), s.offsets[:s.States]
	copy(gradient, s.gradientOf(k))
	for state, costate := range s.statesOf(s.costates, k) {
		// The first states are given, or else free, and so have no gap to pay for.
		if k > 0 {
			gradient[state] -= costate
		}
	}
	s.addRows(gradient, k, s.pulls)
	if k == s.decisions {
		return
	}
	for control, share := range s.sharesOf(s.at.shares, k) {
		i := k*s.Controls + control
		gradient[s.States+control] += aim.upper[i]/(1-share) - aim.lower[i]/share
	}
	floats.AddTo(s.ahead, s.row(s.reduced, k+1), s.row(s.gapCosts, k))
	dense.AddRows(gradient, s.ahead, 1, s.derivatives[k].End, states)
	s.reduce(gradient, s.States, s.gainsOf(k), s.Controls)
}

// reduce takes some variables out of a gradient, from first on, as eliminate took them out of its Hessian.
func (s *Solver) reduce(gradient []float64, first int, gains []float64, count int) {
	for i := range count {
		weight := [1]float64{gradient[first+i]}
		dense.AddRows(gradient, weight[:], 1, gains, s.offsets[i:i+1])
	}
}

// substitute finds the steps of those variables, given the steps before first.
func (s *Solver) substitute(step, gradient []float64, first int, gains, pivots []float64) {
	clear(step[first:])
	for i, pivot := range slices.Backward(pivots) {
		step[first+i] = dense.Dot(step, s.row(gains, i)) - gradient[first+i]/pivot
	}
}

// advance completes the step of stage k, whose states have theirs, and gives the next states theirs.
func (s *Solver) advance(d *direction, k int) {
	step, derivatives := s.row(d.variables, k), &s.derivatives[k]
	copy(s.statesOf(d.costates, k), s.row(s.reduced, k))
	if k < s.decisions {
		s.substitute(step, s.row(s.reduced, k), s.States, s.gainsOf(k), s.sharesOf(s.pivots, k))
		next := s.row(d.variables, k+1)[:s.States]
		dense.Dots(next, step, derivatives.End)
		floats.Add(next, s.statesOf(s.gaps, k))
	}
	for row := s.Stages[k].FirstRow; row < s.Stages[k].EndRow; row++ {
		change := dense.Dot(step, s.row(derivatives.Rows, row-s.Stages[k].FirstRow))
		d.multipliers[row] = s.pulls[row] + float64(s.stiffness[row]*change)
		if !s.Rows[row].Equality {
			d.slacks[row] = float64(compliance*d.multipliers[row]) - s.misfits[row] - change
		}
	}
}

// completeCostates adds what their steps owe to those of the states. Only a direction that is taken needs that.
func (s *Solver) completeCostates(d *direction) {
	for k := range s.Stages {
		costates := s.statesOf(d.costates, k)
		copy(s.ahead, costates)
		dense.AddRows(s.ahead[:dense.Width(s.States)], s.row(d.variables, k), 1, s.costToGoOf(k), s.offsets[:s.States])
		copy(costates, s.ahead)
	}
}

// slope is the derivative of the merit along a direction.
func (s *Solver) slope(d *direction) float64 {
	barrier := 0.0
	for i, slack := range s.at.slacks {
		if !s.Rows[i].Equality {
			barrier -= d.slacks[i] / slack
		}
	}
	for i, share := range s.at.shares {
		barrier += float64(s.shareStep(d, i) * (1/(1-share) - 1/share))
	}
	objective := dense.Dot(s.row(d.variables, s.decisions)[:s.States], s.derivatives[s.decisions].End)
	return objective + float64(s.mu*barrier)
}
