package expr

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/cheb"
)

// The truth is Im f(a + ih)/h, which has no cancellation, or else a closed form.
func TestElementaryFunctionsAndSlopes(t *testing.T) {
	const a, h = 0.375, 1e-20
	for text, f := range map[string]func(complex128) complex128{
		"sin(u)": cmplx.Sin, "cos(u)": cmplx.Cos, "tan(u)": cmplx.Tan, "sinh(u)": cmplx.Sinh, "cosh(u)": cmplx.Cosh,
		"tanh(u)": cmplx.Tanh, "exp(u)": cmplx.Exp, "log(u)": cmplx.Log,
		"sech(u)":  func(z complex128) complex128 { return 1 / cmplx.Cosh(z) },
		"expm1(u)": func(z complex128) complex128 { return cmplx.Exp(z) - 1 },
		"log1p(u)": func(z complex128) complex128 { return cmplx.Log(1 + z) },
		"sqrt(u)":  func(z complex128) complex128 { return cmplx.Pow(z, 0.5) },
		"cbrt(u)":  func(z complex128) complex128 { return cmplx.Pow(z, 1.0/3) },
		"u^u":      func(z complex128) complex128 { return cmplx.Pow(z, z) },
		"3^u":      func(z complex128) complex128 { return cmplx.Pow(3, z) },
		"u^-2.5":   func(z complex128) complex128 { return cmplx.Pow(z, -2.5) },
		"u^0.7":    func(z complex128) complex128 { return cmplx.Pow(z, 0.7) },
		"u^37":     func(z complex128) complex128 { return cmplx.Pow(z, 37) },
	} {
		e, want := parseExpr(t, text), f(complex(a, h))
		assertClose(t, real(want), valueAt(t, e, 0, a, 0), 1e-14, text)
		assertClose(t, imag(want)/h, valueAt(t, Partial(e, u), 0, a, 0), 1e-14, "slope of "+text)
	}
	gauss := 2 / math.SqrtPi * math.Exp(-a*a)
	for text, want := range map[string][2]float64{
		"asin(sin(u))": {a, 1}, "acos(cos(u))": {a, 1}, "atan(tan(u))": {a, 1},
		"asinh(sinh(u))": {a, 1}, "acosh(cosh(u))": {a, 1}, "atanh(tanh(u))": {a, 1},
		"erf(u)": {math.Erf(a), gauss}, "erfc(u)": {math.Erfc(a), -gauss},
	} {
		e := parseExpr(t, text)
		assertClose(t, want[0], valueAt(t, e, 0, a, 0), 1e-14, text)
		assertClose(t, want[1], valueAt(t, Partial(e, u), 0, a, 0), 1e-14, "slope of "+text)
	}
}

func TestSlopesAtAwkwardPlaces(t *testing.T) {
	for _, c := range []struct {
		text     string
		at, want float64
	}{
		{"u^2", 0, 0}, {"u^2", -3, -6}, {"u^5", 0, 0}, {"u^5", -2, 80}, {"u^101", -1, 101}, {"u^1.5", 0, 0},
		{"u^(v + 2)", -3, -6}, {"u^v", 0, 0}, {"v^u", 2, 0}, {"0^u", 2, 0},
		{"abs(u)", 0, 0}, {"abs(u)", -2, -1}, {"u*abs(u)^0.5", 0, 0}, {"u*sqrt(u)", 0, 0}, {"u*sqrt(u^2 + v^2)", 0, 0},
		{"sign(u) + floor(u) + (u < 0)", 0, 0}, {"min(u, 0)", 0, 1}, {"max(2*u, u)", -1, 1},
		{"sqrt(max(u, 0))", -1, 0}, {"max(1, log(u))", 0, 0}, {"min(exp(u), 1)", 1000, 0},
		{"tanh(u)", 1000, 0}, {"tanh(u)", 30, 4 * math.Exp(-60)}, {"sech(u)", -1000, 0}, {"1/cosh(u)^2", 1000, 0},
		{"1/(1 + exp(u))", 1000, 0}, {"atan(exp(u))", 1000, 0}, {"exp(-1/u)", 0, 0}, {"erf(u)", 1e200, 0},
		{"asinh(u)", 1e200, 1e-200}, {"acosh(u)", 1e200, 1e-200},
		{"u*(u/1e100)", 1e200, 2e100}, {"u*(u/1e-100)", 1e-200, 2e-100}, {"1e200/u", 1e200, -1e-200}, {"1e-200/u", 1e-200, -1e200},
		{"(u - 10003)^2", 10003 + 0x1p-30, 0x1p-29},
		{"sqrt(u)", 0, math.Inf(1)}, {"u*sqrt(u)", -1, math.NaN()},
	} {
		assertClose(t, c.want, valueAt(t, Partial(parseExpr(t, c.text), u), 0, c.at, 0), 1e-13, c.text)
	}
}

func TestValuesAtAwkwardPlaces(t *testing.T) {
	for _, text := range []string{"exp(-1/(1 - u^2))", "exp(-1/(0 - v))", "exp(-1/(u - 1))*exp(-1/(1 - u))"} {
		assert.Zero(t, valueAt(t, parseExpr(t, text), 0, 1, 0), text)
	}
	for _, text := range []string{"(u < 0)", "(u >= 0)", "sign(u)", "min(u, 1)", "max(1, u)", "floor(u)", "u^v", "1^u"} {
		assert.True(t, math.IsNaN(valueAt(t, parseExpr(t, text), 0, math.NaN(), 0)), text)
	}
}

func TestHighTotalDerivative(t *testing.T) {
	// The k-th derivative of exp(x)·sin(x) is 2^(k/2)·exp(x)·sin(x + kπ/4).
	got := valueAt(t, Exp(x).Mul(Sin(x)).D(20), 0.5, 0, 0)
	assertClose(t, -1024*math.Exp(0.5)*math.Sin(0.5), got, 1e-12, "20th derivative")
}

func TestCall(t *testing.T) {
	for _, at := range []float64{0, 1e-30, 1e-3, 2, -30} {
		assertClose(t, math.Exp(at), valueAt(t, Partial(Call(math.Exp, u), u), 0, at, 0), 1e-5, "exp")
	}
	for _, at := range []float64{1e-100, 1e100} {
		assertClose(t, 1/at, valueAt(t, Partial(Call(math.Log, u), u), 0, at, 0), 1e-7, "log")
	}
	edge := func(s float64) float64 { return s + math.Pow(s, 2.5) }
	assertClose(t, 1, valueAt(t, Partial(Call(edge, u), u), 0, 0, 0), 1e-5, "at the edge of the domain")

	exact := Call(math.Sin, x.Scale(2), math.Cos)
	assert.Equal(t, 2*math.Cos(6), valueAt(t, exact.D(1), 3, 0, 0))
	assert.Error(t, exact.D(2).Err())
	assert.True(t, exact.At(1).Equal(Const(math.Sin(2))))
	assert.Equal(t, math.Sin(1)-math.Cos(1), valueAt(t, Call(math.Sin, x).Sub(Call(math.Cos, x)), 1, 0, 0))
	assert.True(t, math.IsNaN(valueAt(t, Partial(Call(math.Sqrt, u), u), 0, -1, 0)))
}

func TestJacobian(t *testing.T) {
	rows := Jacobian([]Expr{parseExpr(t, "u*v + integral(u)"), parseExpr(t, "x*u'' - u(0)")}, []Expr{u, u.D(2), u.At(0), Integral(u)})
	assert.Equal(t, []string{"v", "0", "0", "1"}, texts(rows[0]))
	assert.Equal(t, []string{"0", "x", "-1", "0"}, texts(rows[1]))
}

func TestFun(t *testing.T) {
	smooth, err := cheb.New(math.Exp, -2, 2, &cheb.Options{Breakpoints: []float64{0.5}})
	require.NoError(t, err)
	e := Fun(smooth, x.Scale(2))
	assert.True(t, e.Equal(Fun(smooth, x.Scale(2))))
	assertClose(t, 4*math.Exp(1.5), valueAt(t, e.D(2), 0.75, 0, 0), 1e-11, "second derivative")
	assert.True(t, math.IsNaN(valueAt(t, e, 3, 0, 0)))
	require.Len(t, Switches(e), 1)
	assert.Equal(t, "2*x - 0.5", Switches(e)[0].Arg.String())

	kinked, err := cheb.New(math.Abs, -1, 1, &cheb.Options{Breakpoints: []float64{0}})
	require.NoError(t, err)
	assertClose(t, -1, valueAt(t, Fun(kinked, x).D(1), -0.5, 0, 0), 1e-14, "slope of |x|")
	assert.ErrorContains(t, Fun(kinked, x).D(2).Err(), "jump")
	assert.ErrorIs(t, Fun(nil, x).Err(), ErrInvalid)
	assert.ErrorIs(t, Fun(&cheb.Fun{}, x).Err(), ErrInvalid)
}
