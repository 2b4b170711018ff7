package automatic

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
	"github.com/cordon-sim/cordon/schema"
)

// A dimension is case, strategy or a sweep axis, with the values that it takes.
type dimension struct {
	column string
	values []rows.Value
}

func (d dimension) match(most int) (m schema.Match) {
	for _, v := range evenly(d.values, most) {
		if query.IsText(d.column) {
			m.Names = append(m.Names, v.Name)
		} else {
			m.Numbers = append(m.Numbers, v.Number)
		}
	}
	return m
}

// dimensions returns those of the columns that take several values.
func (c *chooser) dimensions(columns ...string) (list []dimension) {
	for _, column := range columns {
		d, met := dimension{column: column}, map[rows.Value]bool{}
		for _, run := range c.runs {
			if v := c.RunCell(run, column); !met[v] {
				d.values = append(d.values, v)
				met[v] = true
			}
		}
		if column == query.Strategy {
			for i, name := range c.strategies {
				d.values[i].Name = name
			}
		}
		if len(d.values) > 1 {
			list = append(list, d)
		}
	}
	return list
}

// sweeps draws metrics along the longest axis: as lines, coloured by one more dimension,
// or as heat maps if a second axis is too long for colours. The rest is held at its first value.
func (c *chooser) sweeps() {
	const mostMetrics = 6
	swept := c.dimensions(c.Report.Swept...)
	if len(swept) == 0 {
		return
	}
	slices.SortStableFunc(swept, func(a, b dimension) int { return cmp.Compare(len(b.values), len(a.values)) })
	along := func(d dimension) schema.Axis { return schema.Axis{Value: d.column, Log: c.Spec.Sweep[d.column].Log} }
	plot := schema.Plot{Draw: "lines", X: along(swept[0]), Where: schema.Where{}}
	rest := slices.Concat(c.dimensions(query.Strategy, query.Case), swept[1:])
	var colored dimension
	if len(swept) > 1 && len(swept[1].values) > maxColors {
		plot.Draw = "heatmap"
		plot.Y = along(swept[1])
		rest = slices.DeleteFunc(rest, func(d dimension) bool { return d.column == swept[1].column })
	} else if len(rest) > 0 {
		colored, rest = rest[0], rest[1:]
	}
	for _, d := range rest {
		plot.Where[d.column] = d.match(1)
	}
	caption := ""
	if len(rest) > 0 {
		caption = "Shown for " + c.Describe(plot.Where) + "."
	}
	plot.Color = colored.column
	if plot.Color != "" {
		plot.Where = maps.Clone(plot.Where)
		plot.Where[plot.Color] = colored.match(maxColors)
		if len(colored.values) > maxColors {
			caption = sentences(caption, "The runs table has more values of "+plot.Color+".")
		}
	}
	var panels []schema.Plot
	metrics := first(c.leadingMembers(c.metrics(), c.largestOf), mostMetrics)
	caption = sentences(caption, c.leadingNote(metrics))
	for _, metric := range axes(metrics) {
		if plot.Draw == "heatmap" {
			plot.Z = metric
		} else {
			plot.Y = metric
		}
		panels = append(panels, plot)
	}
	c.add("answer", "sweep", "Metrics along the sweep", caption, panels...)
}
