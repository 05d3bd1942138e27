// Package simd decides, once for all kernels, whether the assembly or its plain Go twin runs.
package simd
