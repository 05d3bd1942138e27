package dense

import (
	"math"

	"github.com/chebgo/chebgo/internal/vec"
)

// LU solves A x = b for a square or wide matrix, by elimination with column pivoting. The columns
// that are never chosen as pivots belong to the free unknowns.
//
// The caller supplies the storage and fills A. Every row, the last included, has room for
// Stride(A.Cols) elements. After Factor the contents of A, its padding and Pivots are private to
// this package: their layout depends on the kernel.
type LU struct {
	A      Matrix
	Pivots []int32 // A.Rows of them
}

// Factor overwrites A with its factors. It reports false on a pivot that is zero or not finite.
func (f *LU) Factor() (ok bool) {
	a := f.A
	for k := range a.Rows {
		top := a.Row(k)
		p := k + vec.ArgMaxAbs(top[k:])
		pivot := top[p]
		if pivot == 0 || !(math.Abs(pivot) <= math.MaxFloat64) {
			return false
		}
		f.Pivots[k] = int32(p)
		top[p] = top[k]
		top[k] = pivot
		for j := k + 1; j < len(top); j++ {
			top[j] /= pivot
		}
		for i := k + 1; i < a.Rows; i++ {
			row := a.Row(i)
			row[k], row[p] = row[p], row[k]
			vec.Axpy(row[k+1:], -row[k], top[k+1:])
		}
	}
	return true
}

// Solve sets x to the solution of A x = b whose free unknowns are zero.
// x has A.Cols elements and b has A.Rows; they may start at the same address.
func (f *LU) Solve(x, b []float64) {
	for i := range f.A.Rows {
		row := f.A.Row(i)
		x[i] = (b[i] - vec.Dot(row[:i], x)) / row[i]
	}
	clear(x[f.A.Rows:f.A.Cols])
	f.back(x)
}

// NullVector sets x to the solution of A x = 0 whose kth free unknown is 1 and whose others are 0.
func (f *LU) NullVector(x []float64, k int) {
	clear(x[:f.A.Cols])
	x[f.A.Rows+k] = 1
	f.back(x)
}

func (f *LU) back(x []float64) {
	for i := f.A.Rows - 1; i >= 0; i-- {
		x[i] -= vec.Dot(f.A.Row(i)[i+1:], x[i+1:])
		p := f.Pivots[i]
		x[i], x[p] = x[p], x[i]
	}
}
