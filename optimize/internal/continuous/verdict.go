// An answer has converged only if it passes a test of optimality. That progress has stopped shows little: a method of
// the first order stalls, far from any optimum, under limits that bind for long. Where one fails, the other goes on.
//
// Where the equations kink or jump, an optimum may be a corner, at which no gradient vanishes. A descent that ends
// with a large residual is then repeated from there, with fresh multipliers and wide smoothing, and must gain nothing.

package continuous

import (
	"math"
	"slices"
)

const (
	// The largest KKT residual of an answer. That of a descent overstates what is left to gain by far,
	// since it takes no account of curvature.
	maxNewtonResidual  = 2e-3
	maxDescentResidual = 1e-2
	// maxDualGap is the share of the Scale by which a robust answer with a larger one may lie above its dual bound.
	maxDualGap = 1e-3

	// A corner counts as an optimum once a repeat gains less than the share cornerGain of the Scale.
	cornerGain = 1e-4
	maxRepeats = 12
)

// solveAccurately makes an optimum as accurate as the grid asks, and sets whether it has converged.
func (s *search) solveAccurately(o *Optimum) error {
	if o.hopeless {
		return s.measure(o)
	}
	triedNewton := o.newton != nil
	if triedNewton {
		if s.finishes(o) {
			return nil
		}
		s.release(o)
		s.solveOnBlocks(o, s.Decisions, fineSettings)
	}
	if err := s.descendAccurately(o); err != nil {
		return err
	}
	stationary := o.Residual <= maxDescentResidual
	if o.Feasible() && o.Converged && stationary {
		return nil
	}
	if o.Feasible() && o.Converged && s.Robust() && s.nearDualBound(o) {
		o.Residual = math.NaN()
		return nil
	}
	equations, err := s.Transcribe()
	if err != nil {
		return err
	}
	smooth := equations != nil && !equations.Kinked && !s.Robust()
	if !triedNewton && (smooth || s.Constrained()) && s.rescue(o) {
		return nil
	}
	if smooth || !o.Converged || !o.Feasible() {
		o.Converged = o.Converged && stationary
		return nil
	}
	return s.confirmCorner(o)
}

func (s *search) nearDualBound(o *Optimum) bool {
	b := newBlocks(s.Goal, s.Decisions)
	return s.ReachesDualBound(o.State, b, b.fit(o.Levels), o.Objective-float64(maxDualGap*s.Scale(o.Objective)))
}

func (s *search) finishes(o *Optimum) bool {
	o.Converged = s.finishNewton(o) && o.Residual <= maxNewtonResidual
	return o.Converged
}

// rescue goes on from where a descent stopped, by the interior-point method, and reports whether that has converged.
func (s *search) rescue(o *Optimum) bool {
	rescued := s.startNewton(o.Levels, warm, nil)
	if rescued == nil || !s.finishes(rescued) || s.clearlyBetter(o, rescued, fineGap) {
		return false
	}
	*o = *rescued
	return true
}

func (s *search) confirmCorner(o *Optimum) error {
	for range maxRepeats {
		again := &Optimum{Levels: slices.Clone(o.Levels), State: s.NewState()}
		s.solveOnBlocks(again, s.Decisions, fineSettings)
		if err := s.descendAccurately(again); err != nil {
			return err
		}
		if !s.clearlyBetter(again, o, cornerGain) {
			o.AtCorner = o.Residual > maxDescentResidual
			return nil
		}
		*o = *again
	}
	o.Converged = false
	return nil
}

// clearlyBetter reports whether a beats b by more than a share of the Scale.
func (s *search) clearlyBetter(a, b *Optimum, share float64) bool {
	ahead := a.Tolerant()
	ahead.Objective += float64(share * s.Scale(a.Objective))
	return ahead.Better(b.Tolerant())
}
