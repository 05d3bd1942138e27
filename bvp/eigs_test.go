package bvp_test

import (
	"context"
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/bvp"
)

func sequence(first, count int, term func(k float64) float64) (values []complex128) {
	for k := first; k < first+count; k++ {
		values = append(values, complex(term(float64(k)), 0))
	}
	return values
}

func squares(k float64) float64 { return k * k }

func TestEigenvaluesInClosedForm(t *testing.T) {
	const fixed = "; u(0) = 0; u(pi) = 0"
	for _, c := range []struct {
		name, text string
		near       float64
		want       []complex128
	}{
		{"string", "x in [0, pi]; -u'' = lambda*u" + fixed, 0, sequence(1, 40, squares)},
		{"inside the spectrum", "x in [0, pi]; -u'' = lambda*u" + fixed, 1e6 + 1, sequence(999, 3, squares)},
		{"at an eigenvalue", "x in [0, pi]; -u'' = lambda*u" + fixed, 25, sequence(4, 3, squares)},
		{"zero eigenvalue", "x in [0, pi]; -u'' = lambda*u; u'(0) = 0; u'(pi) = 0", 0, sequence(0, 5, squares)},
		{"far from the shift", "x in [0, pi]; -u'' + 1e6*u = lambda*u" + fixed, 0, sequence(1, 4, func(k float64) float64 { return 1e6 + k*k })},
		{"tiny", "x in [0, pi]; -1e-40*u'' = lambda*u" + fixed, 0, sequence(1, 4, func(k float64) float64 { return 1e-40 * k * k })},
		{"double", "x in [0, 2*pi]; -u'' = lambda*u; periodic", 0, []complex128{0, 1, 1, 4, 4, 9, 9}},
		{"quadruple", "x in [0, 2*pi]; -u'' = lambda*u; -v'' = lambda*v; periodic", 1.2, []complex128{1, 1, 1, 1}},
		{"conjugate pairs", "x in [0, 2*pi]; u'' + 3*u' = lambda*u; periodic", 0, []complex128{-4 - 6i, -4 + 6i, -1 - 3i, -1 + 3i, 0}},
		{"first order", "x in [0, 2*pi]; u' = lambda*u; periodic", 0, []complex128{-3i, -2i, -1i, 0, 1i, 2i, 3i}},
		{"equal real parts", "x in [0, 2*pi]; u' = lambda*u; u(0) = exp(2*pi)*u(2*pi)", 0, []complex128{-1 - 2i, -1 - 1i, -1, -1 + 1i, -1 + 2i}},
		{"not self-adjoint", "x in [0, pi]; -u'' + 6*u' = lambda*u" + fixed, 0, sequence(1, 5, func(k float64) float64 { return 9 + k*k })},
		{"fourth order", "x in [0, pi]; u'''' = -lambda*u''; u''(0) = 0; u''(pi) = 0" + fixed, 0, sequence(1, 6, squares)},
		{"oscillator", "x in [-12, 12]; -u'' + x^2*u = lambda*u; u(-12) = 0; u(12) = 0", 0, sequence(0, 20, func(k float64) float64 { return 2*k + 1 })},
		{"narrow oscillator", "x in [-1, 1]; -1e-8*u'' + (x - 0.3)^2*u = lambda*u; u(-1) = 0; u(1) = 0", 0, sequence(0, 4, func(k float64) float64 { return 1e-4 * (2*k + 1) })},
		{"two distant wells", "x in [-30, 30]; -u'' + min((x + 15)^2, 400*(x - 20)^2 - 18)*u = lambda*u; u(-30) = 0; u(30) = 0", 0, []complex128{1, 2, 3, 5}},
		{"five equal wells", "x in [0, 100]; -u'' + (x - 20*floor(x/20) - 10)^2*u = lambda*u; u(0) = 0; u(100) = 0", 0, []complex128{1, 1, 1, 1, 1, 3, 3}},
		{"zero to rounding", "x in [-10, 10]; -u'' + (x^2 - 1)*u = lambda*u; u(-10) = 0; u(10) = 0", 0, []complex128{0, 2, 4}},
		{"only one, at the shift", "x in [-10, 10]; -u'' + x^2*u = lambda*u; u(-10) = 0; u(10) = 0", 3, []complex128{3}},
		{"hydrogen", "x in [0, 200]; -u'' - 2/x*u = lambda*u; u(0) = 0; u(200) = 0", -1.1, sequence(1, 3, func(k float64) float64 { return -1 / (k * k) })},
		{"in a condition", "x in [0, 1]; u'' = u; u(0) = 0; u'(1) = lambda*u(1)", 0, []complex128{complex(1/math.Tanh(1), 0)}},
	} {
		t.Run(c.name, func(t *testing.T) {
			spectrum, err := bvp.Eigs(context.Background(), parse(t, "eigenvalue lambda; "+c.text), len(c.want), &bvp.EigsOptions{Near: c.near})
			require.NoError(t, err)
			size := max(cmplx.Abs(c.want[0]), cmplx.Abs(c.want[len(c.want)-1]))
			for k, want := range c.want {
				got := spectrum.Values[k]
				require.LessOrEqual(t, cmplx.Abs(got-want), min(1e-11, 100*spectrum.ErrorEstimate)*size, "%v for %v", got, want)
				assert.Equal(t, imag(want) == 0, imag(got) == 0)
			}
		})
	}
}

func TestEigenfunctionsOfAClosure(t *testing.T) {
	p := bvp.Problem{
		Span: []float64{0, math.Pi}, Orders: []int{2}, Constants: []float64{0},
		Residual:   func(r []float64, _ float64, u [][]float64) { r[0] = u[0][2] + u[1][0]*u[0][0] },
		Conditions: []bvp.Condition{bvp.Value(0, 0, 0), bvp.Value(0, math.Pi, 0)},
	}
	for _, method := range []bvp.Method{bvp.Panels, bvp.SingleGrid} {
		spectrum, err := bvp.Eigs(context.Background(), p, 6, &bvp.EigsOptions{Method: method})
		require.NoError(t, err)
		for k, u := range spectrum.U {
			n := float64(k + 1)
			amplitude := math.Copysign(math.Sqrt(2/math.Pi), u[0].At(0.1))
			assert.InDelta(t, n*n, real(spectrum.Values[k]), 1e-11)
			assert.Less(t, relativeError(u[0], func(x float64) float64 { return amplitude * math.Sin(n*x) }), 1e-11)
			assert.Nil(t, spectrum.Imag[k])
		}
	}
}

func TestComplexEigenfunctions(t *testing.T) {
	spectrum, err := bvp.Eigs(context.Background(), parse(t, "x in [0, 2*pi]; eigenvalue s; u'' + 3*u' = s*u; periodic"), 3, nil)
	require.NoError(t, err)
	assert.Equal(t, spectrum.Values[0], cmplx.Conj(spectrum.Values[1]))
	at := func(x float64) complex128 { return complex(spectrum.U[1][0].At(x), spectrum.Imag[1][0].At(x)) }
	assert.InDelta(t, 0, cmplx.Abs(at(2)/at(0)-cmplx.Exp(2i)), 1e-12)
	assert.InDelta(t, 1/math.Sqrt(2*math.Pi), cmplx.Abs(at(1)), 1e-12)
	assert.True(t, spectrum.U[1][0].IsPeriodic())
}

func TestEigsRefuses(t *testing.T) {
	const ends = "; u(0) = 0; u(1) = 0"
	for text, want := range map[string]error{
		"u'' = lambda*u; u(0) = 0; u'(0) = 0":          bvp.ErrUnresolved,
		"u'' + 200*u' = lambda*u" + ends:               bvp.ErrUnresolved,
		"u'' = u; u(0) = 0; u'(1) = lambda*u(1)":       bvp.ErrUnresolved,
		"u'' + sqrt(x - 0.5)*u = lambda*u" + ends:      bvp.ErrNotFinite,
		"u'' = lambda^2*u" + ends:                      bvp.ErrInvalid,
		"u'' = lambda*u + 1" + ends:                    bvp.ErrInvalid,
		"u'' = lambda*u + u^3" + ends:                  bvp.ErrInvalid,
		"u'' = lambda*u; u(0) = 0; u(1) = 1":           bvp.ErrInvalid,
		"u'' = lambda*u + u(0.5); u(0) = 0; u'(1) = 0": bvp.ErrInvalid,
	} {
		p, err := bvp.Parse("x in [0, 1]; eigenvalue lambda; " + text)
		if err == nil {
			_, err = bvp.Eigs(context.Background(), p, 3, nil)
		}
		assert.ErrorIs(t, err, want, text)
	}
	p := parse(t, "x in [0, 1]; eigenvalue lambda; u'' = lambda*u"+ends)
	for _, count := range []int{-1, 0, 1 << 20} {
		_, err := bvp.Eigs(context.Background(), p, count, nil)
		assert.ErrorIs(t, err, bvp.ErrInvalid)
	}
	_, err := bvp.Eigs(context.Background(), p, 1, &bvp.EigsOptions{Near: math.NaN()})
	assert.ErrorIs(t, err, bvp.ErrInvalid)
	_, err = bvp.Solve(context.Background(), p, nil)
	assert.ErrorIs(t, err, bvp.ErrInvalid)
	_, err = bvp.Eigs(context.Background(), parse(t, bratuText), 1, nil)
	assert.ErrorIs(t, err, bvp.ErrInvalid)
}
