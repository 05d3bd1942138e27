//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "rows_amd64.h"
#include "lu_amd64.h"

// The solves take a block of four rows at a time. lu_amd64.s describes the factors.

// RESIDUALS leaves the first R12 elements of v from k on, less the four rows' sums, in the low
// lanes of X0 to X3. Y9 selects the first R12 lanes.
#define RESIDUALS(v) \
	VMASKMOVPD   (v)(CX*8), Y9, Y5 \
	VEXTRACTF128 $1, Y5, X6        \
	TOTALS                         \
	VSUBPD       X0, X5, X0        \
	VSUBPD       X2, X6, X2        \
	VUNPCKHPD    X0, X0, X1        \
	VUNPCKHPD    X2, X2, X3

// REPLAY repeats step t of the block's elimination on the right-hand side.
#define REPLAY(t, top, y, rowA, a, rowB, b, rowC, c) \
	VMULSD       (8*t)(top)(CX*8), y, y  \
	VFNMADD231SD (8*t)(rowA)(CX*8), y, a \
	VFNMADD231SD (8*t)(rowB)(CX*8), y, b \
	VFNMADD231SD (8*t)(rowC)(CX*8), y, c

// func forwardAVX2(f *LU, x, b *float64)
TEXT ·forwardAVX2(SB), NOSPLIT, $0-24
	MOVQ f+0(FP), R14
	MOVQ x+8(FP), DI
	MOVQ b+16(FP), SI
	MOVQ LU_A+Matrix_Stride(R14), DX
	SHLQ $3, DX
	XORQ CX, CX

block:
	MOVQ LU_A+Matrix_Rows(R14), R12
	SUBQ CX, R12
	JEQ  done
	BLOCK_ROWS(R14)
	LANE_MASK(R12, Y9)
	ZERO_SUMS
	XORQ AX, AX
	JMP  next

columns:
	VMOVUPD (DI)(AX*8), Y4
	ADD_PRODUCTS(AX, Y4)
	ADDQ    $4, AX

next:
	CMPQ AX, CX
	JLT  columns
	RESIDUALS(SI)
	REPLAY(0, R8, X0, R9, X1, R10, X2, R11, X3)
	CMPQ R12, $1
	JEQ  store1
	REPLAY(1, R9, X1, R10, X2, R11, X3, R8, X0)
	CMPQ R12, $2
	JEQ  store2
	REPLAY(2, R10, X2, R11, X3, R8, X0, R9, X1)
	CMPQ R12, $3
	JEQ  store3
	REPLAY(3, R11, X3, R8, X0, R9, X1, R10, X2)
	VUNPCKLPD   X1, X0, X0
	VUNPCKLPD   X3, X2, X2
	VINSERTF128 $1, X2, Y0, Y0
	VMOVUPD     Y0, (DI)(CX*8)
	ADDQ        $4, CX
	JMP         block

store3:
	VMOVSD X2, 16(DI)(CX*8)

store2:
	VMOVSD X1, 8(DI)(CX*8)

store1:
	VMOVSD X0, (DI)(CX*8)

done:
	VZEROUPPER
	RET

// PLACE undoes step t's move of columns, and stores that step's unknown in its own column.
#define PLACE(t, unknown) \
	MOVWLZX (4*t)(R13), AX            \
	MOVWLZX (4*t+2)(R13), BX          \
	CMPQ    AX, LU_A+Matrix_Cols(R14) \
	JCC     foreign                   \
	CMPQ    BX, AX                    \
	JHI     foreign                   \
	MOVE_ENTRY(DI, AX, BX)            \
	VMOVSD  unknown, (DI)(AX*8)       \
	CMPQ    R12, $(t+1)               \
	JEQ     placed

// func backwardAVX2(f *LU, x *float64, count int) (ok bool)
TEXT ·backwardAVX2(SB), NOSPLIT, $8-25
	MOVQ f+0(FP), R14
	MOVQ LU_A+Matrix_Stride(R14), DX
	SHLQ $3, DX
	MOVQ LU_A+Matrix_Cols(R14), SI
	MOVQ SI, R8
	ANDQ $3, R8
	SUBQ R8, SI                      // the end of x's whole vectors
	LANE_MASK(R8, Y10)               // the rest of x
	MOVQ LU_A+Matrix_Rows(R14), CX
	DECQ CX
	ANDQ $-4, CX

block:
	MOVQ LU_A+Matrix_Rows(R14), R12
	SUBQ CX, R12
	BLOCK_ROWS(R14)
	LANE_MASK(R12, Y9)
	MOVQ x+8(FP), DI
	MOVQ count+16(FP), AX
	MOVQ AX, left-8(SP)

vector:
	// Each block waits on the one before, so the vectors take turns and their waits overlap.
	ZERO_SUMS
	CMPQ R12, $4
	JEQ  rest

	// In a short block, free unknowns share a vector with the square.
	VPCMPEQD Y5, Y5, Y5
	CMPQ     CX, SI
	JLT      shared
	VMOVDQA  Y10, Y5

shared:
	VPANDN     Y5, Y9, Y5
	VMASKMOVPD (DI)(CX*8), Y5, Y4
	ADD_PRODUCTS(CX, Y4)
	CMPQ       CX, SI
	JEQ        solve

rest:
	MOVQ       SI, AX
	CMPQ       AX, LU_A+Matrix_Cols(R14)
	JEQ        next
	VMASKMOVPD (DI)(AX*8), Y10, Y4

columns:
	ADD_PRODUCTS(AX, Y4)

next:
	SUBQ    $4, AX
	CMPQ    AX, CX
	JEQ     solve
	VMOVUPD (DI)(AX*8), Y4
	JMP     columns

solve:
	RESIDUALS(DI)
	PLACE(0, X0)
	PLACE(1, X1)
	PLACE(2, X2)
	PLACE(3, X3)

placed:
	MOVQ LU_A+Matrix_Cols(R14), AX
	LEAQ (DI)(AX*8), DI
	DECQ left-8(SP)
	JNZ  vector
	SUBQ $4, CX
	JGE  block
	MOVB $1, ok+24(FP)
	VZEROUPPER
	RET

foreign:
	MOVB $0, ok+24(FP)
	VZEROUPPER
	RET
