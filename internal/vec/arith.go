package vec

import "github.com/chebgo/chebgo/internal/simd"

// Axpy adds a*x to dst.
func Axpy(dst []float64, a float64, x []float64) {
	needLen(x, len(dst))
	if simd.AVX2 && len(dst) > 0 {
		axpyAVX2(&dst[0], a, &x[0], len(dst))
		return
	}
	axpyGo(dst, a, x)
}

func axpyGo(dst []float64, a float64, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] += a * x[i]
	}
}

// Scale sets dst to a*x.
func Scale(dst []float64, a float64, x []float64) {
	needLen(x, len(dst))
	if simd.AVX2 && len(dst) > 0 {
		scaleAVX2(&dst[0], a, &x[0], len(dst))
		return
	}
	scaleGo(dst, a, x)
}

func scaleGo(dst []float64, a float64, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] = a * x[i]
	}
}

// Add sets dst to x+y.
func Add(dst, x, y []float64) {
	needLen(x, len(dst))
	needLen(y, len(dst))
	if simd.AVX2 && len(dst) > 0 {
		addAVX2(&dst[0], &x[0], &y[0], len(dst))
		return
	}
	addGo(dst, x, y)
}

func addGo(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] + y[i]
	}
}

// Sub sets dst to x-y.
func Sub(dst, x, y []float64) {
	needLen(x, len(dst))
	needLen(y, len(dst))
	if simd.AVX2 && len(dst) > 0 {
		subAVX2(&dst[0], &x[0], &y[0], len(dst))
		return
	}
	subGo(dst, x, y)
}

func subGo(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] - y[i]
	}
}

// Mul sets dst to x*y.
func Mul(dst, x, y []float64) {
	needLen(x, len(dst))
	needLen(y, len(dst))
	if simd.AVX2 && len(dst) > 0 {
		mulAVX2(&dst[0], &x[0], &y[0], len(dst))
		return
	}
	mulGo(dst, x, y)
}

func mulGo(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

// Div sets dst to x/y.
func Div(dst, x, y []float64) {
	needLen(x, len(dst))
	needLen(y, len(dst))
	if simd.AVX2 && len(dst) > 0 {
		divAVX2(&dst[0], &x[0], &y[0], len(dst))
		return
	}
	divGo(dst, x, y)
}

func divGo(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] / y[i]
	}
}
