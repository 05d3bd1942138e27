package series

import (
	"math"
	"math/cmplx"

	"github.com/mjibson/go-dsp/fft"
)

// fourierAt sums a Fourier series by Horner's rule in e^(iθ).
func fourierAt(c []float64, t float64) float64 {
	// Measuring the angle from the nearest of -1, 0 and 1 makes it exact at those points.
	turn := math.RoundToEven(t)
	sin, cos := math.Sincos(math.Pi * (t - turn))
	z := complex(cos, sin)
	if turn == 0 {
		z = -z
	}
	var sum complex128
	for k := len(c) - 2; k > 0; k -= 2 {
		sum = (sum + complex(c[k], -c[k+1])) * z
	}
	return c[0] + real(sum)
}

// fourierCoeffs interpolates equispaced values. For an even count the last term is a pure cosine.
func fourierCoeffs(values []float64) []float64 {
	n := len(values)
	z := make([]complex128, n)
	for j, v := range values {
		z[j] = complex(v, 0)
	}
	z = transform(z)
	c := make([]float64, n|1)
	c[0] = real(z[0]) / float64(n)
	for k := 1; 2*k < n; k++ {
		c[2*k-1] = (real(z[k]) + real(z[n-k])) / float64(n)
		c[2*k] = (imag(z[n-k]) - imag(z[k])) / float64(n)
	}
	if n%2 == 0 {
		c[n-1] = real(z[n/2]) / float64(n)
	}
	return c
}

func fourierValues(c []float64, n int) []float64 {
	z := make([]complex128, n)
	z[0] = complex(c[0], 0)
	for k := 1; 2*k < len(c); k++ {
		z[k] = complex(c[2*k-1], c[2*k])
	}
	values := make([]float64, n)
	for j, v := range transform(z) {
		values[j] = real(v)
	}
	return values
}

// transform returns the discrete Fourier transform of z. go-dsp gets powers of two only: at other
// lengths it loses two digits and keeps a table per length for ever. Those lengths become a
// convolution by Bluestein's identity 2jk = j² + k² - (k-j)², with the phases reduced in integers.
func transform(z []complex128) []complex128 {
	n := len(z)
	if n&(n-1) == 0 {
		return fft.FFT(z)
	}
	size := GridSize(2*n-1, true)
	chirp, signal, kernel := make([]complex128, n), make([]complex128, size), make([]complex128, size)
	for j := range chirp {
		phase := int64(j) * int64(j) % int64(2*n)
		chirp[j] = cmplx.Rect(1, -math.Pi*float64(phase)/float64(n))
		signal[j] = z[j] * chirp[j]
		kernel[j] = cmplx.Conj(chirp[j])
		kernel[(size-j)%size] = kernel[j]
	}
	for k, v := range fft.Convolve(signal, kernel)[:n] {
		chirp[k] *= v
	}
	return chirp
}
