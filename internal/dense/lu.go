package dense

import (
	"math"

	"github.com/chebgo/chebgo/internal/simd"
)

const (
	// minPivot is the least normal number. A smaller pivot has lost digits, and its reciprocal
	// may overflow.
	minPivot = 0x1p-1022
	// columnBits is the room for a column's index in the assembly's pivot search.
	columnBits = 14
	// stripSize bounds the elements that the assembly factors in one call, so that they stay in
	// the second-level cache while the finished rows stream past, and the scheduler gets its turn.
	stripSize = 16 << 10
	// minVectorCols is the width from which the assembly beats its twin in BenchmarkLU.
	minVectorCols = 4
)

// LU solves A x = b for a square or wide matrix, by elimination with column pivoting, so the scale
// of a row does not matter. The columns that are never chosen as pivots are the free unknowns.
//
// The caller supplies the storage and fills A. Every row, the last included, has room for
// Stride(A.Cols) elements. After Factor the contents of A, its padding and Pivots are private to
// this package: their layout depends on the kernel. Solve and NullSpace only read them.
type LU struct {
	A      Matrix
	Pivots []int32 // A.Rows of them
}

// Factor overwrites A with its factors. It reports false on a pivot that is zero, subnormal or not
// finite, which any entry that is not finite leads to. The factors are then of no use.
func (f *LU) Factor() (ok bool) {
	if !f.vectorised() {
		return f.factorGo()
	}
	rows := f.A.Rows
	strip := rows
	if rows*f.A.Stride > stripSize {
		strip = max(stripSize/f.A.Stride&^(lanes-1), 4*lanes)
	}
	for first := 0; first < rows; first += strip {
		if !factorStripAVX2(f, first, min(first+strip, rows), simd.AVX512) {
			return false
		}
	}
	return true
}

// Solve sets x[:A.Cols] to the solution of A x = b whose free unknowns are zero.
// x and b may start at the same address.
func (f *LU) Solve(x, b []float64) {
	if len(x) < f.A.Cols || len(b) < f.A.Rows {
		panic(errShort)
	}
	clear(x[f.A.Rows:f.A.Cols])
	if f.vectorised() {
		forwardAVX2(f, &x[0], &b[0])
		f.backwardVector(x, 1)
		return
	}
	f.forwardGo(x, b)
	f.backwardGo(x)
}

// NullSpace fills x with the A.Cols-A.Rows solutions of A x = 0, one after another, each of A.Cols
// elements. In the kth of them the kth free unknown is 1, and the other free unknowns are 0.
func (f *LU) NullSpace(x []float64) {
	vectorised := f.vectorised()
	rows, cols := f.A.Rows, f.A.Cols
	free := cols - rows
	if len(x) < free*cols {
		panic(errShort)
	}
	clear(x[:free*cols])
	for k := range free {
		x[k*cols+rows+k] = 1
		if !vectorised {
			f.backwardGo(x[k*cols:])
		}
	}
	if vectorised && free > 0 {
		f.backwardVector(x, free)
	}
}

// vectorised checks the storage, and reports whether the factors have the assembly's layout.
func (f *LU) vectorised() bool {
	a := &f.A
	width := Stride(a.Cols)
	if uint(a.Rows) > uint(a.Cols) || a.Stride < width {
		panic(errShape)
	}
	if a.Rows == 0 {
		return false
	}
	if len(f.Pivots) < a.Rows || !a.holds(a.Rows, width) {
		panic(errShort)
	}
	return simd.AVX2 && minVectorCols <= a.Cols && a.Cols <= 1<<columnBits
}

func (f *LU) backwardVector(x []float64, count int) {
	if !backwardAVX2(f, &x[0], count) {
		panic("dense: the pivots do not belong to this matrix")
	}
}

// factorGo leaves L on and below the diagonal, and U, whose diagonal is 1, above it. Step k swaps
// the columns k and Pivots[k] in the rows from k on.
func (f *LU) factorGo() (ok bool) {
	a := &f.A
	for k := range a.Rows {
		top := a.row(k)
		p, greatest := k, 0.0
		for j := k; j < len(top); j++ {
			if size := math.Abs(top[j]); !(size <= greatest) {
				if !(size <= math.MaxFloat64) {
					return false
				}
				p, greatest = j, size
			}
		}
		if greatest < minPivot {
			return false
		}
		f.Pivots[k] = int32(p)
		top[k], top[p] = top[p], top[k]
		pivot, u := top[k], top[k+1:]
		for j := range u {
			u[j] /= pivot
		}
		for i := k + 1; i < a.Rows; i++ {
			row := a.row(i)
			row[k], row[p] = row[p], row[k]
			addScaled(row[k+1:], -row[k], u)
		}
	}
	return true
}

func (f *LU) forwardGo(x, b []float64) {
	for i := range f.A.Rows {
		row, sum := f.A.row(i), b[i]
		for j, v := range x[:i] {
			sum -= row[j] * v
		}
		x[i] = sum / row[i]
	}
}

func (f *LU) backwardGo(x []float64) {
	for i := f.A.Rows - 1; i >= 0; i-- {
		row, sum := f.A.row(i), x[i]
		for j := i + 1; j < len(row); j++ {
			sum -= row[j] * x[j]
		}
		p := f.Pivots[i]
		x[i] = x[p]
		x[p] = sum
	}
}
