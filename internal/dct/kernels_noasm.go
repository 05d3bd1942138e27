//go:build !amd64 || purego

package dct

// These declarations let the vector paths compile. They are never reached: simd.AVX2 is false.

const errNoAssembly = "dct: built without assembly"

func extendAVX2(front, back *quad, x *float64, m int, even, odd float64) { panic(errNoAssembly) }

func firstPassAVX2(y, x *quad, twiddles *[3]quad, quarter int) { panic(errNoAssembly) }

func passAVX2(y, x *quad, twiddles *[3]complex128, groups, run int) { panic(errNoAssembly) }

func halvesPassAVX2(z *quad, half int) { panic(errNoAssembly) }

func separateAVX2(dst *float64, z, angles *quad, m int) { panic(errNoAssembly) }

func conjugateProductAVX2(z, w *quad, quads int) { panic(errNoAssembly) }
