// Package changes says how two versions of an experiment differ, in inputs and in results.
package changes

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/planning/dates"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/presenting/record"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// An Input is one input that differs. An empty side is absent.
type Input struct {
	Name, Old, New string
	// Presentation marks a change that no step can depend on.
	Presentation bool
	// Told, unless empty, says in a few words what the two sides cannot.
	Told string
}

// Inputs lists the differences, in natural order with the data of a fit first and presentation last.
func Inputs(before, after record.Inputs) []Input {
	old, current := flatten(before), flatten(after)
	steps := changedRows(before.Rows, after.Rows)
	if len(steps) > 0 || old.restsOnDates(current) || current.restsOnDates(old) {
		markCalendar(old, current)
	}
	both := maps.Clone(old)
	maps.Copy(both, current)
	var presentation []Input
	for _, name := range words.Sorted(both) {
		change := Input{Name: name, Old: old[name].text, New: current[name].text, Presentation: both[name].presentation}
		switch {
		case change.Old == change.New:
		case change.Presentation:
			presentation = append(presentation, change)
		default:
			steps = append(steps, change)
		}
	}
	return append(condense(steps), condense(presentation)...)
}

type leaf struct {
	text         string
	presentation bool
	// scheduled marks a level of a schedule, whose name holds its time.
	scheduled bool
}

// leaves are inputs by their dotted names. They are found by reflection, so that no new field is missed.
type leaves map[string]leaf

// A place is where a value stands in the user's files.
type place struct {
	name         string
	presentation bool
}

func (p place) to(name string) place {
	return place{strings.TrimPrefix(p.name+"."+name, "."), p.presentation}
}

var (
	// presentationFields hold text, claims and figures.
	presentationFields = []string{"title", "doc", "unit", "source", "percent", "expect", "figures", "model", "file"}
	// unwrittenFields exist in the Go types, and not in the user's files.
	unwrittenFields = []string{
		"About", "Quantity.Value", "Simulate.Controls", "Setting.Rule", "Setting.Levels", "Match.Names",
		"Match.Numbers", "Figure.Panels", "Series.Levels",
	}
)

func flatten(inputs record.Inputs) leaves {
	l := leaves{}
	model := inputs.Model
	// A parameter goes by its bare name, unless another input has that.
	for name, parameter := range model.Parameters {
		if name == "model" || name == "unit" || name == "source" || name == "percent" {
			name = "parameters." + name
		}
		l.walk(place{name: name}, reflect.ValueOf(parameter))
	}
	l.walk(place{"model", true}, reflect.ValueOf(model.About))
	for name, members := range model.Groups {
		l.set(place{name: "groups." + name}, "["+strings.Join(members, ", ")+"]")
	}
	model.Parameters, model.Groups = nil, nil
	model.About = schema.About{}
	l.walk(place{}, reflect.ValueOf(model))
	experiment := inputs.Experiment
	experiment.Time.HorizonDate = ""
	l.walk(place{}, reflect.ValueOf(experiment))
	if past := experiment.Past; past != nil {
		delete(l, "past.until_date")
		l.set(place{name: "past.until"}, cmp.Or(past.UntilDate, fmt.Sprint(past.Until)))
	}
	if date := inputs.Experiment.Time.HorizonDate; date != "" {
		l.set(place{name: "time.horizon"}, date)
	}
	return l
}

func (l leaves) set(at place, text string) {
	l[at.name] = leaf{text: text, presentation: at.presentation}
}

func (l leaves) walk(at place, value reflect.Value) {
	if l.walkSpecial(at, value) {
		return
	}
	switch value.Kind() {
	case reflect.Struct:
		for field, inner := range value.Fields() {
			if !inner.IsZero() && field.Tag.Get("json") != "-" {
				l.walk(fieldPlace(at, value.Type().Name(), field), inner)
			}
		}
	case reflect.Map:
		for key, inner := range value.Seq2() {
			if key.String() == "" {
				l.walk(at, inner)
			} else {
				l.walk(at.to(key.String()), inner)
			}
		}
	case reflect.Slice:
		for i := range value.Len() {
			l.walk(at.to(strconv.Itoa(i+1)), value.Index(i))
		}
	case reflect.Pointer:
		l.walk(at, value.Elem())
	default:
		l.set(at, fmt.Sprint(value))
	}
}

func fieldPlace(at place, owner string, field reflect.StructField) place {
	if slices.Contains(unwrittenFields, field.Name) || slices.Contains(unwrittenFields, owner+"."+field.Name) {
		return at
	}
	name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	at = at.to(strings.Replace(name, "menu_", "menu.", 1))
	at.presentation = at.presentation || slices.Contains(presentationFields, name) || owner == "Time" && name == "start"
	return at
}

// walkSpecial handles the values that read better as a whole, or by another name than their index.
func (l leaves) walkSpecial(at place, value reflect.Value) bool {
	switch v := value.Interface().(type) {
	case []float64:
		l.set(at, strings.ReplaceAll(fmt.Sprint(v), " ", ", "))
	case []string:
		l.set(at, "["+strings.Join(slices.Sorted(slices.Values(v)), ", ")+"]")
	case schema.Range:
		l.set(at, resolve.DescribeRange(v))
	case schema.Metric:
		l.set(at, resolve.DescribeMetric(v))
		l.walk(at, reflect.ValueOf(v.About))
	case schema.Output:
		l.set(at, resolve.DescribeOutput(v))
		l.walk(at, reflect.ValueOf(v.About))
	case schema.Fit:
		l.walkFit(at, v)
	case schema.Observation:
		l.walkObservation(at, v)
	case schema.Sweep:
		l.set(at, describeSweep(v))
	case []schema.Level:
		for _, level := range v {
			l[at.name+" from "+words.Number(level.From)] = leaf{text: level.Level, scheduled: true}
		}
	case []schema.Flow:
		rates := map[string][]string{}
		for _, flow := range v {
			name := nameByEnds("flow", flow.From, flow.To)
			rates[name] = append(rates[name], flow.Rate)
		}
		l.setAll(rates, " + ")
	case []schema.Event:
		moves := map[string][]string{}
		for _, event := range v {
			name := nameByEnds("event", event.From, event.To)
			moves[name] = append(moves[name], event.Amount+" "+resolve.DescribeEventTimes(event))
		}
		l.setAll(moves, " and ")
	case schema.Dates:
		// The numbers that these stand for are listed.
	default:
		return false
	}
	return true
}

func nameByEnds(kind, from, to string) string { return kind + " " + strings.TrimSpace(from+" → "+to) }

// setAll joins the parts of each input in sorted order, since theirs changes no result.
func (l leaves) setAll(parts map[string][]string, separator string) {
	for name, list := range parts {
		l.set(place{name: name}, strings.Join(slices.Sorted(slices.Values(list)), separator))
	}
}

func describeSweep(sweep schema.Sweep) string {
	// Every digit is shown, so that no change goes unseen.
	show := func(x float64) string { return cmp.Or(dates.Written(x, sweep.Dates), fmt.Sprint(x)) }
	if len(sweep.Values) > 0 {
		values := make([]string, len(sweep.Values))
		for i, x := range sweep.Values {
			values[i] = show(x)
		}
		return "[" + strings.Join(values, ", ") + "]"
	}
	text := fmt.Sprintf("%s from %s to %s", words.Count(sweep.Count, "point", "points"), show(sweep.From),
		show(sweep.To))
	if sweep.Log {
		text += ", on a log scale"
	}
	return text
}
