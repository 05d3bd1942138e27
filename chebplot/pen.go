package chebplot

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// farOutside is how many axis lengths away infinite and huge values are put. A line towards
	// such a point leaves the picture where the true one would, and clipping it cannot overflow.
	farOutside = 1e4
	// fineness is the distance, in points, below which the eye cannot separate two marks.
	fineness = 0.15
)

// A polyline is a row of data points.
type polyline struct{ xs, ys []float64 }

func (l *polyline) add(x, y float64) { l.xs, l.ys = append(l.xs, x), append(l.ys, y) }

// A pen draws data on a plot's canvas, leaving out what the axes cannot show.
type pen struct {
	draw.Canvas
	plot *plot.Plot
}

// place returns where a data point lies, or false if it is NaN or not positive on a log axis.
func (p pen) place(x, y float64) (vg.Point, bool) {
	u, v := fraction(&p.plot.X, x), fraction(&p.plot.Y, y)
	return vg.Point{X: p.X(u), Y: p.Y(v)}, !math.IsNaN(u) && !math.IsNaN(v)
}

func fraction(a *plot.Axis, v float64) float64 {
	if isLog(a) && v <= 0 {
		return math.NaN()
	}
	return min(max(a.Norm(v), -farOutside), farOutside)
}

func isLog(a *plot.Axis) bool {
	switch a.Scale.(type) {
	case logScale, plot.LogScale:
		return true
	}
	return false
}

// line joins data points, with gaps where they cannot be placed.
func (p pen) line(style draw.LineStyle, xs, ys []float64) {
	var run []vg.Point
	for i := 0; i <= len(xs); i++ {
		if i < len(xs) {
			if point, ok := p.place(xs[i], ys[i]); ok {
				run = append(run, point)
				continue
			}
		}
		p.stroke(style, run)
		run = run[:0]
	}
}

// maxStroke is the most points in one path. The rasteriser's time grows with the square of the
// number of crossings in a path.
const maxStroke = 200

func (p pen) stroke(style draw.LineStyle, points []vg.Point) {
	if len(points) < 2 {
		return
	}
	// A line along the very edge, as at the end of an interval, must not be clipped by rounding.
	wider := draw.Crop(p.Canvas, -fineness, fineness, -fineness, fineness)
	for _, visible := range wider.ClipLinesXY(thin(points)) {
		for len(visible) > maxStroke && len(style.Dashes) == 0 {
			p.StrokeLines(style, visible[:maxStroke])
			visible = visible[maxStroke-2:] // the overlap hides the seam
		}
		p.StrokeLines(style, visible)
	}
}

// thin reduces each run of points that share one narrow column to its first, lowest, highest and
// last, which draw the same picture. So no spike is lost, and a file's size does not follow the
// number of samples.
func thin(points []vg.Point) []vg.Point {
	var kept []vg.Point
	for start := 0; start < len(points); {
		end, low, high := start, start, start
		for end+1 < len(points) && math.Abs(float64(points[end+1].X-points[start].X)) < fineness {
			end++
			if points[end].Y < points[low].Y {
				low = end
			}
			if points[end].Y > points[high].Y {
				high = end
			}
		}
		previous := -1
		for _, i := range [...]int{start, min(low, high), max(low, high), end} {
			if i != previous {
				kept, previous = append(kept, points[i]), i
			}
		}
		start = end + 1
	}
	return kept
}

// marks draws a glyph at each data point, except where one already stands.
func (p pen) marks(style draw.GlyphStyle, xs, ys []float64) {
	cell := style.Radius / 2
	taken := make(map[[2]int]bool)
	for i := range xs {
		point, ok := p.place(xs[i], ys[i])
		if !ok || !p.Contains(point) {
			continue
		}
		if key := [2]int{int(point.X / cell), int(point.Y / cell)}; !taken[key] {
			taken[key] = true
			p.DrawGlyphNoClip(style, point)
		}
	}
}

// across returns count values spread evenly along an axis as it is drawn.
func across(a *plot.Axis, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = valueAt(a, float64(i)/float64(count-1))
	}
	return values
}

// valueAt is the inverse of fraction.
func valueAt(a *plot.Axis, t float64) float64 {
	if isLog(a) {
		return math.Pow(a.Min, 1-t) * math.Pow(a.Max, t)
	}
	return (1-t)*a.Min + t*a.Max
}

func lineThumbnail(c *draw.Canvas, style draw.LineStyle) {
	style.Color = colorOr(style.Color, firstColor)
	c.StrokeLine2(style, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}

// dataRange gives a plotter's extents in the form of gonum's plot.DataRanger.
func dataRange(m measured) (xmin, xmax, ymin, ymax float64) {
	x, y := m.extents()
	return x.min, x.max, y.min, y.max
}
