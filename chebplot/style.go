package chebplot

import (
	"image/color"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes, in points.
const (
	titleSize  vg.Length = 12
	labelSize  vg.Length = 10.5
	tickSize   vg.Length = 9
	tickLength vg.Length = 3.5
	margin     vg.Length = 9
	axisWidth  vg.Length = 0.6
	curveWidth vg.Length = 1.5
	fineWidth  vg.Length = 0.7
	dotRadius  vg.Length = 2
)

var (
	inkColor  = rgb(0x24292f)
	axisColor = rgb(0x6e7781)
	gridColor = rgb(0xe9ecef)
	axisLine  = draw.LineStyle{Color: axisColor, Width: axisWidth}
	// palette starts with the colours of Okabe and Ito, which colour-blind readers tell apart.
	palette = []color.Color{
		rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xcc79a7),
		rgb(0xe69f00), rgb(0x56b4e9), rgb(0x5e3c99), rgb(0x57606a),
	}
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// firstColor stands in for a figure's choice when a plotter is drawn on a plain gonum plot.
func firstColor() color.Color { return palette[0] }

func colorOr(own color.Color, next func() color.Color) color.Color {
	if own != nil {
		return own
	}
	return next()
}

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   inkColor,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: text.Plain{Fonts: font.DefaultCache},
	}
}

// printable replaces what neither a font nor an SVG file can hold.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if r == '\n' || unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, s)
}

// A legend stands in rows above the axes, where it can hide no data.
type legend []legendEntry

type legendEntry struct {
	name      string
	thumbnail plot.Thumbnailer
}

// maxLegendRows leaves room for the data when there are dozens of functions.
const maxLegendRows = 3

// draw draws the legend along the top of c, and returns its height.
func (l legend) draw(c draw.Canvas) vg.Length {
	if len(l) == 0 {
		return 0
	}
	const thumbnailWidth, gap, rowHeight = 2 * margin, margin / 2, 1.4 * labelSize
	style := textStyle(labelSize)
	style.YAlign = draw.YCenter
	x, rows := c.Min.X, vg.Length(1)
	for _, entry := range l {
		width := thumbnailWidth + gap + style.Width(entry.name)
		if x+width > c.Max.X && x > c.Min.X {
			if rows == maxLegendRows {
				c.FillText(style, vg.Point{X: x - 2*gap, Y: c.Max.Y - (rows-0.5)*rowHeight}, "…")
				break
			}
			x, rows = c.Min.X, rows+1
		}
		cell := c
		cell.Min = vg.Point{X: x, Y: c.Max.Y - rows*rowHeight}
		cell.Max = cell.Min.Add(vg.Point{X: thumbnailWidth, Y: rowHeight})
		entry.thumbnail.Thumbnail(&cell)
		c.FillText(style, vg.Point{X: cell.Max.X + gap, Y: cell.Center().Y + labelSize/10}, entry.name)
		x += width + 3*gap
	}
	return rows*rowHeight + gap
}
