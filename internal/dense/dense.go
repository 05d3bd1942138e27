// Package dense multiplies and factors dense row-major matrices in the caller's storage.
// Nothing allocates, and results must not overlap operands unless a function says that they may.
package dense

import "github.com/chebgo/chebgo/internal/vec"

// Matrix is a view of a row-major matrix: element (i, j) is Data[i*Stride+j].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// Stride returns cols rounded up to whole vectors.
func Stride(cols int) int { return (cols + 3) &^ 3 }

// Row returns row i, without its padding.
func (a Matrix) Row(i int) []float64 { return a.Data[i*a.Stride:][:a.Cols] }

// MulVec sets dst[:a.Rows] to A x.
func MulVec(dst []float64, a Matrix, x []float64) {
	for i := range a.Rows {
		dst[i] = vec.Dot(a.Row(i), x)
	}
}

// MulVecT sets dst[:a.Cols] to Aᵀx, the combination of A's rows with the weights x.
func MulVecT(dst []float64, a Matrix, x []float64) {
	dst = dst[:a.Cols]
	clear(dst)
	for i := range a.Rows {
		vec.Axpy(dst, x[i], a.Row(i))
	}
}

// Mul sets C to A B.
func Mul(c, a, b Matrix) {
	for i := range c.Rows {
		MulVecT(c.Row(i), b, a.Row(i))
	}
}

// CombineRows sets dst[i][j] to the sum over k of w[k][i]*b[k][i][j], for dst's rows and columns.
func CombineRows(dst Matrix, w [][]float64, b []Matrix) {
	for i := range dst.Rows {
		row := dst.Row(i)
		clear(row)
		for k := range w {
			vec.Axpy(row, w[k][i], b[k].Row(i))
		}
	}
}
