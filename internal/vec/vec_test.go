package vec

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/guard"
)

const (
	eps = 0x1p-52
	// maxLen takes every unrolled loop through two rounds and all of its remainders.
	maxLen = 70
)

// same compares to the bit, but takes all NaNs as one.
func same(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

type binary func(dst, x, y []float64)

func scaled(f func([]float64, float64, []float64)) binary {
	return func(dst, x, _ []float64) { f(dst, 0.3, x) }
}

var arithmetic = []struct {
	name         string
	kernel, twin binary
	exact        func(dst, x, y float64) float64
	tol          float64 // for the products that may or may not be fused
}{
	{"Add", Add, addGo, func(_, x, y float64) float64 { return x + y }, 0},
	{"Sub", Sub, subGo, func(_, x, y float64) float64 { return x - y }, 0},
	{"Mul", Mul, mulGo, func(_, x, y float64) float64 { return x * y }, 0},
	{"Div", Div, divGo, func(_, x, y float64) float64 { return x / y }, 0},
	{"Scale", scaled(Scale), scaled(scaleGo), func(_, x, _ float64) float64 { return 0.3 * x }, 0},
	{"Axpy", scaled(Axpy), scaled(axpyGo), func(d, x, _ float64) float64 { return math.FMA(0.3, x, d) }, eps},
}

func TestArithmeticAndTwins(t *testing.T) {
	arena := guard.NewArena(1)
	for _, op := range arithmetic {
		for n := range maxLen {
			for _, f := range []binary{op.kernel, op.twin} {
				x, y := arena.Random(n), arena.Random(n)
				for _, dst := range [][]float64{arena.Random(n), x, y} {
					want := make([]float64, n)
					for i := range want {
						want[i] = op.exact(dst[i], x[i], y[i])
					}
					f(dst, x, y)
					for i := range want {
						if !same(dst[i], want[i]) && !(math.Abs(dst[i]-want[i]) <= op.tol*max(1, math.Abs(want[i]))) {
							t.Fatalf("%s, length %d: element %d is %v, want %v", op.name, n, i, dst[i], want[i])
						}
					}
				}
			}
			require.True(t, arena.Intact(), "%s, length %d", op.name, n)
		}
	}
}

func TestDotMatchesTwin(t *testing.T) {
	arena := guard.NewArena(2)
	for n := range maxLen {
		x, y := arena.Random(n), arena.Random(n)
		require.InDelta(t, dotGo(x, y), Dot(x, y), float64(n)*eps, "length %d", n)
		for i := range x {
			x[i], y[i] = float64(i+1), float64(i+1)
		}
		require.Equal(t, float64(n*(n+1)*(2*n+1)/6), Dot(x, y), "sum of %d squares", n)
	}
}

func TestSumsAbsOfAlternatingIntegers(t *testing.T) {
	arena := guard.NewArena(4)
	for n := range maxLen {
		x := arena.Random(n)
		for i := range x {
			x[i] = float64((i + 1) * (4 - i%2*8))
		}
		for _, f := range []func([]float64, float64) (float64, float64){SumsAbs, sumsAbsGo} {
			sum, squares := f(x, 0.25)
			require.Equal(t, float64(n*(n+1)/2), sum, "length %d", n)
			require.Equal(t, float64(n*(n+1)*(2*n+1)/6), squares, "length %d", n)
		}
	}
}

func TestExtremesAreFoundAnywhere(t *testing.T) {
	arena := guard.NewArena(3)
	for n := 1; n < maxLen; n++ {
		for i := range n {
			for _, v := range []float64{2, -2, math.Inf(-1), math.NaN()} {
				x := arena.Random(n)
				x[i] = v
				lo, hi := MinMax(x)
				loGo, hiGo := minMaxGo(x)
				ok := same(MaxAbs(x), math.Abs(v)) && same(maxAbsGo(x), math.Abs(v)) && ArgMaxAbs(x) == i &&
					same(lo, slices.Min(x)) && same(hi, slices.Max(x)) && same(lo, loGo) && same(hi, hiGo)
				x[n-1] = -v // the first of a tie wins
				if !ok || ArgMaxAbs(x) != i || indexAbsGo(x, math.Abs(v)) != i {
					t.Fatalf("%v at %d of %d: MaxAbs %v at %d, MinMax %v, %v", v, i, n, MaxAbs(x), ArgMaxAbs(x), lo, hi)
				}
			}
		}
	}
}

func TestReductionsOfNothing(t *testing.T) {
	lo, hi := MinMax(nil)
	assert.Equal(t, []float64{0, 0, math.Inf(1), math.Inf(-1)}, []float64{Dot(nil, nil), MaxAbs(nil), lo, hi})
	assert.Equal(t, -1, ArgMaxAbs(nil))
}

func TestShortSourcesPanic(t *testing.T) {
	long := make([]float64, 9)
	short := long[:8] // its capacity must not count
	for _, op := range arithmetic {
		assert.PanicsWithValue(t, errShort, func() { op.kernel(long, short, long) }, op.name)
	}
	for _, f := range []binary{Add, Sub, Mul, Div} {
		assert.PanicsWithValue(t, errShort, func() { f(long, long, short) })
	}
	assert.PanicsWithValue(t, errShort, func() { Dot(long, short) })
	assert.PanicsWithValue(t, errShort, func() { Exp(long, short) })
	assert.PanicsWithValue(t, errShort, func() { ClenshawAll(long, long, short, 0, 1) })
}

func TestSlicesStayOnTheStack(t *testing.T) {
	assert.Zero(t, testing.AllocsPerRun(1, func() {
		var x, y [9]float64
		Exp(x[:], y[:])
		Axpy(x[:], Dot(x[:], y[:]), y[:])
		ClenshawAll(x[:], y[:], x[:], 0, 1)
	}))
}
