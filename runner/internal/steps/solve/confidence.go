package solve

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// A study's seed is never negative, so no study repeats these sequences.
const (
	seenSeed   = -1
	unseenSeed = -2
)

// meanDraws stand for a posterior in the mean of the objective.
const meanDraws = 48

// A Confidence asks that all limits hold together in a share of the draws of some uncertain parameters.
type Confidence struct {
	Share     float64             `json:"share"`
	Variation *sampling.Variation `json:"variation"`
	// Drawn are those of the variation's names that come from the posterior: all the unknowns of the fit.
	// The step then has the fit's estimates as an input.
	Drawn []string `json:"drawn,omitempty"`
	// Samples is how many the solver sees, and how many others measure its answer, where none are Drawn.
	Samples int `json:"samples,omitempty"`
}

// Reached reports whether a measured share is that which was asked for, as far as its sampling error can tell.
func Reached(share float64, measured optimize.Coverage) bool {
	const standardErrors = 2
	return measured.Share+float64(standardErrors*measured.StandardError) >= share
}

func (c *Confidence) pose(m *model.Model, inputs step.Inputs) (*optimize.Confidence, error) {
	follow, err := c.Variation.Follow(m.Parameters())
	if err != nil {
		return nil, err
	}
	posed := &optimize.Confidence{Share: c.Share, Parameters: follow}
	if len(c.Drawn) == 0 {
		posed.Seen, posed.Unseen = c.points(seenSeed, c.Samples, nil), c.points(unseenSeed, c.Samples, nil)
		posed.Points, posed.Weights = sampling.Quadrature(withEnds(c.Variation.Axes))
		return posed, nil
	}
	// Whole chains go to either side, since neighbours in one are correlated.
	draws := inputs.Estimates().Draws
	half := len(draws) / len(c.Drawn) / 2
	posed.Seen, posed.Unseen = c.points(seenSeed, half, draws), c.points(unseenSeed, half, draws[half*len(c.Drawn):])
	posed.Points = sampling.Herd(posed.Seen, meanDraws)
	posed.Weights = slices.Repeat([]float64{1 / float64(len(posed.Points))}, len(posed.Points))
	return posed, nil
}

// points takes the drawn parameters from the rows of draws in turn, and the others from a space-filling sequence.
func (c *Confidence) points(seed int64, count int, draws []float64) [][]float64 {
	pointAt := c.Variation.WithDraws(c.Drawn, seed)
	points := make([][]float64, count)
	for sample := range points {
		points[sample] = make([]float64, len(c.Variation.Names))
		pointAt(points[sample], draws[sample*len(c.Drawn):], sample)
	}
	return points
}

// withEnds cuts each endless tail off about where the draws end. A Gauss rule would put points far beyond,
// where the model may mean nothing.
func withEnds(axes []sampling.Distribution) []sampling.Distribution {
	const tail = 1e-4 // of the mass: 3.7 standard deviations of a normal
	axes = slices.Clone(axes)
	for i, axis := range axes {
		low, high := axis.Support()
		if math.IsInf(low, -1) {
			axes[i].Low = new(axis.Quantile(tail))
		}
		if math.IsInf(high, 1) {
			axes[i].High = new(axis.Quantile(1 - tail))
		}
	}
	return axes
}
