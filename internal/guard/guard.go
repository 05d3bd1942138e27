// Package guard makes slices for testing the kernels, fenced so that a stray access shows.
// It is imported by tests only.
package guard

import (
	"math"
	"math/rand/v2"
)

// fenceLen is odd, so that the slices are not aligned to vectors.
const fenceLen = 9

// fenceBits is a NaN: a stray read poisons the result, and a stray write changes the pattern.
const fenceBits = 0x7ff8_dead_beef_0001

// Arena hands out fenced slices. Its zero value is not usable.
type Arena struct {
	rng    *rand.Rand
	fences [][]float64
}

// NewArena returns an arena whose random numbers depend on the seed alone.
func NewArena(seed uint64) *Arena { return &Arena{rng: rand.New(rand.NewPCG(seed, 1))} }

// Random returns n numbers drawn evenly from [-1, 1), with a fence on either side.
func (a *Arena) Random(n int) []float64 {
	all := make([]float64, n+2*fenceLen)
	a.Fence(all[:fenceLen])
	a.Fence(all[fenceLen+n:])
	x := all[fenceLen : fenceLen+n]
	for i := range x {
		x[i] = 2*a.rng.Float64() - 1
	}
	return x
}

// Copy returns a fenced copy of x.
func (a *Arena) Copy(x []float64) []float64 {
	y := a.Random(len(x))
	copy(y, x)
	return y
}

// Fence turns x into a fence.
func (a *Arena) Fence(x []float64) {
	for i := range x {
		x[i] = math.Float64frombits(fenceBits)
	}
	a.fences = append(a.fences, x)
}

// Intact reports whether the fences made since the last call are untouched.
func (a *Arena) Intact() bool {
	fences := a.fences
	a.fences = nil
	for _, fence := range fences {
		for _, v := range fence {
			if math.Float64bits(v) != fenceBits {
				return false
			}
		}
	}
	return true
}
