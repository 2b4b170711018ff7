package boxmin

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"gonum.org/v1/gonum/blas/blas64"
)

// differenceStep is about the root of the rounding error of a gradient.
const differenceStep = 1e-7

// Curvature measures the Hessian by differences of the gradient, and turns its negative eigenvalues positive,
// so that a step runs down a saddle and not towards it. A variable that is apart is coupled to no other.
func (p Problem) Curvature(x, gradient []float64, apart func(i int) bool) *mat.SymDense {
	size := len(x)
	columns := make([][]float64, size)
	for i := range columns {
		columns[i] = p.column(x, gradient, i)
	}
	for i := range size {
		for j := range i {
			if apart(i) || apart(j) {
				columns[i][j], columns[j][i] = 0, 0
			}
		}
	}
	// In these scales the diagonal is 1, so that large entries do not drown the small.
	scales := make([]float64, size)
	for i := range scales {
		scales[i] = math.Sqrt(math.Abs(columns[i][i]) + absoluteRidge)
	}
	// Beside an inflection the diagonal says too little of the scale of its row.
	for i := range scales {
		for j := range scales {
			scales[i] = max(scales[i], math.Abs(columns[i][j]+columns[j][i])/(2*maxCoupling*scales[j]))
		}
	}
	scaled := mat.NewSymDense(size, nil)
	for i := range size {
		for j := range i + 1 {
			scaled.SetSym(i, j, (columns[i][j]+columns[j][i])/(2*scales[i]*scales[j]))
		}
	}
	curvature := absolute(scaled)
	for i := range size {
		for j := range i + 1 {
			curvature.SetSym(i, j, curvature.At(i, j)*scales[i]*scales[j])
		}
	}
	return curvature
}

// maxCoupling is the largest entry of a scaled Hessian.
const maxCoupling = 2

// column steps downhill if it can, where the next step will go. It is 0 if neither side has a value.
func (p Problem) column(x, gradient []float64, i int) []float64 {
	column := make([]float64, len(x))
	probe := slices.Clone(x)
	downhill := -math.Copysign(differenceStep, gradient[i])
	for _, step := range []float64{downhill, -downhill} {
		probe[i] = x[i] + step
		inside := p.Low[i] <= probe[i] && probe[i] <= p.High[i]
		if inside && !math.IsInf(p.Function(column, probe), 1) {
			floats.Sub(column, gradient)
			floats.Scale(1/(probe[i]-x[i]), column)
			return column
		}
	}
	clear(column)
	return column
}

// absolute returns the matrix with the same eigenvectors, and the sizes of the eigenvalues.
func absolute(a *mat.SymDense) *mat.SymDense {
	size := a.SymmetricDim()
	result := mat.NewSymDense(size, nil)
	var eigen mat.EigenSym
	if total := mat.Norm(a, 1); math.IsNaN(total) || math.IsInf(total, 0) || !eigen.Factorize(a, true) {
		return result
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for i, value := range eigen.Values(nil) {
		result.SymRankOne(result, math.Abs(value), vectors.ColView(i))
	}
	return result
}

// update is that of BFGS, with Powell's damping, which keeps the curvature positive.
func update(curvature *mat.SymDense, step, change []float64) {
	const leastShare = 0.2
	expected := times(curvature, step)
	along := floats.Dot(step, expected)
	found := floats.Dot(step, change)
	if found < leastShare*along {
		share := (1 - leastShare) * along / (along - found)
		floats.Scale(share, change)
		floats.AddScaled(change, 1-share, expected)
		found = leastShare * along
	}
	if along > 0 {
		curvature.SymRankOne(curvature, -1/along, mat.NewVecDense(len(step), expected))
	}
	if found > 0 {
		curvature.SymRankOne(curvature, 1/found, mat.NewVecDense(len(step), change))
	}
}

func times(a *mat.SymDense, x []float64) []float64 {
	product := make([]float64, len(x))
	blas64.Symv(1, a.RawSymmetric(), blas64.Vector{N: len(x), Data: x, Inc: 1},
		0, blas64.Vector{N: len(x), Data: product, Inc: 1})
	return product
}

// solveInPlace spoils a, and reports whether it was positive definite. Only then does it change b.
func solveInPlace(a *mat.SymDense, b []float64) bool {
	factor, ok := lapack64.Potrf(a.RawSymmetric())
	if ok {
		lapack64.Potrs(factor, blas64.General{Rows: len(b), Cols: 1, Stride: 1, Data: b})
	}
	return ok
}
