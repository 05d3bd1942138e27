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

// A combination of rows is summed in registers, in bands of up to nine vectors, so that 33 columns
// take one pass. EACHn applies op to the n vectors of a band at p. The last of them lies at the
// offset DX and ends with the band, overlapping its neighbour if it must: no masks are needed.
#define EACH1(op, p) op((p)(DX*1), Y0)
#define EACH2(op, p) EACH1(op, p); op(0(p), Y1)
#define EACH3(op, p) EACH2(op, p); op(32(p), Y2)
#define EACH4(op, p) EACH3(op, p); op(64(p), Y3)
#define EACH5(op, p) EACH4(op, p); op(96(p), Y4)
#define EACH6(op, p) EACH5(op, p); op(128(p), Y5)
#define EACH7(op, p) EACH6(op, p); op(160(p), Y6)
#define EACH8(op, p) EACH7(op, p); op(192(p), Y7)
#define EACH9(op, p) EACH8(op, p); op(224(p), Y8)

#define START(m, sum) VMULPD m, Y9, sum
#define ADD(m, sum) VFMADD231PD m, Y9, sum
#define STORE(m, sum) VMOVUPD sum, m

// CHOOSE_BAND jumps to the code for the next band, given the bytes left in a row in CX.
// A band of eight vectors is taken while more than nine remain.
#define CHOOSE_BAND \
	MOVQ $224, DX    \
	CMPQ CX, $288    \
	JGT  band8       \
	LEAQ -32(CX), DX \
	CMPQ CX, $128    \
	JGT  wide        \
	CMPQ CX, $96     \
	JGT  band4       \
	CMPQ CX, $64     \
	JGT  band3       \
	CMPQ CX, $32     \
	JGT  band2       \
	JMP  band1       \
wide:                \
	CMPQ CX, $256    \
	JGT  band9       \
	CMPQ CX, $224    \
	JGT  band8       \
	CMPQ CX, $192    \
	JGT  band7       \
	CMPQ CX, $160    \
	JGT  band6       \
	JMP  band5

// MULVECT_BAND sums the rows of the band at R8 with the weights at R9, into DI.
#define MULVECT_BAND(each, band, loop, test) \
band:                           \
	MOVQ         R8, SI         \
	VBROADCASTSD (R9), Y9       \
	each(START, SI)             \
	MOVQ         $1, AX         \
	JMP          test           \
	PCALIGN      $32            \
loop:                           \
	ADDQ         R10, SI        \
	VBROADCASTSD (R9)(AX*8), Y9 \
	each(ADD, SI)               \
	INCQ         AX             \
test:                           \
	CMPQ         AX, R11        \
	JLT          loop           \
	each(STORE, DI)             \
	JMP          next

// func mulVecTAVX2(dst *float64, a *Matrix, x *float64)
TEXT ·mulVecTAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ a+8(FP), AX
	MOVQ x+16(FP), R9
	MOVQ Matrix_Data(AX), R8
	MOVQ Matrix_Stride(AX), R10
	MOVQ Matrix_Rows(AX), R11
	MOVQ Matrix_Cols(AX), CX
	SHLQ $3, R10
	SHLQ $3, CX

choose:
	CHOOSE_BAND
	MULVECT_BAND(EACH1, band1, loop1, test1)
	MULVECT_BAND(EACH2, band2, loop2, test2)
	MULVECT_BAND(EACH3, band3, loop3, test3)
	MULVECT_BAND(EACH4, band4, loop4, test4)
	MULVECT_BAND(EACH5, band5, loop5, test5)
	MULVECT_BAND(EACH6, band6, loop6, test6)
	MULVECT_BAND(EACH7, band7, loop7, test7)
	MULVECT_BAND(EACH8, band8, loop8, test8)
	MULVECT_BAND(EACH9, band9, loop9, test9)

next:
	ADDQ $32, DX
	ADDQ DX, R8
	ADDQ DX, DI
	SUBQ DX, CX
	JGT  choose
	VZEROUPPER
	RET

// TERM loads the weight of row AX from the slice at R8 into Y9, and points SI at that row of the
// matrix at R9, R10 bytes in. Then it moves R8 and R9 on to the next term.
#define TERM \
	MOVQ         (R8), SI              \
	VBROADCASTSD (SI)(AX*8), Y9        \
	MOVQ         Matrix_Stride(R9), SI \
	IMULQ        AX, SI                \
	LEAQ         (R10)(SI*8), SI       \
	ADDQ         Matrix_Data(R9), SI   \
	ADDQ         $24, R8               \
	ADDQ         $Matrix__size, R9

// COMBINE_BAND fills one band of all R11 rows, starting at DI.
#define COMBINE_BAND(each, band, loop, test) \
band:                \
	MOVQ R13, R8     \
	MOVQ R14, R9     \
	TERM             \
	each(START, SI)  \
	JMP  test        \
loop:                \
	TERM             \
	each(ADD, SI)    \
test:                \
	CMPQ R8, R12     \
	JNE  loop        \
	each(STORE, DI)  \
	ADDQ BX, DI      \
	INCQ AX          \
	CMPQ AX, R11     \
	JLT  band        \
	JMP  next

// func combineRowsAVX2(dst *Matrix, w *[]float64, b *Matrix, terms int)
TEXT ·combineRowsAVX2(SB), NOSPLIT, $0-32
	MOVQ   dst+0(FP), AX
	MOVQ   w+8(FP), R13
	MOVQ   b+16(FP), R14
	MOVQ   terms+24(FP), R12
	IMUL3Q $24, R12, R12
	ADDQ   R13, R12                // the end of w
	MOVQ   Matrix_Rows(AX), R11
	MOVQ   Matrix_Cols(AX), CX
	MOVQ   Matrix_Stride(AX), BX
	SHLQ   $3, CX
	SHLQ   $3, BX
	XORQ   R10, R10                // bytes done in each row

choose:
	MOVQ dst+0(FP), DI
	MOVQ Matrix_Data(DI), DI
	ADDQ R10, DI
	XORQ AX, AX
	CHOOSE_BAND
	COMBINE_BAND(EACH1, band1, loop1, test1)
	COMBINE_BAND(EACH2, band2, loop2, test2)
	COMBINE_BAND(EACH3, band3, loop3, test3)
	COMBINE_BAND(EACH4, band4, loop4, test4)
	COMBINE_BAND(EACH5, band5, loop5, test5)
	COMBINE_BAND(EACH6, band6, loop6, test6)
	COMBINE_BAND(EACH7, band7, loop7, test7)
	COMBINE_BAND(EACH8, band8, loop8, test8)
	COMBINE_BAND(EACH9, band9, loop9, test9)

next:
	ADDQ $32, DX
	ADDQ DX, R10
	SUBQ DX, CX
	JGT  choose
	VZEROUPPER
	RET

// EACH_TILE_ROW applies op to the six rows of a tile. They start at p and at q, three rows on.
#define EACH_TILE_ROW(op, p, q, stride) \
	op((p), Y0, Y1)                     \
	op((p)(stride*1), Y2, Y3)           \
	op((p)(stride*2), Y4, Y5)           \
	op((q), Y6, Y7)                     \
	op((q)(stride*1), Y8, Y9)           \
	op((q)(stride*2), Y10, Y11)

#define TILE_ZERO(row, left, right) \
	VXORPD left, left, left \
	VXORPD right, right, right

#define TILE_ADD(row, left, right) \
	VBROADCASTSD row, Y14       \
	VFMADD231PD  Y12, Y14, left \
	VFMADD231PD  Y13, Y14, right

#define TILE_STORE(row, left, right) \
	VMOVUPD left, row \
	VMOVUPD right, 32 row

// func mulTilesAVX2(c, a, b *float64, cStride, aStride, bStride, depth, width int)
TEXT ·mulTilesAVX2(SB), NOSPLIT, $0-64
	MOVQ cStride+24(FP), R8
	MOVQ aStride+32(FP), R9
	MOVQ bStride+40(FP), R10
	SHLQ $3, R8
	SHLQ $3, R9
	SHLQ $3, R10
	MOVQ width+56(FP), R11
	SUBQ $const_tileCols, R11 // the column of the last tile
	XORQ DX, DX

tile:
	CMPQ    DX, R11
	CMOVQGT R11, DX
	MOVQ    a+8(FP), SI
	LEAQ    (SI)(R9*2), DI
	ADDQ    R9, DI
	MOVQ    b+16(FP), BX
	LEAQ    (BX)(DX*8), BX
	MOVQ    depth+48(FP), CX
	EACH_TILE_ROW(TILE_ZERO, SI, DI, R9)
	PCALIGN $32

term:
	VMOVUPD (BX), Y12
	VMOVUPD 32(BX), Y13
	EACH_TILE_ROW(TILE_ADD, SI, DI, R9)
	ADDQ    $8, SI
	ADDQ    $8, DI
	ADDQ    R10, BX
	DECQ    CX
	JNZ     term

	MOVQ c+0(FP), SI
	LEAQ (SI)(DX*8), SI
	LEAQ (SI)(R8*2), DI
	ADDQ R8, DI
	EACH_TILE_ROW(TILE_STORE, SI, DI, R8)
	CMPQ DX, R11
	LEAQ const_tileCols(DX), DX
	JLT  tile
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
