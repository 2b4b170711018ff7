package graph

import (
	"math"
	"math/rand/v2"
	"testing"
)

func radiusOf(matrix []float64) (g *Graph, cells []ID, radius ID) {
	g = New()
	for i := range matrix {
		cells = append(cells, g.Cell(i, ByParameter))
	}
	return g, cells, g.SpectralRadius(cells)
}

func valueOf(g *Graph, id ID, cells []float64) float64 {
	var value [1]float64
	g.Program(id).Run(value[:], cells, 1)
	return value[0]
}

func TestSpectralRadiusOfKnownMatrices(t *testing.T) {
	for name, c := range map[string]struct {
		matrix []float64
		want   float64
	}{
		"one entry":           {[]float64{-3}, 3},
		"periodic":            {[]float64{0, 2, 8, 0}, 4},
		"a cycle":             {[]float64{0, 1, 0, 0, 0, 2, 4, 0, 0}, 2},
		"reducible":           {[]float64{1, 5, 0, 2}, 2},
		"nilpotent":           {[]float64{0, 1, 0, 0}, 0},
		"complex eigenvalues": {[]float64{3, -4, 4, 3}, 5},
	} {
		g, _, radius := radiusOf(c.matrix)
		if got := valueOf(g, radius, c.matrix); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	g, _, radius := radiusOf(make([]float64, 4))
	if got := valueOf(g, radius, []float64{1, math.Inf(1), 1, 1}); !math.IsNaN(got) {
		t.Errorf("a matrix that is not finite has the radius %v", got)
	}
}

func TestSlopesOfTheSpectralRadiusAgreeWithDifferences(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for size := 1; size <= 5; size++ {
		matrix := make([]float64, size*size)
		for i := range matrix {
			matrix[i] = random.Float64() - 0.3
		}
		g, cells, radius := radiusOf(matrix)
		for i, slope := range g.Gradient([]Partial{{radius, g.Constant(1)}}, cells) {
			const h = 1e-6
			got := valueOf(g, slope, matrix)
			matrix[i] += h
			above := valueOf(g, radius, matrix)
			matrix[i] -= 2 * h
			below := valueOf(g, radius, matrix)
			matrix[i] += h
			if want := (above - below) / (2 * h); math.Abs(got-want) > 1e-6 {
				t.Errorf("size %d, entry %d: got %v, want %v", size, i, got, want)
			}
		}
	}
}
