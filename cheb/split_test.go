package cheb_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/cheb"
)

func TestSplitFindsEdges(t *testing.T) {
	const c = 1 / math.Pi
	for _, test := range []struct {
		name        string
		f           real1
		breakpoints []float64
		tol         float64
	}{
		{"smooth", wave(500), []float64{-1, 1}, 0},
		{"peak", func(x float64) float64 { return 1 / (1 + 200*x*x) }, []float64{-1, 1}, 0},
		{"jump", func(x float64) float64 { return step(x >= c) + math.Exp(x) }, []float64{-1, c, 1}, 0},
		{"faint jump", func(x float64) float64 { return 1e-10*step(x >= c) + math.Sin(40*x) }, []float64{-1, c, 1}, 0},
		{"sign", func(x float64) float64 { return sign(x-c) * math.Exp(x) }, []float64{-1, c, 1}, 0},
		{"jump at zero", func(x float64) float64 { return step(x > 0) }, []float64{-1, 0, 1}, 0},
		{"jump near zero", func(x float64) float64 { return step(x >= 1e-20) }, []float64{-1, 1e-20, 1}, 0},
		{"jump near an end", func(x float64) float64 { return step(x >= 1-1e-12) + x }, []float64{-1, 1 - 1e-12, 1}, 0},
		{"jump at an end", func(x float64) float64 { return math.Floor(x) }, []float64{-1, 0, 1}, 0},
		{"short pulse", func(x float64) float64 { return x + step(x >= 0.3 && x < 0.315) }, []float64{-1, 0.3, 0.315, 1}, 0},
		{"kink", func(x float64) float64 { return math.Abs(x - c) }, []float64{-1, c, 1}, 0},
		{"kink at zero", func(x float64) float64 { return math.Abs(x) + math.Exp(x) }, []float64{-1, 0, 1}, 0},
		{"kink on a curve", func(x float64) float64 { return math.Abs(x-c) + math.Cos(x) }, []float64{-1, c, 1}, 2 * eps},
		{"kinks", func(x float64) float64 { return math.Abs(2*x*x-1) - 1 }, []float64{-1, -math.Sqrt2 / 2, math.Sqrt2 / 2, 1}, 2 * eps},
		{"kink in a wave", func(x float64) float64 { return math.Abs(x-0.7) + math.Sin(300*x) }, []float64{-1, 0.7, 1}, 1e-13},
		{"second derivative", func(x float64) float64 { return (x-c)*math.Abs(x-c) + math.Cos(x) }, []float64{-1, c, 1}, 1e-13},
		{"faint kink", func(x float64) float64 { return 1e-6*math.Abs(x-c) + math.Exp(x) }, []float64{-1, c, 1}, 1e-8},
		{"second derivative in a wave", func(x float64) float64 { return (x-c)*math.Abs(x-c) + math.Sin(40*x) }, []float64{-1, c, 1}, 1e-10},
		{"third derivative", func(x float64) float64 { return math.Pow(math.Abs(x-c), 3) + math.Cos(x) }, []float64{-1, c, 1}, 1e-11},
	} {
		t.Run(test.name, func(t *testing.T) {
			f, err := cheb.New(test.f, -1, 1, split)
			require.NoError(t, err)
			assertPoints(t, test.breakpoints, f.Breakpoints(), test.tol)
			assertFun(t, test.f, f, 2e-13)
		})
	}
}

func TestSplitFindsManyEdges(t *testing.T) {
	f := must(cheb.New(func(x float64) float64 { return math.Floor(300 * x) }, 0, 1, split))
	assert.Equal(t, 300, f.NumPieces())
	assert.InDelta(t, 149.5, f.Integral(), 1e-12)

	g := must(cheb.New(func(x float64) float64 { return math.Abs(math.Sin(x)) }, 0, 50*math.Pi, split))
	assert.Equal(t, 50, g.NumPieces())
	assert.InDelta(t, 100, g.Integral(), 1e-12)
}

func TestSplitGradesTowardsSingularities(t *testing.T) {
	for name, test := range map[string]struct {
		f        real1
		integral float64
	}{
		"square root": {math.Sqrt, 2.0 / 3},
		"cube root":   {math.Cbrt, 0.75},
		"tenth root":  {func(x float64) float64 { return math.Pow(x, 0.1) }, 1 / 1.1},
		"x log x":     {func(x float64) float64 { return x * math.Log(x) }, -0.25},
		"circle":      {func(x float64) float64 { return math.Sqrt(1 - x*x) }, math.Pi / 4},
		"arcsine":     {math.Asin, math.Pi/2 - 1},
		"cusp":        {func(x float64) float64 { return math.Sqrt(math.Abs(x - 0.36)) }, (0.216 + 0.512) * 2 / 3},
		"steep":       {func(x float64) float64 { return math.Cbrt(x - 0.125) }, 0.75 * (math.Pow(0.875, 4.0/3) - 0.0625)},
		"thin layer":  {func(x float64) float64 { return math.Exp(-1e18*x) + x }, 0.5},
	} {
		t.Run(name, func(t *testing.T) {
			f, err := cheb.New(test.f, 0, 1, split)
			require.NoError(t, err)
			assert.InDelta(t, test.integral, f.Integral(), 2e-15)
			for x := 0.9; x > 1e-40; x /= 7 {
				require.InDelta(t, test.f(x), f.At(x), 1e-13, "at %g", x)
			}
			assert.InDelta(t, test.f(1), f.At(1), 1e-14)
			assert.Less(t, f.Len(), 8000)
		})
	}
}

func TestSplitKeepsGivenBreakpoints(t *testing.T) {
	f := must(cheb.New(math.Abs, -1, 1, &cheb.Options{Split: true, Breakpoints: []float64{0.5}}))
	assert.Equal(t, []float64{-1, 0, 0.5, 1}, f.Breakpoints())
}

func TestSplitRefusesWhatItCannotResolve(t *testing.T) {
	for name, f := range map[string]real1{
		"pole":             math.Tan,
		"logarithmic pole": func(x float64) float64 { return math.Log(math.Abs(math.Cos(x))) },
		"noise":            func(x float64) float64 { return float64(math.Float64bits(x) * 0x9e3779b97f4a7c15 >> 11) },
	} {
		best, err := cheb.New(f, 0, 3, &cheb.Options{Split: true, MaxLen: 65})
		assert.ErrorIs(t, err, cheb.ErrUnresolved, name)
		assert.NotNil(t, best, name)
	}
}
