package dct

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

// BenchmarkToCoeffs shows gonum's DCT for its speed alone: it is too noisy to use.
func BenchmarkToCoeffs(b *testing.B) {
	for _, n := range []int{9, 17, 24, 33, 65, 257, 721, 725, 1025, 4097, 65537} {
		values, dst := sample(math.Exp, n), make([]float64, n)
		run := func(name string, f func()) {
			b.Run(fmt.Sprintf("%d/%s", n, name), func(b *testing.B) {
				for range b.N {
					f()
				}
			})
		}
		run("kernel", func() { ToCoeffs(dst, values) })
		run("twin", func() { transform(dst, values, toCoeffs, false) })
		plan := fourier.NewDCT(n)
		run("gonum", func() { plan.Transform(dst, values) })
	}
}
