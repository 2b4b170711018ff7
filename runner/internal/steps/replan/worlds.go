package replan

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// nominalSample is no study's, so that the nominal world has noise of its own.
const nominalSample = math.MaxInt32

// A world is the truth at one point of a study, or the nominal one.
type world struct {
	optimize.World
	// sample is shared by all the points that Sobol indices take for it, and so is their noise.
	sample int
	// point has the uncertain parameters, and truth the unknowns of a planner who learns.
	point, truth []float64
}

func (s *Settings) worlds(problem optimize.Problem, inputs step.Inputs) ([]world, error) {
	if s.Worlds == nil {
		nominal := []world{{World: optimize.World{Parameters: problem.Parameters}, sample: nominalSample}}
		if s.Learn == nil {
			return nominal, nil
		}
		nominal[0].point = s.Learn.Best
		return nominal, s.Learn.inform(nominal, s.Learn.Fit.Parameters)
	}
	worlds, err := sampledWorlds(s.Worlds, problem, inputs)
	if err != nil || s.Learn == nil {
		return worlds, err
	}
	return worlds, s.Learn.inform(worlds, s.Worlds.Variation)
}

func sampledWorlds(study *perturb.Study, problem optimize.Problem, inputs step.Inputs) ([]world, error) {
	follow, err := study.Variation.Follow(problem.Model.Parameters())
	if err != nil {
		return nil, err
	}
	points := slices.Collect(slices.Chunk(study.Points(inputs), len(study.Variation.Axes)))
	perSample := len(points) / study.Count
	worlds := make([]world, len(points))
	for i, point := range points {
		worlds[i] = world{sample: study.First + i/perSample, point: point}
		worlds[i].Parameters = make([]float64, len(problem.Parameters))
		follow(worlds[i].Parameters, point)
	}
	return worlds, nil
}
