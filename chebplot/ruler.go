package chebplot

import (
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Distances, in points.
const (
	xTickSpacing, yTickSpacing vg.Length = 40, 27 // the least between ticks
	labelGap                   vg.Length = 3
	// labelColumn is the least room for a vertical axis's labels, so that panels tend to line up.
	labelColumn vg.Length = 22
	// digitHeight is that of the tick labels' digits.
	digitHeight = 0.7 * tickSize

	exponentSize, exponentRise = 0.75 * tickSize, 0.42 * tickSize
)

// A ruler is an axis as it is drawn: a line with ticks, their labels, and a title.
type ruler struct {
	axis  *plot.Axis
	title string
	ticks []plot.Tick
}

// newRuler chooses the ticks for an axis that has room for so many.
func newRuler(axis *plot.Axis, title string, room vg.Length) ruler {
	const fewest, most = 5, 10 // fewer could leave a single tick, from which no scale can be read
	count, ticks := min(max(int(room), fewest), most), linearTicks
	if isLog(axis) {
		ticks = logTicks
	}
	return ruler{axis, printable(title), ticks(axis.Min, axis.Max, count)}
}

func (r ruler) widestLabel() (width vg.Length) {
	for _, tick := range r.ticks {
		width = max(width, labelWidth(tick.Label))
	}
	return width
}

func (r ruler) titleHeight() vg.Length {
	if r.title == "" {
		return 0
	}
	return textStyle(labelSize).Height(r.title) + 1.5*labelGap
}

// height and overhang are the room that a horizontal ruler takes below the frame and to its right.
func (r ruler) height() vg.Length   { return tickLength + labelGap + tickSize + r.titleHeight() }
func (r ruler) overhang() vg.Length { return max(r.widestLabel()/2-margin/2, margin/2) }

// width is the room that a vertical ruler takes.
func (r ruler) width() vg.Length {
	return tickLength + labelGap + max(r.widestLabel(), labelColumn) + r.titleHeight()
}

func drawGrid(frame draw.Canvas, x, y ruler) {
	line := draw.LineStyle{Color: gridColor, Width: axisWidth}
	for _, tick := range x.ticks {
		at := frame.X(x.axis.Norm(tick.Value))
		frame.StrokeLine2(line, at, frame.Min.Y, at, frame.Max.Y)
	}
	for _, tick := range y.ticks {
		at := frame.Y(y.axis.Norm(tick.Value))
		frame.StrokeLine2(line, frame.Min.X, at, frame.Max.X, at)
	}
}

func (r ruler) drawBelow(frame draw.Canvas) {
	top := frame.Min.Y
	frame.StrokeLine2(axisLine, frame.Min.X, top, frame.Max.X, top)
	free := vg.Length(math.Inf(-1)) // where the last label ended
	for _, tick := range r.ticks {
		x := frame.X(r.axis.Norm(tick.Value))
		frame.StrokeLine2(axisLine, x, top, x, top-tickLength)
		if half := labelWidth(tick.Label) / 2; x-half > free+labelGap {
			drawLabel(frame, tick.Label, vg.Point{X: x - half, Y: top - tickLength - labelGap - tickSize*0.85})
			free = x + half
		}
	}
	style := textStyle(labelSize)
	style.XAlign = draw.XCenter
	frame.FillText(style, vg.Point{X: frame.Center().X, Y: top - r.height()}, r.title)
}

func (r ruler) drawLeft(frame draw.Canvas) {
	edge := frame.Min.X
	frame.StrokeLine2(axisLine, edge, frame.Min.Y, edge, frame.Max.Y)
	for _, tick := range r.ticks {
		y := frame.Y(r.axis.Norm(tick.Value))
		frame.StrokeLine2(axisLine, edge, y, edge-tickLength, y)
		drawLabel(frame, tick.Label, vg.Point{X: edge - tickLength - labelGap - labelWidth(tick.Label), Y: y - digitHeight/2})
	}
	style := textStyle(labelSize)
	style.XAlign, style.YAlign, style.Rotation = draw.XCenter, draw.YTop, math.Pi/2
	frame.FillText(style, vg.Point{X: edge - r.width() - labelGap, Y: frame.Center().Y}, r.title)
}

func (r ruler) drawRight(frame draw.Canvas) {
	edge := frame.Max.X
	for _, tick := range r.ticks {
		y := frame.Y(r.axis.Norm(tick.Value))
		frame.StrokeLine2(axisLine, edge, y, edge+tickLength, y)
		drawLabel(frame, tick.Label, vg.Point{X: edge + tickLength + labelGap, Y: y - digitHeight/2})
	}
}

func face(size vg.Length) *font.Face {
	face := font.DefaultCache.Lookup(textStyle(size).Font, size)
	return &face
}

func labelWidth(label string) vg.Length {
	base, exponent, _ := strings.Cut(label, "^")
	return face(tickSize).Width(base) + face(exponentSize).Width(exponent)
}

// drawLabel draws a tick's label from the left end of its baseline.
func drawLabel(c draw.Canvas, label string, at vg.Point) {
	base, exponent, raised := strings.Cut(label, "^")
	c.SetColor(inkColor)
	c.FillString(*face(tickSize), at, base)
	if raised {
		c.FillString(*face(exponentSize), at.Add(vg.Point{X: labelWidth(base), Y: exponentRise}), exponent)
	}
}
