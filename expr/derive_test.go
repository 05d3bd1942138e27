package expr

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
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

func TestLeaves(t *testing.T) {
	leaves := Leaves(parseExpr(t, "u''*x + integral(v)*u'(2) - x*integral(v)"), Parameter("k").Mul(u.D(2)))
	require.Len(t, leaves, 5)
	assert.True(t, leaves[2].Integrand.Equal(v))
	for i := range leaves {
		leaves[i].Expr, leaves[i].Integrand = Expr{}, Expr{}
	}
	assert.Equal(t, []Leaf{
		{Kind: DerivativeLeaf, Name: "u", Order: 2}, {Kind: VariableLeaf, Name: "x"}, {Kind: IntegralLeaf},
		{Kind: PointLeaf, Name: "u", Order: 1, Point: 2}, {Kind: ParameterLeaf, Name: "k"},
	}, leaves)
	assert.Equal(t, "point value LeafKind(9)", PointLeaf.String()+" "+LeafKind(9).String())
}

func TestIsLinear(t *testing.T) {
	for text, want := range map[string]bool{
		"sin(x)*u' - u/x + exp(x)": true, "-(u + 1)*v^2": true, "u^1": true, "x": true, "abs(x)*u": true,
		"integral(x*u)": true, "integral(u^2)": false,
		"u*u'": false, "u^2": false, "1/u": false, "abs(u)": false, "(u < 0)": false, "2^u": false, "max(u, 0)": false,
	} {
		assert.Equal(t, want, IsLinear(parseExpr(t, text), []Expr{u, u.D(1)}), text)
	}
}

func TestIsolate(t *testing.T) {
	for text, want := range map[string]string{
		"u' - sin(u)": "sin(u)", "u' + u - x": "x - u", "v*u' - u": "u/v", "x - u'": "x", "u' + u": "-u", "u'": "0",
		"u'^2 - 1": "<absent>", "u - 1": "<absent>", "u' - u'": "<absent>",
	} {
		got, ok := Isolate(parseExpr(t, text), u.D(1))
		assert.Equal(t, want, got.String(), text)
		assert.Equal(t, !got.IsAbsent(), ok, text)
	}
}

func TestSubstitute(t *testing.T) {
	e := parseExpr(t, "u/v + integral(u)*u' + sin(x)*3")
	assert.Equal(t, "v/u + integral(v)*u' + x*4", Substitute(e, []Expr{u, v, Sin(x), Const(3)}, []Expr{v, u, x, Const(4)}).String())
	assert.Equal(t, "sin(x)*3", Substitute(e, []Expr{u}, []Expr{Const(0)}).String())
}

func TestSwitches(t *testing.T) {
	e := parseExpr(t, "(x > 1)*abs(u) + (x <= 1)*sign(u) + max(floor(x), v)*min(v, floor(x)) + (2 >= abs(u))")
	var args []string
	for _, s := range Switches(e) {
		args = append(args, s.Arg.String())
		assert.Equal(t, s.Arg.Equal(x), s.Integer)
	}
	assert.Equal(t, []string{"x - 1", "u", "x", "floor(x) - v", "abs(u) - 2"}, args)

	frozen, switches := Freeze(e)
	require.Len(t, switches, len(args))
	for _, at := range [][3]float64{{0.5, -3, 2}, {1, 0, 1}, {2.5, 2, -1}, {-1.5, 1, -2}} {
		held := frozen[0]
		var branches, sides []Expr
		for _, s := range switches {
			arg, side := valueAt(t, Substitute(s.Arg, branches, sides), at[0], at[1], at[2]), sign
			if s.Integer {
				side = math.Floor
			}
			branches, sides = append(branches, s.Branch), append(sides, Const(side(arg)))
		}
		held = Substitute(held, branches, sides)
		assert.Empty(t, Switches(held))
		assert.Equal(t, valueAt(t, e, at[0], at[1], at[2]), valueAt(t, held, at[0], at[1], at[2]), "at %v", at)
	}
}
