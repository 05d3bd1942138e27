//go:build !amd64 || purego

package dense

// These declarations let the vector paths compile. They are never reached: simd.AVX2 is false.

const errNoAssembly = "dense: built without assembly"

func mulVecAVX2(dst *float64, a *Matrix, x *float64) { panic(errNoAssembly) }

func mulVecTAVX2(dst *float64, a *Matrix, x *float64) { panic(errNoAssembly) }

func combineRowsAVX2(dst *Matrix, w *[]float64, b *Matrix, terms int) { panic(errNoAssembly) }

func mulTilesAVX2(c, a, b *float64, cStride, aStride, bStride, depth, width int, wide bool) {
	panic(errNoAssembly)
}

func factorStripAVX2(f *LU, first, end int, wide bool) (ok bool) { panic(errNoAssembly) }

func forwardAVX2(f *LU, x, b *float64) { panic(errNoAssembly) }

func backwardAVX2(f *LU, x *float64, count int) (ok bool) { panic(errNoAssembly) }

func rankOneUpdateAVX2(a *Matrix, col, row *float64) (pivotRow int) { panic(errNoAssembly) }
