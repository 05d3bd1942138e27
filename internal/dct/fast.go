package dct

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/chebgo/chebgo/internal/simd"
)

const (
	// minFast is the least length of fft.
	minFast = 4 * lanes
	// The plans of powers of two up to maxKept stay for good, in 32 bytes a point. That covers the
	// product of two series of the greatest default length.
	maxKeptBits = 18
	maxKept     = 1 << maxKeptBits
)

func isFast(m int) bool { return m >= minFast && m&(m-1) == 0 }

// fastPlan transforms m+1 points, for a power of two m. Their even extension e has 2m elements,
// and is read as the m complex numbers z[j] = e[2j] + i·e[2j+1]. The Fourier transform Z of these
// gives that of e, which is real, in mirrored pairs:
//
//	2·E[k], 2·E[m-k] = Re(Z[k] + Z[m-k]) ± (cos(πk/m)·Im(Z[k] + Z[m-k]) - sin(πk/m)·Re(Z[k] - Z[m-k]))
type fastPlan struct {
	fft
	points  []float64
	angles  []quad    // exp(iπk/m) for k < m/2
	scratch sync.Pool // of *buffers
}

type buffers struct{ x, y []quad }

var fastPlans [maxKeptBits + 1]atomic.Pointer[fastPlan]

func fastPlanFor(m int) *fastPlan {
	if m > maxKept {
		return newFastPlan(m)
	}
	slot := &fastPlans[bits.TrailingZeros(uint(m))]
	if slot.Load() == nil {
		slot.CompareAndSwap(nil, newFastPlan(m))
	}
	return slot.Load()
}

func newFastPlan(m int) *fastPlan {
	p := &fastPlan{points: make([]float64, m+1), angles: make([]quad, m/2/lanes)}
	computePoints(p.points)
	cos := func(j int) float64 { return p.points[max(m-j, j-m)] } // of πj/m, for j from 0 to 2m
	sin := func(j int) float64 { return cos(max(m/2-j, j-m/2)) }
	p.fft = newFFT(m, func(j int) complex128 { return complex(cos(2*j), -sin(2*j)) })
	for k := range m / 2 {
		set(p.angles, k, complex(cos(k), sin(k)))
	}
	p.scratch.New = func() any {
		both := make([]quad, 2*m/lanes)
		return &buffers{both[:m/lanes], both[m/lanes:]}
	}
	return p
}

// transform uses the assembly if vector is set, and the twins otherwise.
func (p *fastPlan) transform(dst, src []float64, dir direction, vector bool) {
	m := len(p.points) - 1
	buf := p.scratch.Get().(*buffers)
	front, back := buf.x[:m/2/lanes], buf.x[m/2/lanes:]
	// The points increase, so the angles πj/m run backwards. For values, that swaps the halves of
	// the extension; for coefficients, it negates the odd ones. Scaling first keeps the sums finite.
	if dir == toCoeffs {
		extend(back, front, src, 0.5/float64(m), 0.5/float64(m), vector)
	} else {
		extend(front, back, src, 0.25, -0.25, vector)
		front[0].re[0] *= 2
		back[0].re[0] *= 2
	}
	z, _ := p.fft.transform(buf.x, buf.y, vector)
	if simd.AVX2 && vector {
		separateAVX2(&dst[:m+1][0], &z[0], &p.angles[0], m)
	} else {
		separateGo(dst, z, p.angles)
	}
	dst[m/2] = 2 * real(at(z, m/2))
	if dir == toCoeffs {
		dst[0] /= 2
		dst[m] /= 2
	}
	p.scratch.Put(buf)
}

// extend packs x forwards into front and backwards into back, each without its last element.
// It scales the elements of even and of odd index.
func extend(front, back []quad, x []float64, even, odd float64, vector bool) {
	m := 2 * lanes * len(front)
	if simd.AVX2 && vector {
		extendAVX2(&front[0], &back[0], &x[:m+1][0], m, even, odd)
		return
	}
	for j := range m / 2 {
		set(front, j, complex(even*x[2*j], odd*x[2*j+1]))
		set(back, j, complex(even*x[m-2*j], odd*x[m-2*j-1]))
	}
}

// separateGo forms the mirrored pairs, which are all of dst but its middle.
func separateGo(dst []float64, z, angles []quad) {
	m := len(dst) - 1
	for k := range m / 2 {
		a, b, w := at(z, k), at(z, (m-k)&(m-1)), at(angles, k)
		even, odd := real(a+b), real(w)*imag(a+b)-imag(w)*real(a-b)
		dst[k], dst[m-k] = even+odd, even-odd
	}
}
