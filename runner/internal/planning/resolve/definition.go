package resolve

import (
	"strconv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// definitionOf still has the model's dates.
func definitionOf(m schema.Model, time schema.Time) model.Definition {
	d := model.Definition{
		Parameters: words.Sorted(m.Parameters), States: valuesOf(m.States), Terms: m.Terms, Derivatives: m.Derivatives,
		Controls: map[string]model.Control{}, Metrics: map[string]model.Metric{},
		Series: map[string]model.Series{}, Outputs: map[string]model.Output{},
	}
	for name, control := range m.Controls {
		d.Controls[name] = model.Control{Min: control.Min, Max: control.Max}
	}
	for _, flow := range m.Flows {
		d.Flows = append(d.Flows, model.Flow(flow))
	}
	for _, event := range m.Events {
		d.Events = append(d.Events, model.Event(event))
	}
	for name, metric := range m.Metrics {
		d.Metrics[name] = model.Metric{
			Kind: metric.Kind, Of: metric.Of, At: metric.At,
			From: metric.From, Until: metric.Until,
		}
	}
	for name, series := range m.Series {
		d.Series[name] = seriesUntil(series, time.Horizon, time.Step)
	}
	for name, output := range m.Outputs {
		d.Outputs[name] = model.Output{Of: output.Of, Integral: output.Integral}
	}
	return d
}

// snap is how far from a grid time, in steps, a time may be and count as on it.
const snap = 1e-9

// seriesUntil keeps the rows that a run up to a time uses, so that no key holds the others.
func seriesUntil(series schema.Series, end, step float64) model.Series {
	kept := heldUntil(series.Levels, end+snap*step)
	rows := len(kept.Times)
	if !series.Linear || len(series.Levels) == 0 {
		return kept
	}
	kept.Linear = true
	kept.Times[0] = series.Levels[0].From
	if rows < len(series.Levels) && kept.Times[rows-1] < end-snap*step {
		kept.Times = append(kept.Times, series.Levels[rows].From)
		kept.Levels = append(kept.Levels, series.Levels[rows].Level)
	}
	return kept
}

// heldUntil keeps the levels that begin by a time, and the first in any case. Without any, it stands in for them.
func heldUntil(levels []schema.Level, end float64) (kept model.Series) {
	if len(levels) == 0 {
		return model.Series{Times: []float64{0}, Levels: []string{"0"}}
	}
	for i := 0; i < len(levels) && (i == 0 || levels[i].From <= end); i++ {
		kept.Times = append(kept.Times, levels[i].From)
		kept.Levels = append(kept.Levels, levels[i].Level)
	}
	if len(kept.Times) == 1 || kept.Times[1] > 0 {
		kept.Times[0] = max(kept.Times[0], 0)
	}
	return kept
}

func valuesOf(quantities map[string]schema.Quantity) map[string]string {
	values := make(map[string]string, len(quantities))
	for name, quantity := range quantities {
		values[name] = quantity.Value
	}
	return values
}

// inside finds the path of a definition of m under root, where the files nest it differently.
func inside(root path, m schema.Model, at []string) path {
	switch {
	case len(at) == 2 && (at[0] == "states" || at[0] == "parameters" || at[0] == "outputs"):
		return root.to(at[0], at[1], "value")
	case len(at) < 3 || at[0] != "events" || !repeats(m, at[1]):
		return root.to(at...)
	case at[2] == "every":
		return root.to("events", at[1], "at", "every")
	case at[2] == "at" && len(at) > 3:
		return root.to("events", at[1], "at", "from")
	}
	return root.to(at...)
}

// repeats reports whether the event with this index is written with {from, every}.
func repeats(m schema.Model, index string) bool {
	i, err := strconv.Atoi(index)
	return err == nil && i < len(m.Events) && m.Events[i].Every != ""
}
