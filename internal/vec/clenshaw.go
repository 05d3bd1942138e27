package vec

import "github.com/chebgo/chebgo/internal/simd"

// Clenshaw returns the sum of c[k]·T_k(t), which is 0 for no coefficients.
func Clenshaw(c []float64, t float64) float64 {
	if len(c) == 0 {
		return 0
	}
	if simd.AVX2 {
		return clenshawAVX2(&c[0], len(c), t)
	}
	return clenshawGo(c, t)
}

func clenshawGo(c []float64, t float64) float64 {
	var b1, b2 float64
	for k := len(c) - 1; k > 0; k-- {
		b1, b2 = c[k]-b2+2*t*b1, b1
	}
	return c[0] - b2 + t*b1
}

// ClenshawAll sets dst[i] to Clenshaw(c, (xs[i]-mid)*invHalf), to the bit.
func ClenshawAll(dst, c, xs []float64, mid, invHalf float64) {
	needLen(xs, len(dst))
	switch {
	case len(c) == 0:
		clear(dst)
	case simd.AVX2:
		// Assembly cannot be preempted, so a long job returns to Go after each batch.
		const batch = 64 * clenshawWidth
		for len(dst) > 0 {
			n := min(batch, len(dst))
			if simd.AVX512 && n >= clenshawGroup {
				n -= n % clenshawGroup
				clenshawAllAVX512(&dst[0], &xs[0], n/clenshawGroup, &c[0], len(c), mid, invHalf)
			} else {
				clenshawAllAVX2(&dst[0], &xs[0], n, &c[0], len(c), mid, invHalf)
			}
			dst, xs = dst[n:], xs[n:]
		}
	default:
		clenshawAllGo(dst, c, xs, mid, invHalf)
	}
}

// The assembly runs the recurrences of clenshawWidth points side by side, or with AVX-512 those of
// clenshawGroup.
const clenshawWidth, clenshawGroup = 7 * lanes, 64

// clenshawAllGo runs three recurrences side by side, since one alone waits on its own results.
func clenshawAllGo(dst, c, xs []float64, mid, invHalf float64) {
	// The conversion stops the compiler from fusing this product into the recurrence.
	local := func(x float64) float64 { return float64((x - mid) * invHalf) }
	for ; len(dst) >= 3; dst, xs = dst[3:], xs[3:] {
		r, s, t := local(xs[0]), local(xs[1]), local(xs[2])
		var r1, r2, s1, s2, t1, t2 float64
		for k := len(c) - 1; k > 0; k-- {
			r1, r2 = c[k]-r2+2*r*r1, r1
			s1, s2 = c[k]-s2+2*s*s1, s1
			t1, t2 = c[k]-t2+2*t*t1, t1
		}
		dst[0], dst[1], dst[2] = c[0]-r2+r*r1, c[0]-s2+s*s1, c[0]-t2+t*t1
	}
	for i := range dst {
		dst[i] = clenshawGo(c, local(xs[i]))
	}
}
