package cheb2_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/cheb2"
)

func TestExtrema(t *testing.T) {
	crestBump := gaussian(300, 0.7, 2*math.Pi*4/35) // centred on a ridge of cos(50xy)
	for name, c := range map[string]struct {
		f      function
		lo, hi float64
	}{
		"corners":   {func(x, y float64) float64 { return x*y + x }, -2, 2},
		"edges":     {func(x, y float64) float64 { return y * math.Cos(x-0.3) }, -1, 1},
		"constant":  {func(x, y float64) float64 { return 3 }, 3, 3},
		"ridges":    {func(x, y float64) float64 { return math.Cos(50 * x * y) }, -1, 1},
		"flat tail": {gaussian(1000, 0.43, -0.61), 0, 1},
		"valley":    {func(x, y float64) float64 { return (0.3-x)*(0.3-x)/1e4 + (y-x*x)*(y-x*x) }, 0, 4 + 1.69e-4},
		"twin peaks in one cell": {func(x, y float64) float64 {
			return -(x*x-1e-4)*(x*x-1e-4) - y*y
		}, -1 - (1-1e-4)*(1-1e-4), 0},
		"a faint bump on one of many level ridges": {func(x, y float64) float64 {
			return math.Cos(50*x*y) * (1 + 1e-9*crestBump(x, y))
		}, math.NaN(), 1 + 1e-9},
		"hundreds of nearly equal peaks": {func(x, y float64) float64 {
			return math.Sin(10*math.Pi*x) * math.Sin(10*math.Pi*y) * (1 - 1e-9*((x-0.45)*(x-0.45)+(y+0.35)*(y+0.35)))
		}, -1 + 1e-11, 1},
		"the SIAM 100-digit challenge, problem 4": {func(x, y float64) float64 {
			return math.Exp(math.Sin(50*x)) + math.Sin(60*math.Exp(y)) + math.Sin(70*math.Sin(x)) +
				math.Sin(math.Sin(80*y)) - math.Sin(10*(x+y)) + (x*x+y*y)/4
		}, -3.306868647475237, math.NaN()},
	} {
		f := onSquare(t, c.f)
		_, _, err := f.Range()
		assert.NoError(t, err, name)
		for i, find := range []func() (float64, float64, float64){f.Min, f.Max} {
			value, x, y := find()
			assert.InDelta(t, c.f(x, y), value, 2e-13, name)
			if want := []float64{c.lo, c.hi}[i]; !math.IsNaN(want) {
				assert.InDelta(t, want, value, 2e-13, name)
			}
		}
	}
	_, x, y := onSquare(t, gaussian(3, 0.43, -0.61)).Max()
	assert.InDeltaSlice(t, []float64{0.43, -0.61}, []float64{x, y}, 1e-13, "the place has full accuracy")
}

func TestRoots(t *testing.T) {
	circle := func(x, y float64) float64 { return x*x + y*y - 0.25 }
	for name, c := range map[string]struct {
		f, g function
		want [][2]float64
		tol  float64
	}{
		"crossings": {circle, func(x, y float64) float64 { return 4*x - 3*y }, [][2]float64{{-0.3, -0.4}, {0.3, 0.4}}, 1e-14},
		"none":      {circle, func(x, y float64) float64 { return y - 0.5 - 1e-9 }, nil, 0},
		"a close pair": {circle, func(x, y float64) float64 { return y - math.Sqrt(0.25-1e-10) },
			[][2]float64{{-1e-5, 0.5}, {1e-5, 0.5}}, 1e-9},
		"a tangency":    {circle, func(x, y float64) float64 { return 3*x + 4*y - 2.5 }, [][2]float64{{0.3, 0.4}}, 1e-6},
		"a double zero": {func(x, y float64) float64 { return x*x - y*y }, func(x, y float64) float64 { return x * y }, [][2]float64{{0, 0}}, 1e-6},
		"a tiny loop": {func(x, y float64) float64 { return (x-0.11)*(x-0.11) + (y-0.23)*(y-0.23) - 1e-8 }, func(x, y float64) float64 { return x - 0.11 },
			[][2]float64{{0.11, 0.2299}, {0.11, 0.2301}}, 1e-10},
		"corners and a node": {func(x, y float64) float64 { return x - y }, func(x, y float64) float64 { return 1e-100 * math.Sin(math.Pi*x) },
			[][2]float64{{-1, -1}, {0, 0}, {1, 1}}, 1e-14},
		"just outside":      {func(x, y float64) float64 { return x - 1 - 1e-9 }, func(x, y float64) float64 { return y }, nil, 0},
		"zero and positive": {func(x, y float64) float64 { return 0 }, func(x, y float64) float64 { return 2 + x }, nil, 0},
	} {
		got, err := onSquare(t, c.f).Roots(onSquare(t, c.g))
		require.NoError(t, err, name)
		require.Len(t, got, len(c.want), name)
		for i := range got {
			assert.InDeltaSlice(t, c.want[i][:], got[i][:], c.tol, name)
		}
	}
}

func TestManyRootsOfPeriodicFunctions(t *testing.T) {
	wave := func(sign float64) *cheb2.Fun {
		return must(cheb2.New(func(x, y float64) float64 { return math.Sin(7*x + sign*5*y) },
			0, 2*math.Pi, 0, 2*math.Pi, &cheb2.Options{Periodic: [2]bool{true, true}}))
	}
	// The zeros are (iπ/14, jπ/10) with i and j both even or both odd.
	got := must(wave(1).Roots(wave(-1)))
	require.Len(t, got, 280)
	for k, p := range got {
		i := k / 10
		assert.InDeltaSlice(t, []float64{float64(i) * math.Pi / 14, float64(2*(k%10)+i%2) * math.Pi / 10}, p[:], 1e-13)
	}
}

func TestRootsThatAreNotIsolated(t *testing.T) {
	circle := onSquare(t, func(x, y float64) float64 { return x*x + y*y - 0.25 })
	line := onSquare(t, func(x, y float64) float64 { return x - y/3 })
	bumpX, bumpY := onSquare(t, gaussian(100, 0.1, 0.2)).Gradient()
	for name, pair := range map[string][2]*cheb2.Fun{
		"a curve": {circle, circle.Scale(2)}, "a line": {line, line}, "zero": {line, line.Scale(0)}, "tails": {bumpX, bumpY},
	} {
		_, err := pair[0].Roots(pair[1])
		assert.ErrorIs(t, err, cheb2.ErrNotIsolated, name)
		assert.ErrorIs(t, err, cheb2.ErrUnresolved, name)
	}
}
