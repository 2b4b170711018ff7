package fitting

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/cordon-sim/cordon/optimize/internal/nuts"
)

// No step size lets a trajectory keep its energy across a jump, so a density with jumps is sampled by Metropolis's
// random walk. Its proposals take their shape from the draws of the warm-up.

const (
	// A transition makes so many proposals for each coordinate, which about forgets where it began.
	proposalsPerUnknown = 6
	// bestScale over the root of the dimension suits a normal density (Roberts, Gelman and Gilks 1997).
	bestScale = 2.38
	// Each proposal is scaled by a random factor with this deviation of its logarithm, to pass gaps and enter corners.
	scaleSpread = 0.7
	// The shape is learned after firstWindow transitions, and whenever their number has doubled.
	firstWindow = 12
	// keptShape of the last shape stays in the next, which is thus never singular.
	keptShape = 0.02
	// valuesPerGradient is what a gradient costs.
	valuesPerGradient = 3
)

// walkRandomly is nuts.Sample for a density with jumps.
func walkRandomly(ctx context.Context, density nuts.Target, settings nuts.Settings) (c nuts.Chain, err error) {
	size := len(settings.Start)
	w := randomWalk{
		density: density, random: rand.New(rand.NewPCG(settings.Seed[0], settings.Seed[1])),
		y: slices.Clone(settings.Start), value: density(nil, settings.Start), shape: mat.NewSymDense(size, nil),
	}
	if math.IsNaN(w.value) {
		return c, nuts.ErrStart
	}
	for i := range size {
		w.shape.SetSym(i, i, 1)
	}
	if settings.Covariance != nil {
		w.shape = mat.NewSymDense(size, slices.Clone(settings.Covariance))
	}
	w.factor.Factorize(w.shape)
	thin := cmp.Or(settings.Thin, 1)
	warmup := settings.Length() - settings.Draws*thin
	var window []float64
	for done, due := 1, firstWindow; done <= settings.Length(); done++ {
		if err := ctx.Err(); err != nil {
			return c, err
		}
		for range proposalsPerUnknown * size {
			w.propose()
			if done <= warmup {
				window = append(window, w.y...)
			}
		}
		switch {
		case done == warmup || done == due && 2*due <= warmup:
			w.learn(window)
			window, due = window[:0], 2*due
		case done > warmup && (done-warmup)%thin == 0:
			c.Draws, c.LogDensities = append(c.Draws, w.y...), append(c.LogDensities, w.value)
		}
		settings.Progress(done)
	}
	c.Transitions = settings.Draws * thin
	c.Gradients = settings.Length() * proposalsPerUnknown * size / valuesPerGradient
	return c, nil
}

type randomWalk struct {
	density nuts.Target
	random  *rand.Rand
	// value is the density at y.
	y      []float64
	value  float64
	shape  *mat.SymDense
	factor mat.Cholesky
}

func (w *randomWalk) propose() {
	size := len(w.y)
	proposal := distmv.NormalRand(nil, make([]float64, size), &w.factor, w.random)
	floats.Scale(bestScale/math.Sqrt(float64(size))*math.Exp(scaleSpread*w.random.NormFloat64()), proposal)
	floats.Add(proposal, w.y)
	if value := w.density(nil, proposal); value-w.value > -w.random.ExpFloat64() {
		w.y, w.value = proposal, value
	}
}

func (w *randomWalk) learn(window []float64) {
	size := len(w.y)
	var seen mat.SymDense
	stat.CovarianceMatrix(&seen, mat.NewDense(len(window)/size, size, window), nil)
	w.shape.ScaleSym(keptShape, w.shape)
	w.shape.AddSym(w.shape, &seen)
	var factor mat.Cholesky
	if factor.Factorize(w.shape) {
		w.factor = factor
	}
}
