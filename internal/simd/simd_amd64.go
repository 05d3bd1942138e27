//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// AVX2 reports whether the processor has the instructions that the assembly uses.
var AVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI1
