package model

import (
	"math"
	"slices"
)

// A rate such as doses × S / (S + 100) stops a state just short of 0. A step may leap over that narrow stop, to
// where the rate is large again, and so may a step of half the length: both then agree on a wrong answer. What gives
// it away is that the state has changed its sign, though at 0 its rate would not have taken it on.

// ratesAt returns the derivative of each state and integral, with every switch decided by its operands.
func (r run) ratesAt(time float64, states, levels []float64) []float64 {
	cells := make([]float64, r.cell.Cells)
	r.loadMoment(cells, time, states, levels)
	rates := make([]float64, r.cell.Extrema-r.cell.States)
	r.plain.Rates.Run(rates, cells, 1)
	return rates
}

// overshooter returns a state that has passed such a stop on its way from before to after, at a time, or else -1.
func (r run) overshooter(time float64, before, after, levels []float64) int {
	for i, value := range after {
		if !(value*before[i] < 0) || math.Abs(value) <= noise*largest(after) {
			continue
		}
		atZero := slices.Clone(after)
		atZero[i] = 0
		if r.ratesAt(time, after, levels)[i]*value > 0 && r.ratesAt(time, atZero, levels)[i]*value <= 0 {
			return i
		}
	}
	return -1
}

// overshoot returns the first from one grid time to the next, or nil.
func (s *solution) overshoot() *discrepancy {
	if !slices.Contains(s.signed[:len(s.system.States)], true) {
		return nil
	}
	for step := range s.grid.Steps {
		if i := s.overshooter(s.grid.time(step+1), s.states(step), s.states(step+1), s.controls(step)); i >= 0 {
			return &discrepancy{what: s.describeColumn(i), step: step, ratio: math.Inf(1)}
		}
	}
	return nil
}
