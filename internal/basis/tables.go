package basis

import (
	"math"

	"github.com/chebgo/chebgo/internal/dense"
)

// NewMatrix allocates a zero matrix with rows padded for the vector kernels.
func NewMatrix(rows, cols int) dense.Matrix {
	stride := dense.Stride(cols)
	return dense.Matrix{Rows: rows, Cols: cols, Stride: stride, Data: make([]float64, rows*stride)}
}

// Transpose returns a new matrix, the transpose of a.
func Transpose(a dense.Matrix) dense.Matrix {
	t := NewMatrix(a.Cols, a.Rows)
	for i := range a.Rows {
		for j := range a.Cols {
			t.Data[j*t.Stride+i] = a.Data[i*a.Stride+j]
		}
	}
	return t
}

// Polynomials tabulates T_k at the points, a row for each k below count, so that dense.MulVecT
// turns coefficients into values.
func Polynomials(count int, points []float64) dense.Matrix {
	a := NewMatrix(count, len(points))
	for i, t := range points {
		// Reinsch's form of the recurrence keeps its accuracy near the ends.
		sign := math.Copysign(1, t)
		value, difference := 1.0, 1-sign*t
		for k, factor := 0, 1.0; k < count; k, factor = k+1, factor*sign {
			a.Data[k*a.Stride+i] = factor * value
			difference += 2 * (sign*t - 1) * value
			value += difference
		}
	}
	return a
}

// Analysis returns the matrix with which dense.MulVecT turns values at n Chebyshev nodes into
// coefficients.
func Analysis(n int) dense.Matrix {
	a, cosines := NewMatrix(n, n), quarterSteps(n)
	for i := range n {
		row := a.Data[i*a.Stride:]
		row[0] = 1 / float64(n)
		for k := 1; k < n; k++ {
			row[k] = 2 * cosines[k*(2*(n-i)-1)%(4*n)] / float64(n)
		}
	}
	return a
}

// Interpolation returns the matrix with which dense.MulVecT turns a polynomial's values at the
// points from into its values at the points to.
func Interpolation(from, to []float64) dense.Matrix {
	a, weights := NewMatrix(len(from), len(to)), BarycentricWeights(from)
	for j, t := range to {
		sum, hit := 0.0, -1
		for i, s := range from {
			if s == t {
				hit = i
				break
			}
			sum += weights[i] / (t - s)
		}
		if hit >= 0 {
			a.Data[hit*a.Stride+j] = 1
			continue
		}
		for i, s := range from {
			a.Data[i*a.Stride+j] = weights[i] / ((t - s) * sum)
		}
	}
	return a
}

// BarycentricWeights returns the weights, up to a common factor, of distinct points that cluster
// in [-1, 1] as Chebyshev points do.
func BarycentricWeights(points []float64) []float64 {
	weights := make([]float64, len(points))
	for i, s := range points {
		// The whole product is of moderate size, but its first half alone can overflow.
		product, exponent := 1.0, 0
		for k, t := range points {
			if k != i {
				product *= 2 * (s - t)
			}
			if k%32 == 31 {
				fraction, e := math.Frexp(product)
				product, exponent = fraction, exponent+e
			}
		}
		weights[i] = 1 / math.Ldexp(product, exponent)
	}
	return weights
}

// Integrals tabulates the basis in which a function is given by the constant Chebyshev terms of
// its derivatives below order, and then by the n coefficients of the derivative of that order.
// Entry d of the result holds the d-th derivatives: a row for each point, a column for each of the
// order+n basis functions.
func Integrals(order, n int, points []float64) []dense.Matrix {
	size := order + n
	polynomials := Polynomials(size, points)
	tables := make([]dense.Matrix, order+1)
	for d := range tables {
		tables[d] = NewMatrix(len(points), size)
	}
	unit, coeffs, values := make([]float64, size), make([]float64, size), make([]float64, len(points))
	for column := range size {
		clear(unit)
		unit[column] = 1
		copy(coeffs, unit[order:])
		for d := order; d >= 0; d-- {
			if d < order {
				Integrate(coeffs[:size-d], unit[d])
			}
			clear(values)
			for k, c := range coeffs[:size-d] {
				if c != 0 {
					for i := range values {
						values[i] += c * polynomials.Data[k*polynomials.Stride+i]
					}
				}
			}
			for i, v := range values {
				tables[d].Data[i*tables[d].Stride+column] = v
			}
		}
	}
	return tables
}
