package chop

import (
	"math"
	"sync"
)

// An envelope holds, at each place of a series, the largest magnitude from there to the end.
type envelope []float64

// magnitudeBits orders magnitudes as integers, which needs no branch and ranks NaN above infinity.
func magnitudeBits(x float64) uint64 { return math.Float64bits(x) &^ (1 << 63) }

// largest returns the largest magnitude: 0 for none, and NaN if there is a NaN.
func largest(coeffs []float64) float64 {
	var top uint64
	for _, c := range coeffs {
		top = max(top, magnitudeBits(c))
	}
	return math.Float64frombits(top)
}

// envelopeOf writes the envelope of coeffs to the start of dst.
func envelopeOf(dst, coeffs []float64) envelope {
	dst = dst[:len(coeffs)]
	var top uint64
	for k := len(coeffs) - 1; k >= 0; k-- {
		top = max(top, magnitudeBits(coeffs[k]))
		dst[k] = math.Float64frombits(top)
	}
	return dst
}

// stackLen is the longest series whose envelope is kept on the stack. It covers a solver's panels.
const stackLen = 40

var scratchPool = sync.Pool{New: func() any { return new([]float64) }}

// borrow returns n numbers of scratch space, to be put back in scratchPool.
func borrow(n int) *[]float64 {
	scratch := scratchPool.Get().(*[]float64)
	if cap(*scratch) < n {
		*scratch = make([]float64, n)
	}
	*scratch = (*scratch)[:n]
	return scratch
}
