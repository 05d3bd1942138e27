//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "vector_amd64.h"

// This is clenshawAllAVX2's arithmetic on vectors of eight. There are registers enough to hold 2t too.

CONSTANT(half, 0.5)

// CHAINS applies op to each vector of points, i bytes in, with its two running values and its 2t.
#define CHAINS(op) \
	op(0, Z0, Z1, Z16)     \
	op(64, Z2, Z3, Z17)    \
	op(128, Z4, Z5, Z18)   \
	op(192, Z6, Z7, Z19)   \
	op(256, Z8, Z9, Z20)   \
	op(320, Z10, Z11, Z21) \
	op(384, Z12, Z13, Z22) \
	op(448, Z14, Z15, Z23)

// START takes mid in Z25, invHalf in Z26, and the odd coefficient above the steps, or zero, in Z28.
#define START(i, a, b, t) \
	VMOVUPD i(SI), t  \
	VSUBPD  Z25, t, t \
	VMULPD  Z26, t, t \
	VADDPD  t, t, t   \
	VXORPD  a, a, a   \
	VMOVAPD Z28, b

#define EVEN_STEP(i, a, b, t) \
	VSUBPD      a, Z24, a \
	VFMADD231PD t, b, a

#define ODD_STEP(i, a, b, t) EVEN_STEP(i, b, a, t)

#define FINISH(i, a, b, t) \
	VMULPD  Z27, t, t     \
	EVEN_STEP(i, a, b, t) \
	VMOVUPD a, i(DI)

// func clenshawAllAVX512(dst, xs *float64, groups int, c *float64, terms int, mid, invHalf float64)
TEXT ·clenshawAllAVX512(SB), NOSPLIT, $0-56
	MOVQ         dst+0(FP), DI
	MOVQ         xs+8(FP), SI
	MOVQ         groups+16(FP), CX
	MOVQ         c+24(FP), BX
	MOVQ         terms+32(FP), R9
	VBROADCASTSD mid+40(FP), Z25
	VBROADCASTSD invHalf+48(FP), Z26
	VBROADCASTSD half<>(SB), Z27
	VXORPD       Z28, Z28, Z28
	DECQ         R9
	BTRQ         $0, R9
	JCC          group
	VBROADCASTSD 8(BX)(R9*8), Z28

group:
	CHAINS(START)
	MOVQ    R9, AX
	TESTQ   AX, AX
	JZ      last
	PCALIGN $32

steps:
	VBROADCASTSD (BX)(AX*8), Z24
	CHAINS(EVEN_STEP)
	VBROADCASTSD -8(BX)(AX*8), Z24
	CHAINS(ODD_STEP)
	SUBQ         $2, AX
	JNZ          steps

last:
	VBROADCASTSD (BX), Z24
	CHAINS(FINISH)
	ADDQ         $(8*const_clenshawGroup), SI
	ADDQ         $(8*const_clenshawGroup), DI
	DECQ         CX
	JNZ          group
	VZEROUPPER
	RET
