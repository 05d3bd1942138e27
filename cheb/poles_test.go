package cheb_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/cheb"
)

func exponents(f *cheb.Fun) (all []float64) {
	for i := range f.NumPieces() {
		left, right := f.Piece(i).Exponents()
		all = append(all, left, right)
	}
	return all
}

func reciprocal(f *cheb.Fun) *cheb.Fun {
	a, b := f.Interval()
	return must(must(cheb.Constant(1, a, b)).Div(f))
}

func TestReciprocalOfThePapersExample(t *testing.T) {
	f := build(paperExample, -1, 1)
	g := reciprocal(f)
	assert.Equal(t, []float64{-1, -1, -1, -1, -1, 0}, exponents(g))
	assertRelative(t, func(x float64) float64 { return 1 / paperExample(x) }, g, 1e-12)
	assert.Equal(t, -inf, g.At(-1))
	assert.Empty(t, g.Roots())
	assert.Equal(t, inf, g.NormInf())
	assert.Equal(t, inf, g.Norm())

	one := must(g.Mul(f))
	assert.False(t, one.HasExponents())
	assertFun(t, constant(1), one, 1e-11)
	assertFun(t, paperExample, reciprocal(g), 1e-12)
}

func TestQuotients(t *testing.T) {
	x := must(cheb.Identity(-1, 2))
	sin := must(x.Sin())
	for name, c := range map[string]struct {
		got       *cheb.Fun
		want      real1
		exponents []float64
	}{
		"removable":   {must(sin.Div(x)), func(x float64) float64 { return math.Sin(x) / x }, []float64{0, 0, 0, 0}},
		"double pole": {reciprocal(must(sin.Mul(sin))), func(x float64) float64 { return math.Pow(math.Sin(x), -2) }, []float64{0, -2, -2, 0}},
		"triple pole": {reciprocal(must(sin.Pow(3))), func(x float64) float64 { return math.Pow(math.Sin(x), -3) }, []float64{0, -3, -3, 0}},
		"tangent":     {must(x.Tan()), math.Tan, []float64{0, -1, -1, 0}},
		"derivative":  {must(x.Tan()).Derivative(), func(x float64) float64 { return math.Pow(math.Cos(x), -2) }, []float64{0, -2, -2, 0}},
		"sum":         {must(reciprocal(x).Add(sin)), func(x float64) float64 { return 1/x + math.Sin(x) }, []float64{0, -1, -1, 0}},
		"cancelling":  {must(reciprocal(sin).Sub(reciprocal(x))), func(x float64) float64 { return 1/math.Sin(x) - 1/x }, []float64{0, 0, 0, 0}},
		"root":        {must(must(x.Mul(x)).Sqrt()), math.Abs, []float64{0, 0, 0, 0}},
		"cusp":        {must(must(sin.Abs()).Pow(1.0 / 3)), func(x float64) float64 { return math.Cbrt(math.Abs(math.Sin(x))) }, []float64{0, 1.0 / 3, 1.0 / 3, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			assert.Equal(t, c.exponents, exponents(c.got))
			assertRelative(t, c.want, c.got, 1e-10)
		})
	}
	assert.ErrorIs(t, errorOf(x.Div(x.Scale(0))), cheb.ErrNotFinite)
	assert.Error(t, errorOf(x.Div(build(func(x float64) float64 { return math.Exp(-30 * x * x) }, -1, 2))), "the divisor is lost in rounding")
}

func TestExponentsAreFound(t *testing.T) {
	for name, c := range map[string]struct {
		f         real1
		b         float64
		exponents []float64
	}{
		"smooth":       {math.Sin, 1, []float64{0, 0}},
		"fractions":    {func(x float64) float64 { return math.Exp(x) * math.Cbrt(1-x) / math.Sqrt(x) }, 1, []float64{-0.5, 1.0 / 3}},
		"irrational":   {func(x float64) float64 { return math.Pow(x, -1/math.Pi) * math.Cos(9*x) }, 1, []float64{-1 / math.Pi, 0}},
		"rounded pole": {math.Tan, math.Pi / 2, []float64{0, -1}},
		"inner poles":  {math.Tan, 7, []float64{0, -1, -1, -1, -1, 0}},
		"gamma":        {func(x float64) float64 { return math.Gamma(x - 2) }, 4, []float64{-1, -1, -1, -1, -1, 0}},
		"weak inside":  {func(x float64) float64 { return 1 / math.Sqrt(math.Abs(x-0.3)) }, 1, []float64{0, -0.5, -0.5, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			f, err := cheb.New(c.f, 0, c.b, &cheb.Options{FindExponents: true, Split: len(c.exponents) > 2})
			require.NoError(t, err)
			assertPoints(t, c.exponents, exponents(f), 1e-13)
			assertRelative(t, c.f, f, 1e-11)
		})
	}
}

func TestCalculusWithExponents(t *testing.T) {
	weight := must(cheb.New(func(x float64) float64 { return math.Cos(x) / math.Sqrt(1-x*x) }, -1, 1, withExponents(-0.5, -0.5)))
	assert.InEpsilon(t, math.Pi*math.J0(1), weight.Integral(), 1e-14)
	assert.InEpsilon(t, math.Pi*math.J0(1)/2, must(weight.Antiderivative()).At(0), 1e-14)
	assert.InEpsilon(t, math.Pi*math.J0(1)/2, must(weight.IntegralOver(0, 1)), 1e-14)
	assert.ErrorIs(t, errorOf(weight.Inner(weight)), cheb.ErrDivergent)

	x := must(cheb.Identity(0, 4))
	root := must(x.Sqrt())
	assert.Equal(t, 1, root.Len())
	assert.InEpsilon(t, 1e-100, root.At(1e-200), 4*eps)
	assert.Equal(t, []float64{0}, root.Roots())
	assertRelative(t, func(x float64) float64 { return 0.5 / math.Sqrt(x) }, root.Derivative(), 4*eps)
	assertRelative(t, math.Sqrt, must(root.Derivative().Antiderivative()), 4*eps)
	assertRelative(t, func(x float64) float64 { return math.Exp(math.Sqrt(x)) }, must(root.Exp()), 1e-14)
	assert.False(t, must(root.Mul(root)).HasExponents())

	mixed := must(root.Add(reciprocal(root)))
	assert.InEpsilon(t, 16.0/3+4, mixed.Integral(), 1e-14)
	value, at := mixed.Min()
	assert.InDeltaSlice(t, []float64{2, 1}, []float64{value, at}, 1e-12)
	assertPoints(t, []float64{1}, must(reciprocal(root).AddConstant(-1)).Roots(), 1e-14)
}

func TestDivergentIntegralsSaySo(t *testing.T) {
	x := must(cheb.Identity(-1, 1))
	odd, even := reciprocal(x), reciprocal(must(x.Mul(x)))
	assert.True(t, math.IsNaN(odd.Integral()))
	assert.Equal(t, inf, even.Integral())
	assert.Equal(t, -inf, even.Neg().Mean())
	assert.InEpsilon(t, math.Ln10, must(odd.IntegralOver(0.1, 1)), 1e-14)
	assert.InEpsilon(t, 10*math.Ln10, must(reciprocal(must(cheb.Identity(0, 1))).IntegralOver(1e-10, 1)), 1e-14)
	for name, err := range map[string]error{
		"integral":       errorOf(odd.IntegralOver(0, 1)),
		"antiderivative": errorOf(odd.Antiderivative()),
		"convolution":    errorOf(x.Convolve(odd)),
	} {
		assert.ErrorIs(t, err, cheb.ErrDivergent, name)
		assert.ErrorContains(t, err, "pole of order 1 at 0", name)
	}
}
