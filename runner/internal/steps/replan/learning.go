package replan

import (
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/fit"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// Learning is the fit that a planner repeats.
type Learning struct {
	// Model reaches to the horizon, and has every control.
	Model model.Definition `json:"model"`
	// Fit has the real rows that were fitted, and Best what it found.
	Fit  fit.Problem `json:"fit"`
	Best []float64   `json:"best,omitempty"`
	// Schedule has, by observation, each row that can be reported.
	Schedule [][]optimize.Row `json:"schedule"`
	// Beliefs says how the parameters of the problem follow the unknowns.
	Beliefs *sampling.Variation `json:"beliefs"`
	// KeepsRows says that the real rows could have come from each of the step's worlds.
	KeepsRows bool  `json:"keeps_rows,omitempty"`
	Seed      int64 `json:"seed,omitempty"`
}

// Parameters lists all that the fit uses, with the unknowns first.
func (l *Learning) Parameters() []string {
	v := l.Fit.Parameters
	return slices.Concat(v.Names, words.Sorted(v.Derived), words.Sorted(v.Fixed))
}

// pose takes the names of the problem's parameters.
func (l *Learning) pose(parameters []string) (*optimize.Learning, error) {
	system, err := step.NewSystem(l.Model)
	if err != nil {
		return nil, err
	}
	problem, err := l.Fit.Pose(system, l.Best)
	if err != nil {
		return nil, err
	}
	follow, err := l.Beliefs.Follow(parameters)
	if err != nil {
		return nil, err
	}
	return &optimize.Learning{Fit: problem, Schedule: l.Schedule, Start: l.Best, Parameters: follow}, nil
}

// inform gives worlds, which are points of a variation, what their observations are drawn with.
func (l *Learning) inform(worlds []world, variation *sampling.Variation) error {
	names := l.Parameters()
	follow, err := variation.Follow(names)
	if err != nil {
		return err
	}
	for i := range worlds {
		w := &worlds[i]
		values := make([]float64, len(names))
		follow(values, w.point)
		w.truth = values[:len(l.Best)]
		w.Fit = map[string]float64{}
		for k, name := range names {
			w.Fit[name] = values[k]
		}
		w.KeepsRows = l.KeepsRows
		w.Seed = [2]uint64{uint64(l.Seed), uint64(w.sample)}
	}
	return nil
}
