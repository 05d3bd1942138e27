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
	NOTL         BX                     \
	ANDL         $COLUMN_MASK, BX

// SQUARE is the scratch for row i and column t of the block's diagonal square.
#define SQUARE(i, t) (32*((i)&3)+8*t)(SP)

// ELIMINATE is step t, which has its pivot in the row top and searches the row next. Dividing
// makes the pivot exactly 1 and the rest of its column exactly 0, so no later search can pick it.
// The row top is stored last, in case the others are its aliases.
#define ELIMINATE(t, top, next, third, fourth, loop) \
	END_SEARCH                      \
	VBROADCASTSD (top)(BX*8), Y4    \
	VBROADCASTSD (next)(BX*8), Y5   \
	VBROADCASTSD (third)(BX*8), Y6  \
	VBROADCASTSD (fourth)(BX*8), Y7 \
	MOVW         BX, (4*t)(R13)     \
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
	VDIVSD       X4, X15, X4        \
	VMOVSD       X4, SQUARE(t, t)   \
	VMOVSD       X5, SQUARE(t+1, t) \
	VMOVSD       X6, SQUARE(t+2, t) \
	VMOVSD       X7, SQUARE(t+3, t) \
	CMPQ         R12, $(t+1)        \
	JEQ          eliminated

// SAVE_SQUARE copies entry AX of the square's row i into the matrix, at column BX.
#define SAVE_SQUARE(i, row) \
	VMOVSD (32*i)(SP)(AX*8), X8 \
	VMOVSD X8, (row)(BX*8)

// TAKE_MULTIPLIER broadcasts the entries of the rows SI and R14 in step t's pivot column, and
// moves the displaced column there.
#define TAKE_MULTIPLIER(t, first, second) \
	MOVWLZX      (4*t)(R13), AX      \
	MOVWLZX      (4*t+2)(R13), BX    \
	VBROADCASTSD (SI)(AX*8), first   \
	VBROADCASTSD (R14)(AX*8), second \
	MOVE_ENTRY(SI, BX, AX)           \
	MOVE_ENTRY(R14, BX, AX)

#define SAVE_MULTIPLIERS(l0, l1, l2, l3, row) \
	VBLENDPD $2, l1, l0, l0  \
	VBLENDPD $8, l3, l2, l2  \
	VBLENDPD $12, l2, l0, l0 \
	VMOVUPD  l0, (row)(CX*8)

// SUBTRACT_ROW takes multiples of the block's row u from the vectors Y8 and Y9.
#define SUBTRACT_ROW(u, first, second) \
	VMOVUPD      (u)(AX*8), Y10 \
	VFNMADD231PD Y10, first, Y8 \
	VFNMADD231PD Y10, second, Y9

// NEXT_PAIR points R14 at the row after SI, or at SI if that is the last row, R12.
#define NEXT_PAIR \
	LEAQ    (SI)(DX*1), R14 \
	CMPQ    R14, R12        \
	CMOVQHI R12, R14

// func factorStripAVX2(f *LU, first, end int) (ok bool)
TEXT ·factorStripAVX2(SB), NOSPLIT, $160-25
	VPBROADCASTQ keyDigits<>(SB), Y14
	VPBROADCASTQ keyStep<>(SB), Y13
	VMOVDQU      keyColumns<>(SB), Y12
	VMOVSD       one<>(SB), X15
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
	MOVQ firstRow-8(SP), SI
	CMPQ CX, first+8(FP)
	JLT  update             // an earlier strip eliminated this block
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
	// Bit t of R14 is set if column k+t is no pivot, and so must make room for one.
	MOVQ $-1, R14
	XORQ SI, SI

mark:
	MOVWLZX (R13)(SI*4), AX
	SUBQ    CX, AX
	CMPQ    AX, R12
	CMOVQGT R12, AX
	BTRQ    AX, R14
	INCQ    SI
	CMPQ    SI, R12
	JLT     mark
	LEAQ    (CX)(R12*1), AX
	MOVQ    AX, squareEnd-24(SP)
	XORQ    SI, SI

displace:
	TZCNTQ  R14, BX
	ADDQ    CX, BX
	MOVWLZX (R13)(SI*4), AX
	CMPQ    AX, squareEnd-24(SP)
	CMOVQLT AX, BX
	MOVW    BX, 2(R13)(SI*4)
	MOVE_ENTRY(R8, BX, AX)
	MOVE_ENTRY(R9, BX, AX)
	MOVE_ENTRY(R10, BX, AX)
	MOVE_ENTRY(R11, BX, AX)
	BLSRQ   R14, BX
	CMPQ    AX, squareEnd-24(SP)
	CMOVQGE BX, R14
	INCQ    SI
	CMPQ    SI, R12
	JLT     displace
	XORQ    AX, AX

square:
	LEAQ (CX)(AX*1), BX
	SAVE_SQUARE(3, R11)     // aliases first
	SAVE_SQUARE(2, R10)
	SAVE_SQUARE(1, R9)
	SAVE_SQUARE(0, R8)
	INCQ AX
	CMPQ AX, R12
	JLT  square
	CMPQ R11, lastRow-16(SP)
	JEQ  factored
	LEAQ (R11)(DX*1), SI

update:
	// The strip's rows from SI on are taken in pairs. All columns are moved before any row is
	// swept, since a vector load stalls on a scalar store that has not reached the cache.
	MOVQ lastRow-16(SP), R12
	MOVQ SI, nextRow-32(SP)

move:
	NEXT_PAIR
	TAKE_MULTIPLIER(0, Y0, Y4)
	TAKE_MULTIPLIER(1, Y1, Y5)
	TAKE_MULTIPLIER(2, Y2, Y6)
	TAKE_MULTIPLIER(3, Y3, Y7)
	SAVE_MULTIPLIERS(Y0, Y1, Y2, Y3, SI)
	SAVE_MULTIPLIERS(Y4, Y5, Y6, Y7, R14)
	LEAQ (SI)(DX*2), SI
	CMPQ SI, R12
	JLS  move
	MOVQ nextRow-32(SP), SI

pair:
	NEXT_PAIR
	VBROADCASTSD (SI)(CX*8), Y0
	VBROADCASTSD 8(SI)(CX*8), Y1
	VBROADCASTSD 16(SI)(CX*8), Y2
	VBROADCASTSD 24(SI)(CX*8), Y3
	VBROADCASTSD (R14)(CX*8), Y4
	VBROADCASTSD 8(R14)(CX*8), Y5
	VBROADCASTSD 16(R14)(CX*8), Y6
	VBROADCASTSD 24(R14)(CX*8), Y7
	LEAQ         4(CX), AX

sweep:
	VMOVUPD (SI)(AX*8), Y8
	VMOVUPD (R14)(AX*8), Y9
	SUBTRACT_ROW(R8, Y0, Y4)
	SUBTRACT_ROW(R9, Y1, Y5)
	SUBTRACT_ROW(R10, Y2, Y6)
	SUBTRACT_ROW(R11, Y3, Y7)
	VMOVUPD Y8, (SI)(AX*8)
	VMOVUPD Y9, (R14)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, DI
	JLT     sweep
	LEAQ    (SI)(DX*2), SI
	CMPQ    SI, R12
	JLS     pair

	ADDQ   $4, CX
	VPSUBD Y13, Y12, Y12
	JMP    block

factored:
	MOVB $1, ok+24(FP)
	VZEROUPPER
	RET

singular:
	MOVB $0, ok+24(FP)
	VZEROUPPER
	RET
