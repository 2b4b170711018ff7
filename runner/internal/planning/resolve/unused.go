package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/planning/dates"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// vetNewNames catches a misspelt override of a parameter or a series, which would else be ignored in silence.
func (s *scope) vetNewNames() {
	parameters := s.newParameters()
	series := slices.DeleteFunc(words.Sorted(s.Spec.Series), func(name string) bool { return has(s.base.Series, name) })
	if len(parameters)+len(series) == 0 || s.faulty() {
		return
	}
	// Any expression of the model may use a parameter that takes the place of now.
	used := map[string]bool{dates.Now: true}
	for _, text := range s.expressions() {
		for _, name := range namesIn(text) {
			used[FamilyOf(name)] = true
		}
	}
	refuse := func(section, kind string, fresh, known []string) {
		for _, name := range fresh {
			at := s.root.to(section, name)
			if used[FamilyOf(name)] || s.reportedAt(at) {
				continue
			}
			hint := words.Suggest(name, kind, known)
			if !strings.HasPrefix(hint, "did") {
				hint = "use it in a metric, rule, limit, claim or figure, or remove it"
			}
			message := fmt.Sprintf("the model has no %s %q, and nothing uses a new one of that name", kind, name)
			s.reportName(at, message, hint)
		}
	}
	refuse("parameters", "parameter", parameters, words.Sorted(s.base.Parameters))
	refuse("series", "series", series, words.Sorted(s.base.Series))
}

// namesIn finds the names in an expression, even in one that does not parse.
func namesIn(text string) (names []string) {
	for _, span := range model.FindNames(text) {
		names = append(names, text[span[0]:span[1]])
	}
	return names
}

// expressions lists all text of the experiment that may name a parameter or a series.
func (s *scope) expressions() []string {
	spec := s.project.Experiments[s.Name]
	var texts []string
	for _, q := range spec.Parameters {
		texts = append(texts, q.Value, q.Min, q.Max)
	}
	for _, values := range spec.Cases {
		texts = slices.AppendSeq(texts, maps.Values(values))
	}
	for _, metric := range spec.Metrics {
		texts = append(texts, metric.Of, metric.At, metric.From, metric.Until)
	}
	for _, output := range spec.Outputs {
		texts = append(texts, output.Of)
	}
	for _, series := range spec.Series {
		texts = append(texts, levelsOf(series.Levels)...)
	}
	if spec.Past != nil {
		texts = append(texts, s.expressionsOf(schema.Simulate{Controls: spec.Past.Controls})...)
	}
	if fit := spec.Fit; fit != nil {
		texts = append(texts, words.Sorted(fit.Estimate)...)
		for _, observation := range fit.Observe {
			texts = append(texts, observation.Of, observation.Spread)
		}
	}
	for _, given := range spec.Simulate {
		texts = append(texts, s.expressionsOf(given)...)
	}
	for _, strategy := range s.Strategies {
		texts = slices.AppendSeq(texts, maps.Values(strategy.Rules))
	}
	if goal := spec.Optimize; goal != nil {
		texts = append(texts, goal.Minimize, goal.Maximize)
		for _, limit := range goal.Limits {
			texts = append(texts, limit.Min, limit.Max)
		}
		texts = slices.AppendSeq(texts, maps.Values(goal.Start))
	}
	return append(texts, presented(spec)...)
}

func (s *scope) expressionsOf(given schema.Simulate) (texts []string) {
	// A replay is matched by the parameters that its source's cases and sweeps set.
	if replay := given.Replay; replay != nil {
		source := s.project.Experiments[replay.Experiment]
		texts = append(texts, words.Sorted(source.Sweep)...)
		for _, values := range source.Cases {
			texts = append(texts, words.Sorted(values)...)
		}
	}
	for _, setting := range given.Controls {
		texts = append(texts, setting.Rule)
		texts = append(texts, levelsOf(setting.Levels)...)
	}
	return texts
}

func levelsOf(levels []schema.Level) (texts []string) {
	for _, level := range levels {
		texts = append(texts, level.Level)
	}
	return texts
}

func presented(spec schema.Experiment) []string {
	var texts []string
	for _, claim := range spec.Expect {
		texts = append(texts, claim.Value)
	}
	for _, figure := range spec.Figures {
		for _, plot := range figure.Panels {
			texts = append(texts, plot.X.Value, plot.Y.Value, plot.Z.Value, plot.Color, plot.Dash, plot.Rows,
				plot.Columns)
		}
	}
	return texts
}
