package cheb_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/cheb"
)

const eps = 0x1p-52

var (
	nan, inf = math.NaN(), math.Inf(1)

	split    = &cheb.Options{Split: true}
	periodic = &cheb.Options{Periodic: true}
)

type real1 = func(float64) float64

// must returns a result that the test needs in order to go on.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// errorOf returns the error of a call.
func errorOf[T any](_ T, err error) error { return err }

func build(f real1, a, b float64) *cheb.Fun { return must(cheb.New(f, a, b, nil)) }

func breaksAt(points ...float64) *cheb.Options { return &cheb.Options{Breakpoints: points} }

func withExponents(left, right float64) *cheb.Options {
	return &cheb.Options{Exponents: [][2]float64{{left, right}}}
}

// paperExample is the function that runs through Aurentz and Trefethen's paper.
func paperExample(x float64) float64 { return 3*math.Exp(-1/(x+1)) - (x + 1) }

func wave(rate float64) real1 { return func(x float64) float64 { return math.Sin(rate * x) } }

func sign(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(1, x)
}

func step(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

// spread returns n points of [a, b] that lie on no grid.
func spread(n int, a, b float64) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = a + (b-a)*(float64(i)+1/math.E)/float64(n)
	}
	return xs
}

// assertFun compares f with the truth, to within tol times the truth's greatest magnitude.
func assertFun(t *testing.T, want real1, f *cheb.Fun, tol float64) {
	t.Helper()
	a, b := f.Interval()
	worst, scale := 0.0, 0.0
	for _, x := range spread(257, a, b) {
		worst, scale = max(worst, math.Abs(f.At(x)-want(x))), max(scale, math.Abs(want(x)))
	}
	assert.LessOrEqual(t, worst, tol*scale, "error of %v", f)
}

// assertRelative compares f with the truth point by point, as befits a function with poles.
func assertRelative(t *testing.T, want real1, f *cheb.Fun, tol float64) {
	t.Helper()
	a, b := f.Interval()
	for _, x := range spread(101, a, b) {
		require.InDelta(t, want(x), f.At(x), tol*(1+math.Abs(want(x))), "at %g of %v", x, f)
	}
}

func assertPoints(t *testing.T, want, got []float64, tol float64) {
	t.Helper()
	if assert.Len(t, got, len(want)) && len(want) > 0 {
		assert.InDeltaSlice(t, want, got, tol)
	}
}

// kinds returns a function of each kind on [0, 1].
func kinds() map[string]*cheb.Fun {
	return map[string]*cheb.Fun{
		"constant": must(cheb.Constant(-0.1, 0, 1)),
		"smooth":   build(math.Exp, 0, 1),
		"pieces":   must(cheb.New(func(x float64) float64 { return sign(x-0.3) * math.Exp(x) }, 0, 1, breaksAt(0.3))),
		"periodic": must(cheb.New(func(x float64) float64 { return math.Exp(math.Sin(2 * math.Pi * x)) }, 0, 1, periodic)),
		"singular": must(cheb.New(func(x float64) float64 { return math.Exp(x) * math.Cbrt(1-x) / math.Sqrt(x) }, 0, 1, withExponents(-0.5, 1.0/3))),
	}
}
