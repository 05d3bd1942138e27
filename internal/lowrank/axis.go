package lowrank

import (
	"fmt"
	"math"

	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/internal/dct"
	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/series"
	"github.com/chebgo/chebgo/internal/vec"
)

const eps = series.Eps

// An Axis is the interval of one variable, with the kind of series used on it.
type Axis struct {
	A, B     float64
	Periodic bool
}

func (ax Axis) mid() float64  { return ax.A/2 + ax.B/2 }
func (ax Axis) half() float64 { return ax.B/2 - ax.A/2 }

// FromUnit maps [-1, 1] to the interval, the ends exactly.
func (ax Axis) FromUnit(t float64) float64 {
	x := ax.mid() + ax.half()*t
	switch {
	case t <= -1 || x < ax.A:
		return ax.A
	case t >= 1 || x > ax.B:
		return ax.B
	}
	return x
}

func fromUnit(axes []Axis, t Point) (x Point) {
	for axis, ax := range axes {
		x[axis] = ax.FromUnit(t[axis])
	}
	return x
}

// toUnit maps the interval to [-1, 1]. Beyond a few ulps outside it gives NaN.
func (ax Axis) toUnit(x float64) float64 {
	slack := 4 * eps * max(math.Abs(ax.A), math.Abs(ax.B))
	if !(ax.A-x <= slack && x-ax.B <= slack) {
		return math.NaN()
	}
	return max(-1, min(1, (x-ax.mid())/ax.half()))
}

// Contains reports whether x lies in the interval, with a few ulps of slack.
func (ax Axis) Contains(x float64) bool { return !math.IsNaN(ax.toUnit(x)) }

// Points returns the places of the n nodes.
func (ax Axis) Points(n int) []float64 {
	xs := make([]float64, n)
	ax.basis().nodes(xs)
	for i, t := range xs {
		xs[i] = ax.FromUnit(t)
	}
	return xs
}

func (ax Axis) String() string {
	if ax.Periodic {
		return fmt.Sprintf("[%g, %g] (periodic)", ax.A, ax.B)
	}
	return fmt.Sprintf("[%g, %g]", ax.A, ax.B)
}

func (ax Axis) series(coeffs []float64) series.Series {
	return series.Series{C: coeffs, Periodic: ax.Periodic}
}

// differentiate sets dst to the series of the derivative by t, padded with zeros.
func (ax Axis) differentiate(dst, coeffs []float64) {
	clear(dst[copy(dst, ax.series(coeffs).Derivative(1).C):])
}

func (ax Axis) basis() basis {
	if ax.Periodic {
		return fourierBasis{}
	}
	return chebyshevBasis{}
}

// A basis is a kind of series on [-1, 1]. A series of n coefficients and its values at the n nodes
// determine each other.
type basis interface {
	// gridLen returns the number of nodes that cut [-1, 1] into the given number of cells. Doubling
	// the cells keeps the old nodes, at the even places.
	gridLen(cells int) int
	nodes(dst []float64)
	// meanWeights returns the weights at the nodes that give the mean of a series.
	meanWeights(cells int) []float64
	// spacing returns about how wide a cell is near t.
	spacing(cells int, t float64) float64
	// toCoeffs and toValues transform in place.
	toCoeffs(x []float64)
	toValues(x []float64)
	// terms sets dst to the basis functions at t.
	terms(dst []float64, t float64)
	// evaluate sets each row of dst to that row of coeffs at ts.
	evaluate(a *arena, dst, coeffs dense.Matrix, ts []float64)
	// cutoff is chop's verdict: the length to keep, or len(coeffs) if the series is not resolved.
	cutoff(a *arena, coeffs []float64, rule chop.Rule, tol float64) int
}

type chebyshevBasis struct{}

func (chebyshevBasis) gridLen(cells int) int { return cells + 1 }
func (chebyshevBasis) nodes(dst []float64)   { dct.Points(dst) }
func (chebyshevBasis) toCoeffs(x []float64)  { dct.ToCoeffs(x, x) }
func (chebyshevBasis) toValues(x []float64)  { dct.ToValues(x, x) }

func (chebyshevBasis) spacing(cells int, t float64) float64 {
	angle := math.Pi / float64(cells)
	return angle * (math.Sqrt(1-t*t) + angle)
}

// meanWeights is the rule of Clenshaw and Curtis: the transposed transform of the means of the T_k.
func (b chebyshevBasis) meanWeights(cells int) []float64 {
	weights := make([]float64, cells+1)
	for k := 0; k <= cells; k += 2 {
		weights[k] = 2 / (float64(cells) * (1 - float64(k)*float64(k)))
	}
	halveEnds := func() { weights[0], weights[cells] = weights[0]/2, weights[cells]/2 }
	halveEnds()
	b.toValues(weights)
	halveEnds()
	return weights
}

func (chebyshevBasis) terms(dst []float64, t float64) {
	previous, term := t, 1.0 // T₋₁ is T₁
	for k := range dst {
		dst[k] = term
		previous, term = term, 2*t*term-previous
	}
}

func (chebyshevBasis) evaluate(_ *arena, dst, coeffs dense.Matrix, ts []float64) {
	for k := range coeffs.Rows {
		vec.ClenshawAll(dst.Row(k), coeffs.Row(k), ts, 0, 1)
	}
}

func (chebyshevBasis) cutoff(_ *arena, coeffs []float64, rule chop.Rule, tol float64) int {
	return rule.Cutoff(coeffs, tol)
}

// cellsFor returns the least power of two that is at least n, and at least 16.
func cellsFor(n int) int {
	cells := 16
	for cells < n {
		cells *= 2
	}
	return cells
}

// tabulate returns the values of the series at the ends of the cells, both -1 and 1 included, and
// those places. The series must be no longer than the grid.
func tabulate(a *arena, b basis, coeffs dense.Matrix, cells int) (values dense.Matrix, ts []float64) {
	n := b.gridLen(cells)
	values, ts = a.matrix(coeffs.Rows, cells+1), a.floats(cells+1)
	b.nodes(ts[:n])
	ts[cells] = 1
	for k := range coeffs.Rows {
		row := values.Row(k)
		clear(row[copy(row, coeffs.Row(k)):])
		b.toValues(row[:n])
		row[cells] = row[cells%n] // a periodic grid lacks the right end
	}
	return values, ts
}
