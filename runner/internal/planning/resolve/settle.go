package resolve

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/schema"
)

// Unsettled returns copies of experiments, which replay each other, and whose points Settle may change.
func Unsettled(experiments []*Experiment) []*Experiment {
	copies := make([]*Experiment, len(experiments))
	copyOf := map[*Experiment]*Experiment{}
	for i, e := range experiments {
		clone := *e
		clone.Points = slices.Clone(e.Points)
		clone.Strategies = slices.Clone(e.Strategies)
		copies[i], copyOf[e] = &clone, &clone
	}
	for _, e := range copies {
		for i, strategy := range e.Strategies {
			if strategy.Replay != nil {
				clone, replay := *strategy, *strategy.Replay
				replay.Experiment = copyOf[replay.Experiment]
				clone.Replay = &replay
				e.Strategies[i] = &clone
			}
		}
	}
	return copies
}

// Settle gives the unknowns of a point their best values, and lets derived parameters follow.
// The experiment must come from Unsettled.
func (e *Experiment) Settle(index int, best []float64) error {
	point := &e.Points[index]
	follow, err := e.Vary(*point, e.Priors(*point), e.Parameters, nil).Follow(e.Parameters)
	if err != nil {
		return err
	}
	point.Values = make([]float64, len(e.Parameters))
	follow(point.Values, best)
	for i, x := range point.Values {
		if x == 0 {
			point.Values[i] = 0 // and never -0, which would be another key
		}
	}
	return nil
}

// LeaveOpen is Settle for a point without a usable fit: all that would follow from one is NaN.
func (e *Experiment) LeaveOpen(index int) {
	point := &e.Points[index]
	fixed := e.Vary(*point, e.Priors(*point), e.Parameters, nil).Fixed
	point.Values = slices.Clone(point.Values)
	for i, name := range e.Parameters {
		if _, known := fixed[name]; !known {
			point.Values[i] = math.NaN()
		}
	}
}

// followsFit reports whether a parameter is an unknown at a point, or is derived from one.
func (e *Experiment) followsFit(point Point, name string) bool {
	return e.Fit != nil && !has(e.Vary(point, e.Priors(point), []string{name}, nil).Fixed, name)
}

// Recheck repeats, at settled points, the checks that depend on values. It says, by index, what is wrong with any.
func (e *Experiment) Recheck(indices []int) map[int]string {
	faults := map[int]string{}
	var search func(indices []int)
	search = func(indices []int) {
		switch problems := e.vetAgain(indices); {
		case len(problems) == 0:
		case len(indices) == 1:
			faults[indices[0]] = problems[0].Message
		default:
			search(indices[:len(indices)/2])
			search(indices[len(indices)/2:])
		}
	}
	if len(indices) > 0 {
		search(indices)
	}
	return faults
}

// vetAgain works on a copy, since vetting fills an experiment in. Its problems have no positions,
// which a report could not show.
func (e *Experiment) vetAgain(indices []int) schema.Problems {
	clone := *e
	clone.Points, clone.Strategies, clone.Studies, clone.StartParameters, clone.Warnings = nil, nil, nil, nil, nil
	s := &scope{vetter: newVetter(&schema.Project{}), Experiment: &clone, root: path{"experiments", e.Name}}
	s.sound[e.Spec.Model] = true
	bounds := s.compileBounds(s.Experiment, s.locateBound)
	for _, index := range indices {
		s.Points = append(s.Points, e.Points[index])
		s.vetPoint(e.Points[index], bounds)
	}
	s.nameStrategies()
	s.vetPastLevels()
	s.vetGoal()
	s.vetStrategies()
	s.vetStudies()
	return s.problems
}
