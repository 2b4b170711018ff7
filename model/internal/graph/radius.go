package graph

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// The spectral radius of a matrix of invariants. A node has three operands at most, so the matrix is a chain of
// Entry nodes, from its last entry back to its first. Only plain programs meet these nodes: kernels hoist them.

// SpectralRadius returns the largest modulus among the eigenvalues of a square matrix, which is given row by row.
func (g *Graph) SpectralRadius(entries []ID) ID {
	if !slices.ContainsFunc(entries, func(id ID) bool { return g.nodes[id].Op != Constant }) {
		values := make([]float64, len(entries))
		for i, id := range entries {
			values[i] = g.nodes[id].Value()
		}
		return g.Constant(spectralRadius(values))
	}
	chain := g.Constant(0)
	for _, id := range entries {
		chain = g.Apply(Entry, id, chain)
	}
	return g.Apply(Radius, chain)
}

func (op Op) ofMatrix() bool { return Entry <= op && op <= RadiusSlope }

// entriesOf lists, row by row, the matrix of a Radius among the nodes of a Graph or of a Program.
func entriesOf(nodes []Node, radius ID) (entries []ID) {
	for link := nodes[nodes[radius].Args[0]]; link.Op == Entry; link = nodes[link.Args[1]] {
		entries = append(entries, link.Args[0])
	}
	slices.Reverse(entries)
	return entries
}

// spectra holds the derivatives of each Radius of a Program by its entries, so that a run works them out once.
type spectra map[ID][]float64

// evaluate returns the value of a node of a matrix, given those of the nodes before it.
func (s *spectra) evaluate(code []Node, at ID, value func(ID) float64) float64 {
	matrix := func(radius ID) (values []float64) {
		for _, entry := range entriesOf(code, radius) {
			values = append(values, value(entry))
		}
		return values
	}
	switch n := code[at]; n.Op {
	case Radius:
		return spectralRadius(matrix(at))
	case RadiusSlope:
		if *s == nil {
			*s = spectra{}
		}
		radius := n.Args[0]
		if (*s)[radius] == nil {
			(*s)[radius] = radiusSlopes(matrix(radius))
		}
		return (*s)[radius][int(value(n.Args[1]))]
	}
	return 0
}

// dominant decomposes a matrix, and finds an eigenvalue of the largest modulus. Its index is -1 if there is none.
func dominant(entries []float64, kind mat.EigenKind) (eigen *mat.Eigen, value complex128, index int) {
	// Of moduli that differ by rounding alone, as in a cycle, the real and positive one is Perron's.
	const tie = 1e-12
	size := int(math.Sqrt(float64(len(entries))))
	eigen = &mat.Eigen{}
	undefined := slices.ContainsFunc(entries, func(x float64) bool { return !Finite(x) })
	if undefined || !eigen.Factorize(mat.NewDense(size, size, entries), kind) {
		return nil, cmplx.NaN(), -1
	}
	rank := func(z complex128) float64 { return cmplx.Abs(z) + float64(tie*real(z)) }
	values := eigen.Values(nil)
	for i, z := range values {
		if rank(z) > rank(values[index]) {
			index = i
		}
	}
	return eigen, values[index], index
}

func spectralRadius(entries []float64) float64 {
	_, value, _ := dominant(entries, mat.EigenNone)
	return cmplx.Abs(value)
}

// radiusSlopes is the outer product of the left and the right eigenvector, over their inner product.
func radiusSlopes(entries []float64) []float64 {
	slopes := make([]float64, len(entries))
	eigen, value, k := dominant(entries, mat.EigenBoth)
	if k < 0 {
		FillNaN(slopes)
		return slopes
	}
	var left, right mat.CDense
	eigen.LeftVectorsTo(&left)
	eigen.VectorsTo(&right)
	size, _ := right.Dims()
	var inner complex128
	for i := range size {
		inner += cmplx.Conj(left.At(i, k)) * right.At(i, k)
	}
	direction := cmplx.Rect(1, -cmplx.Phase(value))
	for at := range slopes {
		slopes[at] = real(direction * cmplx.Conj(left.At(at/size, k)) * right.At(at%size, k) / inner)
	}
	return slopes
}
