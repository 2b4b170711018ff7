package interior

// A few products of a slack and its multiplier, far from μ, can cut a step short. Gondzio's correctors aim those
// back towards μ. Each takes one more solve with the factors at hand, which costs a small part of an iteration.

const (
	// A step under goodLength gets up to maxCorrectors. Each aims for a step that is longer by extraLength,
	// and is kept if it lengthens the step by the factor minLengthening.
	goodLength     = 0.9
	maxCorrectors  = 3
	extraLength    = 0.3
	minLengthening = 1.05
	// A product within this factor of μ is left alone.
	centralBand = 10
)

// targets are what a step aims the products at: of the rows, and of the two bounds of each share.
type targets struct{ rows, lower, upper []float64 }

func (s *Solver) newTargets() targets {
	shares := s.decisions * s.Controls
	return targets{rows: make([]float64, len(s.Rows)), lower: make([]float64, shares), upper: make([]float64, shares)}
}

func (t targets) setAll(mu float64) {
	for _, values := range [][]float64{t.rows, t.lower, t.upper} {
		for i := range values {
			values[i] = mu
		}
	}
}

// lengthen corrects the direction for as long as that lets it go further.
func (s *Solver) lengthen() {
	for range maxCorrectors {
		primal, dual := s.reach(&s.direction), s.dualReach(&s.direction)
		if min(primal, dual) >= goodLength {
			return
		}
		s.retarget(min(1, primal+extraLength), min(1, dual+extraLength))
		s.solve(&s.corrected, s.spareTargets)
		if s.reach(&s.corrected)*s.dualReach(&s.corrected) < minLengthening*minLengthening*primal*dual {
			return
		}
		s.direction, s.corrected = s.corrected, s.direction
		s.targets, s.spareTargets = s.spareTargets, s.targets
	}
}

// retarget makes up, in the spare targets, for the products that would leave their band at some lengths.
func (s *Solver) retarget(primal, dual float64) {
	d := &s.direction
	shortfall := func(slack, slackStep, multiplier, multiplierStep float64) float64 {
		product := float64((slack + float64(primal*slackStep)) * (multiplier + float64(dual*multiplierStep)))
		wanted := max(s.mu/centralBand, min(product, s.mu*centralBand))
		return max(wanted-product, -s.mu*centralBand)
	}
	for i, slack := range s.at.slacks {
		s.spareTargets.rows[i] = s.targets.rows[i] + shortfall(slack, d.slacks[i], s.multipliers[i], d.multipliers[i])
	}
	for i, share := range s.at.shares {
		move := s.shareStep(d, i)
		s.spareTargets.lower[i] = s.targets.lower[i] + shortfall(share, move, s.lower[i], d.lower[i])
		s.spareTargets.upper[i] = s.targets.upper[i] + shortfall(1-share, -move, s.upper[i], d.upper[i])
	}
}
