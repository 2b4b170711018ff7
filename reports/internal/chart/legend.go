package chart

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/cordon-sim/cordon/reports/internal/svg"
)

const (
	swatchWidth, swatchGap, entryGap = 26, 6, 18
	legendRowHeight                  = 19
	// maxEntries is for each kind of entry: colours, dashes, bands and marks.
	maxEntries = 32
)

// An entry shows whichever of a line, a point and a fill it has.
type entry struct {
	text  string
	line  draw.LineStyle
	glyph draw.GlyphStyle
	fill  color.Color
}

func (e entry) width() vg.Length { return swatchWidth + swatchGap + widerFont*tickStyle.Width(e.text) }

// A legend lies below the panels, in centred rows.
type legend struct {
	rows   [][]entry
	height vg.Length
}

func newLegend(panels []Panel, s *styles, width vg.Length) legend {
	var l legend
	used := vg.Length(math.Inf(1))
	for _, group := range entries(panels, s) {
		if len(group) > maxEntries {
			group = append(group[:maxEntries-1], entry{text: "and " + strconv.Itoa(len(group)-maxEntries+1) + " more"})
		}
		// A kind of entry starts a row of its own, unless all of it fits on this one.
		if used+rowWidth(group) > width {
			used = vg.Length(math.Inf(1))
		}
		for _, e := range group {
			e.text = tickStyle.Fit(e.text, (width-swatchWidth-swatchGap)/widerFont)
			if used+e.width() > width {
				l.rows = append(l.rows, nil)
				used = 0
			}
			l.rows[len(l.rows)-1] = append(l.rows[len(l.rows)-1], e)
			used += e.width() + entryGap
		}
	}
	if len(l.rows) > 0 {
		l.height = vg.Length(len(l.rows))*legendRowHeight + edge
	}
	return l
}

func rowWidth(row []entry) vg.Length {
	width := vg.Length(-entryGap)
	for _, e := range row {
		width += e.width() + entryGap
	}
	return width
}

// entries lists the kinds of entry: data, colours, dashes, bands and marks.
func entries(panels []Panel, s *styles) [][]entry {
	var series []Series
	for _, p := range panels {
		series = append(series, p.Series...)
	}
	plain := s.color("")
	if len(s.colors.texts) == 1 {
		plain = s.color(s.colors.texts[0])
	}
	return [][]entry{
		reportedEntries(series), colorEntries(series, s), dashEntries(series, s, plain),
		bandEntries(series, plain), markEntries(panels),
	}
}

func colorEntries(all []Series, s *styles) []entry {
	colors := make([]entry, len(s.colors.texts))
	for _, series := range all {
		if series.Color == "" || series.isReported() {
			continue
		}
		// Where one name sets both colour and dash, one entry shows both.
		dash := ""
		if series.Dash == series.Color {
			dash = series.Dash
		}
		colors[s.colors.index[series.Color]].show(series, series.Color, s, s.color(series.Color), dash)
	}
	return colors
}

func dashEntries(all []Series, s *styles, ink color.NRGBA) []entry {
	dashes := make([]entry, len(s.dashes.texts))
	for _, series := range all {
		if series.Dash != "" && series.Dash != series.Color {
			dashes[s.dashes.index[series.Dash]].show(series, series.Dash, s, ink, series.Dash)
		}
	}
	return slices.DeleteFunc(dashes, func(e entry) bool { return e.text == "" })
}

func bandEntries(all []Series, ink color.NRGBA) (bands []entry) {
	for _, series := range all {
		for depth, band := range series.Bands {
			// A band lies on top of all the wider ones.
			opacity := 1 - math.Pow(1-bandOpacity, float64(depth+1))
			bands = appendNew(bands, entry{text: band.Label, fill: faded(ink, opacity)})
		}
	}
	return bands
}

func markEntries(panels []Panel) (marks []entry) {
	for _, p := range panels {
		for _, axis := range []Axis{p.X, p.Y} {
			if !math.IsNaN(axis.Mark) {
				marks = appendNew(marks, entry{text: axis.MarkLabel, line: markLine})
			}
		}
	}
	return marks
}

// appendNew adds an entry, unless its text is empty or is there already.
func appendNew(entries []entry, e entry) []entry {
	if e.text == "" || slices.ContainsFunc(entries, func(other entry) bool { return other.text == e.text }) {
		return entries
	}
	return append(entries, e)
}

// show adds the look of a series to the entry.
func (e *entry) show(series Series, text string, s *styles, ink color.NRGBA, dash string) {
	e.text = text
	if series.hasLine() {
		e.line = s.line(ink, dash, series.Width)
	}
	if series.hasPoints() {
		e.glyph = s.glyph(series.Style, ink, dash)
	}
	if series.Y == nil {
		e.fill = faded(ink, 1.5*bandOpacity)
	}
}

func (l legend) draw(c *svg.Canvas) {
	area := draw.New(c)
	for i, row := range l.rows {
		x, y := (area.Max.X-rowWidth(row))/2, l.height-(vg.Length(i)+0.5)*legendRowHeight
		for _, e := range row {
			if e.fill != nil {
				c.SetColor(e.fill)
				c.Fill(vg.Rectangle{Min: vg.Point{X: x, Y: y - 6}, Max: vg.Point{X: x + swatchWidth, Y: y + 6}}.Path())
			}
			area.StrokeLine2(e.line, x, y, x+swatchWidth, y)
			area.DrawGlyph(e.glyph, vg.Point{X: x + swatchWidth/2, Y: y})
			c.Text(tickStyle, vg.Point{X: x + swatchWidth + swatchGap, Y: y}, e.text)
			x += e.width() + entryGap
		}
	}
}
