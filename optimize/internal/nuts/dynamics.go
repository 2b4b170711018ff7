package nuts

import (
	"math"
	"math/rand/v2"

	"github.com/cordon-sim/cordon/model"
)

// A point is a position with what the target says of it.
type point struct {
	x, gradient []float64
	logDensity  float64
}

func newPoint(n int) point { return point{x: make([]float64, n), gradient: make([]float64, n)} }

func (p *point) set(from *point) {
	copy(p.x, from.x)
	copy(p.gradient, from.gradient)
	p.logDensity = from.logDensity
}

// A state is a point in motion. Its momentum is in the metric's whitened coordinates, where it is also the velocity.
type state struct {
	point
	momentum []float64
}

func (s *state) energy() float64 { return dot(s.momentum, s.momentum)/2 - s.logDensity }

// A sampler holds a chain's position, its tuning, and all the memory that a transition needs.
type sampler struct {
	target    Target
	rng       *rand.Rand
	metric    metric
	stepSize  float64
	current   point
	gradients int

	// Of the transition under way: its earliest and latest states, its first energy, and what has happened.
	ends    [2]state
	energy  float64
	outcome outcome
	// whole is the trajectory, and spare holds one subtree for each depth.
	whole tree
	spare []tree
}

func newSampler(target Target, settings Settings) (*sampler, error) {
	n := len(settings.Start)
	s := &sampler{
		target:    target,
		rng:       rand.New(rand.NewPCG(settings.Seed[0], settings.Seed[1])),
		metric:    firstMetric(settings.Covariance, n),
		stepSize:  1,
		current:   newPoint(n),
		gradients: 1,
		whole:     newTree(n),
	}
	for i := range s.ends {
		s.ends[i] = state{newPoint(n), make([]float64, n)}
	}
	for range settings.MaxDepth {
		s.spare = append(s.spare, newTree(n))
	}
	copy(s.current.x, settings.Start)
	s.current.logDensity = target(s.current.gradient, s.current.x)
	if !model.Finite(s.current.logDensity) || !model.Finite(dot(s.current.gradient, s.current.gradient)) {
		return nil, ErrStart
	}
	return s, nil
}

// launch puts a state at the current point, with a fresh momentum.
func (s *sampler) launch(at *state) {
	at.set(&s.current)
	for i := range at.momentum {
		at.momentum[i] = s.rng.NormFloat64()
	}
	s.energy = at.energy()
}

// leapfrog takes one step, and returns the energy gained since the launch: +Inf at a rejected point.
func (s *sampler) leapfrog(at *state, step float64) (gain float64) {
	s.metric.kick(at.momentum, step/2, at.gradient)
	s.metric.drift(at.x, step, at.momentum)
	at.logDensity = s.target(at.gradient, at.x)
	s.gradients++
	s.metric.kick(at.momentum, step/2, at.gradient)
	gain = at.energy() - s.energy
	if !model.Finite(gain) {
		return math.Inf(1)
	}
	return gain
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}
