//go:build !purego

#include "textflag.h"
#include "vector_amd64.h"

// Term k of the antiderivative is (c[k-1] - c[k+1])/2k, with c[0] doubled. The neighbours come from
// shuffles, not from shifted loads, which would stall on the stores of the integration before.

CONSTANT(eight, 8.0)

DATA divisors<>+0(SB)/8, $0.0
DATA divisors<>+8(SB)/8, $2.0
DATA divisors<>+16(SB)/8, $4.0
DATA divisors<>+24(SB)/8, $6.0
GLOBL divisors<>(SB), RODATA|NOPTR, $32

// func integrateAVX2(c *float64, n int, constant float64)
TEXT ·integrateAVX2(SB), NOSPLIT, $0-24
	MOVQ        c+0(FP), DI
	MOVQ        n+8(FP), CX
	VMOVSD      constant+16(FP), X7
	VMOVUPD     divisors<>(SB), Y5
	VPXOR       X8, X8, X8
	VPCMPEQQ    Y5, Y8, Y6          // selects the constant term, in the first vector only
	VMOVUPD     (DI), Y1            // this vector
	VADDPD      Y1, Y1, Y2
	VBLENDPD    $1, Y2, Y1, Y1
	VINSERTF128 $1, X1, Y8, Y2      // the half before it, and its own first half

vector:
	CMPQ    CX, $8
	JLE     ragged
	VMOVUPD 32(DI), Y3 // the next vector

loaded:
	VSHUFPD    $5, Y1, Y2, Y0
	VPERM2F128 $0x21, Y3, Y1, Y2
	VSHUFPD    $5, Y2, Y1, Y4
	VSUBPD     Y4, Y0, Y0
	VDIVPD     Y5, Y0, Y0
	VBLENDVPD  Y6, Y7, Y0, Y0
	CMPQ       CX, $4
	JLT        part
	VMOVUPD    Y0, (DI)
	VMOVAPD    Y3, Y1
	VXORPD     X6, X6, X6
	VADDPD     eight<>(SB), Y5, Y5
	ADDQ       $32, DI
	SUBQ       $4, CX
	JNZ        vector

done:
	VZEROUPPER
	RET

ragged:
	// The series ends one element before c does.
	LEAQ       -5(CX), AX
	LANES_LEFT(AX, X3, Y3)
	VPCMPGTQ   Y8, Y3, Y3
	VMASKMOVPD 32(DI), Y3, Y3
	JMP        loaded

part:
	STORE_PART(CX, DI, done)
