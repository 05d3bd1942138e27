package cheb_test

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/chebgo/chebgo/cheb"
)

func TestLegendreConversion(t *testing.T) {
	assert.InDeltaSlice(t, []float64{0, 3.0 / 8, 0, 5.0 / 8}, must(cheb.LegendreToChebyshev([]float64{0, 0, 0, 1})), eps)
	assert.InDeltaSlice(t, []float64{-1.0 / 3, 0, 4.0 / 3}, must(cheb.ChebyshevToLegendre([]float64{0, 0, 1})), eps)

	// The generating function of the Legendre polynomials has the coefficients r^k.
	const r = 0.97
	f := build(func(x float64) float64 { return 1 / math.Sqrt((1-r)*(1-r)+2*r*(1-x)) }, -1, 1)
	legendre := must(cheb.ChebyshevToLegendre(f.Coeffs()))
	for k, c := range legendre {
		assert.InDelta(t, math.Pow(r, float64(k)), c, 1e-11, "degree %d", k)
	}
	assert.InDeltaSlice(t, f.Coeffs(), must(cheb.LegendreToChebyshev(legendre)), 1e-13)
}

func TestConvolveAgainstClosedForm(t *testing.T) {
	for _, c := range []struct{ rate, a, b, c, d float64 }{
		{3, -1, 1, -1, 1}, {3, 0, 1.3, 2, 3}, {3, 0, 3, -1, 0}, {200, 0, 2.7, 0, 1}, {5, 0, 1, 0, 7.77}, {40, 0, 1, 0, 1e-7},
	} {
		// The integral of sin(rate·y)·exp(x-y) over the y that both intervals allow.
		want := func(x float64) float64 {
			lo, hi := max(c.a, x-c.d), min(c.b, x-c.c)
			z := complex(-1, c.rate)
			length := min(hi-lo, c.d-c.c)
			if x-c.d > c.a && x-c.c < c.b {
				length = c.d - c.c
			}
			return imag(cmplx.Exp(z*complex(lo+length/2, 0)+complex(x, 0)) * 2 * cmplx.Sinh(z*complex(length/2, 0)) / z)
		}
		f, g := build(wave(c.rate), c.a, c.b), build(math.Exp, c.c, c.d)
		assertFun(t, want, must(f.Convolve(g)), 1e-14*c.rate)
		assertFun(t, want, must(g.Convolve(f)), 1e-14*c.rate)
	}
}

func TestConvolvingBoxesGivesBSplines(t *testing.T) {
	box := must(cheb.Constant(10, 0, 0.1))
	hat := must(box.Convolve(box))
	spline := must(hat.Convolve(hat))
	assertPoints(t, multiples(0.1, 0, 4), spline.Breakpoints(), eps)
	assert.Equal(t, 16, spline.Len())
	assert.InDeltaSlice(t, []float64{10.0 / 6, 40.0 / 6, 1}, []float64{spline.At(0.1), spline.At(0.2), spline.Integral()}, 1e-14)
}

func TestConvolveWithAWeakPole(t *testing.T) {
	x := must(cheb.Identity(0, 1))
	half := must(must(reciprocal(must(x.Sqrt())).Convolve(x)).Restrict(0, 1))
	assertFun(t, func(x float64) float64 { return 4 * math.Pow(x, 1.5) / 3 }, half, 1e-14)
}

func TestConvolvePeriodic(t *testing.T) {
	on := func(f real1) *cheb.Fun { return must(cheb.New(f, 1, 1+2*math.Pi, periodic)) }
	f := on(func(x float64) float64 { return 1 + math.Sin(x) + math.Cos(3*x) })
	g := on(func(x float64) float64 { return 2 + math.Cos(x) + math.Sin(3*x) + math.Sin(4*x) })
	assertFun(t, func(x float64) float64 { return math.Pi * (4 + math.Sin(x) + math.Sin(3*x)) }, must(f.ConvolvePeriodic(g)), 1e-14)
	assert.ErrorIs(t, errorOf(f.ConvolvePeriodic(g.Chebyshev())), cheb.ErrInvalid)
}
