// The factorisation and the solves visit a block of rows from k on with the same registers: CX is k,
// DX the stride in bytes, R8 to R11 the block's rows, R12 their number and R13 the block's pivots.

// BLOCK_ROWS points R8 to R11 at the block's rows, given f and the number of rows from k on in R12.
// The missing rows of a short last block are aliases of its last row, so one code serves all.
#define BLOCK_ROWS(f) \
	MOVQ    LU_Pivots(f), R13       \
	LEAQ    (R13)(CX*4), R13        \
	MOVQ    CX, R8                  \
	IMULQ   DX, R8                  \
	ADDQ    LU_A+Matrix_Data(f), R8 \
	LEAQ    (R8)(DX*1), R9          \
	LEAQ    (R8)(DX*2), R10         \
	LEAQ    (R9)(DX*2), R11         \
	CMPQ    R12, $2                 \
	CMOVQLT R8, R9                  \
	CMOVQLE R9, R10                 \
	MOVQ    $4, AX                  \
	CMPQ    R12, AX                 \
	CMOVQLT R10, R11                \
	CMOVQGT AX, R12

// MOVE_ENTRY goes through R15: integer stores are cheaper than those of floats.
#define MOVE_ENTRY(row, from, to) \
	MOVQ (row)(from*8), R15 \
	MOVQ R15, (row)(to*8)
