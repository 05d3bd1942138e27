//go:build !purego

#include "textflag.h"
#include "vector_amd64.h"

// Each function reduces its argument to a short interval with a constant split in parts (Cody and
// Waite), and there adds a small polynomial correction to leading terms that are nearly exact.
// The polynomials interpolate at Chebyshev points, and err by a few hundredths of the last place.

// APPLY maps the CX elements at SI to DI with f, which works on Y0 and may jump to stop instead.
// The lanes past the end of x hold 1, which every function accepts. R8 counts the finished elements.
#define APPLY(f) \
	MOVQ       dst+0(FP), DI        \
	MOVQ       x+8(FP), SI          \
	MOVQ       n+16(FP), CX         \
	XORQ       R8, R8               \
	VMOVUPD    one<>(SB), Y15       \
	VMOVUPD    magnitude<>(SB), Y14 \
	VMOVUPD    rounder<>(SB), Y13   \
vector:                             \
	CMPQ       CX, $4               \
	JLT        part                 \
	VMOVUPD    (SI)(R8*8), Y0       \
loaded:                             \
	f                               \
	CMPQ       CX, $4               \
	JLT        storePart            \
	VMOVUPD    Y0, (DI)(R8*8)       \
	ADDQ       $4, R8               \
	SUBQ       $4, CX               \
	JNZ        vector               \
stop:                               \
	MOVQ       R8, done+24(FP)      \
	VZEROUPPER                      \
	RET                             \
part:                               \
	LANES_LEFT(CX, X1, Y1)          \
	VPXOR      X2, X2, X2           \
	VPCMPGTQ   Y2, Y1, Y1           \
	VMASKMOVPD (SI)(R8*8), Y1, Y0   \
	VBLENDVPD  Y1, Y0, Y15, Y0      \
	JMP        loaded               \
storePart:                          \
	LEAQ       (DI)(R8*8), DI       \
	ADDQ       CX, R8               \
	STORE_PART(CX, DI, stop)

// DECLINE gives up if a lane of mask is set.
#define DECLINE(mask) \
	VTESTPD mask, mask \
	JNZ     stop

// Predicates of VCMPPD that also hold for NaN.
#define NOT_AT_MOST $0x16
#define NOT_AT_LEAST $0x19

// SPLIT_SIGN leaves the magnitude of Y0 there and its sign in Y12.
#define SPLIT_SIGN \
	VANDNPD Y0, Y14, Y12 \
	VANDPD  Y0, Y14, Y0

#define DECLINE_ABOVE(limit) \
	VCMPPD NOT_AT_MOST, limit<>(SB), Y0, Y1 \
	DECLINE(Y1)

// HORNER sets p to p·z + c.
#define HORNER(c, z, p) VFMADD213PD c<>(SB), z, p

// NEAREST sets Y2 to the integer k nearest Y0·factor, and leaves k in the low bits of Y1.
#define NEAREST(factor) \
	VMOVAPD     Y13, Y1              \
	VFMADD231PD factor<>(SB), Y0, Y1 \
	VSUBPD      Y13, Y1, Y2

CONSTANT(one, 1.0)
CONSTANT(half, 0.5)
CONSTANT(rounder, 6755399441055744.0) // 1.5·2⁵²: adding it rounds to an integer

CONSTANT(invLn2, 1.4426950408889634)
CONSTANT(ln2High, 0.6931471805592082) // 40 bits, so that its multiples are exact
CONSTANT(ln2Low, 7.371002565167799e-13)
CONSTANT(expUnderflow, -746.0)
CONSTANT(expOverflow, 710.0)
CONSTANT(tanhSaturates, 20.0)
CONSTANT(sinhLimit, 709.0)

// (exp(r) - 1 - r)/r² for |r| ≤ ln(2)/2; the constant term is a half.
CONSTANT(exp1, 0.1666666666666667)
CONSTANT(exp2, 0.04166666666666667)
CONSTANT(exp3, 0.008333333333326136)
CONSTANT(exp4, 0.0013888888888883748)
CONSTANT(exp5, 0.00019841269874820627)
CONSTANT(exp6, 2.4801587325547743e-05)
CONSTANT(exp7, 2.7557255400206422e-06)
CONSTANT(exp8, 2.75572736431103e-07)
CONSTANT(exp9, 2.5105217004720745e-08)
CONSTANT(exp10, 2.0914686968086876e-09)

// EXP_PARTS writes exp(Y0) as 2^k·(1 + p), with p in Y0 and k in the low bits of Y1.
// The polynomial's even and odd terms are summed apart, which halves the latency.
#define EXP_PARTS \
	NEAREST(invLn2)                    \
	VFNMADD231PD ln2High<>(SB), Y2, Y0 \
	VMULPD       ln2Low<>(SB), Y2, Y2  \
	VSUBPD       Y2, Y0, Y3            \
	VMULPD       Y3, Y3, Y4            \
	VMOVUPD      exp10<>(SB), Y5       \
	VMOVUPD      exp9<>(SB), Y6        \
	HORNER(exp8, Y4, Y5)               \
	HORNER(exp7, Y4, Y6)               \
	HORNER(exp6, Y4, Y5)               \
	HORNER(exp5, Y4, Y6)               \
	HORNER(exp4, Y4, Y5)               \
	HORNER(exp3, Y4, Y6)               \
	HORNER(exp2, Y4, Y5)               \
	HORNER(exp1, Y4, Y6)               \
	VFMADD213PD  Y6, Y3, Y5            \
	HORNER(half, Y3, Y5)               \
	VFMSUB213PD  Y2, Y4, Y5            \
	VADDPD       Y5, Y0, Y0

// POWER_OF_TWO turns the integer k in the low bits of y into 2^k.
#define POWER_OF_TWO(y) \
	VPSLLQ $52, y, y \
	VPADDQ Y15, y, y

// EXP scales in two halves, so that it overflows and underflows as the true result does.
// The operands of the clamps are ordered so that NaN passes through.
#define EXP \
	VMOVUPD     expUnderflow<>(SB), Y1 \
	VMOVUPD     expOverflow<>(SB), Y2  \
	VMAXPD      Y0, Y1, Y0             \
	VMINPD      Y0, Y2, Y0             \
	EXP_PARTS                          \
	VPSRLQ      $1, Y1, Y2             \
	VPSUBQ      Y2, Y1, Y1             \
	POWER_OF_TWO(Y1)                   \
	POWER_OF_TWO(Y2)                   \
	VFMADD213PD Y1, Y1, Y0             \
	VMULPD      Y2, Y0, Y0

// func expAVX2(dst, x *float64, n int) (done int)
TEXT ·expAVX2(SB), NOSPLIT, $0-32
	APPLY(EXP)

// EXPM1 sets Y0 to exp(Y0) - 1, for arguments from 0 to sinhLimit.
#define EXPM1 \
	EXP_PARTS               \
	POWER_OF_TWO(Y1)        \
	VSUBPD      Y15, Y1, Y2 \
	VFMADD213PD Y2, Y1, Y0

// tanh(x) = m/(m + 2) with m = exp(2x) - 1.
#define TANH \
	SPLIT_SIGN                      \
	VMOVUPD tanhSaturates<>(SB), Y1 \
	VMINPD  Y0, Y1, Y0              \
	VADDPD  Y0, Y0, Y0              \
	EXPM1                           \
	VADDPD  Y15, Y15, Y1            \
	VADDPD  Y0, Y1, Y1              \
	VDIVPD  Y1, Y0, Y0              \
	VORPD   Y12, Y0, Y0

// func tanhAVX2(dst, x *float64, n int) (done int)
TEXT ·tanhAVX2(SB), NOSPLIT, $0-32
	APPLY(TANH)

// sinh(x) = (m + m/(m + 1))/2 with m = exp(x) - 1.
#define SINH \
	SPLIT_SIGN                \
	DECLINE_ABOVE(sinhLimit)  \
	EXPM1                     \
	VADDPD Y15, Y0, Y1        \
	VDIVPD Y1, Y0, Y1         \
	VADDPD Y1, Y0, Y0         \
	VMULPD half<>(SB), Y0, Y0 \
	VORPD  Y12, Y0, Y0

// func sinhAVX2(dst, x *float64, n int) (done int)
TEXT ·sinhAVX2(SB), NOSPLIT, $0-32
	APPLY(SINH)

#define COSH \
	SPLIT_SIGN               \
	DECLINE_ABOVE(sinhLimit) \
	EXP_PARTS                \
	POWER_OF_TWO(Y1)         \
	VFMADD213PD Y1, Y1, Y0   \
	VDIVPD      Y0, Y15, Y1  \
	VADDPD      Y1, Y0, Y0   \
	VMULPD      half<>(SB), Y0, Y0

// func coshAVX2(dst, x *float64, n int) (done int)
TEXT ·coshAVX2(SB), NOSPLIT, $0-32
	APPLY(COSH)

CONSTANT(leastNormal, 0x0010000000000000)
CONSTANT(greatestFinite, 0x7fefffffffffffff)
CONSTANT(sqrtHalf, 0.7071067811865476)
CONSTANT(fraction, 0x000fffffffffffff)
CONSTANT(biasedRounder, 6755399441056767.0) // rounder + 1023

// (2·atanh(s) - 2s)/s³ in z = s², for |s| ≤ 3 - 2√2.
CONSTANT(log0, 0.666666666666667)
CONSTANT(log1, 0.39999999999899505)
CONSTANT(log2, 0.28571428625975487)
CONSTANT(log3, 0.2222221113479508)
CONSTANT(log4, 0.18182889125261723)
CONSTANT(log5, 0.15331721600556042)
CONSTANT(log6, 0.14616449685043406)

// LOG writes x as 2^k·(1 + f) with 1 + f between √½ and √2, k in Y1 and f in Y0. With s = f/(2 + f)
// and h = f²/2, log(1 + f) = 2·atanh(s) = f - h + s·(h + z·P(z)), where s enters a small term only.
#define LOG \
	VCMPPD       NOT_AT_LEAST, leastNormal<>(SB), Y0, Y1   \
	VCMPPD       NOT_AT_MOST, greatestFinite<>(SB), Y0, Y2 \
	VORPD        Y2, Y1, Y1                                \
	DECLINE(Y1)                                            \
	VPSUBQ       sqrtHalf<>(SB), Y0, Y0                    \
	VPADDQ       Y15, Y0, Y1                               \
	VPSRLQ       $52, Y1, Y1                               \
	VPOR         Y13, Y1, Y1                               \
	VSUBPD       biasedRounder<>(SB), Y1, Y1               \
	VPAND        fraction<>(SB), Y0, Y0                    \
	VPADDQ       sqrtHalf<>(SB), Y0, Y0                    \
	VADDPD       Y15, Y0, Y2                               \
	VSUBPD       Y15, Y0, Y0                               \
	VDIVPD       Y2, Y0, Y2                                \
	VMULPD       half<>(SB), Y0, Y3                        \
	VMULPD       Y0, Y3, Y3                                \
	VMULPD       Y2, Y2, Y4                                \
	VMOVUPD      log6<>(SB), Y5                            \
	HORNER(log5, Y4, Y5)                                   \
	HORNER(log4, Y4, Y5)                                   \
	HORNER(log3, Y4, Y5)                                   \
	HORNER(log2, Y4, Y5)                                   \
	HORNER(log1, Y4, Y5)                                   \
	HORNER(log0, Y4, Y5)                                   \
	VFMADD213PD  Y3, Y4, Y5                                \
	VFNMADD231PD ln2Low<>(SB), Y1, Y3                      \
	VFNMADD231PD Y5, Y2, Y3                                \
	VSUBPD       Y3, Y0, Y0                                \
	VFMADD231PD  ln2High<>(SB), Y1, Y0

// func logAVX2(dst, x *float64, n int) (done int)
TEXT ·logAVX2(SB), NOSPLIT, $0-32
	APPLY(LOG)

CONSTANT(angleLimit, 1073741824.0) // 2³⁰: three parts of π/2 are ample up to here
CONSTANT(invHalfPi, 0.6366197723675814)
CONSTANT(halfPi1, 1.5707963267948966)
CONSTANT(halfPi2, 6.123233995736766e-17)
CONSTANT(halfPi3, -1.4973849048591698e-33)
CONSTANT(quarterTurn, 1)

// (sin(r) - r)/r³ and (cos(r) - 1 + r²/2)/r⁴ in z = r², for |r| ≤ π/4.
CONSTANT(sin0, -0.16666666666666666)
CONSTANT(sin1, 0.008333333333333331)
CONSTANT(sin2, -0.0001984126984126506)
CONSTANT(sin3, 2.7557319219335453e-06)
CONSTANT(sin4, -2.5052106231157904e-08)
CONSTANT(sin5, 1.605853141458901e-10)
CONSTANT(sin6, -7.586685070091267e-13)
CONSTANT(cos0, 0.041666666666666664)
CONSTANT(cos1, -0.0013888888888887395)
CONSTANT(cos2, 2.4801587298763433e-05)
CONSTANT(cos3, -2.7557317270560326e-07)
CONSTANT(cos4, 2.0876146024689747e-09)
CONSTANT(cos5, -1.1382614868556325e-11)

// REDUCE_ANGLE writes |x| as k·π/2 + r + e, with r in Y4, its rounding error e in Y0, and k in the
// low bits of Y1.
#define REDUCE_ANGLE \
	SPLIT_SIGN                         \
	DECLINE_ABOVE(angleLimit)          \
	NEAREST(invHalfPi)                 \
	VFNMADD231PD halfPi1<>(SB), Y2, Y0 \
	VMULPD       halfPi2<>(SB), Y2, Y3 \
	VSUBPD       Y3, Y0, Y4            \
	VSUBPD       Y4, Y0, Y0            \
	VSUBPD       Y3, Y0, Y0            \
	VFNMADD231PD halfPi2<>(SB), Y2, Y3 \
	VFNMADD231PD halfPi3<>(SB), Y2, Y3 \
	VADDPD       Y3, Y0, Y0

// SINE_BY_QUADRANT forms sin(r + e) in Y6 and cos(r + e) in Y7, and picks one and its sign by k.
// Y8 is 1 - z/2, and Y9 its rounding error.
#define SINE_BY_QUADRANT \
	VMULPD       Y4, Y4, Y5         \
	VMOVUPD      sin6<>(SB), Y6     \
	VMOVUPD      cos5<>(SB), Y7     \
	HORNER(sin5, Y5, Y6)            \
	HORNER(cos4, Y5, Y7)            \
	HORNER(sin4, Y5, Y6)            \
	HORNER(cos3, Y5, Y7)            \
	HORNER(sin3, Y5, Y6)            \
	HORNER(cos2, Y5, Y7)            \
	HORNER(sin2, Y5, Y6)            \
	HORNER(cos1, Y5, Y7)            \
	HORNER(sin1, Y5, Y6)            \
	HORNER(cos0, Y5, Y7)            \
	HORNER(sin0, Y5, Y6)            \
	VMULPD       half<>(SB), Y4, Y2 \
	VMOVAPD      Y15, Y8            \
	VFNMADD231PD Y4, Y2, Y8         \
	VSUBPD       Y8, Y15, Y9        \
	VFNMADD231PD Y4, Y2, Y9         \
	VFNMADD231PD Y4, Y0, Y9         \
	VMULPD       Y5, Y5, Y2         \
	VFMADD213PD  Y9, Y2, Y7         \
	VADDPD       Y8, Y7, Y7         \
	VMULPD       Y5, Y4, Y2         \
	VMULPD       Y8, Y0, Y0         \
	VFMADD213PD  Y0, Y2, Y6         \
	VADDPD       Y4, Y6, Y6         \
	VPSLLQ       $63, Y1, Y2        \
	VBLENDVPD    Y2, Y7, Y6, Y0     \
	VPSLLQ       $62, Y1, Y1        \
	VANDNPD      Y1, Y14, Y1        \
	VXORPD       Y1, Y0, Y0

#define SIN \
	REDUCE_ANGLE     \
	SINE_BY_QUADRANT \
	VXORPD Y12, Y0, Y0

// func sinAVX2(dst, x *float64, n int) (done int)
TEXT ·sinAVX2(SB), NOSPLIT, $0-32
	APPLY(SIN)

#define COS \
	REDUCE_ANGLE                     \
	VPADDQ quarterTurn<>(SB), Y1, Y1 \
	SINE_BY_QUADRANT

// func cosAVX2(dst, x *float64, n int) (done int)
TEXT ·cosAVX2(SB), NOSPLIT, $0-32
	APPLY(COS)
