// Package dense has the operations that the second-order solver spends its time in, above all adding up weighted rows.
// Each sum is taken in order, and no product is fused with it, so every processor gives the same bits.
package dense

// Width is the length of a row that holds so many values. Rows are padded to whole vectors.
func Width(values int) int { return (values + vector - 1) / vector * vector }

const vector = 4

// Offsets returns where each of some rows of one width begins.
func Offsets(rows, width int) []int32 {
	offsets := make([]int32, rows)
	for row := range offsets {
		offsets[row] = int32(row * width)
	}
	return offsets
}

// AddRows adds to dst, for each i, weights[i*stride] times the row of source that begins at offsets[i].
// A weight of 0 is passed over. The length of dst is a Width, and offsets rise.
func AddRows(dst, weights []float64, stride int, source []float64, offsets []int32) {
	last := len(offsets) - 1
	if last < 0 || len(dst) == 0 {
		return
	}
	// The assembly checks no bounds.
	_, _ = weights[last*stride], source[int(offsets[last])+len(dst)-1]
	addRows(dst, weights, stride, source, offsets)
}

func addRowsPlainly(dst, weights []float64, stride int, source []float64, offsets []int32) {
	for at := 0; at < len(dst); at += vector {
		sums := (*[vector]float64)(dst[at:])
		a, b, c, d := sums[0], sums[1], sums[2], sums[3]
		for i, offset := range offsets {
			weight := weights[i*stride]
			if weight == 0 {
				continue
			}
			row := (*[vector]float64)(source[int(offset)+at:])
			a += float64(weight * row[0])
			b += float64(weight * row[1])
			c += float64(weight * row[2])
			d += float64(weight * row[3])
		}
		*sums = [vector]float64{a, b, c, d}
	}
}

// Dot is the sum of the products of a and the start of b.
func Dot(a, b []float64) float64 {
	var even, odd float64
	b = b[:len(a)]
	for i := 1; i < len(a); i += 2 {
		even += float64(a[i-1] * b[i-1])
		odd += float64(a[i] * b[i])
	}
	if last := len(a) - 1; last%2 == 0 {
		even += float64(a[last] * b[last])
	}
	return even + odd
}

// Dots sets each value of dst to the Dot of a with the next row of a matrix. The length of a is the matrix's Width.
// Three rows are taken together, so that no addition waits for the one before.
func Dots(dst, a, matrix []float64) {
	const together = 3
	width := len(a)
	for ; len(dst) >= together; dst, matrix = dst[together:], matrix[together*width:] {
		x, y, z := matrix[:width], matrix[width:][:width], matrix[2*width:][:width]
		var evenX, oddX, evenY, oddY, evenZ, oddZ float64
		for i := 1; i < width; i += 2 {
			even, odd := a[i-1], a[i]
			evenX += float64(even * x[i-1])
			oddX += float64(odd * x[i])
			evenY += float64(even * y[i-1])
			oddY += float64(odd * y[i])
			evenZ += float64(even * z[i-1])
			oddZ += float64(odd * z[i])
		}
		dst[0], dst[1], dst[2] = evenX+oddX, evenY+oddY, evenZ+oddZ
	}
	for i := range dst {
		dst[i] = Dot(a, matrix[i*width:])
	}
}

// Mirror copies what lies below the diagonal of a square matrix to above it.
func Mirror(matrix []float64, size, width int) {
	for row := range size {
		for column, value := range matrix[row*width:][:row] {
			matrix[column*width+row] = value
		}
	}
}
