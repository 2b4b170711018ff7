package resolve

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

func (s *scope) vetObservation(name string, until float64, at path) (_ Observation, ok bool) {
	spec := s.Spec.Fit.Observe[name]
	o := Observation{
		Observation: optimize.Observation{Name: name, Integral: spec.Integral, Noise: optimize.Noise(spec.Noise)},
		File:        spec.File,
		Period:      cmp.Or(spec.Period, s.Spec.Time.Step),
		Missing:     spec.Missing, Outside: spec.Outside, Falls: spec.Falls,
		Label: cmp.Or(spec.Label, spec.Title), Unit: spec.Unit,
	}
	for _, row := range spec.Rows {
		o.Rows = append(o.Rows, optimize.Row{From: row.From, At: row.At, Value: row.Value, Trials: row.Trials})
		o.Lines = append(o.Lines, row.Line)
		if row.At <= until+snap*s.Spec.Time.Step {
			o.Fitted++
		}
	}
	for _, warning := range spec.Warnings {
		if message := inDataFile(spec, warning); !slices.Contains(s.Warnings, message) {
			s.Warnings = append(s.Warnings, message)
		}
	}
	var observable, positive bool
	o.Of, observable = s.vetObserved(spec, at)
	o.Spread, positive = s.vetSpread(name, spec, at.to("noise", spec.Noise))
	return o, observable && positive
}

// inDataFile words a warning for a report, which has no paths.
func inDataFile(spec schema.Observation, warning schema.Problem) string {
	if spec.File == "" || !strings.HasSuffix(warning.File, spec.File) {
		return warning.Message
	}
	return fmt.Sprintf("%s, line %d: %s", spec.File, warning.Line, warning.Message)
}

// vetObserved returns the canonical spelling of what is observed.
func (s *scope) vetObserved(spec schema.Observation, at path) (_ string, ok bool) {
	field := "value"
	if spec.Integral {
		field = "integral"
	}
	if s.observable == nil {
		s.observable = slices.Concat(s.States, words.Sorted(s.Model.Terms), s.Parameters, s.Controls,
			words.Sorted(s.Model.Series), []string{"t"})
	}
	formula, err := s.Calendar.Formula(spec.Of, s.observable)
	err = s.nameMisplaced(err, "observe states, terms and parameters, or an expression over them")
	if !s.reportAt(s.nameOutputs(err), at.to(field)) {
		return "", false
	}
	return formula.String(), true
}

// nameOutputs rewords each error about an unknown name that is an output's.
func (e *Experiment) nameOutputs(err error) error {
	list, _ := errors.AsType[model.Errors](err)
	for i, problem := range list {
		quoted, _ := strconv.QuotedPrefix(strings.TrimPrefix(problem.Message, "unknown name "))
		name, _ := strconv.Unquote(quoted)
		if has(e.Model.Outputs, name) {
			list[i].Message = fmt.Sprintf("the output %s cannot be used here", quoted)
			list[i].Hint = "write its expression, or make that a term which both use"
		}
	}
	return err
}

// vetSpread returns the canonical spelling of a noise's size or sd, if it has one.
func (s *scope) vetSpread(observation string, spec schema.Observation, noise path) (_ string, ok bool) {
	if spec.Spread == "" {
		return "", true
	}
	field := "sd"
	if optimize.Noise(spec.Noise) == optimize.NegativeBinomial {
		field = "size"
	}
	formula, err := s.Formula(spec.Spread)
	if !s.reportAt(err, noise.to(field)) {
		return "", false
	}
	for _, point := range s.Points {
		if x := formula.Eval(point.Values); !(x > 0 && model.Finite(x)) {
			message := fmt.Sprintf("the %s of the noise of %q comes to %s", field, observation, words.Number(x))
			s.report(noise.to(field), message+s.where(point),
				"it must be a finite number above 0, at the first guess too")
			break
		}
	}
	return formula.String(), true
}

// observedBy returns what the rows of some observations depend on, and the time of the last.
func (s *scope) observedBy(rows func(Observation) []optimize.Row) (_ model.Definition, end float64, err error) {
	var expressions []string
	for _, o := range s.Fit.Observations {
		if taken := rows(o); len(taken) > 0 {
			expressions = append(expressions, o.Of)
			end = max(end, taken[len(taken)-1].At)
		}
	}
	definition, err := s.Definition.Observed(end, expressions...)
	return definition, end, err
}

func allRows(o Observation) []optimize.Row    { return o.Rows }
func fittedRows(o Observation) []optimize.Row { return o.Rows[:o.Fitted] }

// vetObservedControls reports whether the past sets each control that has a say in the data.
func (s *scope) vetObservedControls(at path) bool {
	past := s.Spec.Past
	whole, _, err := s.observedBy(allRows)
	if !s.reportAt(err, at) {
		return false
	}
	controls := words.Sorted(whole.Controls)
	if len(controls) == 0 {
		return true
	}
	if s.Definition.Past == nil {
		if past == nil || past.Until == 0 { // any other past is at fault itself
			s.reportName(at.to("observe"),
				fmt.Sprintf("what is observed depends on the control %q, but no past says what was done", controls[0]),
				fmt.Sprintf("add past: {until: TIME, controls: %s: ...}; until may be the horizon",
					asField(controls[0])))
		}
		return false
	}
	fitted, end, err := s.observedBy(fittedRows)
	if err == nil && len(fitted.Controls) > 0 && end > past.Until+snap*s.Grid.Step {
		s.warn(at.to("until"), fmt.Sprintf("rows are fitted up to %s, but the past ends at %s: "+
			"the fit carries the past on, whatever the strategies do", s.showTime(end), s.showTime(past.Until)),
			"let the past last as long as the fitted rows, or leave until out")
	}
	return true
}
