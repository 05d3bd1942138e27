package cheb

import (
	"cmp"
	"math"
	"math/cmplx"

	"github.com/chebgo/chebgo/internal/series"
)

// eachPart applies a real operation to the real parts of the operands, and to the imaginary ones.
func eachPart(op func(part func(*Complex) *Fun) (*Fun, error)) (*Complex, error) {
	re, errRe := op((*Complex).Real)
	im, errIm := op((*Complex).Imag)
	if re == nil || im == nil {
		return nil, cmp.Or(errRe, errIm)
	}
	result, err := FromParts(re, im)
	return result, cmp.Or(err, errRe, errIm)
}

// Add returns f + g.
func (f *Complex) Add(g *Complex) (*Complex, error) {
	return eachPart(func(part func(*Complex) *Fun) (*Fun, error) { return part(f).Add(part(g)) })
}

// Sub returns f - g.
func (f *Complex) Sub(g *Complex) (*Complex, error) {
	return eachPart(func(part func(*Complex) *Fun) (*Fun, error) { return part(f).Sub(part(g)) })
}

// Restrict returns f on [a, b].
func (f *Complex) Restrict(a, b float64) (*Complex, error) {
	return eachPart(func(part func(*Complex) *Fun) (*Fun, error) { return part(f).Restrict(a, b) })
}

// Antiderivative returns the integral of f from the left end to x.
func (f *Complex) Antiderivative() (*Complex, error) {
	return eachPart(func(part func(*Complex) *Fun) (*Fun, error) { return part(f).Antiderivative() })
}

// Simplify chops both parts at the scale of the larger, as Fun.Simplify does.
func (f *Complex) Simplify(opts *Options) (*Complex, error) {
	if err := cmp.Or(check(f.Real(), f.Imag()), opts.check()); err != nil {
		return nil, err
	}
	o := opts.given()
	o.Scale = max(o.Scale, f.re.smoothSize(), f.im.smoothSize())
	return eachPart(func(part func(*Complex) *Fun) (*Fun, error) { return part(f).Simplify(&o) })
}

// Derivative returns f′.
func (f *Complex) Derivative() *Complex { return &Complex{f.re.Derivative(), f.im.Derivative()} }

// Conj returns the complex conjugate of f.
func (f *Complex) Conj() *Complex { return &Complex{f.re, f.im.Neg()} }

// Neg returns -f.
func (f *Complex) Neg() *Complex { return &Complex{f.re.Neg(), f.im.Neg()} }

// Scale returns c·f. It mixes the two parts, so unlike Fun.Scale it can fail.
func (f *Complex) Scale(c complex128) (*Complex, error) {
	if err := check(f.Real(), f.Imag()); err != nil {
		return nil, err
	}
	turned := &Complex{f.im.Neg(), f.re} // i·f
	return eachPart(func(part func(*Complex) *Fun) (*Fun, error) {
		return Combine([]float64{real(c), imag(c)}, []*Fun{part(f), part(turned)})
	})
}

// Mul returns f·g.
func (f *Complex) Mul(g *Complex) (*Complex, error) { return f.bilinear(g, (*Fun).Mul) }

// Convolve returns the convolution of f and g, as Fun.Convolve does.
func (f *Complex) Convolve(g *Complex) (*Complex, error) { return f.bilinear(g, (*Fun).Convolve) }

// bilinear extends a product of real functions to complex ones.
func (f *Complex) bilinear(g *Complex, product func(f, g *Fun) (*Fun, error)) (*Complex, error) {
	timesG := func(h *Fun) (*Complex, error) {
		return eachPart(func(part func(*Complex) *Fun) (*Fun, error) { return product(h, part(g)) })
	}
	first, err := timesG(f.Real())
	if err != nil {
		return nil, err
	}
	second, err := timesG(f.Imag())
	if err != nil {
		return nil, err
	}
	return first.Add(&Complex{second.im.Neg(), second.re})
}

// Div returns f/g, with poles at the real roots of g.
func (f *Complex) Div(g *Complex) (*Complex, error) {
	parts, err := Align(f.Real(), f.Imag(), g.Real(), g.Imag())
	if err != nil {
		return nil, err
	}
	if g.regular() && !f.re.HasExponents() && !f.im.HasExponents() {
		return resampleComplex(func(x float64) complex128 { return f.At(x) / g.At(x) }, nil, parts...)
	}
	// Only real division can place poles. It squares the divisor's condition, so it comes second.
	square, unit, err := g.squaredAbs()
	if err != nil {
		return nil, err
	}
	numerator, err := f.Mul(&Complex{g.re.Scale(1 / unit / unit), g.im.Scale(-1 / unit / unit)})
	if err != nil {
		return nil, err
	}
	return eachPart(func(part func(*Complex) *Fun) (*Fun, error) { return part(numerator).Div(square) })
}

// Abs returns |f|.
func (f *Complex) Abs() (*Fun, error) {
	if err := check(f.Real(), f.Imag()); err != nil {
		return nil, err
	}
	if f.regular() {
		return resample(func(dst, xs []float64) {
			values := make([]complex128, len(xs))
			f.AtAll(values, xs)
			for i, z := range values {
				dst[i] = cmplx.Abs(z)
			}
		}, nil, f.re, f.im)
	}
	square, unit, err := f.squaredAbs()
	if err != nil {
		return nil, err
	}
	abs, err := square.Sqrt()
	if abs == nil {
		return nil, err
	}
	return abs.Scale(unit), err
}

// regular reports whether f has neither roots nor exponents.
func (f *Complex) regular() bool {
	return !f.re.HasExponents() && !f.im.HasExponents() && len(f.Roots()) == 0
}

// squaredAbs returns |f/unit|², for a unit that keeps it in range.
func (f *Complex) squaredAbs() (square *Fun, unit float64, err error) {
	unit = series.Unit(max(f.re.size(), f.im.size()))
	scaled := &Complex{f.re.Scale(1 / unit), f.im.Scale(1 / unit)}
	product, err := scaled.Mul(scaled.Conj())
	return product.Real(), unit, err
}

// Compose returns g(f(x)), as Fun.Compose does. For a real f, see FromParts.
func (f *Complex) Compose(g func(complex128) complex128, opts *Options) (*Complex, error) {
	if err := check(f.Real(), f.Imag()); err != nil {
		return nil, err
	}
	if g == nil {
		return nil, invalid("the outer function is nil")
	}
	return resampleComplex(func(x float64) complex128 { return g(f.At(x)) }, opts, f.re, f.im)
}

func resampleComplex(f func(float64) complex128, opts *Options, sources ...*Fun) (*Complex, error) {
	return buildComplex(f, sources[0].domain(), opts, func(part func(dst, xs []float64), opts *Options) (*Fun, error) {
		return resample(part, opts, sources...)
	})
}

// Integral returns the integral of f over its interval.
func (f *Complex) Integral() complex128 { return complex(f.re.Integral(), f.im.Integral()) }

// Mean returns the integral of f divided by the width of its interval.
func (f *Complex) Mean() complex128 { return complex(f.re.Mean(), f.im.Mean()) }

// Norm returns the square root of the integral of |f|².
func (f *Complex) Norm() float64 { return math.Hypot(f.re.Norm(), f.im.Norm()) }

// Inner returns the integral of the conjugate of f times g.
func (f *Complex) Inner(g *Complex) (complex128, error) {
	if err := check(f.Real(), f.Imag()); err != nil {
		return cmplx.NaN(), err
	}
	product, err := f.Conj().Mul(g)
	if err != nil {
		return cmplx.NaN(), err
	}
	return product.Integral(), cmp.Or(product.re.checkIntegrable(), product.im.checkIntegrable())
}
