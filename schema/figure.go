package schema

import "github.com/cordon-sim/cordon/schema/internal/tree"

// A Figure is a declared figure or table: one Plot, or several side by side.
type Figure struct {
	Title string `json:"title,omitempty"`
	Doc   string `json:"doc,omitempty"`
	// Panels has one entry where the file gives the plot's fields directly.
	Panels []Plot `json:"panels"`
	// Labels renames values in legends and panel titles: column, then value as text.
	Labels map[string]map[string]string `json:"labels,omitempty"`
}

// A Plot says what to draw from which rows.
type Plot struct {
	// Draw is "lines", "points", "band", "heatmap" or "table" for results, and
	// "flows", "parameters", "cases" or "sweep" for the inputs.
	Draw  string `json:"draw"`
	Title string `json:"title,omitempty"`
	Where Where  `json:"where,omitempty"`
	X     Axis   `json:"x,omitzero"`
	Y     Axis   `json:"y,omitzero"`
	// Z is the colour of a heat map.
	Z Axis `json:"z,omitzero"`
	// Color, Dash, Rows and Columns each name a column that splits the rows.
	Color   string `json:"color,omitempty"`
	Dash    string `json:"dash,omitempty"`
	Rows    string `json:"rows,omitempty"`
	Columns string `json:"columns,omitempty"`
	// Shade fills the area between the lines of a panel.
	Shade bool `json:"shade,omitempty"`
	// Over reduces the rows of a cell, or of a band's line: "mean", "min" or "max".
	Over string `json:"over,omitempty"`
	// Line picks the rows of a band's line. Without it, all of them count.
	Line Where `json:"line,omitempty"`
}

// An Axis is a formula over columns, and how to show it.
type Axis struct {
	Value      Expression `json:"value"`
	Label      string     `json:"label,omitempty"`
	Percent    bool       `json:"percent,omitempty"`
	Log        bool       `json:"log,omitempty"`
	Min        *float64   `json:"min,omitempty"`
	Max        *float64   `json:"max,omitempty"`
	RelativeTo Where      `json:"relative_to,omitempty"`
	// Mark is a value to draw a reference line at; on Z, the middle of a two-sided colour scale.
	Mark *float64 `json:"mark,omitempty"`
	// MarkLabel names that line in the legend.
	MarkLabel string `json:"mark_label,omitempty"`
	// Written, unless empty, is Value before its sums were spelled out. It is not meant for callers.
	Written Expression `json:"-"`
}

func decodeFigure(n *tree.Node) Figure {
	figure := Figure{
		Title:  n.Get("title").Text(),
		Doc:    n.Get("doc").Text(),
		Panels: listOf(n.Get("panels"), decodePlot),
		Labels: mapOf(n.Get("labels"), func(column *tree.Node) map[string]string { return mapOf(column, str) }),
	}
	if figure.Panels == nil {
		plot := decodePlot(n)
		plot.Title = "" // it is the figure's
		figure.Panels = []Plot{plot}
	}
	return figure
}

func decodePlot(n *tree.Node) Plot {
	return Plot{
		Draw:    n.Get("draw").Text(),
		Title:   n.Get("title").Text(),
		Where:   decodeWhere(n.Get("where")),
		X:       decodeAxis(n.Get("x")),
		Y:       decodeAxis(n.Get("y")),
		Z:       decodeAxis(n.Get("z")),
		Color:   n.Get("color").Text(),
		Dash:    n.Get("dash").Text(),
		Rows:    n.Get("rows").Text(),
		Columns: n.Get("columns").Text(),
		Shade:   n.Get("shade").True(),
		Over:    n.Get("over").Text(),
		Line:    decodeWhere(n.Get("line")),
	}
}

func decodeAxis(n *tree.Node) Axis {
	return Axis{
		Value:      valueOf(n),
		Label:      n.Get("label").Text(),
		Percent:    n.Get("percent").True(),
		Log:        n.Get("log").True(),
		Min:        optional(n.Get("min"), float),
		Max:        optional(n.Get("max"), float),
		RelativeTo: decodeWhere(n.Get("relative_to")),
		Mark:       optional(n.Get("mark"), float),
		MarkLabel:  n.Get("mark_label").Text(),
	}
}
