package chebplot

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Colours at equal steps along two scales: van der Walt and Smith's viridis, for values of one
// sign, and Brewer's blue to red, which is white at zero.
var (
	sequential = []uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	diverging  = []uint32{0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b, 0x67001f}
)

const (
	// balance is the least ratio of the smaller extreme to the larger, of opposite sign, for which
	// colours diverge from zero.
	balance = 0.25

	// barMargin makes up for samples that fall just short of an extreme, which may deserve a tick.
	barMargin = 0.002

	barGap, barWidth vg.Length = 10, 11
	barShades                  = 256
	barTicks                   = 7
)

// A colorScale maps the values from lo to hi to colours.
type colorScale struct {
	lo, hi      float64
	first, last float64 // the values at the ends of shades
	shades      []uint32
}

func newColorScale(values extent, mayDiverge bool) *colorScale {
	lo, hi := widen(values.min, values.max, barMargin)
	if size := max(-lo, hi); mayDiverge && min(-lo, hi) >= balance*size {
		return &colorScale{lo, hi, -size, size, diverging}
	}
	return &colorScale{lo, hi, lo, hi, sequential}
}

func (s *colorScale) at(v float64) color.NRGBA {
	position := linearScale{}.Normalize(s.first, s.last, v) * float64(len(s.shades)-1)
	if math.IsNaN(position) {
		return color.NRGBA{}
	}
	position = min(max(position, 0), float64(len(s.shades)-1))
	i := min(int(position), len(s.shades)-2)
	from, to, t := rgb(s.shades[i]), rgb(s.shades[i+1]), position-float64(i)
	mix := func(a, b uint8) uint8 { return uint8(math.Round((1-t)*float64(a) + t*float64(b))) }
	return color.NRGBA{R: mix(from.R, to.R), G: mix(from.G, to.G), B: mix(from.B, to.B), A: 0xff}
}

func (s *colorScale) ruler() ruler {
	return newRuler(&plot.Axis{Min: s.lo, Max: s.hi, Scale: linearScale{}}, "", barTicks)
}

// width is the room that the colour bar and its labels take.
func (s *colorScale) width() vg.Length {
	return barGap + barWidth + tickLength + labelGap + s.ruler().widestLabel()
}

// draw draws the colour bar to the right of the frame.
func (s *colorScale) draw(frame draw.Canvas) {
	bar := frame
	bar.Min.X, bar.Max.X = frame.Max.X+barGap, frame.Max.X+barGap+barWidth
	shades := image.NewNRGBA(image.Rect(0, 0, barShades/8, barShades))
	for row := range barShades {
		t := (float64(row) + 0.5) / barShades
		for column := range shades.Rect.Dx() {
			shades.SetNRGBA(column, row, s.at(t*s.lo+(1-t)*s.hi))
		}
	}
	bar.DrawImage(bar.Rectangle, shades)
	s.ruler().drawRight(bar)
}
