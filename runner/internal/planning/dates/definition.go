package dates

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/model"
)

// A Translation is a definition with numbers for its dates, and the way back to what was written.
type Translation struct {
	Definition model.Definition

	calendar Calendar
	// written holds each expression that has a date, by its path in an error.
	written map[string]string
}

// Translate leaves d as it is.
func (c Calendar) Translate(d model.Definition) Translation {
	t := Translation{calendar: c, written: map[string]string{}}
	t.Definition = model.Definition{
		Parameters:  d.Parameters,
		States:      t.section(d.States, "states"),
		Controls:    byName(d.Controls, t.control),
		Terms:       t.section(d.Terms, "terms"),
		Flows:       byIndex(d.Flows, t.flow),
		Derivatives: t.section(d.Derivatives, "derivatives"),
		Metrics:     byName(d.Metrics, t.metric),
		Rules:       t.section(d.Rules, "rules"),
		Events:      byIndex(d.Events, t.event),
		Series:      t.allSeries(d.Series, "series"),
		Outputs:     byName(d.Outputs, t.output),
	}
	if past := d.Past; past != nil {
		t.Definition.Past = &model.Past{
			Until: past.Until, Levels: t.allSeries(past.Levels, "past", "controls"),
			Rules: t.section(past.Rules, "past", "controls"),
		}
	}
	return t
}

// Restore makes an error about the translated definition point into the written one.
func (t Translation) Restore(err error) error {
	return t.calendar.restoreAll(err, func(path []string) string { return t.written[key(path)] })
}

func key(path []string) string { return strings.Join(path, "\x00") }

func (t Translation) expression(text string, path ...string) string {
	if In(text) == nil && !strings.Contains(text, Now) {
		return text
	}
	t.written[key(path)] = text
	return t.calendar.Numeric(text)
}

func (t Translation) section(texts map[string]string, section ...string) map[string]string {
	return byName(texts, func(name, text string) string { return t.expression(text, append(section, name)...) })
}

func (t Translation) allSeries(all map[string]model.Series, section ...string) map[string]model.Series {
	return byName(all, func(name string, series model.Series) model.Series {
		series.Levels = byIndex(series.Levels, func(row, text string) string {
			return t.expression(text, append(section, name, row, "level")...)
		})
		return series
	})
}

func (t Translation) output(name string, output model.Output) model.Output {
	path := []string{"outputs", name}
	if output.Integral {
		path = append(path, "integral")
	}
	output.Of = t.expression(output.Of, path...)
	return output
}

func (t Translation) control(name string, control model.Control) model.Control {
	control.Min = t.expression(control.Min, "controls", name, "min")
	control.Max = t.expression(control.Max, "controls", name, "max")
	return control
}

func (t Translation) flow(index string, flow model.Flow) model.Flow {
	flow.Rate = t.expression(flow.Rate, "flows", index, "rate")
	return flow
}

func (t Translation) metric(name string, metric model.Metric) model.Metric {
	metric.Of = t.expression(metric.Of, "metrics", name, metric.Kind)
	metric.At = t.expression(metric.At, "metrics", name, "at")
	metric.From = t.expression(metric.From, "metrics", name, "from")
	metric.Until = t.expression(metric.Until, "metrics", name, "until")
	return metric
}

func (t Translation) event(index string, event model.Event) model.Event {
	event.At = byIndex(event.At, func(i, text string) string { return t.expression(text, "events", index, "at", i) })
	event.Every = t.expression(event.Every, "events", index, "every")
	event.Amount = t.expression(event.Amount, "events", index, "amount")
	return event
}

func byName[T any](values map[string]T, change func(name string, value T) T) map[string]T {
	changed := make(map[string]T, len(values))
	for name, value := range values {
		changed[name] = change(name, value)
	}
	return changed
}

func byIndex[T any](values []T, change func(index string, value T) T) []T {
	changed := slices.Clone(values)
	for i, value := range values {
		changed[i] = change(strconv.Itoa(i), value)
	}
	return changed
}
