package resolve

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// carriesPastOn reports whether the experiment has no strategy but its past, which then lasts to the horizon.
func (e *Experiment) carriesPastOn() bool {
	return e.Spec.Past != nil && e.Spec.Optimize == nil && len(e.Spec.Simulate) == 0
}

// pastSteps is how long the past sets the controls.
func (e *Experiment) pastSteps() int {
	if e.carriesPastOn() {
		return e.Grid.Steps
	}
	return e.Now
}

// vetPast sets Now. It returns the past for the model, with its dates, or nil if there is none to follow.
func (s *scope) vetPast() *model.Past {
	spec := s.Spec.Past
	at := s.root.to("past")
	if spec == nil || s.faulty("past") || s.Grid.Steps == 0 {
		return nil
	}
	now, err := s.Grid.Index(spec.Until)
	switch {
	case spec.Until > s.Spec.Time.Horizon && err != nil:
		s.report(at.to("until"), "the past ends after the horizon",
			s.Calendar.Explain("end it at the horizon, or lengthen that", spec.UntilDate))
	case err != nil:
		s.report(at.to("until"), err.Error(), s.Calendar.Explain(s.Calendar.GridHint(spec.Until), spec.UntilDate))
	case now == s.Grid.Steps && s.Spec.Optimize != nil:
		s.report(at.to("until"), "the past lasts until the horizon, so optimize has nothing to choose",
			"end the past earlier, or lengthen the horizon")
	}
	s.Now = now
	if !s.vetControlNames(words.Sorted(spec.Controls), at.to("controls"), "the past") || err != nil {
		return nil
	}
	if len(s.Controls) == 0 || s.pastSteps() == 0 {
		return nil
	}
	return s.definePast()
}

// definePast leaves out what comes after the past, so that no key holds it.
func (s *scope) definePast() *model.Past {
	past := &model.Past{Until: s.Time(s.pastSteps()), Levels: map[string]model.Series{}, Rules: map[string]string{}}
	for control, setting := range s.Spec.Past.Controls {
		_, err := s.Formula(setting.Rule)
		switch {
		case setting.Rule == "":
			past.Levels[control] = heldUntil(setting.Levels, past.Until-s.Grid.Step*snap)
		case err == nil:
			past.Levels[control] = model.Series{Times: []float64{0}, Levels: []string{setting.Rule}}
		default:
			past.Rules[control] = setting.Rule
		}
	}
	return past
}

// vetPastLevels checks those of the past against the bounds of the controls.
func (s *scope) vetPastLevels() {
	if s.Definition.Past == nil || s.compiled == nil {
		return
	}
	levels := make([][]level, len(s.Controls))
	for i, control := range s.Controls {
		setting := s.Spec.Past.Controls[control]
		at := s.root.to("past", "controls", control)
		if setting.Rule == "" {
			levels[i] = s.vetLevels(setting.Levels, at, 0, s.pastSteps())
		} else if formula, err := s.Formula(setting.Rule); err == nil {
			levels[i] = []level{{formula: formula, at: at}}
		}
	}
	s.vetWithinBounds(levels)
}

// vetEvery returns the steps between two changes of level, or 0 if they may come at each.
func (s *scope) vetEvery() int {
	every := s.Spec.Optimize.Every
	if every == 0 || s.Grid.Steps == 0 {
		return 0
	}
	steps := math.Round(every / s.Grid.Step)
	if steps < 1 || math.Abs(every/s.Grid.Step-steps) > snap*steps {
		s.report(s.root.to("optimize", "every"),
			fmt.Sprintf("every is %s, which is not a multiple of the step %s", words.Number(every),
				words.Number(s.Grid.Step)), "change one of them")
	}
	if steps == 1 {
		return 0
	}
	return int(min(steps, float64(s.Grid.Steps)))
}

// vetReplayedPast refuses a replay that would need more of another experiment's past than its levels.
func (s *scope) vetReplayedPast(via []*Experiment, replay *Replay, at path) {
	origin := replay.Experiment
	const hint = "give this experiment the same past"
	later := func(e *Experiment) bool { return e.pastSteps() > s.Now }
	if i := slices.IndexFunc(via, later); i >= 0 {
		s.report(at, fmt.Sprintf("the experiment %q replays this strategy only after its own past", via[i].Name),
			fmt.Sprintf("%s, or replay the experiment %q itself", hint, origin.Name))
		return
	}
	carriesRule := origin.carriesPastOn() && origin.Definition.Past != nil && len(origin.Definition.Past.Rules) > 0
	if later(origin) && (len(replay.Strategy.Rules) > 0 || carriesRule) {
		s.report(at, fmt.Sprintf("the experiment %q follows a rule after its past, which is longer than this one's",
			origin.Name), hint+", and the rule as a strategy")
	}
	replay.WithPast = later(origin)
}
