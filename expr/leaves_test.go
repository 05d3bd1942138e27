package expr

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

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

func TestDivisors(t *testing.T) {
	m, err := Parse("x in [0, 1]; u'' = 1/(x*u*(1 - u)^2) + (u + x)^-3 + tan(u') + 2/u + u^2/(1 + x) + 1/(u^2 + exp(u))")
	require.NoError(t, err)
	var got []string
	for _, divisor := range Divisors(m.Equations[0], Expr{}) {
		got = append(got, divisor.String())
	}
	assert.ElementsMatch(t, []string{"u", "1 - u", "u + x", "cos(u')"}, got)
}

func TestTransitions(t *testing.T) {
	e := parseExpr(t, "exp(-9*x^2)*tanh(-9*x^2) + u/(1 + x) + exp(x*u) + integral(u*sech(x)) + x^3 + (2 - x)^-1 + sin(5*x)")
	got := map[string]bool{}
	transitions := Transitions(e, Expr{})
	for _, transition := range transitions {
		got[transition.Arg.String()] = transition.Relative
	}
	assert.Equal(t, map[string]bool{"-9*x^2": false, "1 + x": true, "x": false, "x*u": false, "2 - x": true}, got)
	assert.Len(t, transitions, len(got))
}
