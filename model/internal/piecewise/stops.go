package piecewise

import (
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

// A tape has every Point at the start of every part. So it can be read at any time at which a part is sure
// to start: a grid time, or a stop of the timeline.

// FindRows writes the row of the tape that starts at each of some such times, which rise. Events come before it.
func (in *Integrator) FindRows(rows []int, times []float64) {
	row := 0
	for i, time := range times {
		latest := time + float64(timeline.Snap*in.Step)
		for row+1 < in.row && in.cursors[row+1].time <= latest {
			row++
		}
		rows[i] = row
	}
}

// Points returns their values in each row of the tape, and how far apart the rows are.
func (in *Integrator) Points() (values []float64, stride int) {
	return in.instance.Data[in.starts[scheme.Series]+len(in.System.Extrema):], in.width(scheme.Series)
}

// ClearWeights returns the weights of what Points has, all 0, for the caller to set before BackwardFromPoints.
func (in *Integrator) ClearWeights() []float64 {
	clear(in.Measured)
	in.seed(in.Measured)
	return in.instance.Data[in.starts[weights]+len(in.System.Extrema):]
}

// BackwardFromPoints is like Backward, for the weighted sum of what Points has.
func (in *Integrator) BackwardFromPoints(gradient []float64) { in.sweepBack(gradient) }
