package dct

import (
	"math/bits"
	"math/cmplx"
	"slices"
	"sync/atomic"

	"github.com/chebgo/chebgo/internal/simd"
	"github.com/chebgo/chebgo/internal/vec"
)

// chirpPlan transforms m+1 points for any m, by Bluestein's method. Since 2jk = j² + k² - (k-j)²,
// the cosine sums are a convolution with the chirp exp(iπj²/2m), which Fourier transforms of a power
// of two compute. On the vector kernels that beats gonum's mixed-radix transform even at lengths
// with small factors, and a large prime factor costs neither time nor accuracy.
type chirpPlan struct {
	carrier *fastPlan
	chirp   []complex128 // conjugated
	filter  []quad       // the chirp's transform, scaled for the inverse transform
}

// A plan takes up to 80 bytes a point, so lengths share a fixed number of slots: many for the
// short ones, and one for the long. The count is prime, to spread round lengths evenly.
const maxShort = 2048

var (
	shortPlans [61]atomic.Pointer[chirpPlan]
	longPlan   atomic.Pointer[chirpPlan]
)

func chirpPlanFor(m int) *chirpPlan {
	if 2*m > maxKept {
		return newChirpPlan(m)
	}
	slot := &longPlan
	if m <= maxShort {
		slot = &shortPlans[m%len(shortPlans)]
	}
	p := slot.Load()
	if p == nil || len(p.chirp) != m+1 {
		p = newChirpPlan(m)
		slot.Store(p)
	}
	return p
}

func newChirpPlan(m int) *chirpPlan {
	n := max(1<<bits.Len(uint(2*m-1)), minFast)
	p := &chirpPlan{carrier: fastPlanFor(n), chirp: make([]complex128, m+1), filter: make([]quad, n/lanes)}
	square := 0 // j², reduced exactly by the period
	for j := range p.chirp {
		cos, sin := cosPi(square, 2*m), cosPi(square+3*m, 2*m)
		square = (square + 2*j + 1) % (4 * m)
		p.chirp[j] = complex(cos, -sin)
		tap := complex(cos/float64(n), sin/float64(n))
		set(p.filter, j, tap)
		set(p.filter, (n-j)%n, tap)
	}
	buf := p.carrier.scratch.Get().(*buffers)
	z, _ := p.carrier.fft.transform(p.filter, buf.x, simd.AVX2)
	copy(p.filter, z)
	p.carrier.scratch.Put(buf)
	return p
}

// transform uses the assembly if vector is set, and the twins otherwise.
func (p *chirpPlan) transform(dst, src []float64, dir direction, vector bool) {
	if dir == toValues {
		copy(dst, src)
		p.cosineSums(dst, vector)
		slices.Reverse(dst)
		return
	}
	// A power of two keeps the sums finite without rounding; the rest of the factor 2/m comes last.
	m := len(src) - 1
	shrink := 1 / float64(uint(8)<<bits.Len(uint(m)))
	vec.Scale(dst, shrink, src)
	slices.Reverse(dst)
	// The largest coefficient leaves the most noise in the others, and is usually the mean.
	var mean float64
	for _, v := range dst {
		mean += v
	}
	mean /= float64(m + 1)
	for j := range dst {
		dst[j] -= mean
	}
	dst[0], dst[m] = dst[0]/2, dst[m]/2
	p.cosineSums(dst, vector)
	dst[0], dst[m] = dst[0]/2, dst[m]/2
	vec.Scale(dst, 2/(shrink*float64(m)), dst)
	dst[0] += mean / shrink
}

// cosineSums replaces each x[k] by the sum of x[j]·cos(πjk/m) over j = 0, …, m.
func (p *chirpPlan) cosineSums(x []float64, vector bool) {
	buf := p.carrier.scratch.Get().(*buffers)
	clear(buf.x)
	for j, w := range p.chirp {
		set(buf.x, j, complex(x[j]*real(w), x[j]*imag(w)))
	}
	z, spare := p.carrier.fft.transform(buf.x, buf.y, vector)
	// Conjugating before and after a transform inverts it.
	if simd.AVX2 && vector {
		conjugateProductAVX2(&z[0], &p.filter[0], len(p.filter))
	} else {
		conjugateProductGo(z, p.filter)
	}
	z, _ = p.carrier.fft.transform(z, spare, vector)
	for k, w := range p.chirp {
		v := at(z, k)
		x[k] = real(v)*real(w) + imag(v)*imag(w)
	}
	p.carrier.scratch.Put(buf)
}

// conjugateProductGo replaces z by the conjugate of z·w.
func conjugateProductGo(z, w []quad) {
	for j := range lanes * len(w) {
		set(z, j, cmplx.Conj(at(z, j)*at(w, j)))
	}
}
