//go:build !amd64 || purego

package simd

// AVX2 is false in a build without assembly, and constant so that the vector paths compile away.
const AVX2 = false
