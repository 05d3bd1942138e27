//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// AVX2 reports whether the processor has the instructions that the assembly uses.
var AVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI1

// AVX512 reports whether kernels should use 512-bit vectors where they have them. The bits of the
// results stay the same. Asking for VBMI2 leaves out the first generation, which slows its clock for them.
var AVX512 = AVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VBMI2
