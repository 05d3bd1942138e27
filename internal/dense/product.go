package dense

import (
	"math"

	"github.com/chebgo/chebgo/internal/simd"
	"github.com/chebgo/chebgo/internal/vec"
)

const (
	// The register tile of Mul: twelve accumulators keep both multiply-add units busy.
	tileRows, tileCols, wideTileCols = 6, 8, 16
	// bandSize bounds the elements of B that Mul revisits for each row of tiles, to half of a
	// small second-level cache.
	bandSize = 16 << 10
)

// MulVec sets dst[:a.Rows] to A x.
func MulVec(dst []float64, a Matrix, x []float64) {
	if len(dst) < a.Rows || len(x) < a.Cols || a.Rows > 0 && !a.holds(a.Rows, a.Cols) {
		panic(errShort)
	}
	if simd.AVX2 && a.Rows >= lanes && a.Cols > 0 {
		mulVecAVX2(&dst[0], &a, &x[0])
		return
	}
	mulVecGo(dst, &a, x)
}

func mulVecGo(dst []float64, a *Matrix, x []float64) {
	for i := range a.Rows {
		dst[i] = vec.Dot(a.row(i), x)
	}
}

// MulVecT sets dst[:a.Cols] to Aᵀx, the combination of A's rows with the weights x.
func MulVecT(dst []float64, a Matrix, x []float64) {
	if len(dst) < a.Cols || len(x) < a.Rows || a.Rows > 0 && !a.holds(a.Rows, a.Cols) {
		panic(errShort)
	}
	if simd.AVX2 && a.Cols >= lanes && a.Rows > 0 {
		mulVecTAVX2(&dst[0], &a, &x[0])
		return
	}
	mulVecTGo(dst, &a, x)
}

func mulVecTGo(dst []float64, a *Matrix, x []float64) {
	dst = dst[:a.Cols]
	clear(dst)
	for i, weight := range x[:a.Rows] {
		addScaled(dst, weight, a.Data[i*a.Stride:])
	}
}

// addScaled is vec.Axpy in a form that the compiler inlines into the twins.
func addScaled(y []float64, a float64, x []float64) {
	for j, v := range x[:len(y)] {
		y[j] += a * v
	}
}

// CombineRows sets dst[i][j] to the sum over k of w[k][i]*b[k][i][j]. It writes dst's rows and
// columns only, and reads as many of each b[k].
func CombineRows(dst Matrix, w [][]float64, b []Matrix) {
	if dst.Rows <= 0 {
		return
	}
	if len(b) < len(w) || !dst.holds(dst.Rows, dst.Cols) {
		panic(errShort)
	}
	for k := range w {
		if len(w[k]) < dst.Rows || !b[k].holds(dst.Rows, dst.Cols) {
			panic(errShort)
		}
	}
	if simd.AVX2 && dst.Cols >= lanes && len(w) > 0 {
		combineRowsAVX2(&dst, &w[0], &b[0], len(w))
		return
	}
	combineRowsGo(dst, w, b)
}

func combineRowsGo(dst Matrix, w [][]float64, b []Matrix) {
	for i := range dst.Rows {
		row := dst.row(i)
		clear(row)
		for k := range w {
			addScaled(row, w[k][i], b[k].Data[i*b[k].Stride:])
		}
	}
}

// Mul sets C to A B.
func Mul(c, a, b Matrix) {
	if c.Rows != a.Rows || c.Cols != b.Cols || a.Cols != b.Rows {
		panic(errShape)
	}
	if !simd.AVX2 || c.Rows < tileRows || c.Cols < tileCols || b.Rows <= 0 {
		mulByRows(c, a, b)
		return
	}
	if !c.holds(c.Rows, c.Cols) || !a.holds(a.Rows, a.Cols) || !b.holds(b.Rows, b.Cols) {
		panic(errShort)
	}
	// A ragged edge is covered by a tile that overlaps its neighbour and repeats its values.
	band := max(bandSize/b.Rows&^(wideTileCols-1), wideTileCols)
	for j := 0; j < c.Cols; j += band {
		left := min(j, c.Cols-tileCols)
		width := min(band, c.Cols-left)
		for i := 0; i < c.Rows; i += tileRows {
			top := min(i, c.Rows-tileRows)
			mulTilesAVX2(&c.Data[top*c.Stride+left], &a.Data[top*a.Stride], &b.Data[left],
				c.Stride, a.Stride, b.Stride, b.Rows, width, simd.AVX512 && width >= wideTileCols)
		}
	}
}

func mulByRows(c, a, b Matrix) {
	for i := range c.Rows {
		MulVecT(c.row(i), b, a.Row(i))
	}
}

// RankOneUpdate subtracts col[i]*row[j] from each element (i, j) of A. It returns the first row
// that then holds the greatest magnitude, NaN aside, or 0 if there is none: the next pivot row of
// an elimination with complete pivoting.
func RankOneUpdate(a Matrix, col, row []float64) (pivotRow int) {
	if len(col) < a.Rows || len(row) < a.Cols || a.Rows > 0 && !a.holds(a.Rows, a.Cols) {
		panic(errShort)
	}
	if simd.AVX2 && a.Rows > 0 && a.Cols >= lanes {
		return rankOneUpdateAVX2(&a, &col[0], &row[0])
	}
	return rankOneUpdateGo(&a, col, row)
}

func rankOneUpdateGo(a *Matrix, col, row []float64) (pivotRow int) {
	var greatest float64
	for i, weight := range col[:a.Rows] {
		dst := a.row(i)
		for j, v := range row[:len(dst)] {
			dst[j] -= weight * v
			if size := math.Abs(dst[j]); size > greatest {
				greatest, pivotRow = size, i
			}
		}
	}
	return pivotRow
}
