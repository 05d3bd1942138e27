// Package vec holds the loops over slices on which the library spends its time, each in assembly
// and as a plain Go twin.
//
// A function that writes to dst handles len(dst) elements, and panics if a source is shorter.
// dst may be one of the sources, but must not overlap them in any other way. The result for an
// element never depends on its position or on the slice's length. The assembly fuses multiplies
// with adds, so it agrees with its twin to rounding, not to the bit. Nothing allocates.
package vec

import (
	"math"

	"github.com/chebgo/chebgo/internal/simd"
)

// lanes is the number of elements in a vector register.
const lanes = 4

const errShort = "vec: source is too short"

// Accelerated reports whether the assembly is in use.
func Accelerated() bool { return simd.AVX2 }

func needLen(x []float64, n int) {
	if len(x) < n {
		panic(errShort)
	}
}

// Dot returns the sum of x[i]*y[i] over the elements of x.
func Dot(x, y []float64) float64 {
	needLen(y, len(x))
	if simd.AVX2 && len(x) >= lanes {
		return dotAVX2(&x[0], &y[0], len(x))
	}
	return dotGo(x, y)
}

func dotGo(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// SumsAbs returns the sums of |scale·x[i]| and of their squares.
func SumsAbs(x []float64, scale float64) (sum, squares float64) {
	if simd.AVX2 && len(x) >= lanes {
		return sumsAbsAVX2(&x[0], len(x), scale)
	}
	return sumsAbsGo(x, scale)
}

func sumsAbsGo(x []float64, scale float64) (sum, squares float64) {
	for _, v := range x {
		size := math.Abs(scale * v)
		sum, squares = sum+size, squares+size*size
	}
	return sum, squares
}

// MaxAbs returns the greatest magnitude in x: NaN if any element is, and 0 if there are none.
func MaxAbs(x []float64) float64 {
	if simd.AVX2 && len(x) >= lanes {
		return maxAbsAVX2(&x[0], len(x))
	}
	return maxAbsGo(x)
}

func maxAbsGo(x []float64) float64 {
	// Without their signs, floats order as their bits do, and NaN comes last.
	var greatest uint64
	for _, v := range x {
		greatest = max(greatest, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(greatest >> 1)
}

// ArgMaxAbs returns the index of the first NaN in x, or else of the first element of the greatest
// magnitude. It returns -1 if there are no elements.
func ArgMaxAbs(x []float64) int {
	greatest := MaxAbs(x)
	if simd.AVX2 && len(x) >= lanes && !math.IsNaN(greatest) {
		return indexAbsAVX2(&x[0], len(x), greatest)
	}
	return indexAbsGo(x, greatest)
}

func indexAbsGo(x []float64, size float64) int {
	for i, v := range x {
		if math.Abs(v) == size || math.IsNaN(v) {
			return i
		}
	}
	return -1
}

// MinMax returns the least and the greatest element: NaN if any element is, and +Inf and -Inf if
// there are none. The sign of a zero is not specified.
func MinMax(x []float64) (lo, hi float64) {
	if simd.AVX2 && len(x) >= lanes {
		return minMaxAVX2(&x[0], len(x))
	}
	return minMaxGo(x)
}

func minMaxGo(x []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, v := range x {
		lo, hi = min(lo, v), max(hi, v)
	}
	return lo, hi
}
