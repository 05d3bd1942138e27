//go:build !purego

package dense

// mulVecAVX2 needs at least four rows and one column.
//
//go:noescape
func mulVecAVX2(dst *float64, a *Matrix, x *float64)

// mulVecTAVX2 needs at least one row and four columns.
//
//go:noescape
func mulVecTAVX2(dst *float64, a *Matrix, x *float64)

// combineRowsAVX2 needs at least one row, four columns and one term.
//
//go:noescape
func combineRowsAVX2(dst *Matrix, w *[]float64, b *Matrix, terms int)

// mulTilesAVX2 computes tileRows rows and width ≥ tileCols columns of C, for depth ≥ 1. If wide is set
// it uses AVX-512, and needs width ≥ wideTileCols.
//
//go:noescape
func mulTilesAVX2(c, a, b *float64, cStride, aStride, bStride, depth, width int, wide bool)

// factorStripAVX2 factors the rows from first, a multiple of four, up to end.
// The rows before first are factored already. If wide is set it uses AVX-512 too.
//
//go:noescape
func factorStripAVX2(f *LU, first, end int, wide bool) (ok bool)

// forwardAVX2 solves L x = b for x[:Rows].
//
//go:noescape
func forwardAVX2(f *LU, x, b *float64)

// backwardAVX2 solves with U in place, for count ≥ 1 consecutive vectors, and puts their
// unknowns back in order.
// It reports false on a pivot that lies outside the matrix.
//
//go:noescape
func backwardAVX2(f *LU, x *float64, count int) (ok bool)

// rankOneUpdateAVX2 needs at least one row and four columns.
//
//go:noescape
func rankOneUpdateAVX2(a *Matrix, col, row *float64) (pivotRow int)
