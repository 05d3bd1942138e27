package cheb2_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/cheb2"
	"github.com/chebgo/chebgo/chop"
)

type function = func(x, y float64) float64

func cosXY(x, y float64) float64 { return math.Cos(x*y + 1) }

func gaussian(k, x0, y0 float64) function {
	return func(x, y float64) float64 { return math.Exp(-k * ((x-x0)*(x-x0) + (y-y0)*(y-y0))) }
}

func onSquare(t testing.TB, f function) *cheb2.Fun {
	t.Helper()
	g, err := cheb2.New(f, -1, 1, -1, 1, nil)
	require.NoError(t, err)
	return g
}

// must returns the result of an operation that has to succeed.
func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

// largestError compares f with the truth at the corners and at scattered points.
func largestError(f *cheb2.Fun, want function) (worst float64) {
	a, b, c, d := f.Rectangle()
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 400 {
		x, y := a+(b-a)*rng.Float64(), c+(d-c)*rng.Float64()
		if i < 4 {
			x, y = []float64{a, b}[i%2], []float64{c, d}[i/2]
		}
		worst = max(worst, math.Abs(f.At(x, y)-want(x, y)))
	}
	return worst
}

func TestThePapersExample(t *testing.T) {
	samples := 0
	f := onSquare(t, func(x, y float64) float64 { samples++; return cosXY(x, y) })
	assert.LessOrEqual(t, f.Rank(), 12)
	assert.Less(t, samples, 5000)
	assert.Less(t, largestError(f, cosXY), 1e-14)
	const si1 = 0.946083070367183015 // the sine integral at 1
	assert.InDelta(t, 4*math.Cos(1)*si1, f.Integral(), 1e-14)
}

func TestExactRanksAreFound(t *testing.T) {
	for name, c := range map[string]struct {
		f    function
		rank int
	}{
		"zero":              {func(x, y float64) float64 { return 0 }, 0},
		"constant":          {func(x, y float64) float64 { return -3 }, 1},
		"one variable":      {func(x, y float64) float64 { return math.Sin(9 * y) }, 1},
		"steep exponential": {func(x, y float64) float64 { return math.Exp(20*x+30*y) / math.Exp(50) }, 1},
		"narrow bump":       {gaussian(1000, 0.43, -0.61), 1},
		"underflowing bump": {gaussian(1e6, 0.313, -0.12), 1},
		"fast wave":         {func(x, y float64) float64 { return math.Sin(30*x + 50*y) }, 2},
		"Rosenbrock":        {func(x, y float64) float64 { return (1-x)*(1-x)/100 + (y-x*x)*(y-x*x) }, 3},
		"aliased degree":    {func(x, y float64) float64 { return math.Cos(128*math.Acos(x)) * y }, 1},
	} {
		f := onSquare(t, c.f)
		assert.Equal(t, c.rank, f.Rank(), name)
		assert.Less(t, largestError(f, c.f), 1e-12, name)
	}
}

func TestBumpsOnABackgroundAreKept(t *testing.T) {
	for _, c := range []struct{ height, k, x, y float64 }{
		{1, 800, -0.29, 0.47},
		{1, 2e4, 0.022, 0.022}, // in the middle of the widest cell of the probes
		{1e-3, 1e4, 0.02, -0.061},
		{1e-9, 3e3, -0.6, 0.3}, // its coefficients look like a plateau of noise
	} {
		bump := gaussian(c.k, c.x, c.y)
		f := onSquare(t, func(x, y float64) float64 { return math.Sin(x*y) + c.height*bump(x, y) })
		assert.InDelta(t, c.height*math.Pi/c.k, f.Integral(), 1e-14, c)
		assert.InDelta(t, c.height+math.Sin(c.x*c.y), f.At(c.x, c.y), 1e-13, c)
	}
}

func TestMoreProbesFindNarrowerBumps(t *testing.T) {
	bump := gaussian(3e5, 0.022, 0.022)
	f := must(cheb2.New(func(x, y float64) float64 { return x + bump(x, y) }, -1, 1, -1, 1, &cheb2.Options{Probes: 201}))
	assert.InDelta(t, math.Pi/3e5, f.Integral(), 1e-14)
}

func TestScalingChangesNothingElse(t *testing.T) {
	plain := onSquare(t, cosXY)
	for _, s := range []float64{0x1p-500, 0x1p500} {
		f := must(cheb2.New(func(x, y float64) float64 { return s * cosXY(x/s, y*s) }, -s, s, -1/s, 1/s, nil))
		assert.Equal(t, plain.Rank(), f.Rank())
		assert.Equal(t, s*plain.At(0.3, -0.7), f.At(0.3*s, -0.7/s))
		assert.InEpsilon(t, s*plain.Norm(), f.Norm(), 1e-14)
		top, _, _ := f.Max()
		assert.InEpsilon(t, s, top, 1e-14)
	}
}

func TestValuesNearUnderflow(t *testing.T) {
	want := func(x, y float64) float64 { return 1e-312 * cosXY(x, y) }
	assert.Less(t, largestError(onSquare(t, want), want), 1e-320)
}

func TestARectangleFarFromTheOrigin(t *testing.T) {
	want := func(x, y float64) float64 { return math.Cos((x - 1e6) * y) }
	assert.Less(t, largestError(must(cheb2.New(want, 1e6, 1e6+2, 0, 1, nil)), want), 1e-9)
}

func TestEitherVariableMayBePeriodic(t *testing.T) {
	want := func(x, y float64) float64 { return math.Exp(math.Sin(x)*math.Cos(math.Pi*y)) + math.Sin(2*x+math.Pi*y) }
	for _, periodic := range [][2]bool{{true, false}, {false, true}, {true, true}} {
		f := must(cheb2.New(want, 0, 2*math.Pi, -1, 1, &cheb2.Options{Periodic: periodic}))
		x, y := f.IsPeriodic()
		assert.Equal(t, periodic, [2]bool{x, y})
		assert.Less(t, largestError(f, want), 5e-14, periodic)
		const i0 = 1.0634833707413235 // the Bessel function I₀ at ½
		assert.InDelta(t, i0*i0, f.Mean(), 1e-14, periodic)
	}
}

func TestToleranceAndRules(t *testing.T) {
	loose := must(cheb2.New(cosXY, -1, 1, -1, 1, &cheb2.Options{Tol: 1e-6}))
	assert.Less(t, loose.Rank(), 9)
	assert.Less(t, largestError(loose, cosXY), 1e-6)
	strict := must(cheb2.New(cosXY, -1, 1, -1, 1, &cheb2.Options{Rule: chop.StrictRule}))
	assert.Less(t, largestError(strict, cosXY), 1e-14)

	noisy := func(size float64) function {
		return func(x, y float64) float64 { return cosXY(x, y) + size*math.Sin(1e9*(x*y+x*x+3*y)) }
	}
	assert.Less(t, largestError(onSquare(t, noisy(1e-13)), cosXY), 1e-11, "a low plateau is accepted")
	f := must(cheb2.New(noisy(1e-7), -1, 1, -1, 1, &cheb2.Options{Rule: chop.LooseRule}))
	assert.Less(t, f.Rank(), 9)
	assert.Less(t, largestError(f, cosXY), 1e-5)
	_, err := cheb2.New(noisy(1e-7), -1, 1, -1, 1, nil)
	assert.ErrorIs(t, err, cheb2.ErrUnresolved)
}

func TestEvaluationAtManyPoints(t *testing.T) {
	for _, want := range []function{cosXY, func(x, y float64) float64 { return 2 }} {
		f := onSquare(t, want)
		xs, ys := cheb2.Points(70, -1, 1, false), []float64{-0.3, 1.5, 1, math.NaN()}
		grid, line := make([]float64, len(xs)*len(ys)), make([]float64, len(xs))
		f.AtGrid(grid, xs, ys)
		f.AtAll(line, xs, xs)
		for i, x := range xs {
			row := grid[i*len(ys):]
			assert.InDelta(t, want(x, x), line[i], 1e-14)
			assert.InDeltaSlice(t, []float64{want(x, -0.3), math.NaN(), want(x, 1), math.NaN()}, row[:4], 1e-14)
		}
		assert.InDelta(t, want(1, 0), f.At(math.Nextafter(1, 2), 0), 1e-14, "an ulp of slack")
		assert.True(t, math.IsNaN(f.At(0, -1.001)) && math.IsNaN(f.At(math.Inf(1), 0)))
		f.AtGrid(nil, nil, ys)
		f.AtAll(nil, nil, nil)
		assert.Panics(t, func() { f.AtAll(line, xs, ys) })
		assert.Panics(t, func() { f.AtGrid(line, xs, ys) })
	}
}

func TestFromValues(t *testing.T) {
	want := func(x, y float64) float64 { return math.Exp(x*math.Sin(y)/4) + x }
	for _, n := range []int{30, 31} {
		xs, ys := cheb2.Points(20, 0, 2, false), cheb2.Points(n, 0, 2*math.Pi, true)
		values := mat.NewDense(len(xs), len(ys), nil)
		values.Apply(func(i, j int, _ float64) float64 { return want(xs[i], ys[j]) }, values)
		f := must(cheb2.FromValues(values, 0, 2, 0, 2*math.Pi, &cheb2.Options{Periodic: [2]bool{false, true}}))
		assert.Less(t, largestError(f, want), 1e-13)
		assert.Less(t, f.Rank(), 12)
		_, err := cheb2.FromValues(values, 0, 2, 0, 1, &cheb2.Options{MaxRank: 2})
		assert.ErrorIs(t, err, cheb2.ErrUnresolved)
	}
	assert.Equal(t, 7.0, must(cheb2.FromValues(mat.NewDense(1, 1, []float64{7}), 0, 1, 0, 1, nil)).At(0.2, 0.9))
	assert.Zero(t, must(cheb2.FromValues(mat.NewDense(2, 3, nil), 0, 1, 0, 1, nil)).Rank())
}

func TestCoresChangeNoBit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	wave := func(x, y float64) float64 { return math.Cos(20 * x * y) }
	serial := onSquare(t, wave)
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() {
			parallel := must(cheb2.New(wave, -1, 1, -1, 1, &cheb2.Options{Parallel: true}))
			assert.Equal(t, must(serial.MarshalBinary()), must(parallel.MarshalBinary()))
			low, x, y := serial.Min()
			assert.InDelta(t, low, serial.At(x, y), 1e-14)
		})
	}
	group.Wait()
}
