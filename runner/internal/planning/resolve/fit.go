package resolve

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/planning/dates"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// A Fit is a vetted fit entry, with its subscripts spelled out and numbers for its dates.
type Fit struct {
	// Estimate has the prior of each parameter, also of one that some points hold.
	Estimate map[string]schema.Range
	// Observations are in the natural order of their names.
	Observations []Observation
	// Until is the time after which rows are not fitted.
	Until float64
	// Draws is 0 unless the posterior is asked for.
	Draws int
	Seed  int64
}

// An Observation has canonical expressions, and every usable row from time 0 to the horizon, in order of time.
type Observation struct {
	optimize.Observation
	// Fitted counts the first rows, which end by Fit.Until. The others, which may be all, are only scored.
	Fitted int
	// File, without its folders, and Lines say where the rows were read. For a list they are empty and zeros.
	File  string
	Lines []int
	// Period is how much time a row of an integral covers by default, and else the smallest spacing of the rows.
	// For a lone value it is the time step.
	Period float64
	// Rows are left out that have no value, that reach outside the horizon, or in which a cumulative count falls.
	Missing, Outside, Falls int
	// Label and Unit are the user's, and may be empty.
	Label, Unit string
}

// vetFit leaves Fit nil if the entry failed to load. A Fit means nothing once a problem is recorded.
func (s *scope) vetFit() {
	spec, at := s.Spec.Fit, s.root.to("fit")
	if spec == nil || s.faulty("time") {
		return
	}
	fit := &Fit{Estimate: spec.Estimate, Draws: spec.Draws, Seed: spec.Seed}
	until, sound := s.vetUntil(at.to("until"))
	fit.Until = until
	for _, name := range words.Sorted(spec.Observe) {
		observation, ok := s.vetObservation(name, until, at.to("observe", name))
		fit.Observations = append(fit.Observations, observation)
		sound = sound && ok
	}
	named := s.vetEstimatedNames(at.to("estimate"))
	if s.faulty("fit") {
		return
	}
	s.Fit = fit
	s.affordFit(at)
	sound = sound && s.vetFittedRows(at) && s.compiled != nil && s.Points != nil
	if sound && s.vetObservedControls(at) && named {
		s.vetInfluence(at.to("estimate"))
	}
	if named {
		s.vetPriors(at.to("estimate"))
	}
}

// vetUntil returns the time after which rows are not fitted.
func (s *scope) vetUntil(at path) (until float64, ok bool) {
	written, past := s.Spec.Fit.Until, s.Spec.Past
	switch {
	case past != nil && (written == "" || written == dates.Now):
		return past.Until, !s.faulty("past")
	case written == "":
		return s.Spec.Time.Horizon, true
	}
	formula, err := s.Formula(written)
	if !s.reportAt(err, at) {
		return 0, false
	}
	until = formula.Eval(make([]float64, len(s.Parameters)))
	if len(formula.Uses()) > 0 || !model.Finite(until) {
		s.report(at, fmt.Sprintf("until must be a fixed time, not %q", written), `write a number, a date or "now"`)
		return 0, false
	}
	return min(until, s.Spec.Time.Horizon), true
}

// vetFittedRows reports whether there are any.
func (s *scope) vetFittedRows(at path) bool {
	until := s.showTime(s.Fit.Until)
	if !slices.ContainsFunc(s.Fit.Observations, isFitted) {
		first := math.Inf(1)
		for _, observation := range s.Fit.Observations {
			first = min(first, observation.Rows[0].At)
		}
		hint := fmt.Sprintf("the first row ends at %s; give the fit a later until", s.showTime(first))
		switch {
		case s.Spec.Fit.Until == "":
			hint += ", since its default is the end of the past"
			at = s.root.to("past")
		case s.Spec.Past == nil && strings.Contains(s.Spec.Fit.Until, dates.Now):
			hint += ", since now is 0 without a past"
		}
		s.report(at.to("until"), "no row ends by "+until+", so there is nothing to fit", hint)
		return false
	}
	for _, observation := range s.Fit.Observations {
		if !isFitted(observation) {
			s.warn(at.to("observe", observation.Name),
				fmt.Sprintf("no row of %q ends by %s, so it is only scored, not fitted", observation.Name, until),
				"to fit it, give the fit a later until")
		}
	}
	return true
}

func isFitted(o Observation) bool { return o.Fitted > 0 }

// showTime reads like "2020-03-09", or "time 14".
func (e *Experiment) showTime(time float64) string { return describeTime(e.Calendar.Show(time)) }
