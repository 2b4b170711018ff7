// The stopping tests of the outer loop, and the tolerances of its descents.
//
// No descent need be much more exact than the merit function is, so the inner tolerance follows the gap down.
// It is never below Settings.Decrease, and the gap's tolerance is never below Settings.Gap.

package goal

const (
	// initialDecrease is the tolerance of the first descent, whose multipliers are still a guess.
	initialDecrease = 1e-6
	// A later tolerance is at most decreaseShrink times the one before, and at most decreasePerGap times
	// the gap or the violation. Lower values take fewer outer iterations, with longer descents.
	decreaseShrink = 0.8
	decreasePerGap = 1e-3
	// These stand in for the tolerance before, and for decreasePerGap, while the gap's tolerance is loosened.
	looseDecrease       = 1e-4
	looseDecreasePerGap = 1e-2

	// gapPerDecrease is how many times smaller than the gap a descent's tolerance must be for the gap to be believed.
	gapPerDecrease = 50
	// acceptableGap is the multiple of Settings.Gap that counts as converged if the iterations run out.
	acceptableGap = 100

	// With more than manyScenarios enforced, each last digit is dear. The gap's tolerance is then loosened
	// to looseGapFactor times the square of their number, up to maxLooseGap.
	manyScenarios  = 12
	looseGapFactor = 1e-7
	maxLooseGap    = 2e-4

	// An active constraint may end with a slack of the gap's tolerance over gapPerSlack, or of slackPerViolation
	// times the violation allowed. More slack ends sooner, with a binding limit visibly short of its bound.
	gapPerSlack       = 10
	slackPerViolation = 3
)

// gapTolerance is the gap at which the loop may end.
func (o *outerLoop) gapTolerance() float64 {
	enforced := float64(o.state.countEnforced())
	if enforced <= manyScenarios {
		return o.settings.Gap
	}
	return max(o.settings.Gap, min(looseGapFactor*enforced*enforced, maxLooseGap))
}

// loosening is how far gapTolerance exceeds what the settings ask for.
func (o *outerLoop) loosening() float64 { return o.gapTolerance() - o.settings.Gap }

// slackTolerance is how far inside an active constraint the loop may end.
func (o *outerLoop) slackTolerance() float64 {
	if o.loosening() > 0 {
		return o.gapTolerance()
	}
	return max(o.settings.Gap/gapPerSlack, slackPerViolation*o.settings.Violation)
}

// nearlyOptimal reports whether the last descent was exact enough, and left a gap that would do at a pinch.
func (o *outerLoop) nearlyOptimal(now iterate) bool {
	needed := max(o.settings.Decrease, now.gap/gapPerDecrease, o.loosening()/gapPerDecrease)
	return o.inner.Decrease <= needed && now.gap <= acceptableGap*o.settings.Gap
}

// withinTolerances reports whether there is nothing left to gain from another iteration.
func (o *outerLoop) withinTolerances(now iterate) bool {
	return now.Violation <= o.settings.Violation &&
		now.gap <= o.gapTolerance() &&
		now.residuals.activeSlack <= o.slackTolerance()
}

// nextDecrease is the tolerance of the next descent.
func (o *outerLoop) nextDecrease(now iterate) float64 {
	previous := o.inner.Decrease
	perGap := decreasePerGap
	if o.loosening() > 0 {
		previous = looseDecrease
		perGap = looseDecreasePerGap
	}
	return max(o.settings.Decrease, min(previous*decreaseShrink, perGap*max(now.gap, now.Violation)))
}
