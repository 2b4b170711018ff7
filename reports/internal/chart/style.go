package chart

import (
	"cmp"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/cordon-sim/cordon/reports/internal/svg"
)

var (
	tickStyle  = svg.Style{}
	labelStyle = svg.Style{Size: 13, Anchor: svg.Middle}
	titleStyle = svg.Style{Size: 13, Anchor: svg.Middle, Bold: true}

	neutral  = rgb(0x444444)
	axisLine = draw.LineStyle{Color: rgb(0x333333), Width: 1}
	gridLine = draw.LineStyle{Color: rgb(0xe8e8e8), Width: 1}
	markLine = draw.LineStyle{Color: rgb(0x666666), Width: 1, Dashes: []vg.Length{4, 3}}
	// noValue is the colour of a heat map's empty cells.
	noValue = rgb(0xbbbbbb)

	// okabeIto can be told apart with any common colour blindness. Yellow, faint on white, comes last.
	okabeIto = ramp{0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0x000000, 0xf0e442}
	// viridis, by Smith and van der Walt, at nine even stops.
	viridis = ramp{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	// blueToRed is Brewer's RdBu, reversed.
	blueToRed = ramp{0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b}

	dashes = [][]vg.Length{nil, {2, 2.5}, {7, 3}, {8, 2.5, 2, 2.5}, {13, 4}, {7, 2, 2, 2, 2, 2}, {4, 5}, {1.5, 6}}
	shapes = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.PyramidGlyph{}, draw.BoxGlyph{}, draw.RingGlyph{},
		draw.TriangleGlyph{}, draw.SquareGlyph{}, draw.CrossGlyph{}, draw.PlusGlyph{},
	}
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func faded(ink color.NRGBA, opacity float64) color.NRGBA {
	ink.A = uint8(255 * opacity)
	return ink
}

// bandOpacity is that of one band. Those within it are drawn on top, and so look darker.
const bandOpacity = 0.2

type ramp []uint32

// at blends the stops, from 0 to 1.
func (r ramp) at(x float64) color.NRGBA {
	x *= float64(len(r) - 1)
	i := min(int(x), len(r)-2)
	a, b := rgb(r[i]), rgb(r[i+1])
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + (x-float64(i))*(float64(b)-float64(a)))) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}

// An order numbers texts by their first appearance.
type order struct {
	texts []string
	index map[string]int
}

func (o *order) add(text string) {
	if _, seen := o.index[text]; seen {
		return
	}
	if o.index == nil {
		o.index = map[string]int{}
	}
	o.index[text] = len(o.texts)
	o.texts = append(o.texts, text)
}

// styles make series with the same legend entries look the same in every panel.
type styles struct{ colors, dashes order }

func newStyles(panels []Panel) *styles {
	s := &styles{}
	for _, p := range panels {
		for _, series := range p.Series {
			if series.Color != "" && !series.isReported() {
				s.colors.add(series.Color)
			}
			if series.Dash != "" {
				s.dashes.add(series.Dash)
			}
		}
	}
	return s
}

func (s *styles) color(entry string) color.NRGBA {
	switch n := len(s.colors.texts); {
	case entry == "" && n > 0:
		return neutral
	case n > len(okabeIto):
		// So many entries are mostly a sweep, in order. The palest end is left out.
		return viridis.at(0.92 * float64(s.colors.index[entry]) / float64(n-1))
	}
	return rgb(okabeIto[s.colors.index[entry]])
}

// line takes a Series' Width.
func (s *styles) line(ink color.Color, dash string, width float64) draw.LineStyle {
	width = 1.7 * cmp.Or(width, 1)
	return draw.LineStyle{Color: ink, Width: vg.Length(width), Dashes: dashes[s.dashes.index[dash]%len(dashes)]}
}

// A stroke marks a bound, and stays in sight behind a point that sits on it.
type stroke struct{}

// DrawGlyph implements draw.GlyphDrawer.
func (stroke) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	c.StrokeLine2(draw.LineStyle{Color: style.Color, Width: 2}, at.X, at.Y-2*style.Radius, at.X, at.Y+2*style.Radius)
}

func (s *styles) glyph(style string, ink color.Color, dash string) draw.GlyphStyle {
	if glyph, reported := reportedGlyphs[style]; reported {
		return glyph
	}
	if style == "dots" {
		return draw.GlyphStyle{Color: ink, Radius: 1.3, Shape: draw.CircleGlyph{}}
	}
	if style == "bounds" {
		return draw.GlyphStyle{Color: ink, Radius: 3, Shape: stroke{}}
	}
	return draw.GlyphStyle{Color: ink, Radius: 3, Shape: shapes[s.dashes.index[dash]%len(shapes)]}
}

func (s Series) hasLine() bool {
	return s.Y != nil && s.Style != "points" && s.Style != "dots" && s.Style != "bounds" && !s.isReported()
}

func (s Series) hasPoints() bool { return s.Y != nil && (!s.hasLine() || s.Style == "marked") }
