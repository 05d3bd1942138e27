//go:build !purego

#include "textflag.h"
#include "vector_amd64.h"

// FOLD combines the lanes of a register with op, into its first lane.
#define FOLD(op, y, x) \
	VEXTRACTF128 $1, y, X8 \
	op           X8, x, x  \
	VUNPCKHPD    x, x, X8  \
	op           X8, x, x

// func dotAVX2(x, y *float64, n int) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-32
	MOVQ   x+0(FP), SI
	MOVQ   y+8(FP), DX
	MOVQ   n+16(FP), CX
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	XORQ   AX, AX
	MOVQ   CX, BX
	ANDQ   $-16, BX
	JZ     vectors
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3

quads:
	VMOVUPD     (SI)(AX*8), Y4
	VMOVUPD     32(SI)(AX*8), Y5
	VMOVUPD     64(SI)(AX*8), Y6
	VMOVUPD     96(SI)(AX*8), Y7
	VFMADD231PD (DX)(AX*8), Y4, Y0
	VFMADD231PD 32(DX)(AX*8), Y5, Y1
	VFMADD231PD 64(DX)(AX*8), Y6, Y2
	VFMADD231PD 96(DX)(AX*8), Y7, Y3
	ADDQ        $16, AX
	CMPQ        AX, BX
	JLT         quads
	VADDPD      Y1, Y0, Y0
	VADDPD      Y3, Y2, Y2
	VADDPD      Y2, Y0, Y0
	VXORPD      X1, X1, X1

vectors:
	LEAQ        4(AX), BX
	CMPQ        BX, CX
	JGT         next
	VMOVUPD     (SI)(AX*8), Y4
	VFMADD231PD (DX)(AX*8), Y4, Y0
	MOVQ        BX, AX
	JMP         vectors

scalar:
	VMOVSD      (SI)(AX*8), X4
	VFMADD231SD (DX)(AX*8), X4, X1
	INCQ        AX

next:
	CMPQ   AX, CX
	JLT    scalar
	FOLD(VADDPD, Y0, X0)
	VADDSD X1, X0, X0
	VMOVSD X0, ret+24(FP)
	VZEROUPPER
	RET

// func sumsAbsAVX2(x *float64, n int, scale float64) (sum, squares float64)
TEXT ·sumsAbsAVX2(SB), NOSPLIT, $0-40
	MOVQ         x+0(FP), SI
	MOVQ         n+8(FP), CX
	VBROADCASTSD scale+16(FP), Y3
	VMOVUPD      magnitude<>(SB), Y2
	VXORPD       X0, X0, X0
	VXORPD       X1, X1, X1

	// The leading vector counts only the one to four lanes that whole vectors do not cover.
	DECQ     CX
	MOVQ     CX, AX
	ANDQ     $3, AX
	INCQ     AX
	LANES_LEFT(AX, X4, Y4)
	VPCMPGTQ Y0, Y4, Y4
	VANDPD   (SI), Y4, Y4
	JMP      add

vector:
	VMOVUPD (SI)(AX*8), Y4
	ADDQ    $4, AX

add:
	VMULPD      Y3, Y4, Y4
	VANDPD      Y2, Y4, Y4
	VADDPD      Y4, Y0, Y0
	VFMADD231PD Y4, Y4, Y1
	CMPQ        AX, CX
	JLT         vector
	FOLD(VADDPD, Y0, X0)
	FOLD(VADDPD, Y1, X1)
	VMOVSD      X0, sum+24(FP)
	VMOVSD      X1, squares+32(FP)
	VZEROUPPER
	RET

// SCAN passes the CX elements at SI to visit, two vectors at a time in Y4 and Y5, some more than
// once. VMAXPD may drop a NaN, so X3 ends as all ones, itself a NaN, if there was one.
#define SCAN(visit) \
	VXORPD  X3, X3, X3        \
	VMOVUPD (SI), Y4          \
	VMOVUPD -32(SI)(CX*8), Y5 \
	SUBQ    $4, CX            \
pair:                         \
	VCMPPD  $3, Y4, Y5, Y6    \
	VORPD   Y6, Y3, Y3        \
	visit                     \
	SUBQ    $8, CX            \
	JLT     scanned           \
	VMOVUPD (SI)(CX*8), Y4    \
	VMOVUPD 32(SI)(CX*8), Y5  \
	JMP     pair              \
scanned:                      \
	CMPQ    CX, $-4           \
	JLE     fold              \
	VMOVUPD 32(SI)(CX*8), Y4  \
	VMOVAPD Y4, Y5            \
	XORQ    CX, CX            \
	JMP     pair              \
fold:                         \
	FOLD(VORPD, Y3, X3)

#define VISIT_MAGNITUDES \
	VANDPD Y2, Y4, Y4 \
	VANDPD Y2, Y5, Y5 \
	VMAXPD Y4, Y5, Y4 \
	VMAXPD Y4, Y0, Y0

// func maxAbsAVX2(x *float64, n int) float64
TEXT ·maxAbsAVX2(SB), NOSPLIT, $0-24
	MOVQ    x+0(FP), SI
	MOVQ    n+8(FP), CX
	VMOVUPD magnitude<>(SB), Y2
	VXORPD  X0, X0, X0
	SCAN(VISIT_MAGNITUDES)
	FOLD(VMAXPD, Y0, X0)
	VORPD   X3, X0, X0
	VMOVSD  X0, ret+16(FP)
	VZEROUPPER
	RET

#define VISIT_EXTREMES \
	VMINPD Y4, Y5, Y6 \
	VMAXPD Y4, Y5, Y7 \
	VMINPD Y6, Y0, Y0 \
	VMAXPD Y7, Y1, Y1

// func minMaxAVX2(x *float64, n int) (lo, hi float64)
TEXT ·minMaxAVX2(SB), NOSPLIT, $0-32
	MOVQ    x+0(FP), SI
	MOVQ    n+8(FP), CX
	VMOVUPD (SI), Y0
	VMOVAPD Y0, Y1
	SCAN(VISIT_EXTREMES)
	FOLD(VMINPD, Y0, X0)
	FOLD(VMAXPD, Y1, X1)
	VORPD   X3, X0, X0
	VORPD   X3, X1, X1
	VMOVSD  X0, lo+16(FP)
	VMOVSD  X1, hi+24(FP)
	VZEROUPPER
	RET

// func indexAbsAVX2(x *float64, n int, size float64) int
TEXT ·indexAbsAVX2(SB), NOSPLIT, $0-32
	MOVQ         x+0(FP), SI
	MOVQ         n+8(FP), CX
	VBROADCASTSD size+16(FP), Y1
	VMOVUPD      magnitude<>(SB), Y2
	SUBQ         $4, CX
	MOVQ         $-4, AX

vector:
	ADDQ      $4, AX
	CMPQ      AX, CX
	JGE       last
	VANDPD    (SI)(AX*8), Y2, Y0
	VCMPPD    $0, Y0, Y1, Y0
	VMOVMSKPD Y0, BX
	TESTL     BX, BX
	JZ        vector
	JMP       found

last:
	MOVQ      CX, AX
	VANDPD    (SI)(AX*8), Y2, Y0
	VCMPPD    $0, Y0, Y1, Y0
	VMOVMSKPD Y0, BX

found:
	TZCNTL BX, BX
	ADDQ   BX, AX
	MOVQ   AX, ret+24(FP)
	VZEROUPPER
	RET
