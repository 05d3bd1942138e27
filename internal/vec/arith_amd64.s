//go:build !purego

#include "textflag.h"

// ELEMENTWISE fills the CX elements at DI, by pairs of vectors, then a vector, then one by one.
// The operations leave the result for index AX, i bytes on, in a register. The sources are at SI
// and DX.
#define ELEMENTWISE(vectorOp, scalarOp) \
	XORQ    AX, AX           \
	MOVQ    CX, BX           \
	ANDQ    $-8, BX          \
	JZ      vector           \
	PCALIGN $32              \
pairs:                       \
	vectorOp(0, Y0)          \
	vectorOp(32, Y1)         \
	VMOVUPD Y0, (DI)(AX*8)   \
	VMOVUPD Y1, 32(DI)(AX*8) \
	ADDQ    $8, AX           \
	CMPQ    AX, BX           \
	JLT     pairs            \
vector:                      \
	TESTQ   $4, CX           \
	JZ      next             \
	vectorOp(0, Y0)          \
	VMOVUPD Y0, (DI)(AX*8)   \
	ADDQ    $4, AX           \
	JMP     next             \
scalar:                      \
	scalarOp(X0)             \
	VMOVSD  X0, (DI)(AX*8)   \
	INCQ    AX               \
next:                        \
	CMPQ    AX, CX           \
	JLT     scalar           \
	VZEROUPPER               \
	RET

#define BINARY(vectorOp, scalarOp) \
	MOVQ dst+0(FP), DI \
	MOVQ x+8(FP), SI   \
	MOVQ y+16(FP), DX  \
	MOVQ n+24(FP), CX  \
	ELEMENTWISE(vectorOp, scalarOp)

#define SCALED(vectorOp, scalarOp) \
	MOVQ         dst+0(FP), DI \
	VBROADCASTSD a+8(FP), Y2   \
	MOVQ         x+16(FP), SI  \
	MOVQ         n+24(FP), CX  \
	ELEMENTWISE(vectorOp, scalarOp)

#define AXPY_VECTOR(i, r) VMOVUPD i(DI)(AX*8), r; VFMADD231PD i(SI)(AX*8), Y2, r
#define AXPY_SCALAR(r) VMOVSD (DI)(AX*8), r; VFMADD231SD (SI)(AX*8), X2, r

// func axpyAVX2(dst *float64, a float64, x *float64, n int)
TEXT ·axpyAVX2(SB), NOSPLIT, $0-32
	SCALED(AXPY_VECTOR, AXPY_SCALAR)

#define SCALE_VECTOR(i, r) VMULPD i(SI)(AX*8), Y2, r
#define SCALE_SCALAR(r) VMULSD (SI)(AX*8), X2, r

// func scaleAVX2(dst *float64, a float64, x *float64, n int)
TEXT ·scaleAVX2(SB), NOSPLIT, $0-32
	SCALED(SCALE_VECTOR, SCALE_SCALAR)

#define ADD_VECTOR(i, r) VMOVUPD i(SI)(AX*8), r; VADDPD i(DX)(AX*8), r, r
#define ADD_SCALAR(r) VMOVSD (SI)(AX*8), r; VADDSD (DX)(AX*8), r, r

// func addAVX2(dst, x, y *float64, n int)
TEXT ·addAVX2(SB), NOSPLIT, $0-32
	BINARY(ADD_VECTOR, ADD_SCALAR)

#define SUB_VECTOR(i, r) VMOVUPD i(SI)(AX*8), r; VSUBPD i(DX)(AX*8), r, r
#define SUB_SCALAR(r) VMOVSD (SI)(AX*8), r; VSUBSD (DX)(AX*8), r, r

// func subAVX2(dst, x, y *float64, n int)
TEXT ·subAVX2(SB), NOSPLIT, $0-32
	BINARY(SUB_VECTOR, SUB_SCALAR)

#define MUL_VECTOR(i, r) VMOVUPD i(SI)(AX*8), r; VMULPD i(DX)(AX*8), r, r
#define MUL_SCALAR(r) VMOVSD (SI)(AX*8), r; VMULSD (DX)(AX*8), r, r

// func mulAVX2(dst, x, y *float64, n int)
TEXT ·mulAVX2(SB), NOSPLIT, $0-32
	BINARY(MUL_VECTOR, MUL_SCALAR)

#define DIV_VECTOR(i, r) VMOVUPD i(SI)(AX*8), r; VDIVPD i(DX)(AX*8), r, r
#define DIV_SCALAR(r) VMOVSD (SI)(AX*8), r; VDIVSD (DX)(AX*8), r, r

// func divAVX2(dst, x, y *float64, n int)
TEXT ·divAVX2(SB), NOSPLIT, $0-32
	BINARY(DIV_VECTOR, DIV_SCALAR)
