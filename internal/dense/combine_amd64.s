//go:build !purego

#include "go_asm.h"
#include "textflag.h"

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

// ALL_BANDS expands code once for each width, with labels of its own.
#define ALL_BANDS(code) \
	code(EACH1, band1, loop1, test1) \
	code(EACH2, band2, loop2, test2) \
	code(EACH3, band3, loop3, test3) \
	code(EACH4, band4, loop4, test4) \
	code(EACH5, band5, loop5, test5) \
	code(EACH6, band6, loop6, test6) \
	code(EACH7, band7, loop7, test7) \
	code(EACH8, band8, loop8, test8) \
	code(EACH9, band9, loop9, test9)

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
	ALL_BANDS(MULVECT_BAND)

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
band:               \
	MOVQ R13, R8    \
	MOVQ R14, R9    \
	TERM            \
	each(START, SI) \
	JMP  test       \
loop:               \
	TERM            \
	each(ADD, SI)   \
test:               \
	CMPQ R8, R12    \
	JNE  loop       \
	each(STORE, DI) \
	ADDQ BX, DI     \
	INCQ AX         \
	CMPQ AX, R11    \
	JLT  band       \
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
	ALL_BANDS(COMBINE_BAND)

next:
	ADDQ $32, DX
	ADDQ DX, R10
	SUBQ DX, CX
	JGT  choose
	VZEROUPPER
	RET
