package fitting

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/cordon-sim/cordon/optimize/internal/boxmin"
	"github.com/cordon-sim/cordon/optimize/internal/nuts"
)

// A mode is a local maximum of the density, from which chains start.
type mode struct {
	// y and covariance are in the coordinates of the last ridge. The covariance may be nil.
	y          []float64
	covariance *mat.SymDense
	// ridges each straighten what those before them leave.
	ridges []*ridge
}

const (
	// Chains start this many standard deviations around a mode, so that they agree only if they mix.
	dispersal = 2
	// leastCurvature bounds the deviation of a coordinate along which the density is flat.
	leastCurvature = 0.1
)

// modeNear climbs from an optimum of the best fit, which lacks the Jacobian and so may lie on a bound.
func (w *worker) modeNear(optimum fix, parts int, jumps bool) (m mode) {
	// A bend takes two coordinates.
	const ridgeLimit = 3
	mostRidges := min(len(w.axes)/2, ridgeLimit)
	start := w.valuesAt(optimum.X)
	for i, a := range w.axes {
		start[i] = a.fold(start[i])
	}
	for {
		box := negated(m.straighten(w.logDensity(parts)), len(start))
		top := box.Minimize(start, boxmin.Settings{Tolerance: profileTolerance, Iterations: tenfold * roughIterations})
		m.y, m.covariance = top.X, covarianceAt(box, top, -1)
		if m.covariance == nil || jumps || len(m.ridges) == mostRidges {
			return m
		}
		r := newRidge(box, top, m.covariance)
		if r == nil {
			return m
		}
		m.ridges = append(m.ridges, r)
		clear(start)
		start[0] = top.X[r.along]
	}
}

func (m mode) straighten(density nuts.Target) nuts.Target {
	for _, r := range m.ridges {
		density = r.newBend().straighten(density)
	}
	return density
}

// restore turns a chain of the straightened density into one of the density itself.
func (m mode) restore(c nuts.Chain) {
	for _, r := range slices.Backward(m.ridges) {
		r.newBend().restore(c)
	}
}

func negated(density nuts.Target, size int) boxmin.Problem {
	return boxmin.Problem{
		Low: slices.Repeat([]float64{math.Inf(-1)}, size), High: slices.Repeat([]float64{math.Inf(1)}, size),
		Function: func(gradient, y []float64) float64 {
			value := density(gradient, y)
			floats.Scale(-1, gradient)
			if math.IsNaN(value) {
				return math.Inf(1)
			}
			return -value
		},
	}
}

// covarianceAt inverts the curvature at a minimum, in which one coordinate may be held. It is nil if that fails.
func covarianceAt(box boxmin.Problem, at boxmin.Minimum, held int) *mat.SymDense {
	if at.Curvature == nil {
		return nil
	}
	curvature := box.Curvature(at.X, at.Gradient, func(i int) bool { return i == held })
	for i := range at.X {
		curvature.SetSym(i, i, curvature.At(i, i)+leastCurvature)
	}
	var factor mat.Cholesky
	covariance := mat.NewSymDense(len(at.X), nil)
	if !factor.Factorize(curvature) || factor.InverseTo(covariance) != nil {
		return nil
	}
	return covariance
}

// settings start a chain around the mode, and nearer to it where the density is too low.
func (m mode) settings(density nuts.Target, random *rand.Rand) nuts.Settings {
	settings := nuts.Settings{Start: m.y}
	var factor mat.Cholesky
	if m.covariance == nil || !factor.Factorize(m.covariance) {
		return settings
	}
	const tries, dropPerUnknown = 10, 4 * dispersal * dispersal
	size := len(m.y)
	for row := range size {
		settings.Covariance = append(settings.Covariance, mat.Row(nil, row, m.covariance)...)
	}
	offset := distmv.NormalRand(nil, make([]float64, size), &factor, random)
	gradient := make([]float64, size)
	least := density(gradient, m.y) - float64(dropPerUnknown*size)
	for try := range tries {
		y := floats.AddScaledTo(make([]float64, size), m.y, math.Ldexp(dispersal, -try), offset)
		if density(gradient, y) > least {
			settings.Start = y
			break
		}
	}
	return settings
}
