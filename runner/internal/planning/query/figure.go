package query

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// ofFigures has the columns that figures read: those of runs and of trajectories together.
var ofFigures = &Table{Name: "figures", Numeric: Numeric}

// fields lists what each kind of plot needs, and what else it takes.
var fields = map[string]struct{ needs, takes []string }{
	"lines":      {[]string{"x", "y"}, []string{"where", "color", "dash", "rows", "columns", "shade"}},
	"points":     {[]string{"x", "y"}, []string{"where", "color", "dash", "rows", "columns"}},
	"band":       {[]string{"x", "y"}, []string{"where", "color", "dash", "rows", "columns", "over", "line"}},
	"heatmap":    {[]string{"x", "y", "z"}, []string{"where", "rows", "columns", "over"}},
	"table":      {[]string{"rows", "y"}, []string{"where", "columns", "over"}},
	"flows":      {},
	"parameters": {},
	"cases":      {},
	"sweep":      {},
}

func given(p schema.Plot) map[string]bool {
	return map[string]bool{
		"where": p.Where != nil, "x": p.X.Value != "", "y": p.Y.Value != "", "z": p.Z.Value != "",
		"color": p.Color != "", "dash": p.Dash != "", "rows": p.Rows != "", "columns": p.Columns != "",
		"shade": p.Shade, "over": p.Over != "", "line": p.Line != nil,
	}
}

func splitters(p schema.Plot) map[string]string {
	return map[string]string{"color": p.Color, "dash": p.Dash, "rows": p.Rows, "columns": p.Columns}
}

func (v *vetter) figure(home *experiment, at path, figure schema.Figure) {
	var sources []*experiment
	for i, plot := range figure.Panels {
		plotAt := at
		// A path ends at the deepest part that the user wrote, which tells whether there is a list.
		if len(figure.Panels) > 1 ||
			v.project.Problem(at.to("panels"), 0, 0, "", "") != v.project.Problem(at, 0, 0, "", "") {
			plotAt = at.to("panels", strconv.Itoa(i))
		}
		lead := figure.Panels[0].Draw
		if i > 0 && (fields[lead].needs == nil || fields[plot.Draw].needs == nil ||
			(lead == "table") != (plot.Draw == "table")) {
			v.report(plotAt.to("draw"), fmt.Sprintf("%q and %q cannot share a figure", lead, plot.Draw),
				"make them two figures")
		} else if i > 0 && lead == "table" && plot.Rows != figure.Panels[0].Rows {
			v.report(plotAt.to("rows"), "the panels of a table must have the same rows",
				fmt.Sprintf("the first has rows: %q", figure.Panels[0].Rows))
		}
		source := v.source(home, plotAt.to("where"), plot.Where)
		if v.shape(plotAt, plot) && source != nil {
			v.plot(source, plotAt, plot)
		}
		sources = append(sources, source)
	}
	if !slices.Contains(sources, nil) {
		v.labels(sources, at.to("labels"), figure.Labels)
	}
}

// shape checks that a plot has the fields of its kind, and no others.
func (v *vetter) shape(at path, plot schema.Plot) bool {
	before := len(v.problems)
	kind := fields[plot.Draw]
	has := given(plot)
	allowed := slices.Concat(kind.needs, kind.takes)
	for _, field := range words.Sorted(has) {
		switch {
		case !has[field] && slices.Contains(kind.needs, field):
			v.report(at, fmt.Sprintf("draw: %q needs %s", plot.Draw, field),
				"it needs "+strings.Join(kind.needs, " and "))
		case has[field] && allowed == nil:
			v.report(at.to(field), fmt.Sprintf("draw: %q takes no %s", plot.Draw, field),
				"it shows the experiment's inputs as they are")
		case has[field] && !slices.Contains(allowed, field):
			v.report(at.to(field), fmt.Sprintf("draw: %q takes no %s", plot.Draw, field),
				"it takes "+strings.Join(allowed, ", "))
		}
	}
	return len(v.problems) == before
}

func (v *vetter) plot(e *experiment, at path, plot schema.Plot) {
	if plot.Draw == "cases" && len(e.Cases) == 0 || plot.Draw == "sweep" && len(e.Sweep) == 0 {
		v.report(at.to("draw"), fmt.Sprintf("the experiment has no %s to show", plot.Draw), "remove the figure")
	}
	v.where(e, at.to("where"), plot.Where, figureColumns)
	v.where(e, at.to("line"), plot.Line, figureColumns)
	if _, named := plot.Line[Experiment]; named {
		v.report(at.to("line", Experiment), "a band's line is picked from the band's own rows",
			"name the experiment in where")
	}
	for field, column := range splitters(plot) {
		if column != "" {
			v.splitter(e, at.to(field), column)
		}
	}
	overTime := map[string][]string{}
	for name, axis := range map[string]schema.Axis{"x": plot.X, "y": plot.Y, "z": plot.Z} {
		if columns := v.axis(e, at.to(name), name, axis); columns != nil {
			overTime[name] = columns
		}
	}
	if len(overTime) > 0 {
		v.addSharedNames(e, plot.Y, overTime)
	}
	for _, study := range plot.Where[Study].Names {
		if entry, ok := e.Perturb[study]; ok && len(overTime) > 0 {
			v.fan(e, at, plot, entry, overTime)
		} else if ok && plot.Draw == "lines" && entry.Samples > 0 && len(entry.Ranges) > 1 {
			v.report(at.to("where", Study),
				fmt.Sprintf("the samples of the study %q are scattered, so no line joins them", study),
				`use draw: "points", "band" or "heatmap"`)
		}
	}
}

// addSharedNames counts as outputs the names on y that are also those of metrics, in a plot over time.
func (v *vetter) addSharedNames(e *experiment, y schema.Axis, overTime map[string][]string) {
	for _, column := range v.parsed[formulaKey{e.name, y.Value, ofFigures.Name}].uses {
		if among(e.outline.Outputs, column) && !OverTime(e.outline, column) {
			overTime["y"] = append(overTime["y"], column)
		}
	}
}

func (v *vetter) splitter(e *experiment, at path, column string) {
	if slices.Contains(e.outline.Metrics, column) || OverTime(e.outline, column) {
		v.report(at, fmt.Sprintf("rows cannot be split by %q, which is a result", column),
			"split them by case, strategy, study or a parameter")
	} else {
		v.known(at, "column", column, e.splitColumns())
	}
}

func (e *experiment) splitColumns() []string {
	return slices.Concat([]string{Case, Strategy, Study}, e.outline.Parameters, []string{Policies, Switches},
		figureColumns)
}

// axis checks an axis, and returns the columns that it reads which change over time.
func (v *vetter) axis(e *experiment, at path, name string, axis schema.Axis) (overTime []string) {
	if axis.Value == "" {
		return nil
	}
	uses, ok := v.formula(e, at.to("value"), axis.Value, name+" of a figure", ofFigures)
	for _, column := range uses {
		if OverTime(e.outline, column) {
			overTime = append(overTime, column)
		}
	}
	if axis.MarkLabel != "" && axis.Mark == nil {
		v.report(at.to("mark_label"), "mark_label needs mark", "give the value at which to draw the line")
	}
	for field, x := range map[string]*float64{"min": axis.Min, "max": axis.Max, "mark": axis.Mark} {
		if axis.Log && x != nil && *x <= 0 {
			v.report(at.to(field), fmt.Sprintf("%s must be above 0 on a log axis", field), "raise it, or leave it out")
		}
	}
	other := v.relativeTo(e, at.to("relative_to"), axis.RelativeTo)
	if ok && other != nil && other.name != e.name {
		v.formula(other, at.to("value"), axis.Value,
			fmt.Sprintf("the experiment %q, which relative_to names", other.name), ofFigures)
		if overTime != nil && (other.Time.Horizon != e.Time.Horizon || other.Time.Step != e.Time.Step) {
			v.report(at.to("relative_to"), fmt.Sprintf("the experiment %q has another time grid", other.name),
				"give both the same horizon and step")
		}
	}
	return overTime
}

// fan checks a plot of a study over time, where only the quantiles of each traced column are known.
func (v *vetter) fan(e *experiment, at path, plot schema.Plot, study schema.Perturb, overTime map[string][]string) {
	isTime := func(column string) bool { return column == Time || column == T }
	const why = "over time, a study keeps only quantiles of each state, control and output, " +
		"taken over all its parameters"
	switch {
	case plot.Draw != "band":
		v.report(at.to("where", Study), "a study over time is drawn as a band", `add draw: "band"`)
	case len(overTime["x"]) != 1 || !isTime(overTime["x"][0]):
		v.report(at.to("x"), "a study over time needs time on x", why)
	case len(slices.DeleteFunc(slices.Clone(overTime["y"]), isTime)) != 1:
		v.report(at.to("y"), "y of a study over time must name exactly one state, control or output", why)
	}
	for _, field := range []string{"over", "line"} {
		if given(plot)[field] {
			v.report(at.to(field), "a study over time takes no "+field, "its line is the nominal run")
		}
	}
	for _, column := range v.parsed[formulaKey{e.name, plot.Y.Value, ofFigures.Name}].uses {
		if _, uncertain := study.Ranges[column]; uncertain || slices.Contains(e.outline.overTime().Metrics, column) {
			v.report(at.to("y"),
				fmt.Sprintf("a study over time cannot read %q, which differs between samples", column), why)
		}
	}
	for parameter := range study.Ranges {
		if _, picks := plot.Where[parameter]; picks {
			v.report(at.to("where", parameter), fmt.Sprintf("a study over time cannot be narrowed by %q", parameter),
				why+"; sweep it instead")
		}
		for field, column := range splitters(plot) {
			if column == parameter {
				v.report(at.to(field), fmt.Sprintf("a study over time cannot be split by %q", parameter),
					why+"; sweep it instead")
			}
		}
	}
}

// labels checks each label against the experiments that the plots draw on.
func (v *vetter) labels(sources []*experiment, at path, labels map[string]map[string]string) {
	among := func(list func(*experiment) []string) (all []string) {
		for _, e := range sources {
			for _, name := range list(e) {
				if !slices.Contains(all, name) {
					all = append(all, name)
				}
			}
		}
		return all
	}
	for _, column := range words.Sorted(labels) {
		if !v.known(at.to(column), "column", column, among((*experiment).splitColumns)) || column == Point {
			continue
		}
		for _, value := range words.Sorted(labels[column]) {
			if IsText(column) {
				v.known(at.to(column, value), kindOf(column), value, among(func(e *experiment) []string {
					return e.names(column)
				}))
			} else if _, err := strconv.ParseFloat(value, 64); err != nil && value != "none" {
				v.report(at.to(column, value), fmt.Sprintf("%s holds numbers, and %q is none", column, value),
					`write the value in quotes, then its label: "0.05": "slow"`)
			}
		}
	}
}
