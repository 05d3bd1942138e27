// Package dct converts between values at Chebyshev points of the second kind, in increasing order,
// and the coefficients of f = Σ c[k]·T_k. All functions are safe for concurrent use.
package dct

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Points fills dst with len(dst) Chebyshev points from -1 to 1. A single point is 0.
func Points(dst []float64) {
	m := len(dst) - 1
	for j := range dst {
		dst[j] = math.Sin(math.Pi * float64(2*j-m) / float64(2*max(m, 1)))
	}
}

// ToCoeffs sets dst to the coefficients of the polynomial that takes the given values.
// The slices have equal lengths, and may be the same.
func ToCoeffs(dst, values []float64) {
	copy(dst, values)
	m := len(dst) - 1
	if m < 1 {
		return
	}
	cosineSums(dst)
	for k := range dst {
		dst[k] /= float64(m * (1 - 2*(k&1)))
	}
	dst[0] /= 2
	dst[m] /= 2
}

// ToValues is the inverse of ToCoeffs.
func ToValues(dst, coeffs []float64) {
	copy(dst, coeffs)
	m := len(dst) - 1
	if m < 1 {
		return
	}
	for k := range dst {
		dst[k] *= 0.5 - float64(k&1)
	}
	dst[0] *= 2
	dst[m] *= 2
	cosineSums(dst)
}

func cosineSums(x []float64) {
	m := len(x) - 1
	even := make([]float64, 2*m)
	copy(even, x)
	for j := 1; j < m; j++ {
		even[2*m-j] = x[j]
	}
	for k, c := range fourier.NewFFT(2*m).Coefficients(nil, even) {
		x[k] = real(c)
	}
}
