//go:build !amd64

package dense

func addRows(dst, weights []float64, stride int, source []float64, offsets []int32) {
	addRowsPlainly(dst, weights, stride, source, offsets)
}
