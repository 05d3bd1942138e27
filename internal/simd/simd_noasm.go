//go:build !amd64 || purego

package simd

// AVX2 and AVX512 are false in a build without assembly, and constant so that the vector paths
// compile away.
const AVX2, AVX512 = false, false
