// Package nuts draws from a density with the No-U-Turn sampler (Hoffman and Gelman 2014), in the multinomial form of
// Betancourt (2017), and judges the chains (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021).
package nuts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
)

// A Target returns the log density at x, in unconstrained coordinates, and writes its gradient.
// NaN or -Inf rejects the point, which counts as a divergence. It must not keep or change x.
type Target func(gradient, x []float64) float64

// Settings describe one chain. Zero values take the defaults.
type Settings struct {
	Start []float64
	// Covariance is the first inverse metric, by rows. If it is nil or not positive definite, warm-up costs more.
	Covariance []float64
	// Warmup is the number of transitions that tune the sampler. Then every Thin-th is kept, until there are Draws.
	Warmup, Draws, Thin int
	// MaxDepth is how often a trajectory may double.
	MaxDepth int
	// Accept is the least mean acceptance that the step size is tuned to. A higher one gives fewer divergences.
	Accept float64
	Seed   [2]uint64
	// Progress, unless nil, is told after each transition how many are done, of Length in all.
	Progress func(transitions int)
}

const (
	defaultDraws    = 1000
	defaultMaxDepth = 10
	defaultAccept   = 0.8
	// Warm-up can be short, since the metric learns from the gradients too.
	baseWarmup, warmupPerDimension = 220, 10
	// deepest bounds MaxDepth: no target is cheap enough for a billion steps a draw.
	deepest = 30
)

func (s Settings) withDefaults() Settings {
	s.Warmup = cmp.Or(s.Warmup, baseWarmup+warmupPerDimension*len(s.Start))
	s.Draws = cmp.Or(s.Draws, defaultDraws)
	s.Thin = cmp.Or(s.Thin, 1)
	s.MaxDepth = min(cmp.Or(s.MaxDepth, defaultMaxDepth), deepest)
	s.Accept = cmp.Or(s.Accept, defaultAccept)
	return s
}

// Length returns the number of transitions that Sample makes, warm-up included.
func (s Settings) Length() int {
	s = s.withDefaults()
	return s.Warmup + s.Draws*s.Thin
}

func (s Settings) check() error {
	n := len(s.Start)
	switch {
	case n == 0:
		return errors.New("there is nothing to sample: the start has no coordinates")
	case len(s.Covariance) != 0 && len(s.Covariance) != n*n:
		return fmt.Errorf("the covariance of %d coordinates needs %d entries, and has %d", n, n*n, len(s.Covariance))
	case min(s.Warmup, s.Draws, s.Thin, s.MaxDepth) < 0:
		return errors.New("the sampler's warm-up, draws, thinning and depth must not be negative")
	case s.Accept > 0 && s.Accept < 1:
		return nil
	}
	return fmt.Errorf("the sampler's acceptance must lie between 0 and 1, and is %g", s.Accept)
}

// A Chain holds the draws after warm-up.
type Chain struct {
	// Draws holds one point after another, and LogDensities the target's value at each.
	Draws, LogDensities []float64
	// Transitions counts those after warm-up, thinned or not. Of these, Divergent met a rejected point or lost their
	// energy, and Saturated were cut short by MaxDepth.
	Transitions, Divergent, Saturated int
	// Gradients counts all calls of the target, warm-up included.
	Gradients int
	StepSize  float64
}

// ErrStart says that a chain cannot leave its start.
var ErrStart = errors.New("the density or its gradient is not finite where the chain starts")

// Sample runs one chain, which is a function of the target and the settings alone.
func Sample(ctx context.Context, target Target, settings Settings) (Chain, error) {
	settings = settings.withDefaults()
	if err := settings.check(); err != nil {
		return Chain{}, err
	}
	s, err := newSampler(target, settings)
	if err != nil {
		return Chain{}, err
	}
	warmup := newWarmup(s, settings)
	chain := Chain{
		Draws:        make([]float64, 0, settings.Draws*len(settings.Start)),
		LogDensities: make([]float64, 0, settings.Draws),
	}
	for done := range settings.Length() {
		if err := ctx.Err(); err != nil {
			return Chain{}, err
		}
		outcome := s.transition()
		if done < settings.Warmup {
			warmup.learn(done+1, outcome)
		} else {
			chain.record(outcome, &s.current, settings.Thin)
		}
		if settings.Progress != nil {
			settings.Progress(done + 1)
		}
	}
	chain.Gradients, chain.StepSize = s.gradients, s.stepSize
	return chain, nil
}

func (c *Chain) record(o outcome, at *point, thin int) {
	c.Transitions++
	if o.divergent {
		c.Divergent++
	}
	if o.saturated {
		c.Saturated++
	}
	if c.Transitions%thin == 0 {
		c.Draws = append(c.Draws, at.x...)
		c.LogDensities = append(c.LogDensities, at.logDensity)
	}
}
