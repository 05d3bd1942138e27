//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "vector_amd64.h"

// Clenshaw's recurrence is b[k] = (c[k] - b[k+2]) + 2t·b[k+1]. In this order only the multiply-add
// waits for the step before. Two registers take turns at holding the newer value, so the loops make
// two steps at a time, and an even count of coefficients is padded with a leading zero.

CONSTANT(half, 0.5)

// func clenshawAVX2(c *float64, terms int, t float64) float64
TEXT ·clenshawAVX2(SB), NOSPLIT, $0-32
	MOVQ   c+0(FP), SI
	MOVQ   terms+8(FP), AX
	VMOVSD t+16(FP), X3
	VADDSD X3, X3, X4
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	DECQ   AX
	JZ     last
	TESTQ  $1, AX
	JZ     steps
	VMOVSD (SI)(AX*8), X1
	DECQ   AX
	JZ     last

steps:
	VMOVSD      (SI)(AX*8), X2
	VSUBSD      X0, X2, X0
	VFMADD231SD X4, X1, X0
	VMOVSD      -8(SI)(AX*8), X2
	VSUBSD      X1, X2, X1
	VFMADD231SD X4, X0, X1
	SUBQ        $2, AX
	JNZ         steps

last:
	VMOVSD      (SI), X2
	VSUBSD      X0, X2, X0
	VFMADD231SD X3, X1, X0
	VMOVSD      X0, ret+24(FP)
	RET

// CHAINSn applies op to n vectors of points. Each has two registers, and its 2t in the scratch at
// R8, i bytes in. Seven chains fill the registers, and nearly hide the multiply-add's latency.
#define CHAINS2(op) op(0, Y0, Y1); op(32, Y2, Y3)
#define CHAINS4(op) CHAINS2(op); op(64, Y4, Y5); op(96, Y6, Y7)
#define CHAINS7(op) CHAINS4(op); op(128, Y8, Y9); op(160, Y10, Y11); op(192, Y12, Y13)

// LOAD maps the points, given in Y0 to Y2 the lanes left, mid and invHalf. Lanes past the end of
// xs get t = 0. Y3 is zero, and Y4 minus four.
#define LOAD(i, a, b) \
	VPCMPGTQ   Y3, Y0, Y14     \
	VMASKMOVPD i(SI), Y14, Y15 \
	VSUBPD     Y1, Y15, Y15    \
	VMULPD     Y2, Y15, Y15    \
	VADDPD     Y15, Y15, Y15   \
	VANDPD     Y14, Y15, Y15   \
	VMOVAPD    Y15, i(R8)      \
	VPADDQ     Y4, Y0, Y0

#define START(i, a, b) \
	VXORPD  a, a, a \
	VMOVAPD Y14, b

#define EVEN_STEP(i, a, b) \
	VSUBPD      a, Y14, a \
	VFMADD231PD i(R8), b, a

#define ODD_STEP(i, a, b) EVEN_STEP(i, b, a)

#define FINISH(i, a, b) \
	VMOVAPD     i(R8), Y15           \
	VMULPD      half<>(SB), Y15, Y15 \
	VSUBPD      a, Y14, a            \
	VFMADD231PD Y15, b, a            \
	VMOVAPD     a, Y0                \
	CMPQ        CX, $4               \
	JLT         part                 \
	VMOVUPD     a, (DI)              \
	ADDQ        $32, DI              \
	SUBQ        $4, CX               \
	JZ          done

// EVALUATE sums the series at one group of points. The steps start from the even degree R9, with
// the odd coefficient above it, or zero, at 224(R8).
#define EVALUATE(chains, steps, last) \
	chains(LOAD)                   \
	VBROADCASTSD 224(R8), Y14      \
	chains(START)                  \
	MOVQ         R9, AX            \
	TESTQ        AX, AX            \
	JZ           last              \
	PCALIGN      $32               \
steps:                             \
	VBROADCASTSD (BX)(AX*8), Y14   \
	chains(EVEN_STEP)              \
	VBROADCASTSD -8(BX)(AX*8), Y14 \
	chains(ODD_STEP)               \
	SUBQ         $2, AX            \
	JNZ          steps             \
last:                              \
	VBROADCASTSD (BX), Y14         \
	chains(FINISH)

// func clenshawAllAVX2(dst, xs *float64, n int, c *float64, terms int, mid, invHalf float64)
TEXT ·clenshawAllAVX2(SB), NOSPLIT, $264-56
	MOVQ    dst+0(FP), DI
	MOVQ    xs+8(FP), SI
	MOVQ    n+16(FP), CX
	MOVQ    c+24(FP), BX
	MOVQ    terms+32(FP), R9
	LEAQ    31(SP), R8
	ANDQ    $-32, R8
	DECQ    R9
	XORQ    AX, AX
	BTRQ    $0, R9
	JCC     padded
	MOVQ    8(BX)(R9*8), AX

padded:
	MOVQ AX, 224(R8)

group:
	LANES_LEFT(CX, X0, Y0)
	VBROADCASTSD mid+40(FP), Y1
	VBROADCASTSD invHalf+48(FP), Y2
	VPXOR        X3, X3, X3
	VPCMPEQQ     Y4, Y4, Y4
	VPSLLQ       $2, Y4, Y4
	CMPQ         CX, $8
	JLE          two
	CMPQ         CX, $16
	JLE          four
	EVALUATE(CHAINS7, steps7, last7)
	ADDQ         $(8*const_clenshawWidth), SI
	JMP          group

four:
	EVALUATE(CHAINS4, steps4, last4)
	JMP done

two:
	EVALUATE(CHAINS2, steps2, last2)

done:
	VZEROUPPER
	RET

part:
	STORE_PART(CX, DI, done)
