package resolve

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// A level holds from a time step on. Its formula is nil where it is a plain value.
type level struct {
	step    int
	value   float64
	formula *model.Formula
	// rule marks the level of a rule over parameters alone, which is here only to be checked.
	rule bool
	at   path
}

func (l level) of(point Point) float64 {
	if l.formula != nil {
		return l.formula.Eval(point.Values)
	}
	return l.value
}

// Changes returns the levels that the user gave, at a point of the strategy's own experiment.
func (s *Strategy) Changes(point Point) [][]simulate.Change {
	schedule := make([][]simulate.Change, len(s.levels))
	for control, levels := range s.levels {
		for _, l := range levels {
			if !l.rule {
				schedule[control] = append(schedule[control], simulate.Change{Step: l.step, Level: l.of(point)})
			}
		}
	}
	return schedule
}

// FixedSchedule reports whether Changes is the same at every point.
func (s *Strategy) FixedSchedule() bool {
	return !slices.ContainsFunc(slices.Concat(s.levels...), func(l level) bool { return l.formula != nil && !l.rule })
}

func (s *scope) nameStrategies() {
	names := slices.Concat(words.Sorted(s.Spec.Simulate), words.Sorted(s.Spec.Discretize), words.Sorted(s.Spec.Replan))
	if s.Spec.Optimize != nil {
		names = append(names, Optimal)
	}
	switch {
	case len(s.Controls) == 0 && len(names) > 0:
		at := s.root.to("optimize")
		if s.Spec.Optimize == nil {
			at = s.root.to("simulate")
		}
		s.report(at, fmt.Sprintf("the model %q has no controls for a strategy to set", s.Spec.Model),
			"give the model controls, or remove this: a model without them runs as the strategy \"baseline\"")
	case len(s.Controls) == 0 || s.Spec.Past != nil && len(names) == 0:
		names = []string{Baseline}
	case len(names) == 0:
		s.report(s.root, fmt.Sprintf("nothing sets the control %q in the experiment %q", s.Controls[0], s.Name),
			fmt.Sprintf("add optimize, or a strategy such as: simulate: nothing: %s: 0", asField(s.Controls[0])))
	}
	model.SortNames(names)
	for _, name := range slices.Compact(names) {
		s.Strategies = append(s.Strategies, &Strategy{Name: name})
	}
}

func (s *scope) vetStrategies() {
	if len(s.Controls) == 0 {
		return
	}
	for _, strategy := range s.Strategies {
		if spec, ok := s.Spec.Discretize[strategy.Name]; ok {
			s.vetDiscretize(strategy, spec, s.root.to("discretize", strategy.Name))
		} else if has(s.Spec.Replan, strategy.Name) {
			s.vetReplan(strategy, s.root.to("replan", strategy.Name))
		} else if spec, ok := s.Spec.Simulate[strategy.Name]; ok && spec.Replay == nil {
			s.vetGiven(strategy, spec.Controls, s.root.to("simulate", strategy.Name))
		}
	}
}

func (s *scope) vetGiven(strategy *Strategy, settings map[string]schema.Setting, at path) {
	s.vetControlNames(words.Sorted(settings), at, "the strategy "+strconv.Quote(strategy.Name))
	written := map[string]string{}
	strategy.Rules = map[string]string{}
	strategy.levels = make([][]level, len(s.Controls))
	for i, control := range s.Controls {
		setting := settings[control]
		here := at.to(control)
		if setting.Rule == "" {
			strategy.levels[i] = s.vetLevels(setting.Levels, here, s.Now, s.Grid.Steps)
			continue
		}
		constant, err := s.Formula(setting.Rule)
		if err == nil && len(constant.Uses()) == 0 {
			strategy.levels[i] = []level{{value: constant.Eval(make([]float64, len(s.Parameters))), at: here}}
			continue
		}
		written[control] = setting.Rule
		strategy.Rules[control] = s.Calendar.Numeric(setting.Rule)
		if err == nil {
			strategy.levels[i] = []level{{formula: constant, rule: true, at: here}}
		}
	}
	s.vetRules(written, nil, func(control string) path { return at.to(control) })
	s.vetWithinBounds(strategy.levels)
}

// asField quotes a name where CUE needs that.
func asField(name string) string {
	if name != FamilyOf(name) {
		return strconv.Quote(name)
	}
	return name
}

// vetControlNames checks that names, which are sorted, are the controls, all of them.
func (s *scope) vetControlNames(names []string, at path, subject string) bool {
	ok := true
	for _, name := range names {
		ok = s.known(at.to(name), "control", name, s.Controls) && ok
	}
	unset := slices.DeleteFunc(slices.Clone(s.Controls), func(control string) bool {
		_, set := slices.BinarySearchFunc(names, control, model.CompareNames)
		return set
	})
	if ok && len(unset) > 0 {
		s.report(at, fmt.Sprintf("%s does not set %s", subject, words.Some(unset)), "every control must be set")
	}
	return ok && len(unset) == 0
}

func (s *scope) vetRules(rules map[string]string, borrowed []string, locate func(control string) path) {
	if len(rules) == 0 {
		return
	}
	definition := definitionOf(s.Model, s.Spec.Time)
	definition.Rules = rules
	definition.Parameters = slices.Concat(definition.Parameters, borrowed)
	_, slips := s.compile(s.Calendar.Translate(definition), func(at []string) path {
		if len(at) >= 2 && at[0] == "rules" {
			return locate(at[1])
		}
		return s.locate(at)
	})
	s.keepWarnings(slips)
}

// vetLevels snaps levels to the grid, from one step up to another. A file may well begin earlier, and end later.
func (s *scope) vetLevels(given []schema.Level, at path, begin, end int) []level {
	if len(given) == 0 || begin == end {
		return nil
	}
	var levels []level
	for i, g := range given {
		here := at.to(strconv.Itoa(i))
		l := level{at: here.to("level")}
		formula, err := s.Formula(g.Level)
		if !s.reportAt(err, l.at) || g.From > s.Time(end) {
			continue
		}
		l.formula = formula
		if len(formula.Uses()) == 0 {
			l.formula = nil
			l.value = formula.Eval(make([]float64, len(s.Parameters)))
		}
		l.step, err = s.Grid.Index(max(g.From, s.Time(begin)))
		if err != nil {
			s.report(here.to("from"), err.Error(), s.Calendar.GridHint(g.From))
			return nil
		}
		if n := len(levels); n > 0 && levels[n-1].step == l.step {
			levels[n-1] = l
		} else if l.step < end {
			levels = append(levels, l)
		}
	}
	if first, err := s.Grid.Index(max(given[0].From, s.Time(begin))); err != nil || first > begin {
		s.report(at.to("0", "from"),
			fmt.Sprintf("the control %q is not set before time %s", at[len(at)-1], words.Number(given[0].From)),
			"give its level from time "+words.Number(s.Time(begin)))
	}
	return levels
}

// vetWithinBounds checks levels, by control, at every point.
func (s *scope) vetWithinBounds(levels [][]level) {
	if s.compiled == nil {
		return
	}
	varies := slices.ContainsFunc(slices.Concat(levels...), func(l level) bool { return l.formula != nil })
	var lastLow, lastHigh []float64
	for _, point := range s.Points {
		low, high := s.compiled.Bounds(point.Values)
		if !varies && slices.Equal(low, lastLow) && slices.Equal(high, lastHigh) {
			continue
		}
		lastLow, lastHigh = low, high
		ok := true
		for i, control := range s.Controls {
			outside := slices.IndexFunc(levels[i], func(l level) bool {
				return !simulate.Within(l.of(point), low[i], high[i])
			})
			if outside >= 0 {
				l := levels[i][outside]
				s.report(l.at, fmt.Sprintf("the level %s is outside the bounds of the control %q, %s to %s%s",
					words.Number(l.of(point)), control, words.Number(low[i]), words.Number(high[i]), s.where(point)),
					"change the level, or widen the control's bounds")
				ok = false
			}
		}
		if !ok {
			return
		}
	}
}
