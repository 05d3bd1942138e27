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
	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/internal/fault"
)

const (
	// noiseFloor is how far below its largest coefficient a series sets the axis. Stray coefficients
	// smaller than that are rounding errors of rounding errors.
	noiseFloor = 1e-20
	// crowd is the number of coefficients from which the dots are made smaller.
	crowd = 150
)

// Coefficients draws the magnitudes of the functions' coefficients in a file, on a logarithmic scale.
func Coefficients(file string, fs []*cheb.Fun, opts *Options) error {
	o := opts.orDefault()
	if !slices.ContainsFunc(fs, func(f *cheb.Fun) bool { return checkFunction(f) != nil || !f.IsPeriodic() }) {
		o.XLabel = cmp.Or(o.XLabel, "wave number")
	}
	return saveEach(file, fs, seriesOptions(&o), NewSeries)
}

// Chopping draws a sequence of coefficients in a file, with the decision that [chop.Explain] or
// [chop.Rule.Explain] made for it. See [Cut] for the marks.
func Chopping(file string, coeffs []float64, decision chop.Decision, opts *Options) error {
	cut, err := NewCut(coeffs, decision)
	if err != nil {
		return err
	}
	return saveOne(file, cut, seriesOptions(opts))
}

func saveOne(file string, p plot.Plotter, opts Options) error {
	figure := NewFigure(&opts)
	figure.Add(opts.name(0), p)
	return figure.Save(file)
}

func seriesOptions(given *Options) Options {
	opts := given.orDefault()
	opts.LogY = true
	opts.XLabel = cmp.Or(opts.XLabel, "degree")
	opts.YLabel = cmp.Or(opts.YLabel, "magnitude of coefficient")
	return opts
}

// A Series shows the magnitudes of a function's coefficients against their degree, as dots, with
// all pieces on top of each other. A periodic function's are shown against their wave number. It
// belongs on a logarithmic vertical axis.
type Series struct {
	// GlyphStyle may be changed. A nil Color leaves the choice to the figure.
	draw.GlyphStyle
	degrees, magnitudes []float64
}

// NewSeries returns the plotter of f's coefficients.
func NewSeries(f *cheb.Fun) (*Series, error) {
	if err := checkFunction(f); err != nil {
		return nil, err
	}
	s := &Series{}
	for i := range f.NumPieces() {
		s.add(f.Piece(i).Spectrum())
	}
	if f.IsPeriodic() {
		// The spectrum lists each frequency twice, and the picture puts the second at its negative.
		for k := range s.degrees {
			s.degrees[k] = float64((k + 1) / 2 * (2*(k%2) - 1))
		}
	}
	s.chooseGlyph()
	return s, nil
}

func (s *Series) add(coeffs []float64) {
	for k, c := range coeffs {
		s.degrees = append(s.degrees, float64(k))
		s.magnitudes = append(s.magnitudes, math.Abs(c))
	}
}

func (s *Series) chooseGlyph() {
	s.GlyphStyle = draw.GlyphStyle{Shape: draw.CircleGlyph{}, Radius: dotRadius * 0.8}
	if len(s.degrees) > crowd {
		s.Radius = dotRadius / 2
	}
}

func (s *Series) style() draw.GlyphStyle {
	style := s.GlyphStyle
	style.Color = colorOr(style.Color, firstColor)
	return style
}

// Plot implements gonum's plot.Plotter.
func (s *Series) Plot(c draw.Canvas, p *plot.Plot) {
	pen{c, p}.marks(s.style(), s.degrees, s.magnitudes)
}

// DataRange implements gonum's plot.DataRanger. The vertical range is positive, to suit a
// logarithmic axis.
func (s *Series) DataRange() (xmin, xmax, ymin, ymax float64) { return dataRange(s) }

// Thumbnail implements gonum's plot.Thumbnailer.
func (s *Series) Thumbnail(c *draw.Canvas) {
	style := s.style()
	style.Radius = max(style.Radius, dotRadius)
	c.DrawGlyph(style, c.Center())
}

func (s *Series) extents() (x, y extent) {
	x, y = extentOf(s.degrees...), extentOf(s.magnitudes...)
	x.loose, x.whole = true, true
	if y.max <= 0 {
		return x, extentOf(noiseFloor, 1)
	}
	return x, extentOf(max(y.minPositive, noiseFloor*y.max), y.max)
}

func (s Series) tinted(next func() color.Color) plot.Plotter {
	s.Color = colorOr(s.Color, next)
	return &s
}

// A Cut shows where a sequence of coefficients was chopped, in the manner of Aurentz and Trefethen:
// a dot for each coefficient, a ring around each one kept, and a triangle on the axis at the last
// degree before the plateau. A thin line is the envelope, and a dashed one marks the last degree
// kept. An unresolved sequence has only dots and envelope. It belongs on a logarithmic vertical axis.
type Cut struct {
	dots     Series
	envelope []float64
	decision chop.Decision
}

// NewCut returns the plotter of a decision on coeffs.
func NewCut(coeffs []float64, decision chop.Decision) (*Cut, error) {
	n := len(coeffs)
	if n == 0 {
		return nil, fault.Invalid("chebplot: there are no coefficients to draw")
	}
	if len(decision.Envelope) != n || decision.Cutoff < 0 || decision.Cutoff > n {
		return nil, fault.Invalid("chebplot: the decision was not made for these %d coefficients", n)
	}
	cut := &Cut{decision: decision, envelope: make([]float64, n)}
	cut.dots.add(coeffs)
	cut.dots.chooseGlyph()
	cut.dots.Radius *= 0.75 // to fit inside the rings
	largest := extentOf(cut.dots.magnitudes...).max
	for k, relative := range decision.Envelope {
		cut.envelope[k] = relative * largest
	}
	return cut, nil
}

// Plot implements gonum's plot.Plotter.
func (cut *Cut) Plot(c draw.Canvas, p *plot.Plot) {
	pen, dots := pen{c, p}, &cut.dots
	pen.line(draw.LineStyle{Color: rgb(0xafb8c1), Width: axisWidth}, dots.degrees, cut.envelope)
	if !cut.decision.Resolved {
		dots.Plot(c, p)
		return
	}
	kept, accent := cut.decision.Cutoff, palette[1]
	last := float64(kept - 1)
	pen.line(draw.LineStyle{Color: accent, Width: axisWidth, Dashes: []vg.Length{3, 3}}, []float64{last, last}, []float64{p.Y.Min, p.Y.Max})
	pen.marks(draw.GlyphStyle{Color: accent, Shape: draw.RingGlyph{}, Radius: 2.2 * dots.Radius}, dots.degrees[:kept], dots.magnitudes)
	dots.Plot(c, p)
	if foot, ok := pen.place(float64(cut.decision.PlateauPoint-1), p.Y.Min); ok {
		triangle := draw.GlyphStyle{Color: inkColor, Shape: draw.PyramidGlyph{}, Radius: 2.2 * dotRadius}
		c.DrawGlyph(triangle, foot.Add(vg.Point{Y: triangle.Radius / 2}))
	}
}

// DataRange implements gonum's plot.DataRanger.
func (cut *Cut) DataRange() (xmin, xmax, ymin, ymax float64) { return dataRange(cut) }

// Thumbnail implements gonum's plot.Thumbnailer.
func (cut *Cut) Thumbnail(c *draw.Canvas) { cut.dots.Thumbnail(c) }

func (cut *Cut) extents() (x, y extent) { return cut.dots.extents() }
