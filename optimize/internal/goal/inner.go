// The inner problem of the method of multipliers: to minimise the merit function, with the State held fixed,
// over the variables of a Parameterization.

package goal

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/optimize/internal/descent"
)

// meritNoise is the multiple of the objective's spread below which a merit is rounding error.
// It ends a descent towards an optimum of 0, which a relative tolerance alone never would.
const meritNoise = 1e-14

// A Parameterization makes levels from the variables of a search.
type Parameterization interface {
	Bounds() (low, high []float64)
	// Levels returns rows of levels, plain or blended, which last until the next call.
	Levels(x []float64) []float64
	// Pullback turns a gradient by the last Levels into one by the variables.
	Pullback(dst, gradient []float64)
}

// MinimizeMerit improves x in place by one descent, without updating s, and returns the merit there.
// Of the settings it reads Decrease, InnerIterations and Abandon.
func (g *Goal) MinimizeMerit(s *State, p Parameterization, x []float64, settings Settings) float64 {
	merit, _ := g.descend(descent.New(p.Bounds()), s, p, x, settings)
	return merit
}

func (g *Goal) descend(
	m *descent.Minimizer, s *State, p Parameterization, x []float64, settings Settings,
) (float64, descent.Stop) {
	f := func(gradient, x []float64, ceiling float64) float64 {
		merit := g.meritAtBelow(s, p, x, ceiling)
		if merit < ceiling {
			p.Pullback(gradient, g.levelGradient)
		}
		return merit
	}
	tolerance := func(merit float64) float64 {
		size := max(math.Abs(merit), meritNoise*g.spread)
		return settings.Decrease * min(g.Scale(merit), size)
	}
	return m.Minimize(f, x, descent.Settings{
		Iterations: settings.InnerIterations,
		Tolerance:  tolerance,
		Abandon:    settings.Abandon,
	})
}

// meritAt leaves the gradient by the levels in g.levelGradient.
func (g *Goal) meritAt(s *State, p Parameterization, x []float64) float64 {
	return g.meritAtBelow(s, p, x, math.Inf(1))
}

// meritAtBelow is meritAt, but may leave no gradient where the merit is not below ceiling.
func (g *Goal) meritAtBelow(s *State, p Parameterization, x []float64, ceiling float64) float64 {
	levels := p.Levels(x)
	g.levelGradient = slices.Grow(g.levelGradient[:0], len(levels))[:len(levels)]
	return g.meritBelow(s, g.levelGradient, levels, ceiling)
}
