// Products of four rows, at R8 to R11, with one vector. The sums grow in Y0 to Y3.

// leadingLanes holds four lanes of ones and four of zeros: a window on it selects leading lanes.
DATA leadingLanes<>+0(SB)/8, $-1
DATA leadingLanes<>+8(SB)/8, $-1
DATA leadingLanes<>+16(SB)/8, $-1
DATA leadingLanes<>+24(SB)/8, $-1
GLOBL leadingLanes<>(SB), RODATA|NOPTR, $64

// LANE_MASK selects the first n lanes, for n from 0 to 4. It overwrites AX and BX.
#define LANE_MASK(n, mask) \
	MOVQ    n, AX                     \
	NEGQ    AX                        \
	LEAQ    leadingLanes<>+32(SB), BX \
	VMOVDQU (BX)(AX*8), mask

#define ZERO_SUMS \
	VXORPD X0, X0, X0 \
	VXORPD X1, X1, X1 \
	VXORPD X2, X2, X2 \
	VXORPD X3, X3, X3

// ADD_PRODUCTS adds the products of v with the four rows' vectors at column j.
#define ADD_PRODUCTS(j, v) \
	VFMADD231PD (R8)(j*8), v, Y0  \
	VFMADD231PD (R9)(j*8), v, Y1  \
	VFMADD231PD (R10)(j*8), v, Y2 \
	VFMADD231PD (R11)(j*8), v, Y3

// PAIR_SUMS adds neighbouring lanes of a and of b, leaving a's sums in the even lanes of a and b's
// in its odd lanes. It has half the latency of VHADDPD.
#define PAIR_SUMS(a, b) \
	VUNPCKHPD b, a, Y4 \
	VUNPCKLPD b, a, a  \
	VADDPD    Y4, a, a

// TOTALS leaves the totals of the first two rows in X0, and those of the others in X2.
#define TOTALS \
	PAIR_SUMS(Y0, Y1)       \
	PAIR_SUMS(Y2, Y3)       \
	VEXTRACTF128 $1, Y0, X1 \
	VEXTRACTF128 $1, Y2, X3 \
	VADDPD       X1, X0, X0 \
	VADDPD       X3, X2, X2
