package automatic

import (
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/presenting/declared"
	"github.com/cordon-sim/cordon/runner/internal/presenting/plots"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// maxInputFigures is generous, since a matrix that is not shown cannot be checked.
const maxInputFigures = 24

// parameters draws the vectors and matrices that are too large for a table.
func (c *chooser) parameters() {
	run := &c.Report.Runs[0]
	value := func(m reports.Member) float64 { return run.Parameters[m.Index] }
	families := slices.DeleteFunc(declared.Families(c.Report.Parameters), func(f *reports.Family) bool {
		differs := func(m reports.Member) bool { return value(m) != value(f.Members[0]) }
		return f.Tabulates() || !slices.ContainsFunc(f.Members, differs)
	})
	for _, f := range first(families, maxInputFigures) {
		var caption string
		if slices.ContainsFunc(c.Report.Runs, func(other reports.Run) bool {
			differs := func(m reports.Member) bool { return other.Parameters[m.Index] != value(m) }
			return slices.ContainsFunc(f.Members, differs)
		}) {
			caption = "Shown for " + c.PointName(run) + "; the runs table has the others."
		}
		name, title := "parameter-"+stem(f), sentences(f.Name, bracketed(f.Title))
		if len(f.Groups) == 1 {
			c.addPanels("parameters", name, title, caption, 1, reports.Panel{
				X: valueAxis(f.Variable, f.Name), Y: memberAxis(f), Series: []reports.Series{dots(f, "", value)},
			})
			continue
		}
		last := f.Indices()[len(f.Groups)-2:]
		layout := "There is a row for each " + last[0] + ", and a column for each " + last[1] + "."
		c.addMaps("parameters", name, title, sentences(layout, caption), matrices(f, "", value))
	}
}

func bracketed(note string) string {
	if note == "" {
		return ""
	}
	return "(" + note + ")"
}

// series draws each from time 0 to the horizon, as the model reads it.
func (c *chooser) series() {
	var variables []reports.Variable
	for _, name := range words.Sorted(c.Plan.Model.Series) {
		about := c.Plan.Model.Series[name].About
		variables = append(variables,
			reports.Variable{Name: name, Title: about.Title, Unit: about.Unit, Percent: about.Percent})
	}
	if variables == nil {
		return
	}
	declared.In(c.Plan.Experiment).Relate(variables)
	var points []*reports.Run
	for i := 0; i < len(c.Report.Runs); i += len(c.Plan.Strategies) {
		points = append(points, &c.Report.Runs[i])
	}
	points = evenly(points, maxColors)
	names, large := split(variables)
	var panels []reports.Panel
	for _, name := range first(names, maxInputFigures) {
		v := variables[slices.IndexFunc(variables, func(v reports.Variable) bool { return v.Name == name })]
		panels = append(panels, reports.Panel{
			X: plots.TimeAxis(c.Report.Time), Y: valueAxis(v, titleOf(v)), Series: c.seriesLines(name, points),
		})
	}
	c.addPanels("series", "series", "Series over time", "", plots.Abreast(len(panels)), panels...)
	for _, f := range first(large, maxInputFigures) {
		c.seriesMap(f, variables, points)
	}
}

// seriesLines has one line, or one for each case and sweep point if the levels depend on those.
func (c *chooser) seriesLines(name string, points []*reports.Run) (lines []reports.Series) {
	series, horizon := c.Plan.Model.Series[name], c.Report.Time.Horizon
	times := []float64{0}
	for _, level := range series.Levels {
		if level.From > 0 && level.From < horizon {
			times = append(times, level.From)
		}
	}
	times = append(times, horizon)
	for _, run := range points {
		line := reports.Series{Color: c.PointName(run), Style: "steps", X: times, Y: c.valuesAt(series, times, run)}
		if series.Linear {
			line.Style = "line"
		}
		lines = append(lines, line)
	}
	if slices.ContainsFunc(lines, func(line reports.Series) bool { return !slices.Equal(line.Y, lines[0].Y) }) {
		return lines
	}
	lines[0].Color = ""
	return lines[:1]
}

func (c *chooser) seriesMap(f *reports.Family, variables []reports.Variable, points []*reports.Run) {
	var rows [][]float64
	var caption string
	for _, m := range f.Members {
		name := variables[m.Index].Name
		rows = append(rows, c.valuesAt(c.Plan.Model.Series[name], c.middles(), points[0]))
		if len(c.seriesLines(name, points)) > 1 {
			caption = "Shown for " + c.PointName(points[0]) + "."
		}
	}
	panel := reports.Panel{
		X: plots.TimeAxis(c.Report.Time), Y: memberAxis(f),
		Heat: heatOf(c.middles(), rows, valueAxis(f.Variable, f.Name)),
	}
	c.addPanels("series", "series-"+stem(f), "Series over time: "+titleOf(f.Variable), caption, 1, panel)
}

func (c *chooser) valuesAt(series schema.Series, times []float64, run *reports.Run) []float64 {
	levels := series.Levels
	values := make([]float64, len(times))
	for k, time := range times {
		row := max(sort.Search(len(levels), func(i int) bool { return levels[i].From > time })-1, 0)
		values[k] = c.levelIn(levels[row], run)
		if series.Linear && row+1 < len(levels) {
			share := (time - levels[row].From) / (levels[row+1].From - levels[row].From)
			values[k] += share * (c.levelIn(levels[row+1], run) - values[k])
		}
	}
	return values
}

func (c *chooser) levelIn(level schema.Level, run *reports.Run) float64 {
	if x, err := strconv.ParseFloat(level.Level, 64); err == nil {
		return x
	}
	formula, err := c.Plan.Formula(level.Level)
	if err != nil {
		return math.NaN()
	}
	return formula.Eval(run.Parameters)
}
