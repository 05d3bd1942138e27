package vec

import "github.com/chebgo/chebgo/internal/simd"

// Integrate replaces the Chebyshev series c[:len(c)-1] with its antiderivative, which fills c and
// has the given constant term. It panics if c is empty.
func Integrate(c []float64, constant float64) {
	if simd.AVX2 && len(c) > lanes {
		integrateAVX2(&c[0], len(c), constant)
		return
	}
	integrateGo(c, constant)
}

func integrateGo(c []float64, constant float64) {
	last, below := len(c)-1, 2*c[0]
	c[0] = constant
	for k := 1; k <= last; k++ {
		difference := below
		if k+1 < last {
			difference -= c[k+1]
		}
		below, c[k] = c[k], difference/float64(2*k)
	}
}
