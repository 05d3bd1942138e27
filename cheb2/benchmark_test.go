package cheb2_test

import (
	"math"
	"testing"

	"github.com/chebgo/chebgo/cheb2"
)

// BenchmarkNew times a whole job: construction, the integral and both extrema.
func BenchmarkNew(b *testing.B) {
	bump := gaussian(800, -0.29, 0.47)
	for _, c := range []struct {
		name string
		f    function
	}{
		{"cos(xy+1)", cosXY},
		{"cos(50xy)", func(x, y float64) float64 { return math.Cos(50 * x * y) }},
		{"bump", func(x, y float64) float64 { return math.Cos(x+y) + bump(x, y) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			samples := 0
			for b.Loop() {
				samples = 0
				f := onSquare(b, func(x, y float64) float64 { samples++; return c.f(x, y) })
				f.Integral()
				f.Max()
			}
			b.ReportMetric(float64(samples), "samples")
		})
	}
}

// BenchmarkGrid evaluates cos(xy+1) at 1000 × 1000 points.
func BenchmarkGrid(b *testing.B) {
	f, xs := onSquare(b, cosXY), cheb2.Points(1000, -1, 1, false)
	values := make([]float64, len(xs)*len(xs))
	f.AtGrid(values, xs, xs) // so that neither side pays for the first touch of the pages
	b.Run("products", func(b *testing.B) {
		for b.Loop() {
			f.AtGrid(values, xs, xs)
		}
	})
	b.Run("pointwise", func(b *testing.B) {
		for b.Loop() {
			for i := range values {
				values[i] = f.At(xs[i/len(xs)], xs[i%len(xs)])
			}
		}
	})
}
