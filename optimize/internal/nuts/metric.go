package nuts

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/cordon-sim/cordon/model"
)

// A metric is a lower triangle L, by rows, such that L Lᵀ is the inverse metric. In the whitened coordinates z, with
// x = L z, the target should look like a standard normal distribution.
type metric [][]float64

// firstMetric factors a covariance. Failing that, it takes the variances that make sense, and 1 for the rest.
func firstMetric(covariance []float64, n int) metric {
	diagonal := make(metric, n)
	for i := range diagonal {
		diagonal[i] = make([]float64, i+1)
		diagonal[i][i] = 1
	}
	if len(covariance) == 0 {
		return diagonal
	}
	if factor, ok := cholesky(mat.NewSymDense(n, covariance)); ok {
		return factor
	}
	for i := range diagonal {
		if variance := covariance[i*n+i]; variance > 0 && model.Finite(variance) {
			diagonal[i][i] = math.Sqrt(variance)
		}
	}
	return diagonal
}

// cholesky reads the lower triangle. Unlike gonum's, it refuses a matrix that is singular but for rounding.
func cholesky(a mat.Matrix) (factor metric, ok bool) {
	const leastPivotShare = 1e-14
	n, _ := a.Dims()
	for i := range n {
		row := make([]float64, i+1)
		for j, earlier := range factor {
			row[j] = (a.At(i, j) - dot(row[:j], earlier)) / earlier[j]
		}
		pivot := a.At(i, i) - dot(row, row)
		if !model.Finite(pivot) || pivot <= leastPivotShare*math.Abs(a.At(i, i)) {
			return nil, false
		}
		row[i] = math.Sqrt(pivot)
		factor = append(factor, row)
	}
	return factor, true
}

// kick adds step Lᵀ gradient to a momentum.
func (m metric) kick(momentum []float64, step float64, gradient []float64) {
	for i, row := range m {
		push := step * gradient[i]
		for j, entry := range row {
			momentum[j] += float64(push * entry)
		}
	}
}

// drift adds step L momentum to a position.
func (m metric) drift(x []float64, step float64, momentum []float64) {
	for i, row := range m {
		x[i] += float64(step * dot(row, momentum))
	}
}

// whiten replaces x by L⁻¹ x.
func (m metric) whiten(x []float64) {
	for i, row := range m {
		x[i] = (x[i] - dot(row[:i], x)) / row[i]
	}
}

func (m metric) times(other metric) metric {
	product := make(metric, len(m))
	for i, row := range m {
		product[i] = make([]float64, i+1)
		other[:i+1].kick(product[i], 1, row)
	}
	return product
}

// A window collects draws and their gradients, one after another, in whitened coordinates.
type window struct{ draws, gradients []float64 }

func (w *window) add(m metric, at *point) {
	from := len(w.draws)
	w.draws = append(w.draws, at.x...)
	m.whiten(w.draws[from:])
	w.gradients = slices.Grow(w.gradients, len(m))[:len(w.draws)]
	clear(w.gradients[from:])
	m.kick(w.gradients[from:], 1, at.gradient)
}

const (
	// priorDraws is the weight of the previous metric's correlations against a window's.
	priorDraws = 3
	// greatestWidening bounds a learned variance by this many times that of the draws.
	// Gradients alone would overlook a wall at the end of a plain.
	greatestWidening = 4
)

// learn returns the metric that suits a window's draws, or m if they do not tell.
//
// The new covariance is the geometric mean of that of the draws and the inverse of that of the gradients, which
// minimises the Fisher divergence from a standard normal distribution. For a normal target, that is exact long before
// the draws alone have settled. All is done in m's coordinates, so that no scale is favoured.
func (m metric) learn(w *window) metric {
	n := len(m)
	draws, gradients := shrunkCovariance(w.draws, n), shrunkCovariance(w.gradients, n)
	for i := range n {
		gradients.SetSym(i, i, gradients.At(i, i)+1/(greatestWidening*greatestWidening*draws.At(i, i)))
	}
	mean, ok := geometricMean(draws, gradients)
	if !ok {
		return m
	}
	factor, ok := cholesky(mean)
	if !ok {
		return m
	}
	return m.times(factor)
}

func shrunkCovariance(points []float64, n int) *mat.SymDense {
	count := len(points) / n
	covariance := mat.NewSymDense(n, nil)
	stat.CovarianceMatrix(covariance, mat.NewDense(count, n, points), nil)
	kept := float64(count) / float64(count+priorDraws)
	for i := range n {
		for j := range i {
			covariance.SetSym(i, j, kept*covariance.At(i, j))
		}
	}
	return covariance
}

// geometricMean returns the S with S G S = C. Where C = R Rᵀ, it is R (Rᵀ G R)^-½ Rᵀ.
func geometricMean(c, g *mat.SymDense) (mean *mat.Dense, ok bool) {
	factor, ok := cholesky(c)
	if !ok {
		return nil, false
	}
	n := len(factor)
	r := mat.NewDense(n, n, nil)
	for i, row := range factor {
		copy(r.RawRowView(i), row)
	}
	inner := mat.NewDense(n, n, nil)
	inner.Product(r.T(), g, r)
	var root mat.SymDense
	if !model.Finite(mat.Sum(inner)) || root.PowPSD(mat.NewSymDense(n, inner.RawMatrix().Data), -0.5) != nil {
		return nil, false
	}
	mean = mat.NewDense(n, n, nil)
	mean.Product(r, &root, r.T())
	return mean, true
}
