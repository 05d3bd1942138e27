// Package basis supplies what collocation needs on the reference interval [-1, 1]: nodes with their
// quadrature weights, and Chebyshev polynomials and their integrals tabulated there.
package basis

import (
	"math"
	"slices"
)

// Family is a kind of collocation node. Nodes are always in increasing order.
type Family int

const (
	// Gauss nodes are the zeros of a Legendre polynomial. Collocation there neither damps nor
	// amplifies, and its error at the ends of the interval is the square of that inside.
	Gauss Family = iota
	// RadauLeft nodes include -1, and damp the modes that decay towards it.
	RadauLeft
	// RadauRight nodes include +1, and damp the modes that decay towards it.
	RadauRight
	// Chebyshev nodes are those of the first kind, which include neither end.
	Chebyshev
)

// Nodes returns n ≥ 1 nodes of the family, and the weights of their quadrature rule.
func (f Family) Nodes(n int) (nodes, weights []float64) {
	nodes, weights = make([]float64, n), make([]float64, n)
	switch f {
	case Gauss:
		gauss(nodes, weights)
	case RadauLeft:
		radauLeft(nodes, weights)
	case RadauRight:
		radauLeft(nodes, weights)
		slices.Reverse(nodes)
		slices.Reverse(weights)
		for i := range nodes {
			nodes[i] = -nodes[i]
		}
	case Chebyshev:
		fejer(nodes, weights)
	}
	return nodes, weights
}

// legendre returns the Legendre polynomials of degrees n and n-1 at t.
func legendre(n int, t float64) (p, below float64) {
	p, below = t, 1
	for k := 2.0; k <= float64(n); k++ {
		p, below = ((2*k-1)*t*p-(k-1)*below)*(1/k), p
	}
	return p, below
}

// polish applies Newton's corrections to t. The starts used here need four at most.
func polish(t float64, correction func(t float64) float64) float64 {
	for range 8 {
		step := correction(t)
		if t -= step; math.Abs(step) < 1e-12 {
			break
		}
	}
	return t
}

func gauss(nodes, weights []float64) {
	n := len(nodes)
	slope := func(t, p, below float64) float64 { return float64(n) * (below - t*p) / ((1 - t) * (1 + t)) }
	for i := range (n + 1) / 2 {
		start := math.Sin(math.Pi * float64(n-1-2*i) / float64(2*n+1))
		t := polish(start, func(t float64) float64 {
			p, below := legendre(n, t)
			return p / slope(t, p, below)
		})
		p, below := legendre(n, t)
		d := slope(t, p, below)
		w := 2 / ((1 - t) * (1 + t) * d * d)
		nodes[i], nodes[n-1-i], weights[i], weights[n-1-i] = -t, t, w, w
	}
}

// radauLeft finds the zeros of P(n) + P(n-1).
func radauLeft(nodes, weights []float64) {
	n := len(nodes)
	size := float64(n)
	nodes[0], weights[0] = -1, 2/(size*size)
	for i := 1; i < n; i++ {
		t := polish(-math.Cos(math.Pi*(float64(i)+0.25)/size), func(t float64) float64 {
			p, below := legendre(n, t)
			return (p + below) * (1 - t) / (size * (below - p))
		})
		p, below := legendre(n, t)
		d := size * (below - p) / 2
		nodes[i], weights[i] = t, (1-t)/(d*d)
	}
}

// fejer gives the first-kind points and the weights of Fejér's first rule.
func fejer(nodes, weights []float64) {
	n := len(nodes)
	cosines := quarterSteps(n)
	for i := range nodes {
		nodes[i] = -cosines[2*i+1]
		sum := 1.0
		for k := 2; k < n; k += 2 {
			sum -= 2 * cosines[k*(2*i+1)%(4*n)] / float64(k*k-1)
		}
		weights[i] = 2 * sum / float64(n)
	}
}

// quarterSteps returns cos(jπ/2n) for j below 4n, with its symmetries exact.
func quarterSteps(n int) []float64 {
	c := make([]float64, 4*n)
	for j := 0; j <= 2*n; j++ {
		c[j] = math.Sin(math.Pi * float64(n-j) / float64(2*n))
		c[(4*n-j)%(4*n)] = c[j]
	}
	return c
}
