//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "rows_amd64.h"
#include "lu_amd64.h"

// The factorisation takes four rows at a time. Gauss-Jordan elimination within such a block turns
// its four pivot columns into the identity. A later row's multipliers are then simply its entries
// in those columns, and one sweep subtracts all four rows from it. Pivoting keeps the block's
// triangle well conditioned, so inverting it costs no stability.
//
// After the block at row k is eliminated, its pivot columns move to the columns from k on, in its
// own and later rows only. What is left in A and Pivots:
//
//   - left of the block's diagonal square, multipliers; right of it, U;
//   - in column t of the square, the block's pivot column as it stood before step t, with the
//     reciprocal in the pivot's place;
//   - in the low half of Pivots[k+t], the column of step t's pivot; in the high half, the column of
//     the square that moved out to take its place, or the same column if none had to.

#define COLUMN_MASK ((1<<const_columnBits)-1)

// The pivot search takes the greatest of 32-bit keys: an entry's exponent and leading digits, then
// its column counted backwards. The winner names its own column, is within 2% of the greatest
// magnitude, and is NaN or infinite if any entry is.
#define KEY_MIN 0x00100000
#define KEY_INF 0x7ff00000

DATA keyDigits<>+4(SB)/4, $(0x7fffffff-COLUMN_MASK)
GLOBL keyDigits<>(SB), RODATA|NOPTR, $8

DATA keyColumns<>+4(SB)/4, $(COLUMN_MASK-0)
DATA keyColumns<>+12(SB)/4, $(COLUMN_MASK-1)
DATA keyColumns<>+20(SB)/4, $(COLUMN_MASK-2)
DATA keyColumns<>+28(SB)/4, $(COLUMN_MASK-3)
GLOBL keyColumns<>(SB), RODATA|NOPTR, $32

DATA keyStep<>+4(SB)/4, $4
GLOBL keyStep<>(SB), RODATA|NOPTR, $8

DATA noMoves<>+4(SB)/4, $0x00010001
DATA noMoves<>+8(SB)/4, $0x00020002
DATA noMoves<>+12(SB)/4, $0x00030003
GLOBL noMoves<>(SB), RODATA|NOPTR, $16

DATA one<>(SB)/8, $1.0
GLOBL one<>(SB), RODATA|NOPTR, $8

// A search keeps its greatest keys in Y10 and the next vector's columns in Y11.
#define BEGIN_SEARCH \
	VPXOR   X10, X10, X10 \
	VMOVDQA Y12, Y11      \
	MOVQ    CX, AX

#define SEARCH(v) \
	VPAND   v, Y14, Y8   \
	VPOR    Y11, Y8, Y8  \
	VPMAXSD Y8, Y10, Y10 \
	VPSUBD  Y13, Y11, Y11

// END_SEARCH leaves the pivot's column in BX.
#define END_SEARCH \
	VEXTRACTI128 $1, Y10, X8            \
	VPMAXSD      X8, X10, X10           \
	VPSHUFD      $1, X10, X8            \
	VPSHUFD      $3, X10, X10           \
	VPMAXSD      X8, X10, X10           \
	VMOVD        X10, BX                \
	LEAL         -KEY_MIN(BX), AX       \
	CMPL         AX, $(KEY_INF-KEY_MIN) \
	JCC          singular               \
	MOVL         $COLUMN_MASK, AX       \
	ANDNL        AX, BX, BX

// SQUARE is the scratch for row i and column t of the block's diagonal square.
#define SQUARE(i, t) (32*((i)&3)+8*t)(SP)

// PIVOT and DISPLACED are the scratch for the halves of Pivots[k+t].
#define PIVOT(t) (128+4*t)(SP)
#define DISPLACED(t) (130+4*t)(SP)

// ELIMINATE is step t, which has its pivot in the row top and searches the row next. Dividing
// makes the pivot exactly 1 and the rest of its column exactly 0, so no later search can pick it.
// The row top is stored last, in case the others are its aliases. A pivot in column k+i of the
// square clears bit i of R14.
#define ELIMINATE(t, top, next, third, fourth, loop) \
	END_SEARCH                      \
	VBROADCASTSD (top)(BX*8), Y4    \
	VBROADCASTSD (next)(BX*8), Y5   \
	VBROADCASTSD (third)(BX*8), Y6  \
	VBROADCASTSD (fourth)(BX*8), Y7 \
	MOVW         BX, PIVOT(t)       \
	BEGIN_SEARCH                    \
loop:                               \
	VMOVUPD      (top)(AX*8), Y0    \
	VDIVPD       Y4, Y0, Y0         \
	VMOVUPD      (next)(AX*8), Y1   \
	VMOVUPD      (third)(AX*8), Y2  \
	VMOVUPD      (fourth)(AX*8), Y3 \
	VFNMADD231PD Y0, Y5, Y1         \
	VFNMADD231PD Y0, Y6, Y2         \
	VFNMADD231PD Y0, Y7, Y3         \
	SEARCH(Y1)                      \
	VMOVUPD      Y1, (next)(AX*8)   \
	VMOVUPD      Y2, (third)(AX*8)  \
	VMOVUPD      Y3, (fourth)(AX*8) \
	VMOVUPD      Y0, (top)(AX*8)    \
	ADDQ         $4, AX             \
	CMPQ         AX, DI             \
	JLT          loop               \
	SUBQ         CX, BX             \
	CMPQ         BX, R12            \
	CMOVQGT      R12, BX            \
	BTRQ         BX, R14            \
	VDIVSD       X4, X15, X4        \
	VMOVSD       X4, SQUARE(t, t)   \
	VMOVSD       X5, SQUARE(t+1, t) \
	VMOVSD       X6, SQUARE(t+2, t) \
	VMOVSD       X7, SQUARE(t+3, t) \
	CMPQ         R12, $(t+1)        \
	JEQ          eliminated

// DISPLACE chooses the column that makes room for step t's pivot: the next one of the square that
// is no pivot itself. SI is the column after the square.
#define DISPLACE(t) \
	MOVWLZX PIVOT(t), AX     \
	TZCNTQ  R14, BX          \
	ADDQ    CX, BX           \
	BLSRQ   R14, R15         \
	CMPQ    AX, SI           \
	CMOVQLT AX, BX           \
	CMOVQGE R15, R14         \
	MOVW    BX, DISPLACED(t) \
	MOVW    AX, (4*t)(R13)   \
	MOVW    BX, (4*t+2)(R13) \
	CMPQ    R12, $(t+1)      \
	JEQ     displaced

#define LOAD_MOVE(t, pivot, displaced) \
	MOVWLZX PIVOT(t), pivot \
	MOVWLZX DISPLACED(t), displaced

// TAKE broadcasts the entry of the row SI in a pivot column, and moves the displaced entry there.
#define TAKE(pivot, displaced, entry) \
	VBROADCASTSD (SI)(pivot*8), entry \
	MOVE_ENTRY(SI, displaced, pivot)

// A sweep holds a band of a few vectors of the block's rows in registers. BANDn applies op to the n
// vectors: their place in a row, a register for the multiplier, one for the row being swept, and the
// block's four rows.
#define BAND1(op) op(0, AX, Y15, Y12, Y0, Y1, Y2, Y3)
#define BAND2(op) BAND1(op); op(32, AX, Y15, Y13, Y4, Y5, Y6, Y7)
#define BAND3(op) BAND2(op); op(64, AX, Y15, Y14, Y8, Y9, Y10, Y11)

// WIDEn is BANDn with AVX-512. One vector ends at the column BX, and may overlap its neighbour.
#define WIDE2(op) op(0, AX, Z15, Z12, Z0, Z1, Z2, Z3); op(-64, BX, Z15, Z13, Z4, Z5, Z6, Z7)
#define WIDE3(op) WIDE2(op); op(64, AX, Z15, Z14, Z8, Z9, Z10, Z11)
#define WIDE4(op) WIDE3(op); op(128, AX, Z15, Z16, Z17, Z18, Z19, Z20)

#define LOAD_BLOCK(i, j, m, v, u0, u1, u2, u3) \
	VMOVUPD i(R8)(j*8), u0  \
	VMOVUPD i(R9)(j*8), u1  \
	VMOVUPD i(R10)(j*8), u2 \
	VMOVUPD i(R11)(j*8), u3

#define SUBTRACT0(i, j, m, v, u0, u1, u2, u3) VMOVUPD i(SI)(j*8), v; VFNMADD231PD m, u0, v
#define SUBTRACT1(i, j, m, v, u0, u1, u2, u3) VFNMADD231PD m, u1, v
#define SUBTRACT2(i, j, m, v, u0, u1, u2, u3) VFNMADD231PD m, u2, v
#define SUBTRACT3(i, j, m, v, u0, u1, u2, u3) VFNMADD231PD m, u3, v; VMOVUPD v, i(SI)(j*8)

// SWEEP subtracts the block from the rows SI to R12, in the band from column AX to BX.
#define SWEEP(vectors, m, loop) \
	vectors(LOAD_BLOCK)          \
	PCALIGN      $32             \
loop:                            \
	VBROADCASTSD (SI)(CX*8), m   \
	vectors(SUBTRACT0)           \
	VBROADCASTSD 8(SI)(CX*8), m  \
	vectors(SUBTRACT1)           \
	VBROADCASTSD 16(SI)(CX*8), m \
	vectors(SUBTRACT2)           \
	VBROADCASTSD 24(SI)(CX*8), m \
	vectors(SUBTRACT3)           \
	ADDQ         DX, SI          \
	CMPQ         SI, R12         \
	JLS          loop            \
	MOVQ         BX, AX          \
	JMP          band

// func factorStripAVX2(f *LU, first, end int, wide bool) (ok bool)
TEXT ·factorStripAVX2(SB), NOSPLIT, $176-33
	MOVQ         f+0(FP), SI
	MOVQ         LU_A+Matrix_Stride(SI), DX
	SHLQ         $3, DX
	MOVQ         first+8(FP), R8
	IMULQ        DX, R8
	ADDQ         LU_A+Matrix_Data(SI), R8
	MOVQ         R8, firstRow-8(SP)
	MOVQ         end+16(FP), R9
	DECQ         R9
	IMULQ        DX, R9
	ADDQ         LU_A+Matrix_Data(SI), R9
	MOVQ         R9, lastRow-16(SP)
	XORQ         CX, CX

	// DI is the width in whole vectors. Zeros in the padding are never pivots, and stay zeros.
	MOVQ LU_A+Matrix_Cols(SI), DI
	MOVQ DI, R10
	ADDQ $3, DI
	ANDQ $-4, DI
	ANDQ $3, R10
	JZ   block
	LANE_MASK(R10, Y0)

padding:
	VANDPD  -32(R8)(DI*8), Y0, Y1
	VMOVUPD Y1, -32(R8)(DI*8)
	ADDQ    DX, R8
	CMPQ    R8, R9
	JLS     padding

block:
	MOVQ f+0(FP), SI
	MOVQ end+16(FP), R12
	SUBQ CX, R12
	BLOCK_ROWS(SI)
	MOVQ R8, blockRow-24(SP)
	CMPQ CX, first+8(FP)
	JGE  eliminate

	// An earlier strip eliminated this block.
	VMOVDQU (R13), X0
	VMOVDQU X0, PIVOT(0)
	MOVQ    firstRow-8(SP), SI
	MOVQ    SI, nextRow-32(SP)
	JMP     move

eliminate:
	// The steps that a short block lacks move column k+t onto itself.
	VMOVD        CX, X0
	VPBROADCASTW X0, X1
	VPADDW       noMoves<>(SB), X1, X1
	VMOVDQU      X1, PIVOT(0)
	VPSLLQ       $32, X0, X0
	VPBROADCASTQ X0, Y0
	VMOVDQU      keyColumns<>(SB), Y12
	VPSUBD       Y0, Y12, Y12
	VPBROADCASTQ keyStep<>(SB), Y13
	VPBROADCASTQ keyDigits<>(SB), Y14
	VMOVSD       one<>(SB), X15
	MOVQ         $-1, R14
	BEGIN_SEARCH

search:
	SEARCH((R8)(AX*8))
	ADDQ $4, AX
	CMPQ AX, DI
	JLT  search
	ELIMINATE(0, R8, R9, R10, R11, step0)
	ELIMINATE(1, R9, R10, R11, R8, step1)
	ELIMINATE(2, R10, R11, R8, R9, step2)
	ELIMINATE(3, R11, R8, R9, R10, step3)

eliminated:
	LEAQ (CX)(R12*1), SI
	DISPLACE(0)
	DISPLACE(1)
	DISPLACE(2)
	DISPLACE(3)

displaced:
	LANE_MASK(R12, Y4)
	ADDQ DX, R11
	MOVQ R11, nextRow-32(SP)
	MOVQ R8, SI

move:
	// The columns move in all the strip's rows from SI on before any is swept, since a vector load
	// stalls on a scalar store that has not reached the cache.
	MOVQ lastRow-16(SP), R12
	LOAD_MOVE(0, AX, BX)
	LOAD_MOVE(1, R8, R9)
	LOAD_MOVE(2, R10, R11)
	LOAD_MOVE(3, R13, R14)

moveRow:
	TAKE(AX, BX, Y0)
	TAKE(R8, R9, Y1)
	TAKE(R10, R11, Y2)
	TAKE(R13, R14, Y3)
	VBLENDPD $2, Y1, Y0, Y0
	VBLENDPD $8, Y3, Y2, Y2
	VBLENDPD $12, Y2, Y0, Y0
	VMOVUPD  Y0, (SI)(CX*8)
	ADDQ     DX, SI
	CMPQ     SI, R12
	JLS      moveRow

	MOVQ blockRow-24(SP), R8
	CMPQ CX, first+8(FP)
	JLT  sweep
	MOVQ R8, SI
	LEAQ SQUARE(0, 0), AX

square:
	VMOVUPD   (SI)(CX*8), Y0
	VBLENDVPD Y4, (AX), Y0, Y0
	VMOVUPD   Y0, (SI)(CX*8)
	ADDQ      $32, AX
	ADDQ      DX, SI
	CMPQ      SI, nextRow-32(SP)
	JNE       square
	CMPQ      SI, R12
	JHI       factored

sweep:
	LEAQ (R8)(DX*1), R9
	LEAQ (R8)(DX*2), R10
	LEAQ (R9)(DX*2), R11
	LEAQ 4(CX), AX

band:
	MOVQ nextRow-32(SP), SI
	MOVQ DI, BX
	SUBQ AX, BX
	JZ   swept
	CMPQ BX, $8
	JLT  one
	JEQ  two
	CMPB wide+24(FP), $0
	JNE  wideBand
	CMPQ BX, $16 // four vectors go as two and two
	JEQ  two
	LEAQ 12(AX), BX
	SWEEP(BAND3, Y15, sweep3)

two:
	LEAQ 8(AX), BX
	SWEEP(BAND2, Y15, sweep2)

one:
	LEAQ 4(AX), BX
	SWEEP(BAND1, Y15, sweep1)

wideBand:
	MOVQ    $32, R15
	CMPQ    BX, R15
	CMOVQLT BX, R15
	LEAQ    (AX)(R15*1), BX
	CMPQ    R15, $16
	JLE     wideTwo
	CMPQ    R15, $24
	JLE     wideThree
	SWEEP(WIDE4, Z15, wideSweep4)

wideThree:
	SWEEP(WIDE3, Z15, wideSweep3)

wideTwo:
	SWEEP(WIDE2, Z15, wideSweep2)

swept:
	ADDQ $4, CX
	JMP  block

factored:
	MOVB $1, ok+32(FP)
	VZEROUPPER
	RET

singular:
	MOVB $0, ok+32(FP)
	VZEROUPPER
	RET
