package chebplot

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/cheb"
)

func TestCurveFollowsItsFunction(t *testing.T) {
	for name, tc := range map[string]struct {
		f    *cheb.Fun
		want func(float64) float64
		opts *Options
	}{
		"pieces that meet": {fun(math.Sin, 0, 9, &cheb.Options{Breakpoints: []float64{1, 2}}), math.Sin, nil},
		"periodic":         {fun(math.Sin, 0, 2*math.Pi, &cheb.Options{Periodic: true}), math.Sin, nil},
		"close-up":         {fun(math.Sin, 0, 100, nil), math.Sin, &Options{XRange: [2]float64{50, 50.5}}},
		"log axis from 0":  {fun(math.Sin, 0, 3, nil), math.Sin, &Options{LogX: true}},
		"log of negatives": {fun(math.Sin, 0, 9, nil), math.Sin, &Options{LogY: true}},
	} {
		t.Run(name, func(t *testing.T) {
			d, _ := record(t, must(NewCurve(tc.f)), tc.opts)
			require.Empty(t, d.dashed)
			require.Greater(t, len(d.all().xs), 300)
			for _, line := range d.solid {
				for i := 1; i < len(line.xs); i++ {
					middle := (line.xs[i-1] + line.xs[i]) / 2
					require.InDelta(t, tc.want(middle), (line.ys[i-1]+line.ys[i])/2, 1e-3, "at x = %g", middle)
				}
			}
		})
	}
}

func TestThinSpikeShows(t *testing.T) {
	const centre, width = 0.3, 1e-9
	spike := func(x float64) float64 { return math.Exp(-math.Pow((x-centre)/width, 2)) }
	f := fun(spike, -1, 1, &cheb.Options{Breakpoints: []float64{centre - 7*width, centre + 9*width}, Tol: 1e-6})
	d, _ := record(t, must(NewCurve(f)), nil)
	require.InDelta(t, 1, slices.Max(d.all().ys), 0.01)
}

func TestFastOscillationKeepsItsEnvelopeInFewPoints(t *testing.T) {
	f := fun(func(x float64) float64 { return math.Sin(8000 * x) }, -1, 1, nil)
	d, _ := record(t, must(NewCurve(f)), nil)
	points := d.all()
	require.Less(t, len(points.xs), 11_000)
	var peaks [100]float64
	for i, x := range points.xs {
		bin := min(int(50*(x+1)), len(peaks)-1)
		peaks[bin] = max(peaks[bin], points.ys[i])
	}
	require.Greater(t, slices.Min(peaks[:]), 0.97)
}

func TestJumpIsDotted(t *testing.T) {
	f := must(cheb.FromPieces([]float64{0, 1, 2}, [][]float64{{3}, {5}}))
	d, _ := record(t, must(NewCurve(f)), nil)
	require.Len(t, d.dashed, 1)
	requireClose(t, []float64{1, 1}, d.dashed[0].xs, 1e-12)
	requireClose(t, []float64{3, 5}, d.dashed[0].ys, 1e-12)
	for _, line := range d.solid {
		require.InDelta(t, slices.Min(line.ys), slices.Max(line.ys), 1e-12, "no solid line crosses the jump")
	}
}

func TestPoleIsAnAsymptote(t *testing.T) {
	f := must(must(cheb.Constant(1, -1, 2)).Div(must(cheb.Identity(-1, 2))))
	d, p := record(t, must(NewCurve(f)), nil)
	require.Less(t, p.Y.Max-p.Y.Min, 50.0, "the pole does not flatten the rest")
	require.Len(t, d.dashed, 1)
	requireClose(t, []float64{0, 0}, d.dashed[0].xs, 1e-12)
	for _, line := range d.solid {
		require.Positive(t, slices.Min(line.ys)*slices.Max(line.ys), "no solid line crosses the pole")
	}
	require.GreaterOrEqual(t, slices.Max(d.all().ys), p.Y.Max)
	require.LessOrEqual(t, slices.Min(d.all().ys), p.Y.Min)
}

func TestTrajectory(t *testing.T) {
	x, y := fun(math.Cos, 0, 6, nil), fun(math.Sin, 0, 6, &cheb.Options{Breakpoints: []float64{1}})
	d, _ := record(t, must(NewTrajectory(x, y)), nil)
	points := d.all()
	require.Greater(t, len(points.xs), 300)
	for i := range points.xs {
		require.InDelta(t, 1, math.Hypot(points.xs[i], points.ys[i]), 1e-12)
	}
	requireClose(t, []float64{1, 0}, append(d.dots.xs, d.dots.ys...), 1e-12)
	require.Len(t, d.polygons, 1)
	arrow := d.polygons[0]
	require.Greater(t, arrow.ys[0], max(arrow.ys[1], arrow.ys[2]), "the arrow points anticlockwise")
}
