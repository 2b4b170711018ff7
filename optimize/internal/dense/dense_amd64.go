package dense

import "golang.org/x/sys/cpu"

func addRows(dst, weights []float64, stride int, source []float64, offsets []int32) {
	if cpu.X86.HasAVX {
		addRowsAVX(&dst[0], len(dst)/vector, &weights[0], stride, &source[0], &offsets[0], len(offsets))
	} else {
		addRowsPlainly(dst, weights, stride, source, offsets)
	}
}

//go:noescape
func addRowsAVX(dst *float64, vectors int, weights *float64, stride int, source *float64, offsets *int32, rows int)
