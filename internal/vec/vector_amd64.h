// CONSTANT declares a vector with the same value in every lane.
#define CONSTANT(name, value) \
	DATA name<>+0(SB)/8, $value  \
	DATA name<>+8(SB)/8, $value  \
	DATA name<>+16(SB)/8, $value \
	DATA name<>+24(SB)/8, $value \
	GLOBL name<>(SB), RODATA|NOPTR, $32

CONSTANT(magnitude, 0x7fffffffffffffff)

DATA laneIndex<>+8(SB)/8, $1
DATA laneIndex<>+16(SB)/8, $2
DATA laneIndex<>+24(SB)/8, $3
GLOBL laneIndex<>(SB), RODATA|NOPTR, $32

// LANES_LEFT sets each lane to n less the lane's index, which is positive in the first n lanes.
#define LANES_LEFT(n, x, y) \
	VMOVQ        n, x \
	VPBROADCASTQ x, y \
	VPSUBQ       laneIndex<>(SB), y, y

// STORE_PART stores the first n lanes of Y0 at p, for n from 1 to 3, and jumps to done.
// A masked store would be far slower on AMD processors.
#define STORE_PART(n, p, done) \
	VMOVSD       X0, (p)    \
	CMPQ         n, $2      \
	JLT          done       \
	VMOVHPD      X0, 8(p)   \
	JEQ          done       \
	VEXTRACTF128 $1, Y0, X0 \
	VMOVSD       X0, 16(p)  \
	JMP          done
