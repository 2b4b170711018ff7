package schema

import (
	"cmp"
	"slices"

	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// Claims and figures name columns of tables. These functions spell those names as the columns do.

const columnHint = "name one member"

// ownColumns are the numeric ones that Cordon names, by table. A grouped name does not hide them.
var ownColumns = map[string][]string{
	"sensitivity": {"first", "first_low", "first_high", "total", "total_low", "total_high"},
	"fits":        {"fit", "observations", "loglik", "aic"},
	"estimates":   {"fit", "estimate", "low", "high", "mean", "sd", "q025", "median", "q975", "rhat", "ess"},
	"predictions": {"fit", "observed", "expected", "low", "high", "fitted"},
	"posterior":   {"fit", "chain", "draw"},
}

// scopesOf returns those of the experiment that a where names, or else of the one that is being read.
func (d decoder) scopesOf(where *tree.Node) *scopes {
	s := d.source.scopes[d.path[declarationDepth-1]]
	for _, name := range where.Get("experiment").Leaves() {
		s = d.source.scopes[name.Text()]
	}
	return s
}

// onColumns turns to the columns of that experiment.
func (d decoder) onColumns(where *tree.Node) decoder {
	s := d.scopesOf(where)
	if s == nil || d.scope == nil {
		d.scope = nil
	} else {
		d.scope = s.columns()
	}
	return d
}

func (d decoder) spellWhere(n *tree.Node, field string, where Where) Where {
	if n.Get(field, "experiment") != nil {
		d = d.onColumns(n.Get(field))
	}
	return withMemberNames(d.in(field), n.Get(field), where, columnHint)
}

func spellClaim(d decoder, n *tree.Node) Claim {
	claim := decodeClaim(n)
	d = d.onColumns(nil)
	if d.scope == nil {
		return claim
	}
	d.scope = d.scope.WithPlain(ownColumns[claim.Table]...)
	d.remember(n)
	claim.Value = d.expression(n.Get("value"))
	claim.Where = d.spellWhere(n, "where", claim.Where)
	claim.RelativeTo = d.spellWhere(n, "relative_to", claim.RelativeTo)
	if claim.Table == "sensitivity" || claim.Table == "estimates" || claim.Table == "predictions" {
		d.spellIndexed(n.Get("where"), claim.Where)
		d.spellIndexed(n.Get("relative_to"), claim.RelativeTo)
	}
	return claim
}

// spellIndexed spells the names by which a where picks Sobol indices, estimates or predictions.
func (d decoder) spellIndexed(n *tree.Node, where Where) {
	d = d.onColumns(n)
	for _, column := range []string{"metric", "parameter", "observation"} {
		if column == "observation" && d.scope != nil {
			d.scope = d.scopesOf(n).observations
		}
		names := where[column].Names
		for _, item := range n.Get(column).Leaves() {
			if i := slices.Index(names, item.Text()); i >= 0 {
				names[i] = d.oneMember(names[i], item, columnHint)
			}
		}
	}
}

func spellFigure(d decoder, n *tree.Node) Figure {
	figure := decodeFigure(n)
	panels := n.Get("panels").All()
	if panels == nil {
		panels = []*tree.Node{n}
	}
	for i, panel := range panels {
		onPanel := d.onColumns(panel.Get("where"))
		onPanel.path = panel.Path()
		if onPanel.scope != nil {
			onPanel.spellPlot(panel, &figure.Panels[i])
		}
	}
	onLabels := d.onColumns(panels[0].Get("where")).in("labels")
	figure.Labels = withMemberNames(onLabels, n.Get("labels"), figure.Labels, columnHint)
	return figure
}

func (d decoder) spellPlot(n *tree.Node, plot *Plot) {
	d.remember(n)
	plot.Where = d.spellWhere(n, "where", plot.Where)
	plot.Line = d.spellWhere(n, "line", plot.Line)
	d.in("x").spellAxis(n.Get("x"), &plot.X)
	d.in("y").spellAxis(n.Get("y"), &plot.Y)
	d.in("z").spellAxis(n.Get("z"), &plot.Z)
	plot.Color = d.oneMember(plot.Color, n.Get("color"), columnHint)
	plot.Dash = d.oneMember(plot.Dash, n.Get("dash"), columnHint)
	plot.Rows = d.oneMember(plot.Rows, n.Get("rows"), columnHint)
	plot.Columns = d.oneMember(plot.Columns, n.Get("columns"), columnHint)
}

func (d decoder) spellAxis(n *tree.Node, axis *Axis) {
	written := axis.Value
	axis.Value = d.expression(cmp.Or(n.Get("value"), n))
	if len(axis.Value) > len(written) {
		axis.Written = written
	}
	axis.RelativeTo = d.spellWhere(n, "relative_to", axis.RelativeTo)
}
