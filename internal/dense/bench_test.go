package dense

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/chebgo/chebgo/internal/guard"
)

// padded returns a random matrix laid out as the solvers lay theirs out.
func padded(rows, cols int) Matrix {
	stride := Stride(cols)
	return Matrix{rows, cols, stride, slices.Clone(guard.NewArena(uint64(rows)).Random(rows * stride))}
}

func (a Matrix) general() blas64.General {
	return blas64.General{Rows: a.Rows, Cols: a.Cols, Stride: a.Stride, Data: a.Data}
}

func run(b *testing.B, a Matrix, name string, f func()) {
	b.Run(fmt.Sprintf("%dx%d/%s", a.Rows, a.Cols, name), func(b *testing.B) {
		for range b.N {
			f()
		}
	})
}

var luShapes = [][2]int{{1, 1}, {1, 2}, {2, 2}, {2, 4}, {3, 3}, {4, 8}, {8, 8}, {14, 16}, {22, 24}, {30, 32}, {33, 33}, {130, 130}, {257, 257}, {1025, 1025}}

// BenchmarkLU includes copying the matrix, on every side.
func BenchmarkLU(b *testing.B) {
	for _, s := range luShapes {
		a := padded(s[0], s[1])
		f, pivots := LU{padded(s[0], s[1]), make([]int32, s[0])}, make([]int, s[0])
		run(b, a, "kernel", func() { copy(f.A.Data, a.Data); f.Factor() })
		run(b, a, "twin", func() { copy(f.A.Data, a.Data); f.factorGo() })
		run(b, a, "gonum", func() { copy(f.A.Data, a.Data); lapack64.Getrf(f.A.general(), pivots) })
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, s := range luShapes[:len(luShapes)-1] {
		f, twin := LU{padded(s[0], s[1]), make([]int32, s[0])}, LU{padded(s[0], s[1]), make([]int32, s[0])}
		f.Factor()
		twin.factorGo()
		x, rhs := make([]float64, s[1]), padded(1, s[0]).Data
		run(b, f.A, "kernel", func() { f.Solve(x, rhs) })
		run(b, f.A, "twin", func() { clear(x); twin.forwardGo(x, rhs); twin.backwardGo(x) })
		if s[1] > s[0] {
			space := make([]float64, (s[1]-s[0])*s[1])
			run(b, f.A, "null", func() { f.NullSpace(space) })
		}
	}
}

func BenchmarkMulVec(b *testing.B) {
	for _, n := range []int{8, 16, 33, 130} {
		a, x, y := padded(n, n), padded(1, n).Data, make([]float64, n)
		xv, yv := blas64.Vector{N: n, Inc: 1, Data: x}, blas64.Vector{N: n, Inc: 1, Data: y}
		run(b, a, "kernel", func() { MulVec(y, a, x) })
		run(b, a, "gonum", func() { blas64.Gemv(blas.NoTrans, 1, a.general(), xv, 0, yv) })
		run(b, a, "transposed/kernel", func() { MulVecT(y, a, x) })
		run(b, a, "transposed/twin", func() { mulVecTGo(y, &a, x) })
		run(b, a, "transposed/gonum", func() { blas64.Gemv(blas.Trans, 1, a.general(), xv, 0, yv) })
	}
}

func BenchmarkCombineRows(b *testing.B) {
	for _, n := range []int{16, 32, 33} {
		dst, x := padded(n-2, n), padded(1, n).Data
		w, terms := [][]float64{x, x, x}, []Matrix{padded(n, n), padded(n, n), padded(n, n)}
		run(b, dst, "kernel", func() { CombineRows(dst, w, terms) })
		run(b, dst, "twin", func() { combineRowsGo(dst, w, terms) })
	}
}

func BenchmarkMul(b *testing.B) {
	for _, s := range [][2]int{{33, 33}, {257, 257}, {1000, 12}} {
		c, left, right := padded(s[0], s[0]), padded(s[0], s[1]), padded(s[1], s[0])
		run(b, left, "kernel", func() { Mul(c, left, right) })
		run(b, left, "gonum", func() {
			blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, left.general(), right.general(), 0, c.general())
		})
	}
}

func BenchmarkRankOneUpdate(b *testing.B) {
	for _, n := range []int{55, 500} {
		a, x := padded(n, n), padded(1, n).Data
		run(b, a, "kernel", func() { RankOneUpdate(a, x, x) })
		run(b, a, "twin", func() { rankOneUpdateGo(&a, x, x) })
	}
}
