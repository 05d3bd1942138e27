package colloc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/internal/basis"
	"github.com/chebgo/chebgo/internal/dct"
	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/vec"
)

// Nodes is a kind of collocation point.
type Nodes int

const (
	// SecondKind are the extrema of a Chebyshev polynomial, ends included: the points of package cheb.
	SecondKind Nodes = iota
	// FirstKind are the zeros of a Chebyshev polynomial, which include neither end.
	FirstKind
	// Gauss are the zeros of a Legendre polynomial.
	Gauss
	// RadauLeft and RadauRight are the Legendre–Radau points that include that end.
	RadauLeft
	RadauRight
)

var families = map[Nodes]basis.Family{FirstKind: basis.Chebyshev, Gauss: basis.Gauss, RadauLeft: basis.RadauLeft, RadauRight: basis.RadauRight}

// maxPoints keeps a matrix to 134 MB.
const maxPoints = 4097

// Grid is a set of collocation points on an interval. Its matrices act on the values of a
// polynomial at those points.
type Grid struct {
	a, b float64
	// local has the points on [-1, 1], and weights their quadrature weights there.
	local, weights []float64
}

// NewGrid returns n points of the given kind on [a, b], for n from 2 to 4097.
func NewGrid(kind Nodes, n int, a, b float64) (*Grid, error) {
	family, known := families[kind]
	switch {
	case !known && kind != SecondKind:
		return nil, fault.Invalid("colloc: there is no kind of node %d", int(kind))
	case n < 2 || n > maxPoints:
		return nil, fault.Invalid("colloc: a grid has from 2 to %d points, not %d", maxPoints, n)
	case !(a < b && b-a <= math.MaxFloat64):
		return nil, fault.Invalid("colloc: the interval [%g, %g] must be finite and increasing", a, b)
	}
	g := &Grid{a: a, b: b}
	if known {
		g.local, g.weights = family.Nodes(n)
		return g, nil
	}
	g.local, g.weights = make([]float64, n), make([]float64, n)
	dct.Points(g.local)
	// The transform is symmetric but for its ends, so it turns the moments into the weights of
	// Clenshaw and Curtis.
	for k := 0; k < n; k += 2 {
		g.weights[k] = 2 / float64(1-k*k)
	}
	g.weights[0] /= 2
	g.weights[n-1] /= 2
	dct.ToValues(g.weights, g.weights)
	for i := range g.weights {
		g.weights[i] *= 2 / float64(n-1)
	}
	g.weights[0] /= 2
	g.weights[n-1] /= 2
	return g, nil
}

func (g *Grid) half() float64 { return (g.b - g.a) / 2 }

// Points returns the points.
func (g *Grid) Points() []float64 {
	xs := make([]float64, len(g.local))
	for i, t := range g.local {
		if xs[i] = g.a + g.half()*(1+t); t > 0 {
			xs[i] = g.b - g.half()*(1-t)
		}
	}
	return xs
}

// Weights returns the weights that integrate the interpolant over the interval.
func (g *Grid) Weights() []float64 {
	weights := slices.Clone(g.weights)
	for i := range weights {
		weights[i] *= g.half()
	}
	return weights
}

// Differentiation returns the matrix that gives the derivative's values. Its powers give the higher
// derivatives.
func (g *Grid) Differentiation() *mat.Dense {
	n, weights := len(g.local), basis.BarycentricWeights(g.local)
	d := mat.NewDense(n, n, nil)
	for i, s := range g.local {
		row, sum := d.RawRowView(i), 0.0
		for j, t := range g.local {
			if j != i {
				row[j] = weights[j] / (weights[i] * (s - t) * g.half())
				sum += row[j]
			}
		}
		// Constants then have no derivative, whatever the rounding in the other entries.
		row[i] -= sum
	}
	return d
}

// Integration returns the matrix that gives the values of the integral from the left end.
func (g *Grid) Integration() *mat.Dense {
	n := len(g.local)
	chebyshev, _ := basis.Chebyshev.Nodes(n)
	coeffs := basis.NewMatrix(n, n+1)
	within := coeffs
	within.Cols = n
	dense.Mul(within, basis.Interpolation(g.local, chebyshev), basis.Analysis(n))
	for j := range n {
		series := coeffs.Row(j)
		basis.Integrate(series, 0)
		series[0] = -vec.Clenshaw(series, -1)
		vec.Scale(series, g.half(), series)
	}
	values := basis.NewMatrix(n, n)
	dense.Mul(values, coeffs, basis.Polynomials(n+1, g.local))
	return transposed(values)
}

// Interpolation returns the matrix that gives the interpolant's values at xs, which must lie in the
// interval.
func (g *Grid) Interpolation(xs []float64) (*mat.Dense, error) {
	if len(xs) == 0 || len(xs) > maxPoints*maxPoints/len(g.local) {
		return nil, fault.Invalid("colloc: interpolation needs from 1 to %d points, not %d", maxPoints*maxPoints/len(g.local), len(xs))
	}
	local := make([]float64, len(xs))
	for i, x := range xs {
		if !(x >= g.a && x <= g.b) {
			return nil, fault.Invalid("colloc: the point %g is outside the interval [%g, %g]", x, g.a, g.b)
		}
		local[i] = ((x - g.a) - (g.b - x)) / (g.b - g.a)
	}
	return transposed(basis.Interpolation(g.local, local)), nil
}

func transposed(a dense.Matrix) *mat.Dense {
	t := mat.NewDense(a.Cols, a.Rows, nil)
	for i := range a.Rows {
		t.SetCol(i, a.Row(i))
	}
	return t
}
