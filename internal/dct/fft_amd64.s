//go:build !purego

#include "textflag.h"

// A quad takes 64 bytes: a vector of real parts, then one of imaginary parts.

// COMBINE sets sum to p + q and difference to p - q.
#define COMBINE(p, q, sum, difference) \
	VMOVUPD p, sum             \
	VSUBPD  q, sum, difference \
	VADDPD  q, sum, sum

// BUTTERFLY transforms the four quads that lie DX bytes apart from SI on; BX is 3·DX. It leaves
// the results' real and imaginary parts in Y0 and Y1, Y4 and Y5, Y2 and Y3, and Y6 and Y7.
#define BUTTERFLY \
	COMBINE((SI), (SI)(DX*2), Y0, Y4)           \
	COMBINE(32(SI), 32(SI)(DX*2), Y1, Y5)       \
	COMBINE((SI)(DX*1), (SI)(BX*1), Y6, Y8)     \
	COMBINE(32(SI)(DX*1), 32(SI)(BX*1), Y7, Y9) \
	VSUBPD Y6, Y0, Y2                           \
	VSUBPD Y7, Y1, Y3                           \
	VADDPD Y6, Y0, Y0                           \
	VADDPD Y7, Y1, Y1                           \
	VSUBPD Y9, Y4, Y6                           \
	VADDPD Y8, Y5, Y7                           \
	VADDPD Y9, Y4, Y4                           \
	VSUBPD Y8, Y5, Y5

// TWIDDLE multiplies re + i·im by cos + i·sin.
#define TWIDDLE(cos, sin, re, im) \
	VMULPD      sin, im, Y8 \
	VMULPD      sin, re, Y9 \
	VFMSUB132PD cos, Y8, re \
	VFMADD132PD cos, Y9, im

// STORE_TRANSPOSED stores lane l of a, b, c and d as a vector of the lth quad from DI on.
#define STORE_TRANSPOSED(a, b, c, d, part) \
	VUNPCKLPD   b, a, Y8          \
	VUNPCKHPD   b, a, Y9          \
	VUNPCKLPD   d, c, Y10         \
	VUNPCKHPD   d, c, Y11         \
	VINSERTF128 $1, X10, Y8, a    \
	VINSERTF128 $1, X11, Y9, b    \
	VPERM2F128  $0x31, Y10, Y8, c \
	VPERM2F128  $0x31, Y11, Y9, d \
	VMOVUPD     a, (part)(DI)     \
	VMOVUPD     b, (part+64)(DI)  \
	VMOVUPD     c, (part+128)(DI) \
	VMOVUPD     d, (part+192)(DI)

// func firstPassAVX2(y, x *quad, twiddles *[3]quad, quarter int)
TEXT ·firstPassAVX2(SB), NOSPLIT, $0-32
	MOVQ y+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ twiddles+16(FP), R8
	MOVQ quarter+24(FP), CX
	MOVQ CX, DX
	SHLQ $6, DX
	LEAQ (DX)(DX*2), BX

quad:
	BUTTERFLY
	TWIDDLE((R8), 32(R8), Y4, Y5)
	TWIDDLE(64(R8), 96(R8), Y2, Y3)
	TWIDDLE(128(R8), 160(R8), Y6, Y7)
	STORE_TRANSPOSED(Y0, Y4, Y2, Y6, 0)
	STORE_TRANSPOSED(Y1, Y5, Y3, Y7, 32)
	ADDQ $64, SI
	ADDQ $256, DI
	ADDQ $192, R8
	DECQ CX
	JNZ  quad
	VZEROUPPER
	RET

// func passAVX2(y, x *quad, twiddles *[3]complex128, groups, run int)
TEXT ·passAVX2(SB), NOSPLIT, $0-40
	MOVQ  y+0(FP), DI
	MOVQ  x+8(FP), SI
	MOVQ  twiddles+16(FP), R8
	MOVQ  groups+24(FP), CX
	MOVQ  run+32(FP), R9
	SHLQ  $6, R9              // bytes between a butterfly's results
	LEAQ  (R9)(R9*2), R10
	MOVQ  R9, DX
	IMULQ CX, DX
	LEAQ  (DX)(DX*2), BX

group:
	VBROADCASTSD (R8), Y10
	VBROADCASTSD 8(R8), Y11
	VBROADCASTSD 16(R8), Y12
	VBROADCASTSD 24(R8), Y13
	VBROADCASTSD 32(R8), Y14
	VBROADCASTSD 40(R8), Y15
	LEAQ         (SI)(R9*1), AX

quad:
	BUTTERFLY
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	TWIDDLE(Y10, Y11, Y4, Y5)
	VMOVUPD Y4, (DI)(R9*1)
	VMOVUPD Y5, 32(DI)(R9*1)
	TWIDDLE(Y12, Y13, Y2, Y3)
	VMOVUPD Y2, (DI)(R9*2)
	VMOVUPD Y3, 32(DI)(R9*2)
	TWIDDLE(Y14, Y15, Y6, Y7)
	VMOVUPD Y6, (DI)(R10*1)
	VMOVUPD Y7, 32(DI)(R10*1)
	ADDQ    $64, SI
	ADDQ    $64, DI
	CMPQ    SI, AX
	JNE     quad
	ADDQ    R10, DI
	ADDQ    $48, R8
	DECQ    CX
	JNZ     group
	VZEROUPPER
	RET

// func halvesPassAVX2(z *quad, half int)
TEXT ·halvesPassAVX2(SB), NOSPLIT, $0-16
	MOVQ z+0(FP), SI
	MOVQ half+8(FP), DX
	SHLQ $6, DX
	LEAQ (SI)(DX*1), AX

quad:
	COMBINE((SI), (SI)(DX*1), Y0, Y2)
	COMBINE(32(SI), 32(SI)(DX*1), Y1, Y3)
	VMOVUPD Y0, (SI)
	VMOVUPD Y1, 32(SI)
	VMOVUPD Y2, (SI)(DX*1)
	VMOVUPD Y3, 32(SI)(DX*1)
	ADDQ    $64, SI
	CMPQ    SI, AX
	JNE     quad
	VZEROUPPER
	RET

// UNZIP gathers the first and the second elements of the pairs at a, b, c and d.
#define UNZIP(a, b, c, d, firsts, seconds) \
	VMOVUPD     a, X0          \
	VMOVUPD     b, X1          \
	VINSERTF128 $1, c, Y0, Y0  \
	VINSERTF128 $1, d, Y1, Y1  \
	VUNPCKLPD   Y1, Y0, firsts \
	VUNPCKHPD   Y1, Y0, seconds

#define STORE_SCALED(p) \
	VMULPD  Y4, Y2, Y2 \
	VMULPD  Y5, Y3, Y3 \
	VMOVUPD Y2, (p)    \
	VMOVUPD Y3, 32(p)  \
	ADDQ    $64, p

// func extendAVX2(front, back *quad, x *float64, m int, even, odd float64)
TEXT ·extendAVX2(SB), NOSPLIT, $0-48
	MOVQ         front+0(FP), DI
	MOVQ         back+8(FP), DX
	MOVQ         x+16(FP), SI
	MOVQ         m+24(FP), CX
	VBROADCASTSD even+32(FP), Y4
	VBROADCASTSD odd+40(FP), Y5
	LEAQ         -56(SI)(CX*8), BX // the last eight elements

quad:
	UNZIP((SI), 16(SI), 32(SI), 48(SI), Y2, Y3)
	STORE_SCALED(DI)
	UNZIP(48(BX), 32(BX), 16(BX), (BX), Y3, Y2)
	STORE_SCALED(DX)
	ADDQ $64, SI
	SUBQ $64, BX
	SUBQ $8, CX
	JNZ  quad
	VZEROUPPER
	RET

// MIRROR gathers one part of Z[m-k] for four values of k: lane 0 of the quad above, which is in
// the register above, then lanes 3, 2 and 1 of the quad at p, which takes its place.
#define MIRROR(p, above, mirrored) \
	VMOVUPD  p, Y8                   \
	VBLENDPD $1, above, Y8, mirrored \
	VMOVAPD  Y8, above               \
	VPERMPD  $0x6c, mirrored, mirrored

// func separateAVX2(dst *float64, z, angles *quad, m int)
TEXT ·separateAVX2(SB), NOSPLIT, $0-32
	MOVQ    dst+0(FP), DI
	MOVQ    z+8(FP), SI
	MOVQ    angles+16(FP), R8
	MOVQ    m+24(FP), CX
	LEAQ    -24(DI)(CX*8), DX
	SHLQ    $4, CX
	LEAQ    -64(SI)(CX*1), BX
	VMOVUPD (SI), Y6           // Z[m] is Z[0]
	VMOVUPD 32(SI), Y7

quad:
	MIRROR((BX), Y6, Y2)
	MIRROR(32(BX), Y7, Y3)
	COMBINE((SI), Y2, Y0, Y1)
	VADDPD       32(SI), Y3, Y3
	VMULPD       (R8), Y3, Y3
	VFNMADD231PD 32(R8), Y1, Y3
	VSUBPD       Y3, Y0, Y1
	VADDPD       Y3, Y0, Y0
	VPERMPD      $0x1b, Y1, Y1
	VMOVUPD      Y0, (DI)
	VMOVUPD      Y1, (DX)
	ADDQ         $32, DI
	SUBQ         $32, DX
	ADDQ         $64, R8
	ADDQ         $64, SI
	SUBQ         $64, BX
	CMPQ         SI, BX
	JCS          quad
	VZEROUPPER
	RET

// func conjugateProductAVX2(z, w *quad, quads int)
TEXT ·conjugateProductAVX2(SB), NOSPLIT, $0-24
	MOVQ   z+0(FP), DI
	MOVQ   w+8(FP), SI
	MOVQ   quads+16(FP), CX
	VXORPD X2, X2, X2

quad:
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	TWIDDLE((SI), 32(SI), Y0, Y1)
	VSUBPD  Y1, Y2, Y1
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	ADDQ    $64, DI
	ADDQ    $64, SI
	DECQ    CX
	JNZ     quad
	VZEROUPPER
	RET
