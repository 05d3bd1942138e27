package chebplot

import (
	"image"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/chebgo/chebgo/cheb2"
)

func surface(f func(x, y float64) float64) *cheb2.Fun { return must(cheb2.New(f, -1, 2, -1, 1, nil)) }

func TestLevelCurvesAreWhole(t *testing.T) {
	for name, tc := range map[string]struct {
		f            func(x, y float64) float64
		level        float64
		open, closed int
	}{
		"ellipse":             {func(x, y float64) float64 { return x*x + 4*y*y }, 0.5, 0, 1},
		"hyperbola":           {func(x, y float64) float64 { return x * y }, 0.1, 2, 0},
		"through a saddle":    {func(x, y float64) float64 { return (x - 0.0123) * (y - 0.0456) }, 0, 2, 0},
		"islands and a shore": {func(x, y float64) float64 { return math.Cos(math.Pi*x) - y*y }, 0.5, 1, 1},
		"out of range":        {func(x, y float64) float64 { return x + y }, 9, 0, 0},
	} {
		t.Run(name, func(t *testing.T) {
			var open, closed int
			for _, curve := range must(NewLevels(surface(tc.f), []float64{tc.level})).curves[0] {
				for i := range curve.xs {
					require.InDelta(t, tc.level, tc.f(curve.xs[i], curve.ys[i]), 1e-3)
				}
				if last := len(curve.xs) - 1; curve.xs[0] == curve.xs[last] && curve.ys[0] == curve.ys[last] {
					closed++
				} else {
					open++
				}
			}
			require.Equal(t, [2]int{tc.open, tc.closed}, [2]int{open, closed})
		})
	}
}

func TestDefaultLevelsTraceNoRoundingErrors(t *testing.T) {
	bump := must(NewLevels(surface(func(x, y float64) float64 { return math.Exp(-99 * (x*x + y*y)) }), nil))
	require.Equal(t, []float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9}, bump.levels)
	d, _ := record(t, bump, nil)
	require.NotEqual(t, d.colors[0], d.colors[len(d.colors)-1])

	require.Empty(t, must(NewLevels(surface(func(_, _ float64) float64 { return 0.3 }), nil)).levels)
}

func TestHeatIsTheRightWayUp(t *testing.T) {
	heat := must(NewHeat(surface(func(x, y float64) float64 { return (x + 1) * y })))
	figure := NewFigure(nil)
	figure.Add("", heat)
	var canvas recorder.Canvas
	heat.Plot(draw.NewCanvas(&canvas, 100, 50), figure.scales())
	picture := canvas.Actions[0].(*recorder.DrawImage).Image.(*image.NRGBA)
	right, bottom := picture.Rect.Dx()-1, picture.Rect.Dy()-1

	high, low, zero := picture.NRGBAAt(right, 0), picture.NRGBAAt(right, bottom), picture.NRGBAAt(0, 0)
	require.Greater(t, int(high.R), 2*int(high.B), "red at the top right")
	require.Greater(t, int(low.B), 2*int(low.R), "blue at the bottom right")
	require.Greater(t, min(zero.R, zero.G, zero.B), uint8(240), "white on the left")
}
