//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "rows_amd64.h"

// func mulVecAVX2(dst *float64, a *Matrix, x *float64)
TEXT ·mulVecAVX2(SB), NOSPLIT, $0-24
	MOVQ a+8(FP), R12
	MOVQ x+16(FP), SI
	MOVQ Matrix_Stride(R12), DX
	SHLQ $3, DX
	MOVQ Matrix_Cols(R12), DI
	MOVQ DI, R14
	ANDQ $3, R14                // columns after the whole vectors
	SUBQ R14, DI
	LANE_MASK(R14, Y8)
	VMASKMOVPD (SI)(DI*8), Y8, Y9
	MOVQ dst+0(FP), BX
	MOVQ Matrix_Rows(R12), R13
	SUBQ $4, R13                // the last four rows, which may overlap those before
	XORQ CX, CX

rows:
	CMPQ    CX, R13
	CMOVQGT R13, CX
	MOVQ    CX, R8
	IMULQ   DX, R8
	ADDQ    Matrix_Data(R12), R8
	LEAQ    (R8)(DX*1), R9
	LEAQ    (R8)(DX*2), R10
	LEAQ    (R9)(DX*2), R11
	ZERO_SUMS
	XORQ    AX, AX
	JMP     next

columns:
	VMOVUPD (SI)(AX*8), Y4
	ADD_PRODUCTS(AX, Y4)
	ADDQ    $4, AX

next:
	CMPQ        AX, DI
	JLT         columns
	TESTQ       R14, R14
	JZ          store
	VMASKMOVPD  (R8)(AX*8), Y8, Y4
	VMASKMOVPD  (R9)(AX*8), Y8, Y5
	VMASKMOVPD  (R10)(AX*8), Y8, Y6
	VMASKMOVPD  (R11)(AX*8), Y8, Y7
	VFMADD231PD Y4, Y9, Y0
	VFMADD231PD Y5, Y9, Y1
	VFMADD231PD Y6, Y9, Y2
	VFMADD231PD Y7, Y9, Y3

store:
	TOTALS
	VINSERTF128 $1, X2, Y0, Y0
	VMOVUPD     Y0, (BX)(CX*8)
	CMPQ        CX, R13
	LEAQ        4(CX), CX
	JLT         rows
	VZEROUPPER
	RET

// UPDATE leaves the updated vector at column j, i bytes on, in v, and raises greatest to its
// magnitude. VMAXPD keeps greatest against a NaN.
#define UPDATE(i, j, v, greatest) \
	VMOVUPD      i(DI)(j*8), v     \
	VFNMADD231PD i(SI)(j*8), Y0, v \
	VANDPD       v, Y8, Y5         \
	VMAXPD       greatest, Y5, greatest

// func rankOneUpdateAVX2(a *Matrix, col, row *float64) (pivotRow int)
TEXT ·rankOneUpdateAVX2(SB), NOSPLIT, $0-32
	MOVQ     a+0(FP), AX
	MOVQ     col+8(FP), R8
	MOVQ     row+16(FP), SI
	MOVQ     Matrix_Data(AX), DI
	MOVQ     Matrix_Stride(AX), DX
	MOVQ     Matrix_Rows(AX), R9
	MOVQ     Matrix_Cols(AX), R10
	LEAQ     -8(R10), R11         // pairs of vectors start before here
	SUBQ     $4, R10              // the last vector
	VPCMPEQQ Y8, Y8, Y8
	VPSRLQ   $1, Y8, Y8           // all but the sign
	VXORPD   X7, X7, X7           // the greatest magnitude so far, in every lane
	XORQ     BX, BX
	XORQ     CX, CX

row:
	// The last vector may overlap its neighbour, so it is loaded first and stored last.
	VBROADCASTSD (R8)(CX*8), Y0
	VMOVAPD      Y7, Y1
	VMOVAPD      Y7, Y2
	UPDATE(0, R10, Y6, Y1)
	XORQ         AX, AX
	JMP          next

pairs:
	UPDATE(0, AX, Y3, Y2)
	UPDATE(32, AX, Y4, Y1)
	VMOVUPD Y3, (DI)(AX*8)
	VMOVUPD Y4, 32(DI)(AX*8)
	ADDQ    $8, AX

next:
	CMPQ    AX, R11
	JLT     pairs
	CMPQ    AX, R10
	JGE     last
	UPDATE(0, AX, Y3, Y2)
	VMOVUPD Y3, (DI)(AX*8)

last:
	VMOVUPD    Y6, (DI)(R10*8)
	VMAXPD     Y2, Y1, Y1
	VCMPPD     $4, Y7, Y1, Y2     // not equal
	VTESTPD    Y2, Y2
	JZ         advance
	VPERM2F128 $1, Y1, Y1, Y2
	VMAXPD     Y2, Y1, Y1
	VPERMILPD  $5, Y1, Y2
	VMAXPD     Y2, Y1, Y7
	MOVQ       CX, BX

advance:
	LEAQ (DI)(DX*8), DI
	INCQ CX
	CMPQ CX, R9
	JLT  row
	MOVQ BX, pivotRow+24(FP)
	VZEROUPPER
	RET
