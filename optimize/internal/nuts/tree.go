package nuts

import "math"

const (
	// divergence is the gain of energy at which a trajectory has left the true one, as in Stan.
	divergence = 1000
	// greatestLogWeight keeps sums of weights finite. Only a chain that is still far from the mass can reach it.
	greatestLogWeight = 600
)

// A tree is a stretch of a trajectory.
type tree struct {
	// first and last are the momenta at its ends, in the order of building, and sum is that of all its momenta.
	first, last, sum []float64
	// weight is the sum of its states' densities, relative to the launch, and pick is one of them.
	weight float64
	pick   point
}

func newTree(n int) tree {
	return tree{first: make([]float64, n), last: make([]float64, n), sum: make([]float64, n), pick: newPoint(n)}
}

func (t *tree) setLeaf(at *state, weight float64) {
	for i, p := range at.momentum {
		t.first[i], t.last[i], t.sum[i] = p, p, p
	}
	t.weight = weight
	t.pick.set(&at.point)
}

// join appends next, and reports whether the two make a U-turn. It also tries each with the nearest state of the
// other, as Stan does: the test of the whole alone misses a turn when the halves span about one period.
func (t *tree) join(next *tree) (turned bool) {
	var wholeFirst, wholeLast, earlyFirst, earlyLast, lateFirst, lateLast float64
	for i, sum := range t.sum {
		whole, early, late := sum+next.sum[i], sum+next.first[i], t.last[i]+next.sum[i]
		wholeFirst += float64(whole * t.first[i])
		wholeLast += float64(whole * next.last[i])
		earlyFirst += float64(early * t.first[i])
		earlyLast += float64(early * next.first[i])
		lateFirst += float64(late * t.last[i])
		lateLast += float64(late * next.last[i])
		t.sum[i], t.last[i] = whole, next.last[i]
	}
	t.weight += next.weight
	return min(wholeFirst, wholeLast, earlyFirst, earlyLast, lateFirst, lateLast) <= 0
}

// An outcome says how a transition went.
type outcome struct {
	steps                int
	accepted             float64 // the sum of the steps' Metropolis probabilities
	worstGain            float64 // of energy
	divergent, saturated bool
}

func (o outcome) acceptance() float64 { return o.accepted / float64(o.steps) }

// transition doubles a trajectory until it turns, and moves the current point to one of its states.
func (s *sampler) transition() outcome {
	s.outcome = outcome{}
	s.launch(&s.ends[0])
	s.ends[1].set(&s.current)
	copy(s.ends[1].momentum, s.ends[0].momentum)
	whole := &s.whole
	whole.setLeaf(&s.ends[0], 1)
	end, step := 1, s.stepSize
	for depth := range s.spare {
		if s.rng.Uint64()&1 == 0 {
			end, step = 1-end, -step
			whole.first, whole.last = whole.last, whole.first
		}
		next := &s.spare[depth]
		if !s.build(next, depth, &s.ends[end], step) {
			return s.outcome
		}
		// Favouring the new half moves the chain further: biased progressive sampling.
		if s.rng.Float64()*whole.weight < next.weight {
			s.current.set(&next.pick)
		}
		if whole.join(next) {
			return s.outcome
		}
	}
	s.outcome.saturated = true
	return s.outcome
}

// build takes 2^depth steps from an end into t. It reports false if they diverge, or if any subtree turns.
func (s *sampler) build(t *tree, depth int, end *state, step float64) bool {
	if depth == 0 {
		gain := s.leapfrog(end, step)
		weight := math.Exp(min(-gain, greatestLogWeight))
		s.outcome.steps++
		s.outcome.accepted += min(weight, 1)
		s.outcome.worstGain = max(s.outcome.worstGain, gain)
		s.outcome.divergent = gain > divergence
		t.setLeaf(end, weight)
		return !s.outcome.divergent
	}
	next := &s.spare[depth-1]
	if !s.build(t, depth-1, end, step) || !s.build(next, depth-1, end, step) {
		return false
	}
	if s.rng.Float64()*(t.weight+next.weight) < next.weight {
		t.pick, next.pick = next.pick, t.pick
	}
	return !t.join(next)
}
