//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A tile of a product is six rows of two vectors, summed in registers. NARROW_ROWS and WIDE_ROWS apply
// op to its rows, which start at p and at q, three rows on. They also name the size of a vector in
// bytes, and the registers for the two vectors of B and for the entry of A.
#define NARROW_ROWS(op, p, q, stride) \
	op((p), Y0, Y1, 32, Y12, Y13, Y14)           \
	op((p)(stride*1), Y2, Y3, 32, Y12, Y13, Y14) \
	op((p)(stride*2), Y4, Y5, 32, Y12, Y13, Y14) \
	op((q), Y6, Y7, 32, Y12, Y13, Y14)           \
	op((q)(stride*1), Y8, Y9, 32, Y12, Y13, Y14) \
	op((q)(stride*2), Y10, Y11, 32, Y12, Y13, Y14)

#define WIDE_ROWS(op, p, q, stride) \
	op((p), Z0, Z1, 64, Z12, Z13, Z14)           \
	op((p)(stride*1), Z2, Z3, 64, Z12, Z13, Z14) \
	op((p)(stride*2), Z4, Z5, 64, Z12, Z13, Z14) \
	op((q), Z6, Z7, 64, Z12, Z13, Z14)           \
	op((q)(stride*1), Z8, Z9, 64, Z12, Z13, Z14) \
	op((q)(stride*2), Z10, Z11, 64, Z12, Z13, Z14)

#define ZERO(row, left, right, size, bLeft, bRight, entry) \
	VXORPD left, left, left \
	VXORPD right, right, right

#define ADD(row, left, right, size, bLeft, bRight, entry) \
	VBROADCASTSD row, entry         \
	VFMADD231PD  bLeft, entry, left \
	VFMADD231PD  bRight, entry, right

#define STORE(row, left, right, size, bLeft, bRight, entry) \
	VMOVUPD left, row \
	VMOVUPD right, size row

// TILES fills the R11 columns with tiles of cols each, the last of which may overlap its neighbour.
#define TILES(rows, cols, bLeft, bRight, tile, term) \
	SUBQ    $cols, R11         \
tile:                          \
	CMPQ    DX, R11            \
	CMOVQGT R11, DX            \
	MOVQ    R13, SI            \
	LEAQ    (SI)(R9*2), DI     \
	ADDQ    R9, DI             \
	LEAQ    (R14)(DX*8), BX    \
	MOVQ    AX, CX             \
	rows(ZERO, SI, DI, R9)     \
	PCALIGN $32                \
term:                          \
	VMOVUPD (BX), bLeft        \
	VMOVUPD (4*cols)(BX), bRight \
	rows(ADD, SI, DI, R9)      \
	ADDQ    $8, SI             \
	ADDQ    $8, DI             \
	ADDQ    R10, BX            \
	DECQ    CX                 \
	JNZ     term               \
	LEAQ    (R12)(DX*8), SI    \
	LEAQ    (SI)(R8*2), DI     \
	ADDQ    R8, DI             \
	rows(STORE, SI, DI, R8)    \
	CMPQ    DX, R11            \
	LEAQ    cols(DX), DX       \
	JLT     tile               \
	VZEROUPPER                 \
	RET

// func mulTilesAVX2(c, a, b *float64, cStride, aStride, bStride, depth, width int, wide bool)
TEXT ·mulTilesAVX2(SB), NOSPLIT, $0-65
	MOVQ c+0(FP), R12
	MOVQ a+8(FP), R13
	MOVQ b+16(FP), R14
	MOVQ cStride+24(FP), R8
	MOVQ aStride+32(FP), R9
	MOVQ bStride+40(FP), R10
	MOVQ depth+48(FP), AX
	MOVQ width+56(FP), R11
	SHLQ $3, R8
	SHLQ $3, R9
	SHLQ $3, R10
	XORQ DX, DX
	CMPB wide+64(FP), $0
	JNE  wideTiles
	TILES(NARROW_ROWS, const_tileCols, Y12, Y13, tile, term)

wideTiles:
	TILES(WIDE_ROWS, const_wideTileCols, Z12, Z13, wideTile, wideTerm)
