package chebplot

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/internal/fault"
)

const (
	// longTrajectory is the number of samples beyond which a trajectory is drawn with a finer line.
	longTrajectory = 8000
	// arrowDistance is how far along a trajectory, in points, its arrow stands.
	arrowDistance = 45
)

// Phase draws the curve (x(t), y(t)) in a file.
func Phase(file string, x, y *cheb.Fun, opts *Options) error {
	trajectory, err := NewTrajectory(x, y)
	if err != nil {
		return err
	}
	return saveOne(file, trajectory, squareOptions(opts))
}

// A Trajectory is the curve (x(t), y(t)), with a dot where t is least and an arrow towards greater t.
// Several on one figure make a phase portrait.
type Trajectory struct {
	// LineStyle may be changed. A nil Color leaves the choice to the figure.
	draw.LineStyle
	xs, ys []float64
}

// NewTrajectory samples two functions on one interval, wherever either needs it.
func NewTrajectory(x, y *cheb.Fun) (*Trajectory, error) {
	if err := cmp.Or(checkFunction(x), checkFunction(y)); err != nil {
		return nil, err
	}
	a, b := x.Interval()
	if c, d := y.Interval(); a != c || b != d {
		return nil, fault.Invalid("chebplot: x is defined on [%g, %g] and y on [%g, %g]", a, b, c, d)
	}
	var times []float64
	for _, f := range []*cheb.Fun{x, y} {
		for i := range f.NumPieces() {
			piece := f.Piece(i)
			from, to := piece.Interval()
			times = append(times, samplePoints(from, to, piece.Len(), screenSamples/f.NumPieces())...)
		}
	}
	slices.Sort(times)
	times = slices.Compact(times)
	t := &Trajectory{LineStyle: draw.LineStyle{Width: curveWidth}, xs: valuesAt(x, times), ys: valuesAt(y, times)}
	if len(times) > longTrajectory {
		t.Width = fineWidth
	}
	return t, nil
}

// Plot implements gonum's plot.Plotter.
func (t *Trajectory) Plot(c draw.Canvas, p *plot.Plot) {
	pen, style := pen{c, p}, t.LineStyle
	style.Color = colorOr(style.Color, firstColor)
	pen.line(style, t.xs, t.ys)
	pen.marks(draw.GlyphStyle{Color: style.Color, Shape: draw.CircleGlyph{}, Radius: 1.3 * dotRadius}, t.xs[:1], t.ys[:1])

	var travelled vg.Length
	for i := 1; i < len(t.xs); i++ {
		from, fromOK := pen.place(t.xs[i-1], t.ys[i-1])
		to, toOK := pen.place(t.xs[i], t.ys[i])
		if !fromOK || !toOK || !c.Contains(to) {
			continue
		}
		step := to.Sub(from)
		length := vg.Length(math.Hypot(float64(step.X), float64(step.Y)))
		if travelled += length; travelled > arrowDistance {
			ahead := step.Scale(2 * dotRadius / length)
			aside := vg.Point{X: -ahead.Y, Y: ahead.X}.Scale(0.7)
			c.FillPolygon(style.Color, []vg.Point{to.Add(ahead), to.Sub(ahead).Add(aside), to.Sub(ahead).Sub(aside)})
			return
		}
	}
}

// DataRange implements gonum's plot.DataRanger.
func (t *Trajectory) DataRange() (xmin, xmax, ymin, ymax float64) { return dataRange(t) }

// Thumbnail implements gonum's plot.Thumbnailer.
func (t *Trajectory) Thumbnail(c *draw.Canvas) { lineThumbnail(c, t.LineStyle) }

func (t *Trajectory) extents() (x, y extent) {
	x, y = extentOf(t.xs...), extentOf(t.ys...)
	x.loose = true
	return x, y
}

func (t Trajectory) tinted(next func() color.Color) plot.Plotter {
	t.Color = colorOr(t.Color, next)
	return &t
}
