package cheb_test

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/cheb"
)

type complex1 = func(float64) complex128

func spiral(rate complex128) complex1 {
	return func(x float64) complex128 { return cmplx.Exp(rate * complex(x, 0)) }
}

func assertComplex(t *testing.T, want complex1, f *cheb.Complex, tol float64) {
	t.Helper()
	a, b := f.Interval()
	xs := spread(101, a, b)
	values := make([]complex128, len(xs))
	f.AtAll(values, xs)
	for i, x := range xs {
		require.LessOrEqual(t, max(cmplx.Abs(values[i]-want(x)), cmplx.Abs(f.At(x)-want(x))), tol*(1+cmplx.Abs(want(x))), "at %g of %v", x, f)
	}
}

func TestComplexExampleOfThePaper(t *testing.T) {
	calls := map[float64]int{}
	f := must(cheb.NewComplex(func(x float64) complex128 { calls[x]++; return cmplx.Sin(1 / complex(x, 0.03)) }, -1, 1, nil))
	assert.InEpsilon(t, 4441, f.Len(), 0.04)
	assert.Len(t, f.Coeffs(), f.Len())
	assert.Equal(t, f.Len(), f.Neg().Len())
	assert.InEpsilon(t, -math.Sinh(1/0.03), imag(f.At(0)), 1e-13)
	assert.Equal(t, 1, calls[0])
}

func TestComplexConstruction(t *testing.T) {
	nearlyReal := func(x float64) complex128 { return spiral(30i)(x) * spiral(1-30i)(x) }
	assert.Equal(t, 1, must(cheb.NewComplex(nearlyReal, -1, 1, nil)).Imag().Len())

	circle := must(cheb.NewComplex(spiral(1i), 0, 2*math.Pi, periodic))
	assert.True(t, circle.IsPeriodic())
	for k, want := range []complex128{0, 1, 1i} {
		assert.Less(t, cmplx.Abs(circle.Coeffs()[k]-want), 4*eps)
	}

	corner := func(x float64) complex128 { return complex(math.Abs(x), step(x >= 0.5)) }
	assert.Equal(t, []float64{-1, 0, 0.5, 1}, must(cheb.NewComplex(corner, -1, 1, split)).Breakpoints())
	best, err := cheb.NewComplex(corner, -1, 1, &cheb.Options{MaxLen: 257})
	assert.ErrorIs(t, err, cheb.ErrUnresolved)
	assert.NotNil(t, best)
}

func TestComplexAlgebra(t *testing.T) {
	const α, β = 1 + 5i, -0.5 - 2i
	f, g := must(cheb.NewComplex(spiral(α), 0, 1, nil)), must(cheb.NewComplex(spiral(β), 0, 1, breaksAt(0.4)))
	x := must(cheb.FromParts(must(cheb.Identity(0, 1)), nil))
	for name, c := range map[string]struct {
		got  *cheb.Complex
		want complex1
	}{
		"sum":            {must(f.Add(g)), func(x float64) complex128 { return spiral(α)(x) + spiral(β)(x) }},
		"product":        {must(f.Mul(g)), spiral(α + β)},
		"quotient":       {must(f.Div(g)), spiral(α - β)},
		"pole":           {must(f.Div(x)), func(x float64) complex128 { return spiral(α)(x) / complex(x, 0) }},
		"conjugate":      {f.Conj(), spiral(cmplx.Conj(α))},
		"derivative":     {must(f.Derivative().Sub(must(f.Scale(α - 1)))), spiral(α)},
		"antiderivative": {must(f.Antiderivative()), func(x float64) complex128 { return (spiral(α)(x) - 1) / α }},
		"composition":    {must(must(x.Scale(α)).Compose(cmplx.Exp, nil)), spiral(α)},
		"simplified":     {must(f.Simplify(nil)), spiral(α)},
		"convolution":    {must(must(f.Convolve(g)).Restrict(0, 1)), func(x float64) complex128 { return (spiral(α)(x) - spiral(β)(x)) / (α - β) }},
	} {
		t.Run(name, func(t *testing.T) { assertComplex(t, c.want, c.got, 1e-12) })
	}
	integral := func(rate complex128) complex128 { return (cmplx.Exp(rate) - 1) / rate }
	assert.Less(t, cmplx.Abs(f.Integral()-integral(α))+cmplx.Abs(f.Mean()-integral(α)), 1e-15)
	assert.Less(t, cmplx.Abs(must(f.Inner(g))-integral(cmplx.Conj(α)+β)), 1e-15)
	assert.InEpsilon(t, math.Sqrt(real(integral(2))), f.Norm(), 1e-15)
	assertFun(t, math.Exp, must(f.Abs()), 1e-14)
}

func TestComplexRoots(t *testing.T) {
	f := must(cheb.NewComplex(func(x float64) complex128 { return spiral(1i)(x) - 1 }, 0, 13, nil))
	assertPoints(t, multiples(2*math.Pi, 0, 2), f.Roots(), 1e-14)
	assertFun(t, func(x float64) float64 { return 2 * math.Abs(math.Sin(x/2)) }, must(f.Abs()), 1e-11)

	turning := must(cheb.NewComplex(func(x float64) complex128 { return spiral(2i)(x) * complex(math.Sin(5*x), 0) }, -1, 1, nil))
	assertPoints(t, multiples(math.Pi/5, -1, 1), turning.Roots(), 1e-14)
	packet := must(cheb.NewComplex(func(x float64) complex128 { return cmplx.Exp(complex(-x*x, 9*x)) }, -8, 8, nil))
	assert.Empty(t, packet.Roots())
	assertPoints(t, []float64{0}, must(cheb.FromParts(must(cheb.Identity(-1, 1)), nil)).Roots(), 0)
}
