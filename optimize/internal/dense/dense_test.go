package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAddRowsGivesTheBitsOfThePlainSum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	fill := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = random.NormFloat64()
		}
		return values
	}
	const rows, stride = 5, 3
	for width := vector; width <= 20*vector; width += vector {
		source, weights, start := fill(rows*width), fill(rows*stride), fill(width+1)
		weights[stride], source[width] = math.Copysign(0, -1), math.NaN()
		want := slices.Clone(start)
		for row := range rows {
			for i := 0; i < width && row != 1; i++ {
				want[i] += float64(weights[row*stride] * source[row*width+i])
			}
		}
		for _, add := range []func(dst, weights []float64, stride int, source []float64, offsets []int32){AddRows, addRowsPlainly} {
			got := slices.Clone(start)
			add(got[:width], weights, stride, source, Offsets(rows, width))
			if !slices.Equal(got, want) {
				t.Fatalf("width %d: got %v, want %v", width, got, want)
			}
		}
	}
}

func TestDotsGivesTheBitsOfDot(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for rows := range 9 {
		width := Width(1 + 3*rows)
		values := make([]float64, (rows+1)*width)
		for i := range values {
			values[i] = random.NormFloat64()
		}
		a, matrix, got := values[:width], values[width:], make([]float64, rows)
		Dots(got, a, matrix)
		for row, value := range got {
			if want := Dot(a, matrix[row*width:]); value != want {
				t.Errorf("row %d of %d is %v, want %v", row, rows, value, want)
			}
		}
	}
}
