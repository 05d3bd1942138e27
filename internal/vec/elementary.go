package vec

import (
	"math"

	"github.com/chebgo/chebgo/internal/simd"
)

// The twins of the elementary functions are those of package math, mended at the ends of their
// ranges. They also take the rare arguments that the assembly declines.

// Exp sets dst to the exponentials of x. The assembly errs by at most one unit in the last place.
func Exp(dst, x []float64) { exp.apply(dst, x) }

// Log sets dst to the natural logarithms of x, as accurately as Exp.
func Log(dst, x []float64) { log.apply(dst, x) }

// Sin sets dst to the sines of x, as accurately as Exp up to 2³⁰ and as math.Sin beyond.
func Sin(dst, x []float64) { sin.apply(dst, x) }

// Cos sets dst to the cosines of x, as accurately as Sin.
func Cos(dst, x []float64) { cos.apply(dst, x) }

// Tanh sets dst to the hyperbolic tangents of x, within three units in the last place.
func Tanh(dst, x []float64) { tanh.apply(dst, x) }

// Sinh sets dst to the hyperbolic sines of x, as accurately as Tanh.
func Sinh(dst, x []float64) { sinh.apply(dst, x) }

// Cosh sets dst to the hyperbolic cosines of x, as accurately as Tanh.
func Cosh(dst, x []float64) { cosh.apply(dst, x) }

// elementary selects a function. A func value would force the callers' slices onto the heap.
type elementary int

const (
	exp elementary = iota
	log
	sin
	cos
	tanh
	sinh
	cosh
)

var twins = [...]func(float64) float64{
	exp: expGo, log: logGo, sin: math.Sin, cos: math.Cos, tanh: math.Tanh, sinh: sinhGo, cosh: coshGo,
}

// nearOverflow is an argument above which package math may overflow before the true result does.
const nearOverflow = 709

// scaledExp returns factor·exp(x) for x above nearOverflow.
func scaledExp(factor, x float64) float64 {
	root := math.Exp(x / 2)
	return factor * root * root
}

func expGo(x float64) float64 {
	if x > nearOverflow {
		return scaledExp(1, x)
	}
	return math.Exp(x)
}

func sinhGo(x float64) float64 {
	if size := math.Abs(x); size > nearOverflow {
		return scaledExp(math.Copysign(0.5, x), size)
	}
	return math.Sinh(x)
}

func coshGo(x float64) float64 {
	if size := math.Abs(x); size > nearOverflow {
		return scaledExp(0.5, size)
	}
	return math.Cosh(x)
}

// logGo rescales a subnormal argument, which math.Log gets wrong on amd64.
func logGo(x float64) float64 {
	if x < 0x1p-1022 {
		return math.Log(x*0x1p64) - 64*math.Ln2
	}
	return math.Log(x)
}

func (f elementary) apply(dst, x []float64) {
	needLen(x, len(dst))
	if !simd.AVX2 {
		f.applyGo(dst, x)
		return
	}
	for i := 0; i < len(dst); {
		i += f.vector(&dst[i], &x[i], len(dst)-i)
		// The neighbours of a declined argument must get the bits that they get anywhere else.
		for end := min(i+lanes, len(dst)); i < end; i++ {
			if f.vector(&dst[i], &x[i], 1) == 0 {
				dst[i] = twins[f](x[i])
			}
		}
	}
}

func (f elementary) applyGo(dst, x []float64) {
	twin := twins[f]
	for i := range dst {
		dst[i] = twin(x[i])
	}
}

func (f elementary) vector(dst, x *float64, n int) (done int) {
	switch f {
	case exp:
		return expAVX2(dst, x, n)
	case log:
		return logAVX2(dst, x, n)
	case sin:
		return sinAVX2(dst, x, n)
	case cos:
		return cosAVX2(dst, x, n)
	case tanh:
		return tanhAVX2(dst, x, n)
	case sinh:
		return sinhAVX2(dst, x, n)
	default:
		return coshAVX2(dst, x, n)
	}
}
