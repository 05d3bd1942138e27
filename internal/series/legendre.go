package series

import "slices"

// The conversions use the closed forms of Alpert and Rokhlin (1991), whose entries are products of
// the ratios Γ(i+½)/(√π·Γ(i+1)). They take n²/4 multiplications.

func gammaRatios(n int) []float64 {
	ratios := make([]float64, n)
	ratio := 1.0
	for i := range ratios {
		ratios[i] = ratio
		ratio -= ratio / float64(2*i+2)
	}
	return ratios
}

// FromLegendre returns the Chebyshev coefficients of Σ legendre[k]·P_k.
func FromLegendre(legendre []float64) []float64 {
	ratios := gammaRatios(len(legendre))
	c := make([]float64, len(legendre))
	for j := range c {
		sum := 0.0
		for i := (len(c) - 1 - j) / 2; i >= 0; i-- {
			sum += ratios[i] * ratios[i+j] * legendre[j+2*i]
		}
		if c[j] = sum; j > 0 {
			c[j] *= 2
		}
	}
	return c
}

// ToLegendre is the inverse of FromLegendre.
func ToLegendre(c []float64) []float64 {
	n := len(c)
	ratios := gammaRatios(n)
	// The entry for degrees j and k = j+2i is -k·(j+½)·near[i]·far[i+j].
	near, far := make([]float64, n), make([]float64, n)
	for i := 1; i < n; i++ {
		near[i] = ratios[i-1] / float64(2*i)
		far[i] = 1 / (float64(2*i+1) * (float64(i) - 0.5) * ratios[i-1])
	}
	legendre := make([]float64, n)
	for j := range legendre {
		sum := 0.0
		for i := (n - 1 - j) / 2; i > 0; i-- {
			sum += near[i] * far[i+j] * (float64(j+2*i) * c[j+2*i])
		}
		diagonal := c[j] / ratios[j]
		if j > 0 {
			diagonal /= 2
		}
		legendre[j] = diagonal - (float64(j)+0.5)*sum
	}
	return legendre
}

// Mirrored returns the Chebyshev series of s(-t).
func (s Series) Mirrored() Series {
	c := slices.Clone(s.C)
	for k := 1; k < len(c); k += 2 {
		c[k] = -c[k]
	}
	return Series{C: c}
}

// ConvolveRising returns the convolution of two Chebyshev series while their overlap grows:
// the integral of s(τ)·r(t-1-τ) from -1 to t.
//
// The method is that of Hale and Townsend, "An algorithm for the convolution of Legendre series"
// (2014). Column n of a matrix holds the Legendre coefficients of s convolved with P_n. Since
// P_{n+1} - P_{n-1} is 2n+1 times the integral of P_n, each column follows from the two before.
// That recurrence is stable on and below the diagonal only, and a symmetry gives the rest.
func (s Series) ConvolveRising(r Series) Series {
	if len(s.C) < len(r.C) {
		s, r = r, s
	}
	size := len(s.C) + len(r.C)
	weights := ToLegendre(r.C)
	previous, column, result := make([]float64, size+1), make([]float64, size+1), make([]float64, size)
	integral := func(c []float64, k int) float64 { return c[k-1]/float64(2*k-1) - c[k+1]/float64(2*k+3) }

	copy(previous, ToLegendre(s.C))
	column[0] = previous[0] - previous[1]/3
	for k := 1; k < size; k++ {
		column[k] = integral(previous, k)
	}
	for k, c := range column {
		previous[k] = -c // P_1 is the integral of P_0, less P_0
	}
	for n, weight := range weights {
		result[n] += weight * column[n]
		end := min(size, n+len(s.C)+2)
		for k := n + 1; k < end; k++ {
			result[k] += weight * column[k]
			if k < len(weights) {
				result[n] += float64((1-2*((k-n)%2))*(2*n+1)) / float64(2*k+1) * column[k] * weights[k]
			}
			previous[k] += float64(2*n+1) * integral(column, k)
		}
		previous, column = column, previous
	}
	return Series{C: FromLegendre(result)}
}

// ConvolveFalling returns the other half of the convolution: the integral of s(τ)·r(t+1-τ) from t to 1.
func (s Series) ConvolveFalling(r Series) Series {
	return s.Mirrored().ConvolveRising(r.Mirrored()).Mirrored()
}
