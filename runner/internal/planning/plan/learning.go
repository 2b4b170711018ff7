package plan

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/fit"
	"github.com/cordon-sim/cordon/runner/internal/steps/replan"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// learning poses the experiment's fit for a planner, in the worlds of a study or, if that is nil, in the nominal one.
func (r reviewing) learning(study *resolve.Study) *replan.Learning {
	e, point := r.experiment, r.point(r.experiment, r.index)
	learning := &replan.Learning{Model: r.observable(e), Fit: fit.Problem{Grid: e.Grid}, KeepsRows: true}
	wanted := slices.Clone(learning.Model.Parameters)
	for _, observation := range e.Fit.Observations {
		learning.Schedule = append(learning.Schedule, e.Reportable(observation))
		observation.Rows = observation.Rows[:observation.Fitted]
		learning.Fit.Observations = append(learning.Fit.Observations, observation.Observation)
		if spread, err := e.Formula(observation.Spread); err == nil {
			wanted = append(wanted, spread.Uses()...)
		}
	}
	priors := e.Priors(point)
	learning.Fit.Parameters = e.Vary(point, priors, wanted, nil)
	learning.Beliefs = e.Vary(point, priors, r.system.names, nil)
	for _, name := range learning.Beliefs.Names {
		position, _ := e.Position(name)
		learning.Best = append(learning.Best, point.Values[position])
	}
	if study != nil {
		learning.Seed = study.Spec.Seed
		learning.KeepsRows = !r.movesFit(study)
	}
	return learning
}

// movesFit reports whether a study's ranges move anything that the real rows depend on.
func (r reviewing) movesFit(study *resolve.Study) bool {
	e := r.experiment
	fitted := r.fitOf(e, r.index).Fit
	if fitted == nil {
		return false // planning has failed
	}
	v := fitted.Settings.(*fit.Settings).Parameters
	used := slices.Concat(v.Names, words.Sorted(v.Derived), words.Sorted(v.Fixed))
	steady := e.Vary(r.point(e, r.index), study.Spec.Ranges, used, nil).Fixed
	return slices.ContainsFunc(used, func(name string) bool {
		_, stays := steady[name]
		return !stays
	})
}

// observable is the experiment's model for the whole horizon, with what its observations need and no metric.
func (b *builder) observable(e *resolve.Experiment) model.Definition {
	definition := e.Definition
	definition.Outputs = map[string]model.Output{}
	for i, observation := range e.Fit.Observations {
		definition.Outputs["cordon_observed_"+strconv.Itoa(i)] = model.Output{Of: observation.Of}
	}
	reduced, err := definition.Reduce()
	b.err = cmp.Or(b.err, err)
	reduced.Outputs = nil
	return reduced
}
