package cheb_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/chebgo/chebgo/cheb"
)

func BenchmarkNew(b *testing.B) {
	for _, c := range []struct {
		name string
		f    real1
		opts *cheb.Options
	}{
		{"exp", math.Exp, nil},
		{"paper", paperExample, nil},
		{"sin1000x", wave(1000), nil},
		{"periodic", func(x float64) float64 { return math.Exp(math.Sin(math.Pi * x)) }, periodic},
		{"split", func(x float64) float64 { return math.Abs(math.Sin(10 * x)) }, split},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				must(cheb.New(c.f, -1, 1, c.opts))
			}
		})
	}
}

// Ten times the rate gives ten times the length, and should cost little more than ten times as much.
func BenchmarkRoots(b *testing.B) { benchmarkWaves(b, func(f *cheb.Fun) { f.Roots() }) }
func BenchmarkMax(b *testing.B)   { benchmarkWaves(b, func(f *cheb.Fun) { f.Max() }) }

func benchmarkWaves(b *testing.B, job func(*cheb.Fun)) {
	for _, rate := range []float64{1, 10, 1000, 10000} {
		f := build(wave(rate), -1, 1)
		b.Run(fmt.Sprintf("sin%gx", rate), func(b *testing.B) {
			for b.Loop() {
				job(f)
			}
		})
	}
}

// Evaluation should take logarithmic time in the number of pieces, and a sum linear time.
func BenchmarkPieces(b *testing.B) {
	inPieces := func(n int) *cheb.Fun {
		coeffs := make([][]float64, n)
		for i := range coeffs {
			coeffs[i] = []float64{1, 0.5, 0.25, 0.125}
		}
		return must(cheb.FromPieces(cheb.Points(n+1, 0, 1), coeffs))
	}
	for _, n := range []int{1000, 10000} {
		f, g := inPieces(n), inPieces(n+1)
		b.Run(fmt.Sprint("At/", n), func(b *testing.B) {
			for b.Loop() {
				f.At(0.3)
			}
		})
		b.Run(fmt.Sprint("Add/", n), func(b *testing.B) {
			for b.Loop() {
				must(f.Add(g))
			}
		})
	}
}
