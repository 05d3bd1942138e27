// Package vec holds the loops over slices on which the library spends its time.
//
// A function that writes to dst handles len(dst) elements, and panics if a source is shorter.
// dst may be one of the sources, but must not overlap them in any other way. Nothing allocates.
package vec

import "math"

// Accelerated reports whether the vector kernels are in use.
func Accelerated() bool { return false }

// Clenshaw returns the sum of c[k]·T_k(t), which is 0 for no coefficients.
func Clenshaw(c []float64, t float64) float64 {
	if len(c) == 0 {
		return 0
	}
	var b1, b2 float64
	for k := len(c) - 1; k > 0; k-- {
		b1, b2 = c[k]-b2+2*t*b1, b1
	}
	return c[0] - b2 + t*b1
}

// ClenshawAll sets dst[i] to Clenshaw(c, (xs[i]-mid)*invHalf).
func ClenshawAll(dst, c, xs []float64, mid, invHalf float64) {
	for i := range dst {
		dst[i] = Clenshaw(c, (xs[i]-mid)*invHalf)
	}
}

// Dot returns the sum of x[i]*y[i] over the elements of x.
func Dot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// Axpy adds a*x to y.
func Axpy(y []float64, a float64, x []float64) {
	for i := range y {
		y[i] += a * x[i]
	}
}

// Scale sets dst to a*x.
func Scale(dst []float64, a float64, x []float64) {
	for i := range dst {
		dst[i] = a * x[i]
	}
}

// MaxAbs returns the greatest magnitude in x: NaN if any element is, and 0 if there are none.
func MaxAbs(x []float64) (m float64) {
	for _, v := range x {
		m = max(m, math.Abs(v))
	}
	return m
}

// ArgMaxAbs returns the index of the first NaN in x, or else of the first element of the greatest
// magnitude. It returns -1 if there are no elements.
func ArgMaxAbs(x []float64) int {
	m := MaxAbs(x)
	for i, v := range x {
		if math.Abs(v) == m || math.IsNaN(v) {
			return i
		}
	}
	return -1
}

// Add sets dst to x+y.
func Add(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] + y[i]
	}
}

// Sub sets dst to x-y.
func Sub(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] - y[i]
	}
}

// Mul sets dst to x*y.
func Mul(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

// Div sets dst to x/y.
func Div(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] / y[i]
	}
}

// MulAdd adds x*y to dst.
func MulAdd(dst, x, y []float64) {
	for i := range dst {
		dst[i] += x[i] * y[i]
	}
}

// Sqrt applies math.Sqrt to each element.
func Sqrt(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Sqrt(x[i])
	}
}

// Exp applies math.Exp to each element.
func Exp(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Exp(x[i])
	}
}

// Log applies math.Log to each element.
func Log(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Log(x[i])
	}
}

// Sin applies math.Sin to each element.
func Sin(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Sin(x[i])
	}
}

// Cos applies math.Cos to each element.
func Cos(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Cos(x[i])
	}
}

// Tanh applies math.Tanh to each element.
func Tanh(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Tanh(x[i])
	}
}

// Sinh applies math.Sinh to each element.
func Sinh(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Sinh(x[i])
	}
}

// Cosh applies math.Cosh to each element.
func Cosh(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Cosh(x[i])
	}
}
